"""`extends`, `--set`, operating models, grids and the resolved scenario."""

import pytest
from full_scenario import FULL
from scenarios import SMALL, TWO_FLEETS, changed, load, rows_of, run, small, strategy, write

import mse_cli
from mse_cli.files.problems import InputError

LOGISTIC = {"curve": "logistic", "at_50": 3, "at_95": 5}
DOME = {"curve": "dome", "peak": 3, "left_width": 1, "right_width": 2}
A_AND_B = {"a": 1.2e6, "b": 1000}
SELECTIVITY = "fleets.trawl.selectivity"


@pytest.mark.parametrize(
    ("key", "before", "laid_over", "after"),
    [
        (SELECTIVITY, LOGISTIC, {"at_50": 2}, LOGISTIC | {"at_50": 2}),
        (SELECTIVITY, LOGISTIC, DOME, DOME),
        (SELECTIVITY, LOGISTIC, 1, 1),
        (SELECTIVITY, LOGISTIC, {"slope": 2}, {"curve": "logistic", "at_50": 3, "slope": 2}),
        (SELECTIVITY, LOGISTIC, {"by_year": {2001: 1}}, {"by_year": {2001: 1}}),
        (SELECTIVITY, {"by_year": {2001: 1, 2005: 0.5}}, {"by_year": {2001: 1}}, {"by_year": {2001: 1}}),
        ("errors.recruitment", {"sigma": 0.5, "bias": 2}, {"cv": 0.1}, {"cv": 0.1, "bias": 2}),
        ("errors.recruitment", {"sigma": 0.5, "bias": 2}, {"bias": None}, {"sigma": 0.5}),
        ("stock.initial", {"equilibrium_f": 0.2}, {"depletion": 0.5}, {"depletion": 0.5}),
        (
            "stock.recruitment",
            SMALL["stock"]["recruitment"],
            {"model": "ricker"},
            SMALL["stock"]["recruitment"] | {"model": "ricker"},
        ),
        ("stock.recruitment", SMALL["stock"]["recruitment"], A_AND_B, {"model": "beverton_holt"} | A_AND_B),
        (
            "stock.recruitment",
            {"model": "beverton_holt"} | A_AND_B,
            {"model": "ricker", "r0": 1e6, "steepness": 0.8},
            {"model": "ricker", "r0": 1e6, "steepness": 0.8},
        ),
        ("fleets", TWO_FLEETS, {"line": None}, {"trawl": TWO_FLEETS["trawl"]}),
    ],
)
def test_extends_set_models_and_grids_overlay_alike(tmp_path, key, before, laid_over, after):
    base, top = small({key: before}), changed({}, {key: "here"})
    node = top
    for step in key.split(".")[:-1]:
        node = node[step]
    node[key.split(".")[-1]] = laid_over
    write(base, tmp_path, "base.yaml")
    ways = [
        mse_cli.load(write({"extends": "base.yaml"} | top, tmp_path)),
        load(base, {key: laid_over}),
        load(base | {"operating_models": [top]}),
        load(base | {"operating_models": [{"name": "all", "grid": {key: [laid_over]}}]}),
    ]
    assert [way.resolved() for way in ways] == [load(small({key: after})).resolved()] * 4


def test_set_reaches_into_lists_by_name_or_position():
    base = small(strategies=[strategy("constant_f", "CF_0.3", f=0.3), strategy("constant_f", "low", f=0.1)])
    ours = load(base, {"strategies.CF_0.3.f": "0.5 * f_msy", "strategies.1.f": "0.2", "stock.weight.0": "0.5"})
    written = {"strategies.0.f": "0.5 * f_msy", "strategies.1.f": 0.2, "stock.weight.0": 0.5}
    assert ours.resolved() == load(changed(base, written)).resolved()


def test_a_table_is_found_beside_the_file_that_names_it(tmp_path):
    (folder := tmp_path / "stock").mkdir()
    write("weight\n1\n2\n3\n4\n5\n6\n", folder, "weights.csv")
    write(small({"stock.weight": {"file": "weights.csv", "column": "weight"}}), folder, "base.yaml")
    scenario = mse_cli.load(write({"extends": "stock/base.yaml"}, tmp_path))
    assert scenario.resolved()["stock"]["weight"] == [1, 2, 3, 4, 5, 6]


def test_a_table_and_values_written_out_replace_each_other(tmp_path):
    table = {"file": str(write("year,landed,other\n2000,5,6\n", tmp_path, "catch.csv")), "column": "landed"}
    for below, top, expected in (
        ({1999: 4}, table, {2000: 5}),
        (table, {1999: 4}, {1999: 4}),
        (table, {"column": "other"}, {2000: 6}),
    ):
        assert load(small({"data.catch": below}), {"data.catch": top}).resolved()["data"]["catch"] == expected


def test_a_mistake_is_placed_in_the_file_that_holds_it(tmp_path):
    write(small({"stock.natural_mortality": -1}), tmp_path, "base.yaml")
    with pytest.raises(InputError, match=r"base.yaml:9 .*\n.*scenario.yaml:3 "):
        mse_cli.load(write({"extends": "base.yaml", "stock": {"spawning_time": 2}}, tmp_path))


def test_a_grid_of_models_has_every_combination():
    grid = {"stock.recruitment.steepness": [0.6, 0.9], "stock.natural_mortality": [0.2, 0.3]}
    models = load(small(operating_models={"name": "h{steepness} M{natural_mortality}", "grid": grid})).operating_models
    assert [(m.name, m.stock.recruitment.steepness, m.stock.natural_mortality) for m in models] == [
        (f"h{h} M{m}", h, m) for h in (0.6, 0.9) for m in (0.2, 0.3)
    ]


def test_a_grid_can_vary_the_form_of_recruitment():
    grid = {"stock.recruitment.model": ["beverton_holt", "ricker"]}
    models = load(small(operating_models={"grid": grid})).operating_models
    assert [(m.stock.recruitment.model, m.stock.recruitment.steepness) for m in models] == [
        ("beverton_holt", 0.7),
        ("ricker", 0.7),
    ]


def test_top_level_timing_holds_where_a_strategy_has_none():
    gridded = strategy("constant_f", "lag {data_lag}", f=0.1, grid={"timing.data_lag": [0, 2]})
    own = strategy("constant_f", f=0.1, timing={"cycle": 5})
    strategies = load(small(timing={"cycle": 3, "data_lag": 1}, strategies=[gridded, own])).strategies
    assert [(s.timing.cycle, s.timing.data_lag) for s in strategies] == [(3, 0), (3, 2), (5, 1)]


def test_only_keeps_a_strategys_results():
    whole = load(FULL)
    kept = rows_of(mse_cli.run(whole.only(["plan", "constant_f"])))["summary"]
    assert kept == [row for row in rows_of(run(FULL))["summary"] if row[0] in ("effort 1", "plan", "scaled")]


def test_the_resolved_scenario_reruns_to_the_same_bytes(mse, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    assert mse("run", write(FULL, tmp_path), "--seed", 9, "--out", first, "--no-report").exit_code == 0
    assert mse("run", first / "scenario.yaml", "--out", second, "--no-report").exit_code == 0
    files = [{f.name: f.read_bytes() for f in folder.glob("*.*") if f.suffix != ".json"} for folder in (first, second)]
    assert len(files[0]) > 10 and files[0] == files[1]
