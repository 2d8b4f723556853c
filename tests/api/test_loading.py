"""Scenarios from dicts and from other scenarios, with functions as plugins."""

import copy
from functools import partial

import numpy as np
import pandas as pd
import pytest
import yaml
from full_scenario import FULL
from scenarios import CONFIGS, SMALL, changed, small, strategy, write

import mse_cli
from mse_cli import Advice, load


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("templates/*.yaml")), ids=lambda path: path.stem)
def test_a_dict_gives_the_scenario_of_its_file(path, monkeypatch):
    monkeypatch.chdir(path.parent)  # a dict's files are named from the working folder
    from_file = load(path)
    assert load(yaml.safe_load(path.read_text(encoding="utf-8"))).layered() == from_file.layered()
    assert load(from_file).resolved() == from_file.resolved()


def test_every_key_can_come_from_a_dict_which_is_left_as_it_was(tmp_path):
    before = copy.deepcopy(FULL)
    assert load(FULL).layered() == load(write(FULL, tmp_path)).layered()
    assert before == FULL


def test_numpy_and_pandas_values_mean_what_plain_ones_do():
    stock, index = SMALL["stock"], {"of": "trawl", "observed": {1999: 1.5, 2000: 0.1 + 0.2}}
    plain = small({"stock.natural_mortality": 0.3}, data={"indices": {"cpue": index}}, seed=2**62 + 1)
    rich = {
        "seed": np.int64(2**62 + 1),
        "stock.ages.plus_group": np.True_,
        "stock.natural_mortality": np.float32(0.3),
        "stock.weight": np.array(stock["weight"]),
        "stock.maturity": pd.Series(stock["maturity"]),
        "stock.recruitment.steepness": np.array(0.7),
        "fleets.trawl.selectivity": tuple(SMALL["fleets"]["trawl"]["selectivity"]),
        "data.indices.cpue.observed": pd.Series([1.5, 0.1 + 0.2], index=[1999.0, 2000.0]),
    }
    assert load(changed(plain, rich)).resolved() == load(plain).resolved() == load(plain, rich).resolved()


def circle():
    node = {}
    node["stock"] = node
    return node


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (np.ones(3), "has 3 values"),
        (np.array([1, 2, np.nan]), "[2]  The value is NaN"),
        (np.ones((6, 2)), "must be a number"),
        (np.full(6, np.inf), "finite"),
        (np.full(6, 1j), "must be a number"),
        (np.ma.masked_equal(np.arange(6), 2), "masked"),
        (pd.Series([1, 2], index=[2001, 2001]), "repeated"),
        (pd.Series([1, None], dtype="Int64"), "NaN"),
        (pd.DataFrame({"weight": [1]}), "Give one column"),
        ({1, 2}, "type set"),
        ({(1, 2): 3}, "not tuple"),
        (circle(), "hold itself"),
        (len, 'Write the name "len"'),
    ],
)
def test_a_mistake_is_named_by_its_key(value, words):
    with pytest.raises(ValueError) as error:
        load(small({"stock.weight": value}))
    assert str(error.value).startswith("scenario['stock']['weight']") and words in str(error.value)


def test_a_huge_array_is_refused(monkeypatch):
    monkeypatch.setattr("mse_cli.files.limits.VALUES", 1000)
    with pytest.raises(ValueError, match="more than 1,000 values"):
        load(small({"stock.weight": np.ones(1001)}))


def test_a_dict_extends_a_file_and_overrides_replace_its_values_quietly():
    document = {"extends": CONFIGS / "templates/basic.yaml", "stock": {"natural_mortality": 0.2}}
    assert load(document).resolved()["stock"]["natural_mortality"] == 0.2
    scenario = load(document, {"stock.natural_mortality": 0.4})
    assert scenario.resolved()["stock"]["natural_mortality"] == 0.4 and not scenario.context.warnings
    assert load(scenario, {"seed": 5}).resolved() == scenario.resolved() | {"seed": 5}


def steady_catch(seen, catch: float, share: float = 0.5):
    if catch < 0:
        raise ValueError("below nothing")
    return Advice(catch=share * catch)


def test_a_function_is_a_rule_and_its_folder_says_how_to_rerun(mse, tmp_path):
    scenario = load(small(strategies=[strategy("steady_catch", catch=800)]), plugins=[steady_catch])
    results = mse_cli.run(load(scenario, {"seed": 2}), tmp_path / "out")
    assert results.tables["summary"].column("mean_catch") == pytest.approx([400])
    assert "does not hold: steady_catch" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    rerun = mse("run", tmp_path / "out/scenario.yaml", "--out", tmp_path / "again")
    assert rerun.exit_code == 2 and "steady_catch" in rerun.stderr and "--plugin" in rerun.stderr


def test_a_function_that_fails_is_shown_with_its_line():
    with pytest.raises(RuntimeError, match=r"test_loading.py:\d+ .*\n +raise ValueError\(\"below nothing\"\)"):
        mse_cli.run(load(small(strategies=[strategy("steady_catch", catch=-1)]), plugins=steady_catch))


def constant_f(seen):
    return Advice(f=0)


@pytest.mark.parametrize(
    ("plugins", "words"),
    [
        (lambda seen: 0, "needs a name"),
        (partial(steady_catch, catch=1), "needs a name"),
        (circle, "is no rule"),
        (constant_f, '"constant_f" already'),
    ],
)
def test_what_cannot_be_a_rule_is_refused(plugins, words):
    with pytest.raises(ValueError, match=words):
        load(SMALL, plugins=plugins)


def test_check_gives_each_use_of_a_table_one_line(tmp_path):
    write("name,1,2,3,4,5,6\nearly,0.4,1,2,3,4,5\nlate,0.3,1,2,3,4,5\n", tmp_path, "at_age.csv")
    rows = {year: {"file": "at_age.csv", "rows": name} for year, name in {2001: "early", 2005: "late"}.items()}
    checked = mse_cli.check(write(small({"stock.weight": {"by_year": rows}}), tmp_path))
    assert checked.tables["columns_read"].rows == [("at_age.csv", "name, 1 to 6", "stock.weight.by_year")]
