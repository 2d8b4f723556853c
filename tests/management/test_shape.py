"""A drawn rule passes through the decisions that the rule really made."""

from functools import cache

import numpy as np
import pytest
from scenarios import NOISE, WITH_LENGTHS, decided, history, reference_points, run, series, small, strategy

from mse_cli.management.estimators import ESTIMATORS
from mse_cli.management.record import STEPS
from mse_cli.management.rules import RULES
from mse_cli.management.shape import SIGNALS, rule_shape

BOUNDS = {"ssb_limit": "0.2 * ssb0", "ssb_trigger": "0.5 * ssb0"}
# Each rule, and whether one line can hold all its decisions.
CASES = {
    "constant_f": ({"f": "0.8 * f_msy"}, True),
    "constant_catch": ({"catch": "0.7 * msy"}, True),
    "quasi_constant_catch": ({"catch": "msy", **BOUNDS}, True),
    "constant_escapement": ({"fraction": 0.3, "ssb_limit": 2000}, True),
    "status_dependent": ({"f_limit": "f_msy", "f_target": "0.5 * f_msy", **BOUNDS}, True),
    "status_dependent cut": ({"f_limit": 0.15, "f_target": 0.1, "cut_after_overfishing": True, **BOUNDS}, False),
    "hockey_stick": ({"f": "f_msy", **BOUNDS}, True),
    "hockey_stick harvest": ({"harvest_rate": 0.2, "ssb_trigger": 4000}, True),
    "hockey_stick slope": ({"catch": 700, "estimate": "slope", "limit": -0.2, "trigger": 0.1}, True),
    "hockey_stick f": ({"catch": 700, "estimate": "f", "trigger": 0.3, "minimum": 0.5}, True),
    "constant_by_fleet": ({"catch": {"trawl": "0.7 * msy"}}, True),
    "constant_effort": ({"effort": 0.8}, True),
    "hockey_stick effort": ({"effort": 1.5, **BOUNDS}, True),
    "schedule": ({"catch": {2001: 500}}, True),
    "index_target": ({"power": 0.5}, True),
    "slope_and_target": ({"target_gain": 1e-5}, False),
}
DATA_LIMITED = ("rfb", "rb", "chr", "two_over_three")
ESTIMATOR_KEYS = {
    "shortcut": {},
    "shortcut_forecast": {},
    "index": {"index": "cpue", "tonnes_per_unit": 8000},
    "indicators": {"index": "cpue", "tonnes_per_unit": 8000},
    "production": {"index": "cpue", "priors": {"r": {"median": 0.3, "sigma": 0.3}}},
    "catch_at_age": {},
}
WITH_INDEX = small(
    {"years.last": 2026, "stock.initial": {"equilibrium_f": 0}},
    replicates=3,
    seed=14,
    errors=NOISE,
    history=history("f", [0.4] * 10 + [0.1] * 8),
    data={"indices": {"cpue": {"of": "ssb", "error": {"sigma": 0.1}}}},
)


@cache
def results_with(model):
    strategies = []
    for name, (parameters, _) in CASES.items():
        target = {"target": 0.5 if model in ("index", "indicators") else 4000} if name.endswith("target") else {}
        estimator = {"model": model, **ESTIMATOR_KEYS[model]}
        strategies.append(strategy(name.split()[0], name, estimator=estimator, **parameters, **target))
    timing = {"management_lag": int(model == "shortcut_forecast")}  # its slope needs an intermediate year
    return run(WITH_INDEX | {"strategies": strategies, "timing": timing})


def test_every_rule_and_estimator_has_a_case():
    assert {name.split()[0] for name in CASES} | set(DATA_LIMITED) == set(RULES.entries)
    assert {*ESTIMATOR_KEYS, "mean_length"} == set(ESTIMATORS.entries)  # test_data_limited.py draws that one


