import shutil

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from mse_cli.cli.compare import compare
from mse_cli.files.problems import InputError, RunError
from mse_cli.output.folder import write_results
from mse_cli.output.published_comparison import add_published, closeness
from mse_cli.output.record import result_files
from mse_cli.output.results import Results, Table
from mse_cli.output.run_comparison import compare_estimates
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.context import Context
from mse_cli.scenario.loader import load_document
from mse_cli.scenario.validation import validate

PAPER = """Strategy,catch,risk,colour,status,note
1.10,100,0.10,Green,reproduced,
=fitted,200,,,calibrated,Used for the selectivity.
odd,900,,,not reproducible,
left out,1,,,reproduced,
"""
SETTINGS = "{file: paper.csv, title: Table 3, tolerance: {catch: 0.05}, absolute_tolerance: {colour: 0}}"


def load(path):
    context = Context()
    scenario = validate(Scenario, load_document(path, {}, context), context)
    context.raise_problems()
    return scenario


def run(scenario, catch=103.0):
    rows = [("1.1", 0.0, 0.0, "red"), ("1.10", catch, 0.2, "green"), ("=fitted", 200.0, 0.0, "red")]
    summary = Table(["strategy", "catch", "risk", "colour"], 1, [*rows, ("odd", 300.0, None, "red")])
    estimates = [("1.10", 0.1 + 0.2, catch, 1.0), ("1.10", 0.4, 5.0, None)]
    performance = Table(["strategy", "f", "value", "standard_error"], 2, estimates)
    results = Results(scenario, {"summary": summary, "performance": performance})
    add_published(results)
    return results


@pytest.fixture
def scenario(tmp_path):
    def make(published=SETTINGS, paper=PAPER):
        (tmp_path / "paper.csv").write_text(paper)
        (tmp_path / "s.yaml").write_text(f"study: projection\npublished: {published}")
        return load(tmp_path / "s.yaml")

    return make


@pytest.fixture
def saved(tmp_path, scenario):
    def make(name, catch=103.0, **settings):
        write_results(run(scenario(**settings), catch), tmp_path / name)
        return tmp_path / name

    return make


def compared(*arguments):
    """The exit code that `mse` gives, and all that is said."""
    app = typer.Typer()
    app.command()(compare)
    result = CliRunner().invoke(app, list(map(str, arguments)), env={"COLUMNS": "80"})
    code = {type(None): 0, RunError: 1, InputError: 2}[type(result.exception)]
    return code, " ".join(f"{result.output} {result.exception}".split())


def test_every_published_cell_is_listed(scenario):
    table = run(scenario()).tables["published"]
    assert [row[2:] for row in table.rows] == [
        ("1.10", "catch", 103.0, 100.0, 3.0, 0.03, 0.05, None, True, "reproduced", None),
        ("1.10", "risk", 0.2, 0.1, 0.1, 1.0, None, None, None, "reproduced", None),
        ("1.10", "colour", "green", "Green", None, None, None, 0.0, True, "reproduced", None),
        (
            "=fitted",
            "catch",
            200.0,
            200.0,
            0.0,
            0.0,
            0.05,
            None,
            True,
            "calibrated",
            "Used for the selectivity.",
        ),
        ("odd", "catch", 300.0, 900.0, -600.0, -2 / 3, 0.05, None, False, "not reproducible", None),
    ]
    assert closeness(table) == ["Table 3: 1 of 3 rows reproduced, 1 calibrated, 1 not reproducible."]


@pytest.mark.parametrize("catch", [106.0, float("nan"), None])
def test_a_claim_that_misses_is_a_miss(scenario, catch):
    table = run(scenario(), catch).tables["published"]
    assert set(table.column("status", row="1.10")) == {"missed"}
    assert "0 of 3 rows reproduced (missed: 1.10)" in closeness(table)[0]


@pytest.mark.parametrize("form", ["paper.csv", "[paper.csv]", "{file: paper.csv}"])
def test_a_table_without_tolerances_is_not_counted_as_reproduced(scenario, form):
    lines = closeness(run(scenario(form)).tables["published"])
    assert lines == ["paper: 1 calibrated, 1 not reproducible, 1 not judged."]


def test_numeric_keys_and_decimal_commas(scenario):
    table = run(scenario("paper.csv", "strategy;f;value\n1.10;0,30;100,5")).tables["published"]
    assert table.rows[0][:6] == ("paper", "performance", "1.10, 0.3", "value", 103.0, 100.5)


def test_the_resolved_scenario_stands_alone(scenario, tmp_path):
    files = result_files(run(scenario()))
    (tmp_path / "paper.csv").unlink()
    (tmp_path / "again.yaml").write_bytes(files["scenario.yaml"])
    assert result_files(run(load(tmp_path / "again.yaml"))) == files


