"""The fit that the advice sheet draws is the one that the advice rests on."""

import numpy as np
import pytest
from fit_scenarios import fit_series, fitted, template
from numpy.testing import assert_allclose
from scenarios import history, load, only_row, small, strategy, write

import mse_cli

YEARS = range(1971, 2001)
CATCH = np.interp(YEARS, [1971, 1985, 1992, 2000], [200, 1400, 500, 500])
INDICES = {"indices": {"survey": {"of": "ssb"}, "cpue": {"of": "trawl"}}}


def schaefer(r=0.4, capacity=10_000):
    biomass = [capacity]
    for catch in CATCH[:-1]:
        biomass.append(biomass[-1] + r * biomass[-1] * (1 - biomass[-1] / capacity) - catch)
    return np.array(biomass)


def advised(folder, columns, tested):
    rows = [("year", "catch", *columns), *zip(YEARS, CATCH, *columns.values(), strict=True)]
    data = write("\n".join(",".join(map(str, row)) for row in rows), folder, "real.csv")
    return mse_cli.advise(load(small(data=INDICES, strategies=[tested])), data)


def line(results, quantity, column="fitted"):
    return np.array(results.tables["advice_fit"].column(column, quantity=quantity), dtype=float)


def production(**settings):
    estimator = {"model": "production", "biomass_at": "last_year", **settings}
    return strategy("hockey_stick", f="f_msy", ssb_trigger="0.4 * ssb0", estimator=estimator)


def test_a_perfect_index_gives_back_the_stock(tmp_path):
    results = advised(tmp_path, {"survey": schaefer() / 4000}, production(index="survey"))
    assert_allclose(line(results, "biomass"), schaefer(), rtol=1e-4)
    assert_allclose(line(results, "index_survey"), schaefer() / 4000, rtol=1e-4)
    assert_allclose(line(results, "catch", "observed"), CATCH)


START = {"initial_depletion": {"median": 0.9, "sigma": 0.2}}


@pytest.mark.parametrize(
    ("settings", "tolerance"),
    [
        ({"index": "survey", "shape": 0}, 1e-9),
        ({"index": "survey", "process_sigma": 0.1, "method": "laplace", "shape": -0.16, "priors": START}, 1e-6),
        ({"index": {"survey": 1, "cpue": 3}, "process_sigma": 0.05}, 1e-6),
        ({"index": "survey", "process_sigma": 0.05}, 0.01),  # the filter only approximates the most likely state
    ],
)
def test_the_production_path_ends_at_the_kernels_biomass(tmp_path, settings, tolerance):
    noise = np.exp(np.random.default_rng(3).normal(0, 0.12, (2, len(YEARS))))
    survey, cpue = (schaefer() * noise / [[4000], [20]]).tolist()
    survey[4], survey[20] = "", 0
    results = advised(tmp_path, {"survey": survey, "cpue": cpue}, production(**settings))
    assert line(results, "biomass")[-1] == pytest.approx(only_row(results, "advice")["estimate_ssb"], rel=tolerance)


def test_an_index_has_its_mean_and_its_trend(tmp_path):
    survey = np.exp(np.random.default_rng(1).normal(0, 0.2, len(YEARS)))
    tested = strategy("slope_and_target", target=1, estimator={"model": "index", "index": "survey"})
    results = advised(tmp_path, {"survey": survey}, tested | {"timing": {"previous_tac": 500}})
    mean, trend = (line(results, "index_survey", column) for column in ("fitted", "trend"))
    assert_allclose(mean, [np.nan] * 27 + [survey[-3:].mean()] * 3)
    straight = np.polyval(np.polyfit(range(5), np.log(survey[-5:]), 1), range(5))
    assert_allclose(trend, [np.nan] * 25 + [*np.exp(straight)])


ASSESSED = strategy("constant_f", f="f_msy", estimator={"model": "catch_at_age"})


def test_the_catch_at_age_fit_is_that_of_mse_fit():
    document = template(strategies=[ASSESSED])
    results, fit = mse_cli.advise(load(document), document["history"]["file"]), fitted(document)
    assert_allclose(line(results, "ssb"), fit_series(fit, "ssb"), rtol=2e-3)
    assert_allclose(line(results, "index_cpue"), fit.tables["fit_residuals"].column("fitted", data="index"), rtol=2e-3)


def test_catch_at_age_takes_each_fleets_catch(tmp_path):
    """Two fleets whose shares change: their own columns give back the simulated stock, and the total does not."""
    fleets = {"young": {"selectivity": [1, 1, 0.3, 0, 0, 0]}, "old": {"selectivity": [0, 0, 0.3, 1, 1, 1]}}
    past = [{"young": 0.02 * year, "old": 0.5 - 0.03 * year} for year in range(1, 16)]
    document = small(
        {"years.last": 2016, "stock.initial.equilibrium_f": 0},
        fleets=fleets,
        history=history("f", past),
        data={"indices": {"survey": {"of": "ssb"}}},
        strategies=[ASSESSED],
    )
    truth = mse_cli.run(scenario := load(document)).tables
    years = truth["sample"].records()[:-1]

    def ask(*columns, scale=1):
        rows = [(y["year"], y["index_survey"], *(scale * y[column] for column in columns)) for y in years]
        text = "\n".join(",".join(map(str, row)) for row in [("year", "survey", *columns), *rows])
        return mse_cli.advise(scenario, write(text, tmp_path, "real.csv"))

    results, tac = ask("catch", "catch_young", "catch_old"), truth["decisions"].column("tac")[0]
    assert only_row(results, "advice")["tac"] == pytest.approx(tac, rel=1e-3)
    assert_allclose(line(results, "ssb"), [y["ssb"] for y in years], rtol=1e-3)
    assert not any("divided" in warning or "anything tested" in warning for warning in results.warnings)
    results = ask("catch")
    assert any("divided among the fleets" in warning for warning in results.warnings)
    assert only_row(results, "advice")["tac"] != pytest.approx(tac, rel=0.01)
    with pytest.raises(ValueError, match="lacks catch_old"):
        ask("catch", "catch_young")
    results = ask("catch", "catch_young", "catch_old", scale=20)
    assert any("may be outside anything tested" in warning for warning in results.warnings)