@pytest.mark.parametrize("rule", DATA_LIMITED)
def test_a_data_limited_rule_passes_through_each_of_its_decisions(rule):
    tested = strategy(rule, estimator={"index": "survey", "l_infinity": 70}, multiplier=0.9)
    results = run(WITH_LENGTHS | {"strategies": [tested]})
    assert results.tables["rule_shapes"].rows
    for one in results.tables["decisions"].records()[::3]:
        records = np.array([[one[step]] for step in STEPS], float)
        shape = rule_shape(results.scenario.strategies[0], records, reference_points(results))
        assert np.interp(one[SIGNALS[shape.signal]], shape.levels, shape.advice) == pytest.approx(one["raw_tac"])


@pytest.mark.parametrize("model", ESTIMATOR_KEYS)
@pytest.mark.parametrize("name", CASES)
def test_a_drawn_rule_passes_through_its_decisions(name, model):
    results = results_with(model)
    curve = results.tables["rule_shapes"].records(strategy=name)
    made = results.tables["decisions"].records(strategy=name, failed=False)
    first = curve[0]
    steps = SIGNALS[first["signal"]], "raw_tac" if first["control"] == "catch" else first["control"]
    line, dots = [], []
    for axis, step in zip(("level", "advice"), steps, strict=True):
        unit = first[f"{axis}_over"]
        line.append([point[f"relative_{axis}" if unit else axis] for point in curve])
        dots.append(np.array([(one[step] or 0) / (one[unit] if unit else 1) for one in made]))
    on_the_line = np.isclose(np.interp(dots[0], *line), dots[1], rtol=2e-3)
    assert len(made) > 12 and (on_the_line.all() if CASES[name][1] else on_the_line.any())
    met = [one[steps[0]] or 0 for one in made]
    assert first["level"] <= min(met) and max(met) <= curve[-1]["level"]

    # Whatever its other inputs, each decision lies on the line that is drawn for them.
    (tested,) = [own for own in results.scenario.strategies if own.name == name]
    for one in made[::5]:
        shape = rule_shape(tested, np.array([[one[step]] for step in STEPS], float), reference_points(results))
        assert np.interp(one[steps[0]] or 0, shape.levels, shape.advice) == pytest.approx(one[steps[1]])


def test_a_rule_is_drawn_with_the_reference_points_that_it_believes():
    errors = {"reference_points": {"f_msy": {"bias": 1.5}}}
    results = run(small(errors=errors, strategies=[strategy("constant_f", f="f_msy")]))
    assert results.tables["rule_shapes"].column("advice")[0] == pytest.approx(decided(results, "f")[0, 0])


def test_a_schedule_that_no_line_describes_is_not_drawn():
    assert not run(small(strategies=[strategy("schedule", catch={2001: 100, 2005: 900})])).tables["rule_shapes"].rows


def test_a_quota_that_can_close_is_drawn_against_the_catch_that_is_attainable():
    curve = run(small(strategies=[strategy("constant_catch", catch=900, close_above_f=0.2)])).tables["rule_shapes"]
    assert set(curve.column("signal")) == {"attainable_catch"}
    assert np.interp([899, 901], curve.column("level"), curve.column("advice")).tolist() == [0, 900]


@pytest.mark.parametrize("timing", [{}, {"data_lag": 2}, {"management_lag": 1, "cycle": 2}])
@pytest.mark.parametrize("mean_years", [1, 3])
@pytest.mark.parametrize("spawning_time", [0, 0.5])
def test_a_perfect_index_estimates_the_years_that_it_is_of(timing, mean_years, spawning_time):
    changes = {"stock.spawning_time": spawning_time, "history": history("f", [0.9, 0, 0.7, 0.1])}
    document = small(changes, data={"indices": {"cpue": {"of": "ssb"}}})
    scale = series(run(document), "ssb")[0, 0]
    estimator = {"model": "index", "index": "cpue", "mean_years": mean_years, "tonnes_per_unit": scale}
    tested = strategy("hockey_stick", harvest_rate=0.4, ssb_trigger=100, estimator=estimator, timing=timing)
    ratios = run(document | {"strategies": [tested]}).tables["estimates"].column("mean")
    assert len(ratios) >= 3 and ratios == pytest.approx([1] * len(ratios))
