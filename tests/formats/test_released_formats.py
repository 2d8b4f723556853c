"""Scenarios and result folders of every released format still open whole. Never renew the stored ones."""

import json
import shutil
from pathlib import Path

import pytest

from mse_cli.output.folder import read_results
from mse_cli.version import FORMAT

HERE = Path(__file__).parent
CASES = sorted(path.parent.relative_to(HERE).as_posix() for path in HERE.glob("*/*/scenario.yaml"))
COMMANDS = {"projection": "run", "yield_per_recruit": "run", "catch_only": "run", "tuning": "tune", "search": "search"}
EXTENDED = {  # the kinds that came later, with the same number of format
    "structured": "run",
    "imported": "run",
    "fit": "fit",
    "reference_points": "reference-points",
    "advice": "advise",
}
REAL_DATA = ["--data", "real.csv", "--tested", "../structured/saved"]
CORRECTED = ["1/projection"]  # it meets faults that docs/upgrading.md lists


@pytest.fixture(params=CASES)
def case(request, tmp_path, monkeypatch):
    """With the cases beside it, which it may name."""
    case = tmp_path / request.param
    shutil.copytree(HERE / case.parent.name, case.parent)
    monkeypatch.chdir(case)
    return case


def succeed(mse, *arguments):
    result = mse(*arguments)
    assert result.exit_code == 0, result.output


def compute(mse, case, out, *options):
    command = (COMMANDS | EXTENDED)[case.name]
    own = REAL_DATA if command == "advise" else ["--no-report"]
    succeed(mse, command, "scenario.yaml", "--out", out, *own, *options)


def test_the_present_format_has_a_case_of_each_kind():
    assert {f"{FORMAT}/{kind}" for kind in COMMANDS} <= set(CASES)
    assert {f"{FORMAT}_extended/{kind}" for kind in EXTENDED} <= set(CASES)


def test_the_scenario_still_gives_every_file_and_column(mse, case):
    compute(mse, case, "new")
    old, new = read_results(case / "saved"), read_results(case / "new")
    assert old.record.keys() <= new.record.keys()
    assert old.record["files"].keys() <= new.record["files"].keys()
    for name, table in old.tables.items():
        assert [column for column in new.tables[name].columns if column in table.columns] == list(table.columns)
        assert new.tables[name].keys == table.keys


@pytest.mark.parametrize("case", [name for name in CASES if name not in CORRECTED], indirect=True)
def test_a_new_run_passes_mse_compare_against_the_saved_one(mse, case):
    compute(mse, case, "new")
    succeed(mse, "compare", case / "new", case / "saved")


def test_the_scenarios_in_the_result_folder_still_run(mse, case):
    for scenario in (case / "saved").glob("*.yaml"):
        succeed(mse, "run", scenario, "--out", case / scenario.stem, "--no-report")


def test_the_result_folder_opens_whole(mse, case):
    saved = case / "saved"
    tables = read_results(saved).tables
    assert tables.keys() == json.loads((saved / "run.json").read_bytes())["tables"].keys()
    for name, table in tables.items():
        assert len(table.rows) == len((saved / f"{name}.csv").read_bytes().splitlines()) - 1
    succeed(mse, "compare", saved, HERE / case.parent.name / case.name / "saved")
    succeed(mse, "report", saved)
    assert b"<figure" in (saved / "report.html").read_bytes()


def test_a_new_run_can_replace_the_result_folder(mse, case):
    before = read_results(case / "saved").record["seed"]
    compute(mse, case, "saved", "--set", "seed=99")
    assert read_results(case / "saved").record["seed"] != before
