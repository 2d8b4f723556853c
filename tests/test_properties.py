"""What holds on any valid scenario, however extreme."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scenarios import changed, history, load, rows_of, run, series, small, strategy

from mse_cli.files.problems import InputError
from mse_cli.files.yaml_writer import dump_yaml

EXAMPLES = settings(max_examples=120)


def among(*values):
    return st.sampled_from(values)


def level(low, high, *extremes):
    return st.floats(low, high) | among(*extremes) if extremes else st.floats(low, high)


ERRORS = st.fixed_dictionaries({"sigma": level(0, 1, 3), "bias": level(0.5, 2), "autocorrelation": level(-0.9, 0.99)})
INDEX = {"model": "index", "index": "cpue"}
CATCHES, RATES = level(1, 3000, 0, 1e-9, 1e9), level(0.01, 2, 0, 1e-9, 50)
RULES = st.one_of(
    st.builds(lambda f: strategy("constant_f", f=f), RATES),
    st.builds(lambda catch: strategy("constant_catch", catch=catch), CATCHES),
    st.builds(lambda x: strategy("constant_escapement", fraction=x, ssb_limit="0.1 * ssb0"), level(0, 1)),
    st.builds(lambda f: strategy("hockey_stick", f=f, ssb_trigger="ssb_msy", limits={"max_fall": 0.2}), RATES),
    st.builds(lambda catch: strategy("index_target", target=0.5, catch=catch, estimator=INDEX), CATCHES),
    st.just(strategy("constant_f", f="f_msy", estimator={"model": "production", "index": "cpue"})),
)


@st.composite
def scenarios(draw):
    first, count, plus_group = draw(st.integers(0, 3)), draw(st.integers(2, 7)), draw(st.booleans())

    def at_age(values):
        return draw(st.lists(values, min_size=count, max_size=count))

    def with_some(values):
        """One age at least has the value 1."""
        values[draw(st.integers(1, count - 1))] = 1.0
        return values

    stock = {
        "ages": {"first": first, "last": first + count - 1, "plus_group": plus_group},
        "sexes": draw(among(1, 2)),
        "natural_mortality": at_age(level(0.05, 1.5, 1e-6 * plus_group, 4)),
        "weight": at_age(level(0.1, 10, 1e-3, 500)),
        "maturity": with_some(at_age(level(0.01, 1, 0))),
        "spawning_time": draw(among(0, 0.5, 1)),
        "recruitment": {
            "model": draw(among("beverton_holt", "ricker", "hockey_stick")),
            "r0": draw(among(1e6, 1e3, 1e10)),
            "steepness": draw(level(0.3, 0.95, 0.21, 1)),
        },
        "initial": draw(among({"depletion": 1}, {"numbers": at_age(level(1e3, 1e6, 0, 1e-3))})),
    }
    fleets = {
        f"gear{number}": {
            "selectivity": with_some(at_age(level(0.01, 1, 0, 0, 1e-6, 3))),
            "share": draw(level(0.1, 1, 1e-6, 0 if number else 1)),
        }
        for number in range(draw(among(1, 2, 2, 3, 12)))
    }
    control = draw(among("f", "catch"))
    lags = st.fixed_dictionaries(
        {key: st.integers(key == "cycle", 3) for key in ("cycle", "data_lag", "management_lag")}
    )
    sources = among("recruitment", "initial_numbers", "ssb_estimate", "implementation", "reported_catch")
    document = {
        "replicates": draw(among(1, 5)),
        "years": {"first": 2001, "last": 2012},
        "stock": stock,
        "fleets": fleets,
        "allocation": draw(among("catch", "f")),
        "max_f": draw(among(5, 0.5, 100)),
        "when_unattainable": draw(among("cap", "close", "close_for_good")),
        "history": history(control, draw(st.lists(RATES if control == "f" else CATCHES, max_size=3))),
        "errors": draw(st.dictionaries(sources, ERRORS)),
        "data": {"indices": {"cpue": {"of": draw(among("gear0", "ssb"))}}},
        "strategies": [draw(RULES) | {"timing": draw(lags)}],
        "statistics": ["iotc", "ices", "aav", "catch_cv"],
    }
    return changed(document, f_ages=draw(among(None, [first + count - 1] * 2, [first, first + count - 1])))


def run_if_valid(document):
    try:
        return run(document)
    except InputError:
        assume(False)


@EXAMPLES
@given(scenarios())
def test_results_are_finite_and_add_up(document):
    results = run_if_valid(document)
    for name, rows in rows_of(results).items():
        numbers = [cell for row in rows for cell in row if isinstance(cell, float)]
        assert all(map(math.isfinite, numbers)), name
        assert name == "decisions" or min(numbers, default=0) >= 0, name
    catches = sum(series(results, f"catch_{fleet}") for fleet in document["fleets"])
    assert_allclose(catches, series(results, "catch"), rtol=1e-8, atol=1e-100)
    efforts = sum(series(results, f"f_{fleet}") for fleet in document["fleets"])
    assert efforts.max() <= document["max_f"] * (1 + 1e-12)
    if "f_ages" not in document:
        assert_allclose(efforts, series(results, "f"), rtol=1e-8, atol=1e-100)
    kobe = results.tables["kobe_matrix"]
    colours = [kobe.column("probability", objective=colour) for colour in ("green", "yellow", "orange", "red")]
    assert_allclose(np.sum(colours, axis=0), 1)
    assert results.tables["diagnostics"].column("unsolved") == [0]


@settings(EXAMPLES, max_examples=60)
@given(scenarios())
def test_fish_are_conserved(document):
    """Without M, and with fish of one tonne, a year's loss is its catch. The oldest age is never reached."""
    first, count = document["stock"]["ages"]["first"], len(document["stock"]["weight"])
    spare = [0.0] * 12
    changes = {
        "stock.ages": {"first": first + 1, "last": first + count + 12, "plus_group": False},
        "stock.natural_mortality": 0,
        "stock.weight": 1000,
        "stock.maturity": 1,
        "stock.recruitment.r0": 1000,
        "stock.initial": {"numbers": [500.0] * count + spare},
    }
    for name, fleet in document["fleets"].items():
        changes[f"fleets.{name}.selectivity"] = fleet["selectivity"] + spare
    results = run_if_valid(changed(document, changes, f_ages=None))
    fish, caught, born = (series(results, column) for column in ("biomass", "catch", "recruits"))
    assert_allclose(fish[:, 1:] + caught[:, :-1], fish[:, :-1] + born[:, 1:], rtol=1e-9, atol=1e-100)


@settings(EXAMPLES, max_examples=25)
@given(scenarios())
def test_the_resolved_scenario_reruns_to_the_same_results(document):
    results = run_if_valid(document)
    assert rows_of(run(dump_yaml(load(document).resolved()))) == rows_of(results)


@pytest.mark.parametrize("max_f", [5, 100])
def test_competing_fleets_converge(max_f):
    """Each fleet all but empties the ages that it prefers, and must find the rest of its share in others."""
    fleets = {
        "older": {"selectivity": [0, 0, 1, 1, 0.001, 0.001], "share": 0.3},
        "younger": {"selectivity": [0.001, 1, 0, 0.001, 0, 0], "share": 1},
    }
    changes = {"stock.initial": {"depletion": 1}, "errors.recruitment.sigma": 1, "output.sample": 1}
    quota = strategy("constant_catch", catch=1000)
    study = small(changes, fleets=fleets, allocation="catch", max_f=max_f, replicates=500, strategies=[quota])
    assert run(study).tables["diagnostics"].column("unsolved") == [0]
