"""A rule that starts from the last TAC, after a TAC of 0."""

import pytest
from scenarios import decided, history, run, small, strategy

FOLLOW = strategy("index_target", target="0.4 * ssb0")


def after_a_closure(tested):
    results = run(small(history=history("catch", [0]), strategies=[tested]))
    return results, [warning for warning in results.warnings if "reopening_tac" in warning]


@pytest.mark.parametrize("tested", [FOLLOW, strategy("slope_and_target", target=100, target_gain=1e-5)])
def test_a_fishery_that_cannot_reopen_is_warned_of(tested):
    results, warnings = after_a_closure(tested)
    assert not decided(results, "tac").any()
    assert len(warnings) == 1 and "tested (1 of 1 replicates)" in warnings[0]


def test_the_rule_starts_from_the_reopening_tac():
    results, warnings = after_a_closure(FOLLOW | {"target": 5000, "limits": {"reopening_tac": 200}})
    tac, ssb = decided(results, "tac")[0], decided(results, "estimate_ssb")[0]
    assert tac[:2] == pytest.approx([200 * ssb[0] / 5000, tac[0] * ssb[1] / 5000]) and not warnings


def test_the_rise_is_bounded_from_it_but_the_rule_may_stay_closed():
    limits = {"reopening_tac": 200, "max_rise": 0.1, "max_fall": 0.1}
    results, _ = after_a_closure(strategy("schedule", catch={2002: 0, 2004: 900}, limits=limits))
    assert decided(results, "tac")[0, :4] == pytest.approx([0, 0, 220, 242])


@pytest.mark.parametrize("tested", [strategy("constant_catch", catch=0), FOLLOW | {"limits": {"floor": 50}}])
def test_a_closure_that_is_meant_or_that_ends_is_not_warned_of(tested):
    assert not after_a_closure(tested)[1]
