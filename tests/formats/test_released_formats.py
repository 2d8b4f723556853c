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
CORRECTED = ["1/projection"]  # it meets faults that docs/upgrading.md lists


@pytest.fixture(params=CASES)
def case(request, tmp_path):
    return Path(shutil.copytree(HERE / request.param, tmp_path / request.param))


def succeed(mse, *arguments):
    result = mse(*arguments)
    assert result.exit_code == 0, result.output


def test_the_present_format_has_a_case_of_each_kind():
    assert {f"{FORMAT}/{kind}" for kind in COMMANDS} <= set(CASES)


def test_the_scenario_still_gives_every_file_and_column(mse, case):
    succeed(mse, COMMANDS[case.name], case / "scenario.yaml", "--out", case / "new", "--no-report")
    old, new = read_results(case / "saved"), read_results(case / "new")
    assert old.record.keys() <= new.record.keys()
    assert old.record["files"].keys() <= new.record["files"].keys()
    for name, table in old.tables.items():
        assert [column for column in new.tables[name].columns if column in table.columns] == list(table.columns)
        assert new.tables[name].keys == table.keys


@pytest.mark.parametrize("case", [name for name in CASES if name not in CORRECTED], indirect=True)
def test_a_new_run_passes_mse_compare_against_the_saved_one(mse, case):
    succeed(mse, COMMANDS[case.name], case / "scenario.yaml", "--out", case / "new", "--no-report")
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
    succeed(mse, COMMANDS[case.name], case / "scenario.yaml", "--out", case / "saved", "--no-report", "--seed", 99)
    assert read_results(case / "saved").record["seed"] != before
