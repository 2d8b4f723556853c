"""Overlays of lists whose items have names, `based_on`, and a `--set` that is overruled."""

import pytest
from scenarios import changed, load, small, strategy, write

import mse_cli
from mse_cli.files.problems import InputError

LOW, HIGH = strategy("constant_f", "low", f=0.1), strategy("constant_f", "high", f=0.3, limits={"max_rise": 0.2})
BASE = small(strategies=[LOW, HIGH])


@pytest.fixture
def extended(tmp_path):
    def resolved(base, **top):
        write(base, tmp_path, "base.yaml")
        return mse_cli.load(write({"extends": "base.yaml"} | top, tmp_path)).resolved()

    return resolved


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"high": {"limits": {"cap": 900}}}, [LOW, changed(HIGH, {"limits.cap": 900})]),
        ({"high": {"limits": None}}, [LOW, changed(HIGH, limits=None)]),
        ({"low": None}, [HIGH]),
        ({"new": {"rule": "constant_f", "f": 1}}, [LOW, HIGH, strategy("constant_f", "new", f=1)]),
        (
            {"new": {"based_on": "high", "limits": None}, "high": {"f": 0.5}},
            [LOW, HIGH | {"f": 0.5}, strategy("constant_f", "new", f=0.5)],
        ),
        ([HIGH], [HIGH]),
    ],
    ids=["changed", "key removed", "removed", "added", "based on a changed one", "replaced"],
)
def test_a_mapping_amends_a_list_by_name(extended, changes, expected):
    written_out = load(small(strategies=expected)).resolved()
    assert extended(BASE, strategies=changes) == load(BASE, {"strategies": changes}).resolved() == written_out


def test_set_removes_an_item():
    assert load(BASE, {"strategies.low": "null"}).resolved() == load(small(strategies=[HIGH])).resolved()


@pytest.mark.parametrize(
    ("key", "items", "path"),
    [
        ("strategies", [HIGH, {"name": "heir", "based_on": "high"}], "limits"),
        ("strategies", [LOW | {"name": "heir"}], "timing.cycle"),
        ("operating_models", [{"name": "base"}, {"name": "heir"}], "errors.recruitment"),
    ],
)
def test_null_removes_a_value_that_an_item_inherits(extended, key, items, path):
    base = small({key: items}, timing={"cycle": 3}, errors={"recruitment": {"sigma": 0.5}})
    null = None
    for step in reversed(path.split(".")):
        null = {step: null}
    written_out = load(base | {key: [*items[:-1], items[-1] | null]}).resolved()
    assert written_out != load(base).resolved()
    assert extended(base, **{key: {"heir": null}}) == written_out
    assert load(base, {f"{key}.heir.{path}": "null"}).resolved() == written_out


def test_null_for_an_items_own_value_brings_back_the_shared_one():
    base = small(max_f=2, operating_models=[{"name": "own", "max_f": 3}])
    assert load(base, {"operating_models.own.max_f": "null"}).operating_models[0].max_f == 2


def test_based_on_follows_a_chain_from_a_grids_entry():
    models = [
        {"name": "M {natural_mortality}", "grid": {"stock.natural_mortality": [0.2, 0.3]}},
        {"name": "capped", "based_on": "M 0.3", "max_f": 1},
        {"name": "test", "based_on": "capped", "weight": 0},
    ]
    found = load(small(operating_models=models)).operating_models
    assert [(m.stock.natural_mortality, m.max_f, m.weight) for m in found[1:]] == [
        (0.3, 5, 1),
        (0.3, 1, 1),
        (0.3, 1, 0),
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hihg": None}, 'no "hihg" to remove. Did you mean "high"'),
        ({"low": {"based_on": "high"}}, '"high", which is not an earlier entry'),
        ({"high": {"name": "low"}}, "used twice"),
        ({"high": {"f": -1}}, r"scenario.yaml:4 +strategies.high.f"),
    ],
)
def test_a_mistake_in_an_amendment_is_named(extended, changes, message):
    with pytest.raises(InputError, match=message):
        extended(BASE, strategies=changes)


OWN = {"name": "own", "stock": {"natural_mortality": 0.3}}


@pytest.mark.parametrize(
    ("models", "warns"),
    [([OWN], True), ({"grid": {"stock.natural_mortality": [0.2, 0.3]}}, True), ([OWN, {"name": "base"}], False)],
)
def test_a_set_that_every_model_overrules_is_pointed_out(mse, tmp_path, models, warns):
    result = mse("check", write(small(operating_models=models), tmp_path), "--set", "stock.natural_mortality=0.4")
    assert result.exit_code == 0
    assert ("--set stock.natural_mortality  has no effect" in result.stderr) == warns


@pytest.mark.parametrize(("key", "warns"), [("strategies.0.f", True), ("strategies.0.timing.cycle", False)])
def test_a_set_that_a_strategys_grid_overrules_is_pointed_out(mse, tmp_path, key, warns):
    document = small(strategies=[strategy("constant_f", "F {f}", grid={"f": [0.1, 0.2]})])
    result = mse("check", write(document, tmp_path), "--set", f"{key}=2")
    assert result.exit_code == 0
    assert (f"--set {key}  has no effect" in result.stderr) == warns
