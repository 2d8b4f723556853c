"""Curves and errors by draw, resampling, process error and dynamic SSB0."""

from statistics import NormalDist

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import NOISE, changed, decided, history, only_row, reference_points, run, series, small, strategy
from slow_projection import SlowModel

FLAT = {"stock.recruitment": {"model": "hockey_stick", "a": 1e6, "b": 1e-6}, "replicates": 2000}
CURVES = {
    "shepherd": lambda s, h, c: 5 * h * (1 - 0.2**c) * s / (1 - 5 * h * 0.2**c + (5 * h - 1) * s**c),
    "ricker_power": lambda s, h, c: s * np.exp(np.log(5 * h) * (1 - s) ** c / 0.8**c),
    "survivorship": lambda s, h, c: s * np.exp(np.log(5 * h) * (1 - s**c) / (1 - 0.2**c)),
}


def deviations(error, **top):
    return series(run(small(FLAT, errors={"recruitment": error}, **top)), "recruits")[:, 1:] / 1e6


@pytest.mark.parametrize("shape", [0.9, 1.6])
@pytest.mark.parametrize("form", CURVES)
def test_curves_with_a_shape_follow_their_equations(form, shape):
    results = run(small({"stock.recruitment.model": form, "stock.recruitment.shape": shape, "strategies.0.f": 0.5}))
    depletion = series(results, "ssb_over_ssb0")[0]
    assert_allclose(series(results, "recruits")[0, 1:], 1e6 * CURVES[form](depletion[:-1], 0.7, shape))
    assert series(results, "recruits")[0, 0] == approx(1e6 * CURVES[form](depletion[0], 0.7, shape))  # in equilibrium


@pytest.mark.parametrize(("form", "plain"), [("shepherd", "beverton_holt"), ("ricker_power", "ricker")])
def test_a_shape_of_1_is_the_plain_curve(form, plain):
    shaped = run(small({"stock.recruitment.model": form, "stock.recruitment.shape": 1}))
    assert reference_points(shaped) == approx(reference_points(run(small({"stock.recruitment.model": plain}))))


def test_the_survivorship_curve_from_the_pups_mortality():
    """Pups survive at exp(−z0) at SSB0, and at exp(−z0 (1 − z_fraction)) as SSB nears 0."""
    curve = {"model": "survivorship", "r0": 1e6, "z_fraction": 0.4, "shape": 2}
    results = run(small({"stock.recruitment": curve, "stock.initial": {"depletion": 0.5}}))
    pups = 1000 * reference_points(results)["ssb0"]
    z0 = np.log(pups / 1e6)
    assert series(results, "recruits")[0, 0] == approx(0.5 * pups * np.exp(-z0 + 0.4 * z0 * (1 - 0.5**2)))


def test_draws_mix_curves_with_their_own_errors(tmp_path):
    rows = [
        ("ricker", 900, 2e-4, 0.2, 0.0),
        ("beverton_holt", 1.2e6, 800, 0.6, 0.7),
        ("hockey_stick", 1e6, 900, 0.4, -0.3),
    ]
    keys = [*(f"stock.recruitment.{key}" for key in ("model", "a", "b")), "errors.recruitment.sigma"]
    keys += ["errors.recruitment.autocorrelation"]
    (table := tmp_path / "fits.csv").write_text(
        "\n".join(",".join(map(str, row)) for row in [range(5), *rows]).replace("0,1,2,3,4", "v,w,x,y,z")
    )
    base = small({"stock.recruitment": {"model": "ricker", "a": 900, "b": 2e-4}}, replicates=9)
    draws = {"file": str(table), "columns": dict(zip(keys, "vwxyz", strict=True)), "order": "in_turn"}
    mixed = run(changed(base, draws=draws))
    for i, row in enumerate(rows):
        alone = run(changed(base, dict(zip(keys, row, strict=True))))
        for column in ("recruits", "ssb_over_ssb_msy", "f_over_f_msy"):
            assert_allclose(series(mixed, column)[i::3], series(alone, column)[i::3], rtol=1e-7)
    assert not [warning for warning in mixed.warnings if "no effect" in warning]


