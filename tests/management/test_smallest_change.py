"""A change of the TAC that is not worth making."""

import pytest
from numpy.testing import assert_allclose
from scenarios import decided, run, small, strategy

ASKED = [104, 96, 105, 200, 0, 3, 60, 61, 61, 61]


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"min_change": 0.05}, [100, 100, 105, 200, 0, 3, 60, 60]),
        ({"min_change_tonnes": 5}, [100, 100, 105, 200, 0, 0, 60, 60]),
        ({"min_change": 0.05, "max_rise": 0.02}, [100, 100, 102, 104.04, 0, 3, 3.06, 3.1212]),
        ({"min_change": 0.05, "max_rise": 0.5, "reopening_tac": 1}, [100, 100, 105, 157.5, 0, 1.5, 2.25, 3.375]),
        ({"min_change": 0.05, "cap": 90}, [90, 90, 90, 90, 0, 3, 60, 60]),
    ],
)
def test_the_last_tac_stands_unless_the_rule_moves_far_enough(limits, expected):
    rule = strategy("schedule", catch=ASKED, limits=limits, timing={"previous_tac": 100})
    assert_allclose(decided(run(small(strategies=[rule])), "tac")[0, :8], expected)
