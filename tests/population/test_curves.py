"""Values at age, in each of their forms, against closed forms."""

import gzip
from math import exp, log
from statistics import NormalDist

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import run, series, small
from scipy.integrate import quad

AGES = np.arange(1.0, 7.0)
GROWTH = {"curve": "von_bertalanffy", "l_infinity": 90, "k": 0.3, "t0": -0.5}
LENGTH = 90 * (1 - np.exp(-0.3 * (AGES + 0.5)))
CUBE = {"curve": "length_weight", "a": 1e-5, "b": 3.1}


def at_age(column, changes):
    return np.array(run(small({"stock.length": GROWTH} | changes)).tables["at_age"].column(column))


def test_von_bertalanffy():
    assert_allclose(at_age("length", {}), LENGTH)
    assert_allclose(at_age("length", {"stock.length.time": 0.5}), 90 * (1 - np.exp(-0.3 * (AGES + 1))))
    assert at_age("length", {"stock.length.t0": 1.5})[0] == 0


@pytest.mark.parametrize(("k1", "k2", "beta"), [(0.15, 0.4, 3), (0.5, 0.1, 10.9), (0.3, 0.3, 1), (0.1, 0.4, 900)])
def test_two_stage_growth_integrates_a_logistic_k(k1, k2, beta):
    def k(t):
        return k1 + (k2 - k1) * (1 + np.tanh(beta * (t - 2.2) / 2)) / 2

    curve = {"curve": "two_stage_growth", "l_infinity": 150, "k1": k1, "k2": k2, "alpha": 2.2, "beta": beta}
    expected = [150 * (1 - exp(-quad(k, 0, age + 0.4, points=[2.1, 2.2, 2.3])[0])) for age in AGES]
    assert_allclose(at_age("length", {"stock.length": curve | {"t0": -0.4}}), expected, rtol=1e-7)


def test_length_weight_in_one_piece_and_in_two():
    assert_allclose(at_age("weight", {"stock.weight": CUBE}), 1e-5 * LENGTH**3.1)
    pieces = CUBE | {"above": {"length": 60, "a": 2e-5, "b": 2.95}}
    expected = [*1e-5 * LENGTH[:3] ** 3.1, *2e-5 * LENGTH[3:] ** 2.95]
    assert_allclose(at_age("weight", {"stock.weight": pieces}), expected)


def test_a_weight_later_in_the_year_reads_the_length_then():
    expected = 1e-5 * (90 * (1 - np.exp(-0.3 * (AGES + 1)))) ** 3.1
    assert_allclose(at_age("weight", {"stock.weight": CUBE | {"time": 0.5}}), expected)


def test_rivard_weights():
    changes = {"stock.catch_weight": [1, 4, 9, 16, 25, 36], "stock.weight": {"curve": "rivard"}}
    assert_allclose(at_age("weight", changes), [0.5, 2, 6, 12, 20, 36])


def test_logistic_by_age_and_by_length():
    by_age = at_age("maturity", {"stock.maturity": {"curve": "logistic", "at_50": 3, "at_95": 5}})
    assert_allclose(by_age[[0, 2, 4]], [0.05, 0.5, 0.95])
    falling = {"curve": "logistic", "at_50": 3, "slope": -log(19) / 2}
    assert_allclose(at_age("selectivity_trawl", {"fleets.trawl.selectivity": falling}), 1 - by_age)
    by_length = {"curve": "logistic", "of": "length", "at_50": 55, "slope": 0.2}
    assert_allclose(at_age("maturity", {"stock.maturity": by_length}), 1 / (1 + np.exp(11 - 0.2 * LENGTH)))


def test_a_logistic_without_width_is_a_knife_edge():
    edge = at_age("maturity", {"stock.maturity": {"curve": "logistic", "at_50": 3, "at_95": 3}})
    assert list(edge) == [0, 0, 0.5, 1, 1, 1]