def test_an_error_centred_on_the_median_is_not_corrected():
    mean, median = (deviations({"sigma": 0.6, "centre": centre}) for centre in ("mean", "median"))
    assert_allclose(median / mean, np.exp(0.18))
    assert np.median(median) == approx(1, abs=0.02)


def test_a_clipped_error_keeps_its_bounds_and_its_mean():
    logs = np.log(deviations({"sigma": 0.8, "clip": 1, "centre": "median", "autocorrelation": 0.5}))
    assert [logs.min(), logs.max()] == approx([-0.8, 0.8])
    assert np.isclose(np.abs(logs), 0.8).mean() == approx(2 * NormalDist().cdf(-1), abs=0.02)
    values = deviations({"sigma": 0.8, "clip": 1, "bias": 1.1})
    assert values.mean() == approx(1.1, abs=4 * values.std() / values.size**0.5)


def test_residuals_are_resampled_evenly():
    residuals = [-0.9, 0.1, 0.2, 1.1]
    values, counts = np.unique(
        np.log(deviations({"residuals": residuals, "centre": "median"})).round(9), return_counts=True
    )
    assert list(values) == residuals
    assert_allclose(counts / counts.sum(), 0.25, atol=0.015)


@pytest.mark.parametrize("rho", [0, 0.6])
def test_resampled_residuals_have_the_mean_of_the_bias(rho):
    values = deviations({"residuals": [-0.9, 0.1, 0.2, 1.1], "autocorrelation": rho}, years={"first": 1, "last": 30})[
        :, -1
    ]
    assert values.mean() == approx(1, abs=4 * values.std() / len(values) ** 0.5)


def test_process_error_scales_each_ages_survivors_by_itself():
    """Only age 3 spawns, and only age 2 weighs anything else."""
    stock = {"stock.maturity": [0, 0, 1, 0, 0, 0], "stock.spawning_weight": 1.0, "stock.weight": [0, 1, 0, 0, 0, 0]}
    steady = small(FLAT | stock | {"stock.catch_weight": 1.0, "years.last": 2002})
    noisy, plain = run(changed(steady, errors={"survival": {"sigma": 0.3}})), run(steady)
    logs = [np.log(series(noisy, column) / series(plain, column)) for column in ("ssb", "biomass")]
    assert not logs[0][:, 0].any()
    assert [np.exp(logs[0][:, 1]).mean(), logs[0][:, 1].std()] == approx([1, 0.3], abs=0.025)
    assert abs(np.corrcoef(logs[0][:, 1], logs[1][:, 1])[0, 1]) < 0.08


PAST = {1998: 0.8, 1999: 1.0, 2000: 1.3}
RESAMPLED = {
    "stock.weight": {"by_year": {year: [size * age for age in range(1, 7)] for year, size in PAST.items()}},
    "stock.natural_mortality": {"by_year": {year: size / 4 for year, size in PAST.items()}},
    "fleets.trawl.selectivity": {"by_year": {1998: [0, 0, 1, 1, 1, 1], 2000: [1, 1, 1, 0, 0, 0]}},
    "stock.initial": {"numbers": [9e5, 6e5, 4e5, 2e5, 1e5, 2e5]},
    "stock.recruitment": {"model": "beverton_holt", "a": 1e6, "b": 900},
    "resample": {"biology": [1998, 2000], "selectivity": [1999, 2000]},
}


def test_each_resampled_year_is_one_past_year_of_biology_and_one_of_selectivity():
    document = small(RESAMPLED | {"years.last": 2003}, replicates=1200, history=history("f", [0.2]))
    results, seen = run(document), []
    outcomes = np.stack([series(results, "catch")[:, 1], series(results, "ssb")[:, 1]], axis=1)
    for biology in PAST:
        for selectivity in (1998, 2000):
            years = {
                "stock.weight": biology,
                "stock.natural_mortality": biology,
                "fleets.trawl.selectivity": selectivity,
            }
            fixed = {
                key: {"by_year": {2001: RESAMPLED[key]["by_year"][2000], 2002: RESAMPLED[key]["by_year"][year]}}
                for key, year in years.items()
            }
            slow = SlowModel(changed(document, fixed)).project("f", [0.2])
            seen.append(np.isclose(outcomes, [slow["catch"][1], slow["ssb"][1]], rtol=1e-9).all(axis=1).mean())
    assert sum(seen) == approx(1)
    assert_allclose(seen, 1 / 6, atol=0.04)
    assert np.ptp(series(results, "catch")[:, 0]) == 0  # the history has its own year's values


