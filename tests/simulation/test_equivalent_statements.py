"""Two ways to say one thing give one result, decisions included; and a setting changes only what it names."""

import numpy as np
import pytest
from generated_stocks import generated
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import NOISE, changed, decided, history, reference_points, run, series, small, strategy
from slow_projection import SlowModel

ERRORS = NOISE | {"initial_numbers": {"sigma": 0.3, "autocorrelation": 0.4}, "survival": {"sigma": 0.1}}
RULES = [
    strategy(
        "status_dependent",
        "cut",
        f_limit=0.06,
        f_target=0.03,
        ssb_limit="0.1 * ssb0",
        ssb_trigger="0.3 * ssb0",
        cut_after_overfishing=True,
    ),
    strategy("hockey_stick", "ramp", f="0.5 * f_msy", ssb_trigger="0.6 * ssb0", limits={"max_rise": 0.2}),
]
SCALE_FREE = ["f", "catch", "biomass", "recruits", "ssb_over_ssb0", "ssb_over_ssb_msy", "f_over_f_msy"]


def study(seed, by_year=False):
    start = {"stock.initial": {"equilibrium_f": 0.08}}
    return changed(generated(seed, by_year), start, replicates=6, errors=ERRORS, strategies=RULES)


def assert_equivalent(first, second):
    ours, theirs = run(first), run(second)
    for name in ("cut", "ramp"):
        for column in SCALE_FREE:
            assert_allclose(series(ours, column, name), series(theirs, column, name), rtol=1e-7, err_msg=column)
        for step in ("estimate_f", "f", "tac"):
            assert_allclose(decided(ours, step, name), decided(theirs, step, name), rtol=1e-7, err_msg=step)


def one_sex(seeds):
    return [
        seed
        for seed in seeds
        if (stock := generated(seed, False)["stock"])["sexes"] == 1 and "r0" in stock["recruitment"]
    ]


@pytest.mark.parametrize("seed", one_sex(range(30)))
def test_one_sex_and_two_identical_ones(seed):
    assert_equivalent(study(seed), changed(study(seed), {"stock.sexes": 2}))


@pytest.mark.parametrize("seed", range(8))
def test_one_growth_group_and_two_identical_ones(seed):
    assert_equivalent(study(seed), changed(study(seed), {"stock.growth_groups": ["a", "b"]}))


@pytest.mark.parametrize("seed", range(12))
def test_a_start_by_f_depletion_or_numbers(seed):
    by_f = study(seed)
    slow = SlowModel(by_f)
    numbers = slow.initial_numbers()
    by_sex = {sex: [n for (own, _), n in numbers.items() if own == sex] for sex in slow.reference.sexes}
    depletion = series(
        run(changed(by_f, errors=None, replicates=1, strategies=[strategy("constant_f", f=0.08)])), "ssb_over_ssb0"
    )[0, 0]
    for start in ({"depletion": depletion}, {"numbers": by_sex if len(by_sex) == 2 else by_sex["female"]}):
        assert_equivalent(by_f, changed(by_f, {"stock.initial": start}))


@pytest.mark.parametrize("seed", range(8))
def test_a_value_and_a_one_row_draw_of_it(seed):
    random = np.random.default_rng(seed)
    values = {
        "stock.natural_mortality": random.uniform(0.2, 0.4),
        "stock.initial.equilibrium_f": random.uniform(0.02, 0.1),
        "fleets.gear0.share": random.uniform(0.2, 1),
        "errors.recruitment.sigma": random.uniform(0.1, 0.6),
        "errors.implementation.bias": random.uniform(0.8, 1.2),
        "reference_points.f_msy": random.uniform(0.1, 0.2),
    }
    drawn = changed(study(seed), draws={"values": {key: [value] for key, value in values.items()}})
    assert_equivalent(changed(study(seed), values), drawn)


def test_a_history_in_total_by_fleet_or_from_a_table(tmp_path):
    (table := tmp_path / "past.csv").write_text("year,spring,autumn\n2001,100,300\n2002,150,450\n")
    document = small({"fleets.trawl.share": {"by_season": {1: 0.25, 2: 0.75}}}, seasons=2, allocation="catch")
    document = changed(document, replicates=6, errors=ERRORS, strategies=RULES)
    total = changed(document, history=history("catch", [400, 600]))
    assert_equivalent(
        total, changed(document, history=history("catch", [{"trawl": [100, 300]}, {"trawl": [150, 450]}]))
    )
    assert_equivalent(
        total, changed(document, history={"file": str(table), "landings": {"trawl": ["spring", "autumn"]}})
    )


@pytest.mark.parametrize("start", [{"depletion": 0.5}, {"equilibrium_f": 0.1}, {"numbers": 3e5}])
def test_reference_years_move_the_reference_points_and_not_the_stock(start):
    changing = {"stock.natural_mortality": {"by_year": {2001: 0.25, 2005: 0.4}}, "stock.initial": start}
    first, last = (run(small(changing, reference_years=[year, year])) for year in (2001, 2010))
    for column in ("ssb", "recruits", "catch"):
        assert_allclose(series(last, column), series(first, column), rtol=1e-12)
    assert reference_points(last)["ssb0"] < 0.6 * reference_points(first)["ssb0"]


def test_an_import_of_format_1_keeps_its_curve_on_the_benchmark_biology():
    benchmark = [0, 0.3, 1.5, 3, 4, 5]
    changing = {"stock.maturity": None, "stock.fecundity": {"by_year": {2001: [0, 0.2, 1, 2, 3, 4], 2002: benchmark}}}
    imported = small(changing, reference_years=[2002, 2002], data={"ssb": {2001: 3000}})
    constant = small({"stock.maturity": None, "stock.fecundity": benchmark})
    assert reference_points(run(imported)) == approx(reference_points(run(constant)))
    later = run(changed(imported, reference_years=[2001, 2001]))
    assert_allclose(series(later, "ssb"), series(run(imported), "ssb"))


@pytest.mark.parametrize("allocation", ["f", "catch"])
def test_an_f_that_the_cap_holds_back_under_f_ages_is_warned_of(allocation):
    document = small(
        {"fleets.trawl.selectivity": 0.02, "stock.initial": {"depletion": 1}}, f_ages=[2, 5], allocation=allocation
    )
    results = run(changed(document, history=history("f", [0.15])))
    assert_allclose(series(results, "f"), 0.1)
    assert sum("over the f_ages is an F of 0.1" in warning for warning in results.warnings) == 2
    assert sum("was not reached" in warning for warning in results.warnings) == 2
    assert not [warning for warning in run(changed(document, max_f=10.1)).warnings if "F " in warning]


def test_an_f_that_only_implementation_error_takes_past_the_cap_is_warned_of():
    results = run(small(max_f=0.25, errors={"implementation": {"sigma": 0.4}}, replicates=200))
    share = np.mean(series(results, "f") == 0.25)
    assert any(f"not reached under steady ({100 * share:.3g}% of years)" in warning for warning in results.warnings)
