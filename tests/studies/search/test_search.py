import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scenarios import NOISE, load, only_row, reference_points, run, small, strategy

from mse_cli.simulation.execution import Execution
from mse_cli.studies.search import search
from mse_cli.studies.search.front import spread, unbeaten

RAMP = strategy("hockey_stick", "ramp", f=0.2, ssb_limit="0.1 * ssb0", ssb_trigger="0.4 * ssb0")
RANGES = {"f": [0.05, 1], "ssb_limit": [0, "0.4 * ssb0"], "ssb_trigger": ["0.1 * ssb0", "0.6 * ssb0"]}
RISK = {"name": "risk", "standard": "prob3", "below": "0.2 * ssb0"}
TRADE_OFF = small(
    errors=NOISE,
    replicates=100,
    output=None,
    timing={"cycle": 2},
    strategies=[RAMP, strategy("constant_catch", "quota: 鲔, 1", catch=500)],
    statistics=["mean_catch", RISK],
    search={
        "candidates": 150,
        "detailed": 3,
        "vary": [
            {"strategy": "ramp", "ranges": RANGES},
            {"strategy": "quota: 鲔, 1", "ranges": {"catch": [100, 900]}},
        ],
        "objectives": ["mean_catch", "aav"],
        "constraints": [{"statistic": "risk", "at_most": 0.2}],
    },
)
SCORES = arrays(float, st.tuples(st.integers(0, 25), st.integers(1, 4)), elements=st.integers(0, 4))


def searched(document):
    return search(load(document), Execution(1))


@pytest.fixture(scope="module")
def finding():
    return searched(TRADE_OFF)


@given(SCORES)
def test_the_front_is_what_comparing_every_pair_gives(scores):
    beaten = [any((other >= row).all() and (other > row).any() for other in scores) for row in scores]
    assert (~unbeaten(scores)).tolist() == beaten


@given(SCORES, st.integers(4, 30))
def test_a_spread_has_distinct_scores_and_the_best_of_each(scores, count):
    chosen = scores[spread(scores, count)]
    assert len(np.unique(chosen, axis=0)) == len(chosen) == min(count, len(np.unique(scores, axis=0)))
    assert (chosen.max(axis=0, initial=0) == scores.max(axis=0, initial=0)).all()


def long_run(**changes):
    settings = {
        "candidates": 80,
        "vary": [{"strategy": "steady", "ranges": {"f": [0.01, 2]}}],
        "objectives": [{"statistic": "mean_catch", "years": [2100, 2100]}],
    }
    return searched(small(years={"first": 2001, "last": 2100}, search=settings | changes))


def test_the_highest_long_run_catch_of_a_deterministic_stock_is_at_f_msy():
    finding = long_run()
    (best,), points = finding.found.strategies, reference_points(finding.results)
    assert best.parameters["f"] == pytest.approx(points["f_msy"], rel=0.005)
    record = only_row(finding.results, "front", on_front=True)
    assert record["mean_catch_2100_2100"] == pytest.approx(points["msy"], rel=1e-5)
    assert finding.results.scenario.resolved()["search"]["objectives"] == [
        {"statistic": "mean_catch_2100_2100", "prefer": "high"}
    ]


def test_a_binding_constraint_holds_the_best_at_its_edge():
    finding = long_run(constraints=[{"statistic": "mean_f", "at_most": "0.5 * f_msy"}])
    share = finding.found.strategies[0].parameters["f"] / reference_points(finding.results)["f_msy"]
    assert 0.49 < share <= 0.5


def test_a_best_at_the_end_of_its_range_is_pointed_out():
    finding = long_run(vary=[{"strategy": "steady", "ranges": {"f": [0.01, 0.25]}}], candidates=30)
    assert finding.found.strategies[0].parameters["f"] == 0.25
    assert any("at the end of its range, 0.25" in warning for warning in finding.results.warnings)


def test_the_front_holds_the_figures_of_a_plain_run_on_fresh_draws(finding):
    front, seed = finding.results.tables["front"], finding.results.scenario.seed
    pasted = [yaml.safe_load(line) for line in front.column("yaml")]
    plain = {**TRADE_OFF, "strategies": pasted, "statistics": ["mean_catch", "aav", RISK], "seed": seed}
    performance = run({key: value for key, value in plain.items() if key not in ("search", "timing")})
    assert seed != 1 and not any("\n" in line for line in front.column("yaml"))
    for name in ("mean_catch", "aav", "risk"):
        table = performance.tables["performance"]
        assert table.column("value", statistic=name) == front.column(name)
        errors = table.column("standard_error", statistic=name)
        assert errors == pytest.approx(front.column(f"{name}_standard_error"))


def test_feasible_and_on_front_follow_from_the_fresh_figures(finding):
    records = finding.results.tables["front"].records()
    for record in records:
        rivals = [other for other in records if other["feasible"]]
        gains = [(other["mean_catch"] - record["mean_catch"], record["aav"] - other["aav"]) for other in rivals]
        beaten = any(min(gain) > -1e-9 and max(gain) > 1e-9 for gain in gains)
        assert record["feasible"] == (record["risk"] <= 0.2 + 1e-12)
        assert record["on_front"] == (record["feasible"] and not beaten)
    on_front = [record["strategy"] for record in records if record["on_front"]]
    assert [s.name for s in finding.found.strategies] == on_front
    assert len(on_front) > 5 == len(finding.results.tables["summary"].rows)


def test_candidates_are_as_many_as_asked_valid_and_within_their_ranges(finding):
    trials = finding.results.tables["trials"]
    assert len(set(trials.column("strategy"))) == 150
    for trial in trials.records(varied_from="ramp"):
        assert 0.05 <= trial["parameter_f"] <= 1
        assert 0 <= trial["parameter_ssb_limit_over_ssb0"] <= trial["parameter_ssb_trigger_over_ssb0"] <= 0.6


def test_a_lucky_best_that_fails_on_fresh_draws_leaves_a_runner_up():
    settings = TRADE_OFF["search"] | {"objectives": ["mean_catch"], "candidates": 40}
    settings["vary"] = settings["vary"][1:]
    unlucky = 0
    for seed in range(6):
        results = searched(TRADE_OFF | {"search": settings, "seed": seed}).results
        lucky = only_row(results, "trials", on_front=True)["strategy"]
        unlucky += not only_row(results, "front", strategy=lucky)["feasible"]
        assert results.tables["front"].records(kind="candidate", feasible=True)
    assert unlucky


def test_whole_numbers_are_tried_once_each():
    settings = {"vary": [{"strategy": "steady", "ranges": {"timing.cycle": [1, 4]}}], "objectives": ["aav"]}
    results = searched(small(search=settings | {"candidates": 50})).results
    assert sorted(results.tables["trials"].column("parameter_timing.cycle")) == [1, 2, 3, 4]
    assert any("tried 4 candidates, not 50" in warning for warning in results.warnings)
