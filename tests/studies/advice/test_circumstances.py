"""Advice beside the results of the MSE that tested it."""

import math
from pathlib import Path

import numpy as np
import pytest
from scenarios import changed, load, only_row, small, strategy, write

import mse_cli
from mse_cli.studies.saving import save

RELEASED = Path(__file__).parents[2] / "formats/1"
RULE = strategy("index_target", target=1, catch=600, estimator={"model": "index", "index": "survey"})
SURVEY = {"of": "ssb", "observed": {1999: 1.0, 2000: 1.0, 2001: 1.0}, "error": {"sigma": 0.2}}
SCENARIO = small(
    replicates=200,
    history=[{"year": 2001, "catch": 600}],
    errors={"recruitment": {"sigma": 0.3}, "implementation": {"sigma": 0.05}},
    data={"indices": {"survey": SURVEY}},
    operating_models=[
        {"name": "usual", "weight": 3},
        {"name": "poor", "stock": {"recruitment": {"steepness": 0.5}}},
        {"name": "tiny", "weight": 0, "stock": {"recruitment": {"r0": 400_000}}},
    ],
    strategies=[RULE | {"limits": {"max_fall": 0.3}}],
)
USUAL = {1999: (600, 1), 2000: (600, 1), 2001: (600, 1), 2002: (600, 1), 2003: (590, 0.95), 2004: (580, 1.05)}


@pytest.fixture(scope="module")
def tested(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mse") / "tested"
    return folder, mse_cli.run(load(SCENARIO), folder, report=False)


def real(folder, changes=()):
    rows = [f"{year},{catch},{index},600" for year, (catch, index) in (USUAL | dict(changes)).items()]
    return write("\n".join(["year,catch,survey,tac", *rows]), folder, "real.csv")


def positions(results):
    rows = results.tables["exceptional_circumstances"].records()
    return {(row["quantity"], row["year"]): row["position"] for row in rows if row["position"]}


def test_usual_data_raise_nothing_and_only_new_values_count(tested, tmp_path):
    results = mse_cli.advise(load(SCENARIO), real(tmp_path), tested=tested[0])
    new = [(quantity, year) for quantity in ("catch", "index_survey") for year in (2002, 2003, 2004)]
    assert positions(results) == dict.fromkeys([*new, ("tac", 2005)], "inside") and not results.warnings


@pytest.mark.parametrize("interval", [50, 80, 90])
def test_the_range_holds_its_share_of_the_weighted_replicates(tested, tmp_path, interval):
    results = mse_cli.advise(load(SCENARIO), real(tmp_path), tested=tested[0], interval=interval)
    for quantity in ("catch", "index_survey", "tac"):
        row = only_row(results, "exceptional_circumstances", quantity=quantity, year=2006)
        shares = []
        for model in ("usual", "poor"):
            values = np.array(tested[1].tables["sample"].column(quantity, operating_model=model, year=2006))
            shares.append([np.mean(values < row["lower"]), np.mean(values > row["upper"])])
        assert np.average(shares, axis=0, weights=[3, 1]) == pytest.approx([(100 - interval) / 200] * 2, abs=0.005)


def test_each_value_outside_is_named(mse, tested, tmp_path):
    data = real(tmp_path, {2002: (900, 1), 2003: (590, 0), 2004: (580, 4), 2005: ("", 0.1)})
    result = mse("advise", write(SCENARIO, tmp_path), "--data", data, "--tested", tested[0])
    said = ["catch of 2002 is 900.0, above", "2003 is 0, below", "2004 is 4.000, above", "2005 is 0.100, below"]
    assert result.exit_code == 0 and all(words in result.stderr for words in said)
    assert "The TAC of 2005 is 1,500, above the 90% range" in result.stderr
    assert "4 of 7 new values lie outside" in result.stdout


def test_a_real_catch_is_compared_with_the_reported_one(tmp_path):
    errors = {"reported_catch": {"bias": 0.5, "sigma": 0.1}}
    scenario = load(
        small(replicates=2000, errors=errors, strategies=[strategy("constant_catch", catch=400)], output=None)
    )
    mse_cli.run(scenario, tmp_path / "mse", report=False)
    data = write("year,catch\n2001,200\n2002,400", tmp_path, "real.csv")
    results = mse_cli.advise(scenario, data, tested=tmp_path / "mse")
    assert positions(results) == {("catch", 2001): "inside", ("catch", 2002): "above", ("tac", 2003): "inside"}
    row = only_row(results, "exceptional_circumstances", quantity="catch", year=2002)
    assert row["upper"] == pytest.approx(200 * math.exp(1.645 * 0.1 - 0.1**2 / 2), rel=0.015)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"strategies.0.target": 1.02}, "another procedure: target is 1.02 here and 1.0 there"),
        ({"strategies.0.estimator.mean_years": 2}, "estimator.mean_years is 2 here and 3 there"),
        ({"strategies.0.limits": None}, "limits is not set here and set there"),
        ({"timing": {"cycle": 2}}, "timing.cycle is 2 here and 1 there"),
        ({"stock.natural_mortality": 0.3}, "other operating models. They differ in stock.natural_mortality."),
        ({"operating_models.0.weight": 2}, "They differ in weight."),
        ({"operating_models.2.weight": 1}, "Its reference set has 2, and the scenario's has 3."),
    ],
)
def test_another_procedure_or_other_models_are_named(tested, tmp_path, changes, said):
    (warning,) = mse_cli.advise(load(changed(SCENARIO, changes)), real(tmp_path), tested=tested[0]).warnings
    assert said in warning


