"""Compare the shipped configs' results with stored ones: python -m tools.regression [--update] [CONFIG ...]

The stored tables are in tests/regression/, a folder for each config. Exit code 1 means a difference.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import mse_cli
from mse_cli.output.csv_files import csv_bytes
from mse_cli.output.folder import SavedResults, read_expected
from mse_cli.output.results import Table
from mse_cli.output.run_comparison import compare_runs

ROOT = Path(__file__).parent.parent
STORED = ROOT / "tests" / "regression"
# Of each kind of study, the small tables that its other results lead up to.
TABLES = ("summary", "performance", "reference_points", "selection", "chosen_changes", "narrowing", "alpha")
# Wide enough for another processor's last digits once a solver has magnified them, yet far below 1%.
RELATIVE, ABSOLUTE = 1e-4, 1e-6
DIGITS = 7
SHOWN = 5
# Inputs that are not ours to ship: by config, the key that names the file, and its path under MSE_TEST_DATA.
OUTSIDE_DATA = {"indian_ocean_nadarajah2022": ("catches.file", "data/fao_indian_ocean_catch.csv")}


def run(config: Path) -> SavedResults | None:
    """The config's results; None if it needs outside data that is absent."""
    overrides = {}
    if config.stem in OUTSIDE_DATA:
        key, name = OUTSIDE_DATA[config.stem]
        path = (ROOT / os.environ.get("MSE_TEST_DATA", "../shared") / name).resolve()
        if not path.exists():
            print(f"{config.stem}: skipped; it needs {name} in the folder that MSE_TEST_DATA names")
            return None
        overrides[key] = str(path)
    return SavedResults.of(mse_cli.run(mse_cli.load(config, overrides)))


def differences(results: SavedResults, folder: Path) -> list[str]:
    expected = read_expected(folder, results).tables if folder.is_dir() else {}
    if not expected:
        return ["it has no stored results"]
    found = compare_runs(results.tables, expected, RELATIVE, ABSOLUTE)
    unstored = [f"{name}.csv is not stored" for name in TABLES if name in results.tables and name not in expected]
    cells = [
        f"{table}.csv: {row}, {column} is {ours}, but was {theirs}" for table, row, column, ours, theirs in found.cells
    ]
    return [*unstored, *found.absent, *cells]


def store(results: SavedResults, folder: Path) -> None:
    names = [name for name in TABLES if name in results.tables]
    if not names:
        sys.exit(f"{folder.name} gives none of the tables that are stored. Add one to TABLES in {__file__}.")
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.csv"):
        old.unlink()
    for name in names:
        (folder / f"{name}.csv").write_bytes(csv_bytes(_rounded(results.tables[name])))


def _rounded(table: Table) -> Table:
    """Without the last digits, so that renewing on another machine changes few lines."""
    rows: list[Sequence[object]] = [
        [
            *row[: table.keys],
            *(float(f"{c:.{DIGITS}g}") if isinstance(c, float) else c for c in row[table.keys :]),
        ]
        for row in table.rows
    ]
    return Table(table.columns, table.keys, rows)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("configs", nargs="*", type=Path, help="by default, configs/*.yaml")
    parser.add_argument("--update", action="store_true", help="store the results in place of comparing them")
    options = parser.parse_args(arguments)
    failed = False
    for config in options.configs or sorted((ROOT / "configs").glob("*.yaml")):
        if (results := run(config)) is None:
            continue
        if options.update:
            store(results, STORED / config.stem)
            print(f"{config.stem}: stored")
        elif found := differences(results, STORED / config.stem):
            failed = True
            more = [f"and {len(found) - SHOWN} more"] * (len(found) > SHOWN)
            print(f"{config.stem}: DIFFERS", *found[:SHOWN], *more, sep="\n  ")
        else:
            print(f"{config.stem}: as stored")
    if failed:
        print("If the change is meant, run `make regression-update`, and commit tests/regression.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
