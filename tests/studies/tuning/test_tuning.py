import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenarios import NOISE, load, only_row, reference_points, run, small, strategy

from mse_cli.files.problems import Place
from mse_cli.performance.statistics import Estimate
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.keys.varying import Axis
from mse_cli.studies.tuning import tune
from mse_cli.studies.tuning.response import Response, solve

QUOTA = strategy("constant_catch", "quota", catch=500)
GREEN = {
    "strategy": "quota",
    "parameter": "catch",
    "range": [50, 1200],
    "statistic": "p_green",
    "target": 0.6,
}
LONG_RUN = {"first": 2001, "last": 2150}


def tuned(document, plugin=None):
    return tune(load(document, plugin=plugin), Execution(1))


def noisy(tuning, **top):
    return small(**{"errors": NOISE, "replicates": 200, "strategies": [QUOTA], "output": None} | top, tuning=tuning)


def on_steady(statistic, target, ends, **top):
    goal = {"strategy": "steady", "parameter": "f", "range": ends, "statistic": statistic, "target": target}
    return small(years=LONG_RUN, tuning=[goal | {"years": [2150, 2150]}], **top)


def response_of(function, low, high, whole=False):
    def simulate(values):
        return [Estimate(function(value), 0.0, 1, [np.zeros(1)]) for value in values]

    return Response(Axis("x", low, high, None, Place("test"), whole), simulate, {})


@given(st.floats(0.01, 99), st.floats(0.3, 4), st.sampled_from([-1, 1]))
def test_the_root_of_a_monotonic_response_is_found(root, power, sign):
    response = response_of(lambda x: sign * x**power, 0, 100)
    solution = solve(response, sign * root**power)
    assert solution.value == pytest.approx(root, rel=1e-5)
    assert len(solution.crossings) == 1
    assert response.largest_change(-sign) is None


@given(st.floats(1, 500))
def test_a_whole_number_is_the_nearest_one(target):
    solution = solve(response_of(float, 1, 500, whole=True), target)
    assert solution.value.is_integer()
    assert abs(solution.value - target) <= 0.5


def test_a_peak_between_the_trials_of_the_scan_is_reached():
    solution = solve(response_of(lambda x: -((x - 3.4) ** 2), 0, 8), -0.01)
    assert solution.value == pytest.approx(3.3, rel=1e-5)


def test_tuning_long_run_ssb_to_ssb_msy_gives_f_msy():
    results = tuned(on_steady("mean_ssb", "ssb_msy", [0.01, 1.5], replicates=30)).results
    record = only_row(results, "tuning")
    assert record["value"] == pytest.approx(reference_points(results)["f_msy"], rel=1e-5)
    assert record["confirmed"] and record["monotonic"]
    assert results.warnings == []


def test_tuned_values_hold_on_fresh_draws_within_monte_carlo_error():
    scores = []
    for seed in range(25):
        record = only_row(tuned(noisy([GREEN], seed=seed)).results, "tuning")
        assert abs(record["achieved"] - 0.6) < 0.1 * record["achieved_standard_error"]
        error = math.hypot(record["achieved_standard_error"], record["fresh_standard_error"])
        scores.append((record["fresh"] - 0.6) / error)
        assert record["confirmed"] == (abs(scores[-1]) < 1.96)
    # They should be standard normal. The bounds are about three standard errors for 25 of them.
    assert abs(np.mean(scores)) < 0.6
    assert 0.57 < np.std(scores, ddof=1) < 1.43


def test_every_trial_is_a_plain_run_on_the_scenarios_draws():
    trials = tuned(noisy([GREEN])).results.tables["trials"].records()
    plain = run(noisy(None, strategies=[QUOTA | {"name": str(t["trial"]), "catch": t["value"]} for t in trials]))
    assert plain.tables["summary"].column("p_green") == [trial["achieved"] for trial in trials]


def test_a_dome_is_pointed_out_and_its_lower_root_taken():
    results = tuned(on_steady("mean_catch", "0.8 * msy", ["0.1 * f_msy", "4 * f_msy"])).results
    record = only_row(results, "tuning")
    assert record["multiple_of"] == "f_msy" and record["value"] < 1 and not record["monotonic"]
    assert record["fresh"] == pytest.approx(0.8 * reference_points(results)["msy"], rel=1e-5)
    assert any("is not monotonic in f" in warning for warning in results.warnings)
    assert any("also meets its target" in warning for warning in results.warnings)


