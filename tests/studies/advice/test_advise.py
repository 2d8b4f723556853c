import csv
import math
import re

import pytest
from scenarios import changed, history, load, small, strategy, write

import mse_cli
from mse_cli.files.table_reader import read_table
from mse_cli.management.record import STEPS
from mse_cli.scenario.bundled import FOLDER
from mse_cli.studies.advice import apply_strategy
from mse_cli.studies.advice.real_data import RealData
from mse_cli.studies.projection.setup import set_up

INDEX = {"model": "index", "index": "survey", "mean_years": 2}
RAMP = strategy("hockey_stick", "ramp", estimator=INDEX, catch=1000, limit=0.2, trigger=1.2, limits={"max_fall": 0.1})
SCENARIO = small(data={"indices": {"survey": {"of": "ssb"}}}, strategies=[RAMP])
TABLE = "year,catch,survey,tac\n2021,900,1.1,\n2022,880,0.9,950\n2023,860,0.8,\n2024,840,0.6,850\n"


@pytest.fixture
def ask(mse, tmp_path):
    def run(*options, table=TABLE, **changes):
        data = write(table, tmp_path, "real.csv")
        return mse("advise", write(changed(SCENARIO, **changes), tmp_path), "--data", data, *options)

    return run


def steps(result):
    """The printed table, by the steps' names in decisions.csv."""
    lines = dict(re.findall(r"^(\S.*?)  +(\S+) *$", result.stdout, re.MULTILINE))
    return {step: float(lines[label].replace(",", "")) for step, label in STEPS.items() if label in lines}


SPY = """
from mse_cli import Advice

def spy(seen, catch: float):
    return Advice(catch=catch * seen.indices["survey"][-3:].mean(axis=0) + 0.1 * seen.catch[-1] + 0.1 * seen.last_tac)
"""
PROCEDURES = {
    "index": RAMP,
    "slope": strategy("slope_and_target", estimator=INDEX, target=0.6, slope_gain=1, target_gain=0.5),
    "shortcut": strategy("hockey_stick", harvest_rate=0.2, ssb_trigger="0.8 * ssb0", limits={"max_rise": 0.05}),
    "production": strategy("hockey_stick", estimator={"model": "production", "index": "survey"}, f="0.8 * f_msy")
    | {"ssb_trigger": "0.5 * ssb0", "limits": {"max_rise": 0.1, "max_fall": 0.1}},
    "plugin": strategy("spy", catch=900),
}


@pytest.mark.parametrize("procedure", PROCEDURES)
@pytest.mark.parametrize(("data_lag", "management_lag", "spawning_time"), [(0, 0, 0), (2, 1, 0), (1, 1, 0.5)])
def test_a_simulations_data_give_its_decisions(tmp_path, procedure, data_lag, management_lag, spawning_time):
    timing = {"cycle": 3, "data_lag": data_lag, "management_lag": management_lag}
    document = changed(
        SCENARIO,
        {"years.last": 2030, "stock.initial.equilibrium_f": 0, "stock.spawning_time": spawning_time},
        history=history("f", [0.03 * min(year, 26 - year) for year in range(1, 21)]),
        errors={"recruitment": {"sigma": 0.1}, "implementation": {"sigma": 0.1}},
        strategies=[PROCEDURES[procedure] | {"timing": timing}],
    )
    scenario = load(document, plugin=SPY)
    tables = mse_cli.run(scenario).tables
    years, decisions = tables["sample"].records(), tables["decisions"].records()
    tacs = {decision["year"]: decision["tac"] for decision in decisions}
    rows = [(y["year"], y["catch"], y["ssb"] / years[0]["ssb"], y["ssb"], tacs.get(y["year"], "")) for y in years]
    text = "\n".join(",".join(map(str, row)) for row in [("year", "catch", "survey", "ssb", "tac"), *rows])
    data = RealData(read_table(write(text, tmp_path, "real.csv")))
    assert len(decisions) == 4 and not any(decision["failed"] for decision in decisions)
    for decision in decisions:
        advised = apply_strategy(set_up(scenario), scenario.strategies[0], data, None, int(decision["year"])).steps
        simulated = {step: float(decision[step]) for step in STEPS if decision.get(step) is not None}
        assert advised == pytest.approx({s: v for s, v in simulated.items() if not math.isnan(v)}, rel=1e-6)


def test_each_step_is_printed(ask):
    result = ask()
    level = (0.8 + 0.6) / 2
    seen = {"data_year": 2024, "last_catch": 840, "last_index": 0.6, "estimate_level": level, "previous_tac": 850}
    assert steps(result) == pytest.approx(seen | {"raw_tac": 1000 * (level - 0.2) / (1.2 - 0.2), "tac": 0.9 * 850})
    assert "Advice for 2025: a TAC of 765.0 t." in result.stdout
    assert result.exit_code == 0 and "Warning" not in result.stderr


def test_the_lags_or_the_option_set_the_year(ask):
    assert "Advice for 2027 to 2029" in ask(timing={"cycle": 3, "data_lag": 2, "management_lag": 1}).stdout
    earlier = steps(ask("--year", 2024))
    assert (earlier["data_year"], earlier["estimate_level"], earlier["previous_tac"]) == (2023, 0.85, 950)


def test_the_last_tac_is_the_options_or_else_the_tables_or_else_the_last_catch(ask):
    assert steps(ask("--last-tac", 2000))["tac"] == 1800
    result = ask(table=TABLE.replace("tac", "other"))
    assert steps(result)["previous_tac"] == 840 and "the last catch is used in its place" in result.stderr


