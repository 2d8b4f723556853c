"""No setting is without effect, and none has a hidden one."""

from functools import cache

import pytest
from full_scenario import FULL, label, walk
from numpy.testing import assert_allclose
from scenarios import NOISE, changed, decided, history, load, rows_of, run, series, small, strategy

from mse_cli.files.problems import InputError

# These cannot change alone, or only by a large step. Other tests vary them.
STRUCTURE = ("years.first", "stock.ages", "stock.sexes", "selection", "data.catch")
NUMBERS = [
    (path, value)
    for path, value in walk(FULL)
    if type(value) in (int, float) and path[-1] != "year" and not label(path).startswith(STRUCTURE)
]


def outcome(document, path):
    """What was simulated, not the tables that merely repeat a setting. Only the strategies concerned run."""
    if path[0] == "strategies":
        document = document | {"strategies": [document["strategies"][path[1]]]}
    else:
        document = document | {"strategies": [document["strategies"][i] for i in (2, 4, 6, 7)]}
    if path[0] != "operating_models":
        document = changed(document, operating_models=None)
    rows = rows_of(run(changed(document, baseline=None)))
    return [rows[name] for name in ("summary", "sample", "kobe_matrix")] + [[row[5] for row in rows["decisions"]]]


@cache
def unchanged(start):
    return outcome(FULL, start)


@pytest.mark.parametrize(("path", "value"), NUMBERS, ids=[label(path) for path, _ in NUMBERS])
def test_each_number_changes_some_result(path, value):
    other = value + 1 if isinstance(value, int) else value * 0.9
    assert outcome(changed(FULL, {path: other}), path) != unchanged(path[: 1 + (path[0] == "strategies")])


PRIORS = {
    "msy": {"median": 0.8, "sigma": 0.25, "times_top_catch": True},
    "carrying_capacity": {"range": [4000.0, 30_000.0]},
    "r": {"median": 0.3, "sigma": 0.5},
    "initial_depletion": {"median": 0.9, "sigma": 0.1},
    "process_sigma": {"median": 0.1, "sigma": 0.2},
}
FIXED = {"shape": 0.5, "initial_depletion": 0.9, "observation_sigma": 0.1, "process_sigma": 0.05}


@pytest.mark.parametrize("settings", [FIXED | {"percentile": 40.0}, {"priors": PRIORS}], ids=["fixed", "priors"])
def test_each_number_of_the_production_model_changes_the_tac(settings):
    def tac(settings):
        tested = strategy("constant_f", f=0.1, estimator={"model": "production", "index": "cpue", **settings})
        changes = {"years.last": 2021, "stock.initial": {"depletion": 0.9}, "strategies": [tested]}
        data = {"indices": {"cpue": {"of": "trawl", "error": {"sigma": 0.1}}}}
        results = run(small(changes, data=data, history=history("f", [0.4] * 10 + [0.1] * 10)))
        assert not decided(results, "failed").any()
        return decided(results, "tac")[0, 0]

    numbers = [(path, value) for path, value in walk(settings) if isinstance(value, float)]
    tacs = [tac(settings), *(tac(changed(settings, {path: 0.9 * value})) for path, value in numbers)]
    assert len(set(tacs)) == len(tacs)


def test_a_bias_just_below_1_moves_the_catch_just_so_far():
    def catch(bias):
        errors = NOISE | {"implementation": {"sigma": 0.1, "bias": bias}}
        return series(run(small(errors=errors, strategies=[strategy("constant_catch", catch=300)])), "catch")

    assert_allclose(1 - catch(0.99999) / catch(1), 1e-5, rtol=1e-6)


@pytest.mark.parametrize(
    "path",
    [path for path, value in walk(FULL) if isinstance(value, dict) and path[-1] in ("recruitment", "timing", "line")],
    ids=label,
)
def test_a_misspelt_key_is_an_error_that_names_its_path(path):
    with pytest.raises(InputError, match=rf'Unknown key "mistyped" under {path[0]}\S*{path[-1]}\.'):
        load(changed(FULL, {(*path, "mistyped"): 1}))


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("female_share", {"stock.recruitment.female_share": 0.3}),
        ("autocorrelation", {"errors.recruitment": {"autocorrelation": 0.5}}),
        ("last_residual", {"errors.recruitment": {"sigma": 0.5, "last_residual": -1}}),
        ("previous_tac", {"strategies.0.timing": {"first_tac": 500, "previous_tac": 300}}),
        ("first_tac_years", {"strategies.0.timing": {"first_tac_years": 2}}),
        ("only_above", {"strategies.0.limits": {"only_above": 1000}}),
    ],
)
def test_a_setting_that_can_have_no_effect_is_named(key, changes):
    try:
        said = run(small(changes, history=history("f", [0.2]))).warnings
    except InputError as error:
        said = [str(error)]
    assert any(key in line for line in said)
