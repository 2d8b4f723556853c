"""Each rule and limit against values worked by hand."""

from math import exp, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import NOISE, decided, history, reference_points, run, series, small, strategy

POINTS = {"ssb0": 10_000, "ssb_msy": 4000, "msy": 800, "f_msy": 0.3}


def at_ssb(ssb, tested, **top):
    """The first year of a stock that has this SSB, all of it selected."""
    stock = {"stock.weight": 1000, "stock.maturity": 1, "stock.initial": {"numbers": [ssb, 0, 0, 0, 0, 0]}}
    changes = stock | {"fleets.trawl.selectivity": 1, "years.last": 2001, "stock.recruitment.r0": 2000}
    return run(small(changes, strategies=[tested], reference_points=POINTS, **top))


def advice(ssb, tested, column, **top):
    return decided(at_ssb(ssb, tested, **top), column)[0, 0]


def baranov(biomass, f):
    return biomass * f / (f + 0.25) * (1 - exp(-f - 0.25))


BOUNDS = {"ssb_limit": "0.1 * ssb0", "ssb_trigger": "ssb_msy"}


@pytest.mark.parametrize(
    ("tested", "column", "expected"),
    [
        (strategy("constant_f", f="0.5 * f_msy"), "f", {500: 0.15, 9000: 0.15}),
        (strategy("constant_catch", catch="0.5 * msy"), "tac", {100: 400, 9000: 400}),
        # F = 0.5 takes 35.18% of the biomass, so 400 t need 1,137 t.
        (strategy("constant_catch", catch=400, close_above_f=0.5), "tac", {1130: 0, 1140: 400}),
        (
            strategy("quasi_constant_catch", catch=400, **BOUNDS),
            "tac",
            {999: 0, 1000: 200, 3999: 200, 4000: 400},
        ),
        (strategy("quasi_constant_catch", catch=400, fraction=0.1, **BOUNDS), "tac", {2000: 40}),
        (strategy("constant_escapement", fraction=0.3, ssb_limit=1000), "tac", {900: 0, 1000: 0, 3000: 600}),
        (
            strategy("status_dependent", f_limit=0.4, f_target=0.3, **BOUNDS),
            "f",
            {900: 0, 2000: 0.1, 3999: 0.2999, 4000: 0.4},
        ),
        (strategy("hockey_stick", f="f_msy", **BOUNDS), "f", {900: 0, 2000: 0.1, 4000: 0.3, 9000: 0.3}),
        (strategy("hockey_stick", f=0.3, ssb_trigger=4000), "f", {1000: 0.075}),  # the ICES advice rule
        (strategy("hockey_stick", f=0.3, ssb_limit=4000, ssb_trigger=4000), "f", {3999: 0, 4000: 0.3}),
        (strategy("hockey_stick", f=0.24, minimum=0.125, **BOUNDS), "f", {500: 0.03, 2000: 0.1, 5000: 0.24}),
        (strategy("hockey_stick", catch=600, **BOUNDS), "tac", {2000: 200, 5000: 600}),
        (strategy("hockey_stick", harvest_rate=0.3, **BOUNDS), "tac", {2000: 200, 5000: 1500}),
        (strategy("hockey_stick", catch=600, limit=1000, trigger=4000), "tac", {2000: 200}),
        (strategy("index_target", target=4000, catch=800, power=2), "tac", {2000: 200, 8000: 3200}),
        (strategy("index_target", target="ssb_msy", timing={"previous_tac": 100}), "tac", {6000: 150}),
        (strategy("constant_f", f=0.4, as_tac=True), "tac", {3000: baranov(3000, 0.4)}),
        (strategy("constant_f", f=0.4, limits={"cap": 700}), "tac", {1000: baranov(1000, 0.4), 9000: 700}),
    ],
    ids=lambda value: value.get("rule", "") if isinstance(value, dict) else value,
)
def test_a_rule_at_known_levels_of_ssb(tested, column, expected):
    assert {ssb: advice(ssb, tested, column) for ssb in expected} == approx(expected)


def test_a_tac_from_an_f_carries_the_error_of_the_estimate():
    tested = strategy("hockey_stick", f=0.3, ssb_trigger=4000, as_tac=True)
    results = at_ssb(1000, tested, errors={"ssb_estimate": {"bias": 2}})
    assert decided(results, "f")[0, 0] == approx(0.15)
    assert series(results, "catch")[0, 0] == approx(baranov(2000, 0.15))


def test_status_dependent_cuts_after_overfishing():
    tested = strategy(
        "status_dependent", f_limit=0.2, f_target=0.1, ssb_limit=0, ssb_trigger=1, cut_after_overfishing=True
    )
    results = run(small(strategies=[tested], history=history("f", [0.3])))
    assert list(series(results, "f")[0, :4]) == [0.3, 0.1, 0.2, 0.2]
    biased = run(small(strategies=[tested], history=history("f", [0.3]), errors={"f_estimate": {"bias": 1.1}}))
    assert list(series(biased, "f")[0, :5]) == [0.3, 0.1, 0.2, 0.1, 0.2]