def test_a_rule_that_sets_f_needs_no_tac(ask):
    result = ask(table="year,catch\n2024,5\n", strategies=[strategy("constant_f", f=0.25)])
    assert "an F of 0.250" in result.stdout and "Warning" not in result.stderr


@pytest.mark.parametrize("header", ["CPUE", "Index", " Survey "])
def test_the_only_index_may_have_a_usual_header(ask, header):
    assert ask(table=TABLE.replace("survey", header)).stdout == ask().stdout


def test_a_small_index_keeps_its_digits(ask):
    assert steps(ask(table=TABLE.replace("0.6", "0.000321")))["last_index"] == 0.000321


def test_a_failed_decision_keeps_the_advice_in_force_and_fails(ask):
    gaps = TABLE.replace("0.8", "").replace("0.6", "NA")
    result = ask(table=gaps)
    assert result.exit_code == 1 and "failed for ramp" in result.stderr and steps(result)["tac"] == 850
    result = ask(table=gaps, strategies=[changed(RAMP, catch=None, limits=None, f=0.2)])
    assert result.exit_code == 1 and "the F in force" in result.stdout and "f" not in steps(result)


def test_an_overruled_option_is_pointed_out(ask):
    assert "has no effect" in ask("--set", "max_f=2", operating_models=[{"max_f": 3}]).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("catch", "landings", 'no column "catch"'),
        ("survey", "biomass", 'no column "survey"'),
        ("860", "-860", 'real.csv:4  "catch" is -860'),
        ("860", "about 860", 'real.csv:4  The column "catch" has "about 860"'),
        ("2023", "2022", "real.csv:4  The year 2022 is repeated"),
        ("2023", "2023.5", "real.csv:4  The year must be a whole number"),
        ("2023", "20230101", "real.csv:4  20230101 is not a year"),
        (TABLE, "year,catch,survey\n2024,,1\n", "The column of catch is empty"),
    ],
)
def test_a_bad_table_is_refused(ask, old, new, message):
    result = ask(table=TABLE.replace(old, new))
    assert result.exit_code == 2 and message in result.stderr and not result.stdout


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--year", 2026),
        ("--year", 2021),
        ("--last-tac", "inf"),
        ("--last-tac", -1),
        ("--decimal", ";"),
        ("--only", "x"),
    ],
)
def test_a_bad_option_is_refused(ask, option, value):
    result = ask(option, value)
    assert result.exit_code == 2 and option in result.stderr and not result.stdout


@pytest.mark.parametrize(
    ("procedure", "table", "message"),
    [
        (PROCEDURES["shortcut"], "year,catch,ssb\n2024,5,90\n", "needs the SSB of 2025"),
        (strategy("constant_f", f=0.2, as_tac=True), TABLE, "needs numbers at age"),
        (PROCEDURES["production"], TABLE.replace("880", ""), "2022 has none"),
    ],
    ids=["ssb", "numbers", "catch"],
)
def test_data_that_a_strategy_lacks_are_named(ask, procedure, table, message):
    result = ask(table=table, strategies=[procedure])
    assert result.exit_code == 2 and message in result.stderr


def test_resolution_22_03_on_its_own_data(mse, test_data):
    data = test_data("data/iotc/bet_mp_catch_cpue_1979_2021.csv")
    result = mse("advise", FOLDER / "templates/iotc_22_03.yaml", "--data", data)
    assert "Advice for 2024 to 2026: a TAC of 80,583 t." in result.stdout
    shown = steps(result)
    ramp = (shown["estimate_ssb"] / shown["estimate_ssb0"] - 0.1) / 0.3
    f = 3.718027 * ramp * -math.log(1 - shown["estimate_msy"] / shown["estimate_ssb0"])
    assert shown["raw_tac"] == pytest.approx(shown["estimate_ssb"] * (1 - math.exp(-f)), abs=2)
    assert shown["raw_tac"] == pytest.approx(68_404, abs=1)  # as docs/advice.md states


@pytest.mark.parametrize("series", ["original", "cpue_up", "to_2012", "gaps_catch"])
def test_resolution_22_03_agrees_with_its_operational_code(mse, test_data, series):
    folder = test_data("crosscheck/iotc_22_03")
    rows = csv.DictReader((folder / "official_results.csv").read_text().splitlines())
    official = next(row for row in rows if row["series"] == series)
    shown = steps(mse("advise", FOLDER / "templates/iotc_22_03.yaml", "--data", folder / f"{series}.csv"))
    columns = {"estimate_msy": "msy", "estimate_ssb0": "k", "estimate_ssb": "b40", "raw_tac": "raw_tac", "tac": "tac"}
    expected = {ours: float(official[theirs]) for ours, theirs in columns.items()}
    assert {step: shown[step] for step in columns} == pytest.approx(expected, rel=2e-5)


WITHOUT_TAC = "year,catch,survey\n1998,900,1.1\n1999,880,0.5\n2000,860,0.4\n"


def test_the_first_decision_starts_from_the_stated_tac_as_in_the_simulation(ask):
    found = steps(ask(table=WITHOUT_TAC, strategies=[RAMP | {"timing": {"previous_tac": 1200}}]))
    assert (found["previous_tac"], found["tac"]) == (1200, 1080)


def test_advice_for_a_year_of_the_first_tac_says_so(ask):
    result = ask(table=WITHOUT_TAC, strategies=[RAMP | {"timing": {"first_tac": 600, "cycle": 2}}])
    assert "keeps its first_tac in 2001, and the rule starts in 2003" in result.stderr