@pytest.mark.parametrize(
    ("published", "paper", "message"),
    [
        ("absent.csv", PAPER, r"s.yaml:2 .*no file"),
        ("{file: paper.csv, tolerance: {cacth: 0.1}}", PAPER, r's.yaml:2 .*cacth.*Did you mean "catch"'),
        ("paper.csv", PAPER.replace("calibrated", "calibrate"), r'paper.csv:3 .*Did you mean "calibrated"'),
        ("{columns: [strategy, catch], rows: [[a]]}", PAPER, "has 1 cells, but needs 2"),
    ],
)
def test_mistakes_in_a_published_table(scenario, published, paper, message):
    with pytest.raises(InputError, match=message):
        scenario(published, paper)


def test_a_table_that_does_not_fit_warns_in_a_run_and_fails_a_comparison(scenario, saved):
    paper = "name,catch\nodd,1"
    assert "it needs strategy" in run(scenario("paper.csv", paper)).warnings[0]
    assert compared(saved("a", published="paper.csv", paper=paper))[0] == 2
    code, said = compared(saved("b", paper=PAPER.replace("risk", "rsk")))
    assert code == 1 and "no column rsk" in said


def test_against_the_scenarios_own_table(saved, tmp_path):
    code, said = compared(saved("a"))
    assert code == 0
    assert "1.10 103 100 +3 +3 reproduced" in said and "odd 300 900 -600 -67 not reproducible" in said
    assert "=fitted: Used for the selectivity." in said and "no row left out" in said
    assert compared(tmp_path / "a", tmp_path / "paper.csv") == (code, said)
    assert compared(tmp_path / "a", "--tolerance", 0.01)[0] == 1
    code, said = compared(saved("b", 106.0))
    assert code == 1 and "1.10 106 100 +6 +6 MISS" in said


def test_against_another_table(saved, tmp_path):
    folder, other = saved("a"), tmp_path / "other.csv"
    assert compared(folder, folder / "summary.csv")[0] == 0
    other.write_text("strategy,catch\n1.10,100")
    assert compared(folder, other)[0] == 1
    assert compared(folder, other, "--tolerance", 0.03)[0] == 0
    other.write_text("strategy,catch\n1.10,103\nmisspelt,1")
    assert compared(folder, other)[0] == 1


def test_two_runs(saved):
    first, second = saved("a"), saved("b", 104.0)
    assert compared(first, first)[0] == 0
    code, said = compared(second, first)
    assert code == 1 and "1.10 104 103 +1 +0.97 catch" in said
    assert compared(second, first, "--tolerance", 0.01)[0] == 0
    assert compared(second, first, "--absolute-tolerance", 1)[0] == 0
    assert compared(second, first, "--monte-carlo")[0] == 0
    assert compared(saved("c", 107.0), first, "--monte-carlo")[0] == 1


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("summary", "odd", "even", 'row "even" is missing'),
        ("summary", "odd,300.0,,red\n", "", 'row "odd" is not expected'),
        ("summary", "risk", "hazard", 'column "hazard" is missing'),
        ("summary", "300.0,,", "300.0,0.0,", "odd none 0 risk"),
        ("other", "", "", "other.csv is missing"),
    ],
)
def test_a_few_stored_files_guard_a_study(saved, tmp_path, name, old, new, message):
    folder, stored = saved("a"), tmp_path / "stored"
    stored.mkdir()
    shutil.copy(folder / "summary.csv", stored)
    assert compared(folder, stored)[0] == 0
    (stored / f"{name}.csv").write_text((folder / "summary.csv").read_text().replace(old, new))
    code, said = compared(folder, stored)
    assert code == 1 and message in said


def test_a_column_that_was_not_stored_is_no_difference(saved, tmp_path):
    folder, stored = saved("a"), tmp_path / "stored"
    stored.mkdir()
    lines = (folder / "summary.csv").read_text(encoding="utf-8").splitlines()
    (stored / "summary.csv").write_text("\n".join(line.rpartition(",")[0] for line in lines), encoding="utf-8")
    assert compared(folder, stored)[0] == 0


def test_comparing_nothing_is_an_error(saved, tmp_path):
    folder, stored = saved("a", published="paper.csv"), tmp_path / "stored"
    stored.mkdir()
    assert compared(folder)[0] == 2
    assert compared(folder, stored)[0] == 2
    shutil.copy(folder / "summary.csv", stored)
    assert compared(folder, stored, "--monte-carlo")[0] == 2
    assert compared(folder, folder, "--tolerance", "nan")[0] == 2


@pytest.mark.parametrize("sizes", [(400, 400), (100, 5000)])
def test_monte_carlo_alarms_are_rare_but_a_real_change_shows(sizes):
    random, chances = np.random.default_rng(1), np.linspace(0.05, 0.5, 50)

    def tables(size, shift=0.0):
        shares = random.binomial(size, chances + shift) / size
        rows = [(cell, p, (p * (1 - p) / size) ** 0.5) for cell, p in enumerate(shares.tolist())]
        return {"risk": Table(["cell", "probability", "standard_error"], 1, rows)}

    def alarms(shift):
        pairs = ((tables(sizes[0], shift), tables(sizes[1])) for _ in range(300))
        return np.mean([bool(compare_estimates(*pair, 0, 0, sizes[0] / sizes[1]).cells) for pair in pairs])

    assert alarms(0.0) < 0.04
    assert alarms(0.1) > 0.95