def test_dome():
    dome = {"curve": "dome", "peak": 3, "left_width": 1, "right_width": 2, "final": 0.25}
    expected = [exp(-2), exp(-1 / 2), 1, *(0.25 + 0.75 * exp(-x) for x in (1 / 8, 1 / 2, 9 / 8))]
    assert_allclose(at_age("selectivity_trawl", {"fleets.trawl.selectivity": dome}), expected)


def test_each_sex_has_its_own_growth():
    length = {"female": GROWTH, "male": GROWTH | {"l_infinity": 45}}
    weight = at_age("weight", {"stock.sexes": 2, "stock.length": length, "stock.weight": CUBE})
    assert_allclose(weight, 1e-5 * np.append(LENGTH, LENGTH / 2) ** 3.1)


def test_weight_follows_growth_that_changes():
    def biomass(changes):
        return series(run(small(changes)), "biomass")

    growth = {"by_year": {2001: GROWTH, 2005: GROWTH | {"l_infinity": 45}}}
    listed = {"by_year": {2001: 1e-5 * LENGTH**3.1, 2005: 1e-5 * (LENGTH / 2) ** 3.1}}
    assert_allclose(biomass({"stock.length": growth, "stock.weight": CUBE}), biomass({"stock.weight": listed}))


def test_two_like_sexes_are_one_with_half_the_ssb():
    one, two = run(small()), run(small({"stock.sexes": 2}))
    for column, factor in (("ssb", 0.5), ("biomass", 1), ("catch", 1), ("ssb_over_ssb_msy", 1)):
        assert_allclose(series(two, column), factor * series(one, column))


def test_a_spread_of_lengths_gives_the_means_of_the_normal_distribution():
    knife_edge = {"curve": "logistic", "of": "length", "at_50": 55, "at_95": 55}
    changes = {"stock.length_cv": 0.1, "stock.weight": CUBE | {"b": 3}, "fleets.trawl.selectivity": knife_edge}
    assert_allclose(at_age("weight", changes), 1e-5 * LENGTH**3 * (1 + 3 * 0.1**2), rtol=1e-7)
    above = [1 - NormalDist(length, 0.1 * length).cdf(55) for length in LENGTH]
    assert_allclose(at_age("selectivity_trawl", changes), above, atol=0.017)
    assert_allclose(
        at_age("weight", changes | {"stock.length_cv": None, "stock.length_sd": 0.1 * LENGTH}),
        at_age("weight", changes),
    )


def test_straight_lines():
    lines = {"curve": "straight_lines", "points": {60: 1, 40: 0.2, 70: 0.5}}
    assert_allclose(
        at_age("selectivity_trawl", {"fleets.trawl.selectivity": lines}), np.interp(LENGTH, [40, 60, 70], [0.2, 1, 0.5])
    )


def test_the_double_normal_is_that_of_stock_synthesis(test_data):
    """The first fleet of Indian Ocean albacore. Its bins below 31 cm, the first that has data, follow another rule."""
    with gzip.open(test_data("data/ss3/io_albacore/Report.sso.gz"), "rt") as file:
        lines = [
            line.split() for line in file if line.startswith(("Lsel 1 ", "Factor Fleet Yr")) or "Size_DblN" in line
        ]
    peak, top, ascending, descending, _, end = (float(line[2]) for line in lines[:6])
    lengths, printed = (np.array(next(w for w in lines if w[0] == first)[15:], float) for first in ("Factor", "Lsel"))
    curve = {"curve": "double_normal", "peak": peak, "top_logit": top, "ascending": ascending, "descending": descending}
    curve |= {"end_logit": end, "smallest": 31, "largest": 141, "bin_width": 2}
    stock = {"stock.ages.last": len(lengths), "stock.length": lengths, "stock.weight": 1, "stock.maturity": 1}
    assert_allclose(at_age("selectivity_trawl", stock | {"fleets.trawl.selectivity": curve}), printed, atol=2e-5)
