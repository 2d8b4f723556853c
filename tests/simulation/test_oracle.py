"""The engine against the slow projection, AGEPRO and FLasher."""

import numpy as np
import pytest
import yaml
from generated_stocks import generated_projection
from numpy.testing import assert_allclose
from scenarios import changed, only_row, run, series, small, strategy
from slow_projection import SlowModel


def assert_agrees(results, expected, replicate=0):
    for column, values in expected.items():
        assert_allclose(series(results, column)[replicate], values, rtol=1e-8, atol=1e-12, err_msg=column)
    assert only_row(results, "diagnostics")["unsolved"] == 0


@pytest.mark.parametrize("seed", range(90))
def test_generated_stocks_agree_with_the_slow_projection(seed):
    document, control, targets = generated_projection(seed)
    assert_agrees(run(document), SlowModel(document).project(control, targets))


@pytest.mark.parametrize("seed", range(100, 112))
def test_noisy_stocks_agree_given_their_recruits(seed):
    document, control, targets = generated_projection(seed)
    results = run(changed(document, replicates=70, errors={"recruitment": {"sigma": 0.8}}))
    recruits = series(results, "recruits")
    assert recruits[:, 1:].std(axis=0).min() > 0
    for replicate in (0, 63, 69):  # both ends of a full tile, and the end of a part-filled one
        assert_agrees(results, SlowModel(document).project(control, targets, recruits[replicate]), replicate)


def test_the_generated_stocks_reach_every_kind_of_shortfall():
    kinds = set()
    for document, control, targets in map(generated_projection, range(40)):
        if any(SlowModel(document).project(control, targets)["shortfall"][len(document["history"]) :]):
            kinds.add((document["allocation"], document["when_unattainable"]))
    assert len(kinds) == 6


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize(("first", "last", "spawning_time"), [(1, 1, 0), (3, 3, 0.5), (0, 1, 0), (0, 1, 0.5)])
def test_the_fewest_ages(first, last, spawning_time, plus_group):
    stock = {"ages": {"first": first, "last": last, "plus_group": plus_group}, "spawning_time": spawning_time}
    document = small(
        {f"stock.{key}": value for key, value in (stock | {"weight": 2.0, "maturity": 1.0}).items()},
        fleets={"net": {"selectivity": 1.0}},
        strategies=[strategy("constant_catch", catch=300)],
    )
    assert_agrees(run(document), SlowModel(document).project("catch", [300] * 10))


def test_a_strategy_can_replace_when_unattainable():
    catches = [500, 90_000] + [500] * 8
    for setting in ("cap", "close", "close_for_good"):
        own = strategy("schedule", catch=catches, when_unattainable=setting)
        results = run(small(when_unattainable="close", strategies=[own]))
        assert_agrees(results, SlowModel(small(when_unattainable=setting)).project("catch", catches))


def crosscheck_scenario(folder):
    settings = yaml.safe_load((folder / "settings.yaml").read_text())
    control = np.genfromtxt(folder / "control.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    thousands = np.genfromtxt(folder / "at_age.csv", delimiter=",", names=True)["initial_numbers_thousands"]
    total, curve = sum(control[fleet] for fleet in settings["fleets"]), settings["recruitment"]
    sets = "catch" if control["control"][0] == "TAC" else "f"

    def column(header):
        return {"file": str(folder / "at_age.csv"), "column": header}

    return small(
        years={"first": 1, "last": settings["years"]},
        stock={
            "ages": {"first": settings["first_age"], "last": settings["last_age"]},
            "natural_mortality": column("natural_mortality"),
            "weight": column("stock_weight_kg"),
            "catch_weight": column("catch_weight_kg"),
            "maturity": column("maturity"),
            "recruitment": {
                "model": curve["model"],
                "a": 1e3 * curve["alpha_thousands"],
                "b": curve["beta_t"],
            },
            "initial": {"numbers": 1e3 * thousands},
        },
        fleets={
            fleet: {"selectivity": column(f"selectivity_{fleet}"), "share": control[fleet][0] / total[0]}
            for fleet in settings["fleets"]
        },
        allocation=sets,
        strategies=[strategy("schedule", **{sets: total})],
    )


@pytest.mark.parametrize("case", ["case_a", "case_b"])
@pytest.mark.parametrize(("peer", "tolerance"), [("expected.csv", 1e-5), ("expected_flasher.csv", 1e-8)])
def test_agepro_and_flasher_agree(test_data, case, peer, tolerance):
    folder = test_data(f"crosscheck/{case}")
    results = run(crosscheck_scenario(folder))
    expected = np.genfromtxt(folder / peer, delimiter=",", names=True)
    for header in set(expected.dtype.names) - {"year", "recruits_produced_fish"}:
        ours = series(results, header.lower().removesuffix("_t").removesuffix("_fish"))[0]
        assert_allclose(ours, expected[header], rtol=tolerance, err_msg=header)
