"""Lags, surveys that skip years, errors that change by year, and several indices in one estimate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scenarios import WITH_LENGTHS, changed, decided, load, rows_of, run, series, strategy

import mse_cli
from mse_cli.files.problems import InputError

SURVEY = "data.indices.survey"
ESTIMATORS = {
    "index": {"model": "index", "index": "survey", "tonnes_per_unit": 9000},
    "production": {"model": "production", "index": "survey", "priors": {"r": {"median": 0.3, "sigma": 0.3}}},
    "catch_at_age": {"model": "catch_at_age", "estimate": ["stock.recruitment.r0"]},
}


def following(changes, **estimator):
    tested = strategy("slope_and_target", target=0.5, estimator={"model": "index", "index": "survey"} | estimator)
    return run(changed(WITH_LENGTHS, changes, strategies=[tested]))


def test_an_indexs_own_lag_moves_its_window_as_a_lag_of_all_data_does():
    own, shared = following({f"{SURVEY}.lag": 2}), following({"timing": {"data_lag": 3}})
    assert_array_equal(decided(own, "tac"), decided(shared, "tac"))
    assert np.isnan(decided(own, "last_index")).all()


def test_a_survey_every_third_year_keeps_its_draws_and_its_latest_value_is_used():
    sparse = following({f"{SURVEY}.every": 3, f"{SURVEY}.survey_year": 2030}, mean_years=1)
    index, years = series(sparse, "index_survey"), np.arange(2001, 2027)
    assert_array_equal(~np.isnan(index[0]), years % 3 == 2030 % 3)
    assert_array_equal(index[:, 2:12:3], series(following({}), "index_survey")[:, 2:12:3])
    assert_array_equal(decided(sparse, "estimate_level"), np.repeat(index[:, 11::3], 3, axis=1)[:, :14])
    assert_allclose(decided(sparse, "estimate_slope")[:, 1], np.log(index[:, 11] / index[:, 8]) / 3)


def test_a_statistic_over_years_without_a_survey_is_refused():
    with pytest.raises(InputError, match="covers 2014, in which index_survey was not observed"):
        following({f"{SURVEY}.every": 2, "statistics": [{"name": "mean", "of": "index_survey"}]})


def test_several_indices_give_weighted_means_of_their_own_estimates():
    second = {"data.indices.cpue": {"of": "trawl", "q": 0.01, "error": {"sigma": 0.3}, "lag": 1}}
    both = following(second, index={"survey": 3, "cpue": 1})
    survey, cpue = series(both, "index_survey")[:, :12], series(both, "index_cpue")[:, :11]
    level = survey[:, -3:].mean(axis=1) ** 0.75 * cpue[:, -3:].mean(axis=1) ** 0.25
    slopes = [np.polyfit(range(5), np.log(index[:, -5:].T), 1)[0] for index in (survey, cpue)]
    assert_allclose(decided(both, "estimate_level")[:, 0], level)
    assert_allclose(decided(both, "estimate_slope")[:, 0], 0.75 * slopes[0] + 0.25 * slopes[1])


@pytest.mark.parametrize("model", ESTIMATORS)
def test_no_estimator_sees_data_that_have_not_arrived(model):
    def first_tac(catch_from, index_from, sample_from):
        changes = {"years.last": 2013, "replicates": 2, "data.catch_lag": 1, f"{SURVEY}.lag": 2}
        changes |= {f"{SURVEY}.every": 2, f"{SURVEY}.survey_year": 2010, "data.lengths.trawl.lag": 3}
        changes["errors.reported_catch"] = {"bias": {"by_year": {2001: 1, catch_from: 1.3}}}
        changes[f"{SURVEY}.error.bias"] = {"by_year": {2001: 1, index_from: 1.3}}
        changes["data.lengths.trawl.sample_size"] = {2001: 100, sample_from: 30}
        tested = strategy("hockey_stick", catch=900, estimate="f", trigger=9, estimator=ESTIMATORS[model])
        results = run(changed(WITH_LENGTHS, changes, strategies=[tested]))
        assert not decided(results, "failed").any()
        return decided(results, "tac").tolist()

    unchanged = first_tac(2020, 2020, 2020)
    assert first_tac(2012, 2011, 2010) == unchanged
    assert first_tac(2011, 2020, 2020) != unchanged != first_tac(2020, 2010, 2020)
    assert (first_tac(2020, 2020, 2009) != unchanged) == (model == "catch_at_age")


def test_an_error_that_changes_by_year_scales_the_same_deviates():
    def log_error(error):
        results = run(changed(WITH_LENGTHS, {f"{SURVEY}.error": error | {"autocorrelation": 0.5}}))
        return np.log(series(results, "index_survey") / series(results, "ssb") * series(results, "ssb")[:, :1])

    deviates, years = log_error({"sigma": 1, "centre": "median"}), np.arange(2001, 2027)
    changing = {
        "sigma": {"by_year": {2001: 0.1, 2021: 0.5}, "interpolate": True},
        "bias": {"by_year": {2001: 1, 2015: 2}},
    }
    sigma = np.interp(years, [2001, 2021], [0.1, 0.5])
    assert_allclose(log_error(changing), sigma * deviates - sigma**2 / 2 + np.log(1 + (years >= 2015)))


def test_an_error_by_year_can_be_drawn_and_survives_being_saved(tmp_path):
    changes = {f"{SURVEY}.error": {"cv": {"by_year": {2001: 0.1, 2015: 0.4}}}}
    changes["draws"] = {"values": {f"{SURVEY}.error.cv.by_year.2015": [0.4, 0]}, "order": "in_turn"}
    scenario = load(changed(WITH_LENGTHS, changes, strategies=[strategy("rb", estimator={"index": "survey"})]))
    results = mse_cli.run(scenario)
    spread = (series(results, "index_survey") / series(results, "ssb"))[:, 14:].std(axis=1)
    assert (spread[1::2] < 1e-15).all() and (spread[::2] > 1e-6).all()
    assert rows_of(run(scenario.resolved())) == rows_of(results)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({f"{SURVEY}.error.sigma": {"by_year": {2001: 20}}}, "is 20"),
        ({f"{SURVEY}.error.bias": {"by_year": {2001: 0}}}, "is 0"),
        ({f"{SURVEY}.error.sigma": {"by_year": {2010: 0.2}}}, "first year"),
        ({f"{SURVEY}.survey_year": 2010}, "without `every`"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        load(changed(WITH_LENGTHS, changes))
