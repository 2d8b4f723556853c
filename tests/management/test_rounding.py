"""No decision, choice or tuning turns on the last digits of a number."""

import numpy as np
import pytest
from scenarios import TWO_FLEETS, decided, load, run, series, small, strategy

from mse_cli.management.rules import ramp
from mse_cli.performance.selection import select
from mse_cli.performance.statistics import Estimate
from mse_cli.studies.search.front import _levelled

NUDGES = (1 - 1e-13, 1.0, 1 + 1e-13)
STEADY = small({"years.last": 2001}, reference_points={"msy": 500.0})
ON_THE_THRESHOLD = {
    "steps, trigger": lambda b: strategy("quasi_constant_catch", catch=500, ssb_limit=0, ssb_trigger=b),
    "steps, limit": lambda b: strategy("quasi_constant_catch", catch=500, ssb_limit=b, ssb_trigger=9000),
    "status": lambda b: strategy(
        "status_dependent", f_limit=0.3, f_target=0.1, ssb_limit=0, ssb_trigger=b, as_tac=True
    ),
    "knife edge": lambda b: strategy("hockey_stick", catch=500, ssb_limit=b, ssb_trigger=b),
    "foot": lambda b: strategy(
        "hockey_stick", catch=500, ssb_limit=b, ssb_trigger=9000, limits={"floor": 100, "closure_overrides": True}
    ),
    "escapement": lambda b: strategy(
        "constant_escapement", fraction=0.5, ssb_limit=b, limits={"floor": 100, "closure_overrides": True}
    ),
    "only above": lambda b: strategy(
        "constant_catch", catch=100, timing={"previous_tac": 500}, limits={"max_fall": 0.1, "only_above": b}
    ),
}


def first_tacs(strategies):
    results = run(STEADY | {"strategies": [own | {"name": f"s{i}"} for i, own in enumerate(strategies)]})
    return [decided(results, "tac", f"s{i}")[0, 0] for i in range(len(strategies))]


@pytest.mark.parametrize("name", ON_THE_THRESHOLD)
def test_a_stock_on_a_threshold_gets_one_decision(name):
    ssb = series(run(STEADY), "ssb")[0, 0]
    tacs = first_tacs([ON_THE_THRESHOLD[name](ssb * nudge) for nudge in NUDGES])
    assert tacs == [tacs[1]] * 3


def test_a_catch_that_needs_just_the_highest_f_is_taken():
    catch = series(run(STEADY), "catch")[0, 0]
    tacs = first_tacs([strategy("constant_catch", catch=catch * nudge, close_above_f=0.2) for nudge in NUDGES])
    assert tacs == pytest.approx([catch] * 3)


@pytest.mark.parametrize("fishery", [{}, {"fleets": TWO_FLEETS, "allocation": "catch"}, {"f_ages": [2, 4]}])
def test_fishing_at_the_limit_is_not_overfishing(fishery):
    rule = {"f_limit": 0.17, "f_target": 0.04, "ssb_limit": 10, "ssb_trigger": 20, "cut_after_overfishing": True}
    tested = strategy("status_dependent", as_tac=True, **rule)
    results = run(small({"stock.initial": {"depletion": 0.7}, "years.last": 2030}, strategies=[tested], **fishery))
    assert (decided(results, "f") == 0.17).all()


def test_a_ramp_is_still_a_line_just_inside_its_ends():
    assert ramp(np.array([100.001, 199.999]), 100.0, 200.0) == pytest.approx([1e-5, 1 - 1e-5])


def test_a_level_index_has_no_slope():
    rule = {"catch": 500, "estimate": "slope", "limit": 0, "trigger": 0}
    tested = strategy("hockey_stick", estimator={"model": "index", "index": "cpue"}, **rule)
    past = [{"year": year, "f": 0.2} for year in range(2001, 2010)]
    for f in np.linspace(0.05, 0.5, 6):
        changes = {"stock.initial.equilibrium_f": f, "history": [year | {"f": f} for year in past]}
        results = run(small(changes, data={"indices": {"cpue": {"of": "ssb"}}}, strategies=[tested]))
        assert decided(results, "estimate_slope")[0, 0] == 0 and decided(results, "tac")[0, 0] == 500


@pytest.mark.parametrize(("best", "other"), [(0.1 + 0.2, 0.3), (1e-17, 0.0)])
def test_a_tie_goes_to_the_next_criterion(best, other):
    rank_by = [{"statistic": name, "prefer": "high"} for name in ("aav", "mean_catch")]
    selection = load(small(statistics=["aav", "mean_catch"], selection={"rank_by": rank_by})).selection
    values = {("a", "aav"): best, ("b", "aav"): other, ("a", "mean_catch"): 1.0, ("b", "mean_catch"): 2.0}
    verdicts = select(selection, ["a", "b"], lambda *key: Estimate(values[key], 0.0, 1, [np.zeros(1)]), {})
    assert [verdict.rank for verdict in verdicts] == [2, 1]


def test_a_search_sees_no_difference_in_rounding():
    assert _levelled(np.array([0.1 + 0.2, 0.4, 0.3, 1e-17, 0.0])).tolist() == [0.3, 0.4, 0.3, 0.0, 0.0]