def test_a_jump_over_the_target_is_not_called_reached():
    results = tuned(on_steady("p_green", 0.6, [0.01, 1.5])).results
    record = only_row(results, "tuning")
    assert (record["status"], record["achieved"], record["confirmed"]) == ("nearest", 1, False)
    assert any("jumps over its target" in warning for warning in results.warnings)


def test_a_target_that_is_missed_by_less_than_a_standard_error_is_taken_with_a_warning():
    goal = GREEN | {"range": [500, 900]}
    best = tuned(noisy([goal | {"target": 1}])).results.tables["trials"].records(value=500)[0]
    for errors, status in [(0.9, "nearest"), (1.1, "out_of_reach")]:
        finding = tuned(noisy([goal | {"target": best["achieved"] + errors * best["standard_error"]}]))
        assert only_row(finding.results, "tuning")["status"] == status
        assert (finding.found is not None) == (status == "nearest")
        assert any("does not quite reach" in warning for warning in finding.results.warnings) == (status == "nearest")


def test_several_targets_give_several_strategies():
    goals = [GREEN | {"target": [0.5, 0.7]}, GREEN | {"statistic": "mean_catch", "target": 400}]
    found = tuned(noisy(goals, baseline="quota")).found
    catches = {s.name: s.parameters["catch"] for s in found.strategies}
    assert list(catches) == ["quota_p_green_0.5", "quota_p_green_0.7", "quota_mean_catch_400"]
    assert catches["quota_p_green_0.5"] > catches["quota_p_green_0.7"]
    assert found.baseline == "quota_p_green_0.5"


def test_targets_that_differ_only_in_years_or_range_get_distinct_names():
    by_years = [GREEN | {"years": [2001, 2005]}, GREEN | {"years": [2006, 2010]}]
    assert [s.name for s in tuned(noisy(by_years)).found.strategies] == [
        "quota_p_green_2001_2005_0.6",
        "quota_p_green_2006_2010_0.6",
    ]
    by_range = [GREEN, GREEN | {"range": [100, 1000]}]
    assert [s.name for s in tuned(noisy(by_range)).found.strategies] == ["quota_1", "quota_2"]


def test_each_of_a_family_is_tuned_and_a_stale_name_is_pointed_out():
    family = [QUOTA | {"name": f"TAC_{catch}", "family": "quota", "catch": catch} for catch in (400, 500)]
    finding = tuned(noisy([GREEN], strategies=family))
    first, second = finding.found.strategies
    assert first.parameters["catch"] == second.parameters["catch"] != 500
    assert sum("is named after its old catch" in warning for warning in finding.results.warnings) == 2


def test_a_nested_parameter_is_tuned():
    rising = QUOTA | {"catch": 5000, "timing": {"previous_tac": 100}}
    goal = GREEN | {"parameter": "limits.max_rise", "range": [0, 0.2], "statistic": "mean_catch"}
    found = tuned(small(strategies=[rising], tuning=[goal | {"years": [2005, 2005], "target": 150}])).found
    assert found.strategies[0].limits.max_rise == pytest.approx(1.5 ** (1 / 5) - 1, rel=1e-5)


def test_a_whole_number_of_a_users_rule_is_tuned():
    plugin = "from mse_cli import Advice\ndef fleet(seen, boats: int = 1):\n    return Advice(catch=7.0 * boats)\n"
    goal = GREEN | {"parameter": "boats", "range": [1, 60], "statistic": "mean_catch", "target": 7 * 23}
    finding = tuned(small(strategies=[strategy("fleet", "quota")], tuning=[goal]), plugin)
    assert repr(finding.found.strategies[0].parameters["boats"]) == "23"
    assert only_row(finding.results, "tuning")["status"] == "reached"


def test_a_range_far_too_wide_still_finds_the_value():
    record = only_row(tuned(noisy([GREEN | {"range": [0, 1e12]}])).results, "tuning")
    assert record["status"] == "reached"
