"""The estimator catch_at_age, and the compositions that are sampled for it."""

import numpy as np
import pytest
from fit_scenarios import conditioned, fit_series, fitted, template
from numpy.testing import assert_allclose
from scenarios import changed, decided, history, load, rows_of, run, series, small, strategy, write
from scipy.stats import norm

from mse_cli.files.problems import InputError
from mse_cli.simulation import compositions
from mse_cli.simulation.streams import Streams

PAST = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 0.4, 0.3, 0.2, 0.1, 0.1]
STOCK = small(
    {"years.last": 2016, "fleets.trawl.selectivity": {"curve": "logistic", "at_50": 2.2, "slope": 1.8}},
    history=history("f", PAST),
    errors={"recruitment": {"sigma": 0.3}},
    data={"indices": {"cpue": {"of": "trawl", "error": {"sigma": 0.1}}}, "ages": {"trawl": {"sample_size": 200}}},
    timing={"cycle": 2},
    replicates=12,
)
LENGTHS = {
    "stock.length": {"curve": "von_bertalanffy", "l_infinity": 80, "k": 0.35},
    "stock.length_cv": 0.08,
    "fleets.trawl.selectivity": {"curve": "logistic", "at_50": 40, "slope": 0.2, "of": "length"},
    "data.ages": None,
    "data.lengths": {"trawl": {"sample_size": 500, "bins": list(range(15, 90, 3))}},
}
SPATIAL = {
    "seasons": 2,
    "areas": ["north", "south"],
    "stock.sexes": 2,
    "stock.movement": {"north": {"south": 0.3}, "south": {"north": 0.3}},
    "fleets.trawl.area": "north",
    "fleets.line": {"area": "south", "selectivity": [0, 0.3, 0.7, 1, 1, 1]},
    "allocation": "catch",
}
QUARTERS = {
    "seasons": 4,
    "stock.ages": {"first": 0, "last": 24, "step": "season"},
    "stock.weight": np.interp(np.arange(25) / 4, range(7), [0.05, 0.4, 1.1, 2.0, 2.9, 3.6, 4.4]),
    "stock.maturity": np.interp(np.arange(25), [6, 14], [0, 1]),
    "stock.spawning_time": [0, 0.25, 0.5, 0.75],
}


def assessed(dotted=None, f="0.8 * f_msy", **settings):
    tested = strategy("constant_f", f=f, estimator={"model": "catch_at_age", **settings})
    return changed(STOCK, dotted, strategies=[tested])


def over_truth(results):
    assert not decided(results, "failed").any()
    years = decided(results, "year")[0].astype(int) - 2001
    return decided(results, "estimate_ssb") / series(results, "ssb")[:, years]


@pytest.mark.parametrize("lags", [{}, {"timing.data_lag": 2, "timing.management_lag": 1}], ids=["no lag", "lags"])
def test_exact_data_give_the_true_stock_and_the_tac_takes_the_f(lags):
    changes = {"errors": None, "data.indices.cpue.error": None, "data.ages": None, "history": history("f", [0.3] * 12)}
    results = run(assessed(changes | lags | {"replicates": 1, "timing.cycle": 1}, f=0.3))
    assert_allclose(over_truth(results), 1, rtol=2e-3)
    assert_allclose(series(results, "f")[0, 12:], 0.3, rtol=2e-3)
    truth = {row["name"]: row["value"] for row in results.tables["reference_points"].records()}
    for name in ("ssb0", "msy", "f_msy", "ssb_msy"):
        assert_allclose(decided(results, f"estimate_{name}"), truth[name], rtol=2e-3)


@pytest.mark.parametrize(
    ("changes", "tolerance"),
    [
        ({}, 0.05),
        ({"data.ages.trawl.ageing_error": {"cv": 0.15}}, 0.05),
        (LENGTHS, 0.05),
        (SPATIAL, 0.15),
        (QUARTERS, 0.15),
        ({"fleets.trawl.retention": [0.2, 0.6, 1, 1, 1, 1], "tac_on": "landings"}, 0.05),
    ],
    ids=["ages", "ageing error", "lengths", "spatial", "quarters", "discards"],
)
def test_any_operating_model_is_assessed(changes, tolerance):
    assert np.median(over_truth(run(assessed(changes)))) == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize(
    ("wrong", "column", "least"),
    [
        ({"natural_mortality": 0.4}, "estimate_f_msy", 1.2),
        ({"steepness": 0.9}, "estimate_f_msy", 1.2),
        ({"selectivity": {"trawl": [0.1, 0.4, 1, 1, 0.6, 0.3]}}, "estimate_ssb", 1.2),
    ],
)
def test_assumptions_can_be_wrong(wrong, column, least):
    ratio = decided(run(assessed(**wrong)), column) / decided(run(assessed()), column)
    assert np.median(ratio[:, 0]) > least


def test_results_are_the_same_in_any_company_and_on_any_threads(monkeypatch):
    for module in ("simulation.streams", "simulation.compositions", "studies.projection.blocks"):
        monkeypatch.setattr(f"mse_cli.{module}.CHUNK", 4)
    document = assessed(replicates := {"replicates": 9})
    whole = run(document)
    assert rows_of(run(document, threads=2)) == rows_of(whole)
    assert np.array_equal(decided(run(assessed(replicates | {"replicates": 5})), "tac"), decided(whole, "tac")[:5])
    plain = strategy("constant_f", "plain", f=0.2)
    both = run(changed(document, strategies=[plain, *document["strategies"]]))
    assert np.array_equal(series(both, "ssb", "tested"), series(whole, "ssb"))
    without = run(changed(document, {"data.ages": None}, strategies=[plain]))
    assert np.array_equal(series(both, "ssb", "plain"), series(without, "ssb"))