def test_what_changes_no_tested_result_is_not_warned_of(tested, tmp_path):
    same = {"seed": 9, "replicates": 5, "years.last": 2030, "strategies.0.label": "Ours", "timing": {"cycle": 1}}
    same["operating_models"] = SCENARIO["operating_models"][1::-1]
    assert not mse_cli.advise(load(changed(SCENARIO, same)), real(tmp_path), tested=tested[0]).warnings


def test_years_and_strategies_that_were_not_simulated_are_named(tested, tmp_path):
    scenario = load(changed(SCENARIO, strategies=[*SCENARIO["strategies"], RULE | {"name": "new"}]))
    data = real(tmp_path, dict.fromkeys(range(2005, 2012), (590, 1)))
    warnings = "\n".join(mse_cli.advise(scenario, data, tested=tested[0]).warnings)
    assert "The catch is not checked for 2011," in warnings and 'lack "new"' in warnings
    assert "This advice starts in 2012, but" in warnings


def test_a_released_folder_of_mse_tune_checks_the_catch(tmp_path):
    folder, data = RELEASED / "tuning/saved", write("year,catch\n2001,500\n2002,100", tmp_path, "real.csv")
    results = mse_cli.advise(folder / "tuned.yaml", data, tested=folder)
    assert positions(results) == {("catch", 2001): "inside", ("catch", 2002): "below"}
    assert not any("another procedure" in warning or "other operating" in warning for warning in results.warnings)
    untuned = mse_cli.advise(RELEASED / "tuning/scenario.yaml", data, tested=folder)
    assert any("here and 503.7581 there" in warning for warning in untuned.warnings)


def test_a_folder_without_index_quantities_says_so(tmp_path):
    results = mse_cli.run(scenario := load(changed(SCENARIO, replicates=5)))
    table = results.tables["trajectories"]
    table.rows = [row for row in table.rows if row[3] not in ("tac", "index_survey")]
    save(results, tmp_path / "old", report=False)
    advice = mse_cli.advise(scenario, real(tmp_path), tested=tmp_path / "old")
    assert {quantity for quantity, _ in positions(advice)} == {"catch"}
    assert any('"survey" is not checked' in warning and "earlier version" in warning for warning in advice.warnings)


def test_options_that_cannot_work_are_refused(mse, tested, tmp_path):
    before = (tested[0] / "run.json").read_bytes()
    for options, said in [
        (["--tested", tested[0], "--out", tested[0]], "would replace the results of the MSE"),
        (["--tested", tested[0], "--interval", 95], "50, 80 and 90"),
        (["--interval", 80], "no effect without --tested"),
        (["--tested", tmp_path], "not a result folder"),
        (["--tested", RELEASED / "catch_only/saved"], "of a catch_only study"),
        (["--tested", RELEASED / "tuning/saved"], "tested quota, but not tested"),
    ]:
        result = mse("advise", write(SCENARIO, tmp_path), "--data", real(tmp_path), *options)
        assert result.exit_code == 2 and said in result.stderr and not result.stdout
    assert (tested[0] / "run.json").read_bytes() == before


def test_without_a_folder_advice_beyond_a_short_simulation_is_named(tmp_path):
    scenario = load(SCENARIO)
    assert not mse_cli.advise(scenario, real(tmp_path)).warnings
    (warning,) = mse_cli.advise(scenario, real(tmp_path, {2003: (590, 3), 2004: (580, 4)})).warnings
    assert "The TAC of 1,600 t is outside anything tested: in 100 simulated futures" in warning


def test_a_fishery_that_is_held_shut_is_named(tmp_path):
    closed = changed(SCENARIO, {"strategies.0.catch": None})
    assert any("cannot reopen" in w for w in mse_cli.advise(load(closed), real(tmp_path), last_tac=0).warnings)
    reopens = mse_cli.advise(
        load(changed(closed, {"strategies.0.limits.reopening_tac": 500})), real(tmp_path), last_tac=0
    )
    assert only_row(reopens, "advice")["tac"] == pytest.approx(500) and not reopens.warnings