def test_resampling_meets_every_strategy_alike_and_gives_mean_reference_points():
    both = [strategy("constant_f", name, f=0.2) for name in "ab"]
    draws = {"values": {"stock.maturity": [[0, 0.2, 0.7, 1, 1, 1]] * 2}}
    results = run(small(RESAMPLED, replicates=30, strategies=both, draws=draws))
    assert_allclose(series(results, "ssb", "a"), series(results, "ssb", "b"))
    assert_allclose(series(results, "ssb", "a"), series(run(small(RESAMPLED, replicates=30)), "ssb"))
    size = np.mean(list(PAST.values()))
    mean = {"stock.weight": [size * age for age in range(1, 7)], "stock.natural_mortality": size / 4, "resample": None}
    expected = run(small(RESAMPLED | mean | {"fleets.trawl.selectivity": [0.5, 0.5, 1, 0.5, 0.5, 0.5]}))
    assert reference_points(results) == approx(reference_points(expected))


DYNAMIC = {"name": "depletion", "of": "ssb", "relative_to": "dynamic_ssb0"}


@pytest.mark.parametrize("more", [{}, {"seasons": 2, "stock.spawning_time": 0.7, "errors.survival": {"sigma": 0.2}}])
def test_dynamic_ssb0_is_the_same_future_without_fishing(more):
    document = small(
        {"errors": NOISE | {"initial_numbers": {"sigma": 0.2}}} | more, replicates=20, statistics=[DYNAMIC]
    )
    fished = run(changed(document, {"fleets.bycatch": {"selectivity": 1, "fixed": {"f": 0.05}}}))
    unfished = run(changed(document, {"stock.initial": {"depletion": 1}, "strategies.0.f": 0}))
    assert_allclose(series(fished, "dynamic_ssb0"), series(unfished, "ssb"), rtol=1e-12)
    assert only_row(fished, "summary")["depletion"] == approx(np.mean(series(fished, "ssb") / series(unfished, "ssb")))
    assert only_row(unfished, "summary")["depletion"] == approx(1)


def test_given_recruits_reach_dynamic_ssb0_as_deviations_from_the_curve():
    past = [{"year": 2001, "f": 0.2}, {"year": 2002, "f": 0.2, "recruits": 2e6}]
    given = run(small(history=past, statistics=[DYNAMIC]))
    factor = 2e6 / series(run(small()), "recruits")[0, 1]
    boom = {"stock.recruitment.multiplier": {"by_year": {2001: 1, 2002: factor, 2003: 1}}}
    assert series(given, "recruits")[0, 1] == 2e6
    assert_allclose(series(given, "dynamic_ssb0"), series(run(small(boom, statistics=[DYNAMIC])), "dynamic_ssb0"))


def test_a_rule_can_follow_dynamic_ssb0():
    rule = strategy("constant_escapement", fraction=0.5, ssb_limit="0.3 * dynamic_ssb0")
    results = run(small(errors={"recruitment": {"sigma": 0.6}}, replicates=5, strategies=[rule]))
    surplus = series(results, "ssb") - 0.3 * series(results, "dynamic_ssb0")
    assert_allclose(decided(results, "tac"), 0.5 * np.maximum(surplus, 0))


def test_f_as_an_exploitation_rate_is_set_reported_and_the_same_at_msy():
    results = run(small({"stock.initial": {"depletion": 0.5}}, f_measure="exploitation_rate"))
    assert_allclose(series(results, "catch") / series(results, "biomass"), 0.2, rtol=1e-9)
    plain = run(small({"output.quantities": ["exploitation_rate"]}))
    assert_allclose(series(plain, "exploitation_rate"), series(plain, "catch") / series(plain, "biomass"))
    assert reference_points(results)["msy"] == approx(reference_points(plain)["msy"])