def test_a_sample_is_multinomial():
    p = np.array([0.5, 0.0, 0.3, 0.2])
    counts = compositions.multinomial(Streams(1, "", range(2000)), "ages", np.tile(7 * p[:, None], 2000), 50)
    assert (counts.sum(axis=0) == 50).all()
    assert_allclose(counts.mean(axis=1), 50 * p, rtol=0.02)
    assert_allclose(np.cov(counts), 50 * (np.diag(p) - np.outer(p, p)), rtol=0.15)


def expected_samples(document, monkeypatch):
    seen, real = {}, compositions.multinomial

    def noting(streams, source, expected, size):
        seen[source] = expected[:, 0] / expected[:, 0].sum()
        return real(streams, source, expected, size)

    monkeypatch.setattr(compositions, "multinomial", noting)
    return run(changed(document, replicates=1)), seen


def test_the_ages_of_a_seasonal_catch_weigh_as_much_as_the_catch_at_age(monkeypatch):
    """Two seasons with other selectivities, fished for quotas. F at age follows from each season's catch."""
    early, late, weight = np.array([1, 1, 0, 0, 0, 0.0]), np.array([0, 0, 0, 1, 1, 1.0]), STOCK["stock"]["weight"]
    fleet = {"selectivity": {"by_season": {1: early, 2: late}}, "share": {"by_season": {1: 0.3, 2: 0.7}}}
    changes = {"seasons": 2, "allocation": "catch", "fleets.trawl": fleet, "history": history("catch", [300] * 12)}
    tonnes = expected_samples(assessed(changes), monkeypatch)[1]["ages trawl 2005"] * weight
    assert tonnes[:2].sum() / tonnes.sum() == pytest.approx(0.3, rel=1e-6)


def test_lengths_and_misread_ages_follow_their_normal_distributions(monkeypatch):
    knife = {"fleets.trawl.selectivity": [0, 0, 1, 0, 0, 0]}
    misread = {"data.ages": {"trawl": {"sample_size": 50, "ageing_error": {"sd": 0.6}}}}
    seen = expected_samples(assessed(LENGTHS | knife | misread), monkeypatch)[1]
    mean = 80 * -np.expm1(-0.35 * 3)
    lengths = np.diff(norm.cdf(range(18, 90, 3), mean, 0.08 * mean), prepend=0, append=1)
    assert_allclose(seen["lengths trawl 2005"], lengths, atol=5e-4)
    assert_allclose(seen["ages trawl 2005"], np.diff(norm.cdf(np.arange(1.5, 6), 3, 0.6), prepend=0, append=1))


def test_a_rule_gets_numbers_at_age():
    plugin = """
from mse_cli import Advice
def by_numbers(seen):
    return Advice(catch=[0, 0.22, 1.4, 2.9, 3.6, 4.4] @ seen.estimates["numbers"] / 1e4 + 0 * seen.ssb)
"""
    results = run(
        changed(STOCK, strategies=[strategy("by_numbers", estimator={"model": "catch_at_age"})]), None, plugin
    )
    assert_allclose(decided(results, "tac"), decided(results, "estimate_ssb") / 10)


def test_advice_is_the_first_simulated_decision_and_starts_from_the_fit(mse, tmp_path):
    tested = strategy("constant_f", f="f_spr40", estimator={"model": "catch_at_age"})
    fit = fitted(template(strategies=[tested], replicates=2))
    path = write(conditioned(fit), tmp_path)
    results = run(conditioned(fit))
    assert_allclose(decided(results, "estimate_ssb0")[:, 0], fit.tables["fits"].column("ssb0")[0], rtol=1e-3)
    assert_allclose(decided(results, "estimate_ssb")[:, 0], series(results, "ssb")[0, len(fit_series(fit, "f"))], 1e-3)
    advice = mse("advise", path, "--data", template()["history"]["file"])
    assert advice.exit_code == 0 and f"a TAC of {decided(results, 'tac')[0, 0]:,.0f} t" in advice.stdout


def test_it_can_be_tuned_and_searched(mse, tmp_path):
    tuning = {"strategy": "tested", "parameter": "f", "range": [0.1, 0.5], "statistic": "mean_catch", "target": 600}
    search = {"candidates": 3, "vary": [{"strategy": "tested", "ranges": {"f": [0.1, 0.5]}}]}
    search["objectives"] = ["mean_catch", "min_ssb_over_ssb0"]
    path = write(changed(assessed(f=0.2), tuning=[tuning], search=search, replicates=4), tmp_path)
    for command, file in {"tune": "tuned.yaml", "search": "front.yaml"}.items():
        result = mse(command, path, "--out", tmp_path / command, "--no-report")
        assert result.exit_code == 0, result.stderr
        assert load((tmp_path / command / file).read_text()).strategies[0].estimator.model == "catch_at_age"


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (assessed({"history": None}), "needs three years of catches"),
        (assessed({"data": None}), "needs an index or a composition"),
        (assessed(indices=["cpu"]), 'Did you mean "cpue"'),
        (assessed(natural_mortality=[0.2, 0.3]), "has 2 values, but the ages need 6"),
        (assessed(steepness=2), "only a Ricker curve"),
    ],
)
def test_what_it_cannot_do_is_named(document, words):
    with pytest.raises(InputError, match=words):
        run(document)