@pytest.mark.parametrize("f", [[0.1, 0.1, 0, 0.3], {1990: 0.9, 2002: 0.1, 2005: 0, 2006: 0.3}])
def test_a_schedule_holds_each_value_until_the_next(f):
    results = run(small(strategies=[strategy("schedule", f=f)], history=history("f", [0.2, 0.2])))
    assert list(series(results, "f")[0]) == [0.2, 0.2, 0.1, 0.1, 0] + [0.3] * 5


@pytest.mark.parametrize(
    ("index", "gains", "expected"),
    [
        ([1, 2, 4], {}, 1 + 0.2 * log(2) + 0.2 * (3 - 2)),
        ([1, 2, 4], {"slope_gain": 1, "target_gain": 0.1, "slope_gain_down": 9}, 1 + log(2) + 0.1),
        ([4, 2, 1], {"slope_gain_down": 0.5, "target_gain_down": 0.1}, 1 - 0.5 * log(2) - 0.1 * 0.5),
        ([4, 2, 1], {"slope_gain": 5}, 0),
    ],
)
def test_slope_and_target(index, gains, expected):
    estimator = {"model": "index", "index": "cpue", "mean_years": 2}
    tested = strategy("slope_and_target", target=2, estimator=estimator, timing={"previous_tac": 100}, **gains)
    data = {"indices": {"cpue": {"of": "ssb", "observed": dict(enumerate(index, start=1998))}}}
    assert advice(5000, tested, "tac", data=data) == approx(100 * expected)


RISE_AND_FALL = {"max_rise": 0.25, "max_fall": 0.5}


@pytest.mark.parametrize(
    ("limits", "raw", "expected"),
    [
        (RISE_AND_FALL, [900, 900, 600, 10, 10, 0], [500, 625, 600, 300, 150, 75]),
        ({"max_rise": 0.25}, [10, 900], [10, 12.5]),
        ({"max_fall": 0}, [10, 900, 10], [400, 900, 900]),
        ({"max_fall": 0.5, "closure_overrides": True}, [1, 0, 300, 1], [200, 0, 300, 150]),
        ({"max_rise": 0.25}, [0, 300, 900], [0, 300, 375]),
        ({"floor": 100, "cap": "0.5 * msy"}, [0, 200, 900], [100, 200, 400]),
        ({"floor": 100, "closure_overrides": True}, [0, 1], [0, 100]),
        (RISE_AND_FALL | {"cap": 100}, [900, 10], [100, 50]),
        (RISE_AND_FALL | {"only_above": 1000}, [900, 10], [500, 250]),
        (RISE_AND_FALL | {"only_above": "ssb0"}, [900, 10], [900, 10]),
    ],
)
def test_limits_from_a_tac_of_400(limits, raw, expected):
    tested = strategy("schedule", catch=raw, limits=limits, timing={"previous_tac": 400})
    results = run(small({"years.last": 2000 + len(raw)}, strategies=[tested], reference_points=POINTS))
    assert list(decided(results, "raw_tac")[0]) == raw
    assert list(decided(results, "previous_tac")[0]) == approx([400, *expected[:-1]])
    assert list(decided(results, "tac")[0]) == approx(expected)
    assert list(series(results, "catch")[0]) == approx(expected)


def test_limits_start_from_the_reported_catch_and_then_follow_the_tac():
    tested = strategy("constant_catch", catch=900, limits={"max_rise": 0.1})
    errors = {"reported_catch": {"bias": 0.5}, "implementation": {"bias": 2}}
    results = run(small(strategies=[tested], history=history("catch", [400]), errors=errors))
    assert_allclose(decided(results, "tac")[0], 200 * 1.1 ** np.arange(1, 10))


def test_rules_believe_biased_points_and_statistics_do_not():
    errors = {"reference_points": {"f_msy": {"bias": 1.5}, "ssb0": {"bias": 4}}}
    tested = strategy("hockey_stick", f="f_msy", ssb_trigger="0.5 * ssb0")
    results = run(small(strategies=[tested], errors=errors))
    assert_allclose(series(results, "f_over_f_msy"), 1.5 * series(results, "ssb_over_ssb0") / 2)
    assert reference_points(results) == reference_points(run(small()))


def test_the_record_explains_every_sampled_catch():
    tested = strategy("hockey_stick", f=0.3, ssb_trigger=5000, limits={"max_rise": 0.1, "max_fall": 0.2})
    errors = {key: NOISE[key] for key in ("recruitment", "ssb_estimate")}
    study = small(replicates=9, output={"sample": 4}, history=history("f", [0.2]))
    results = run(study | {"strategies": [tested], "errors": errors})
    previous, raw, tac = (decided(results, column) for column in ("previous_tac", "raw_tac", "tac"))
    assert tac.shape == (4, 9) and (tac != raw).any() and (tac == raw).any()
    assert_allclose(decided(results, "f"), 0.3 * np.minimum(decided(results, "estimate_ssb") / 5000, 1))
    assert_allclose(tac, np.clip(raw, 0.8 * previous, 1.1 * previous))
    assert_allclose(previous, series(results, "catch")[:, :-1])
    assert_allclose(decided(results, "last_catch"), previous)
    assert not decided(results, "failed").any()
