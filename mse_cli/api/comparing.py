"""Results against a published table or another run."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mse_cli.files.problems import InputError, RunError, refuse, suggestion
from mse_cli.files.table_reader import InputTable, read_table
from mse_cli.output.display import Displayed, Part
from mse_cli.output.folder import SavedResults, read_expected, read_results
from mse_cli.output.published_comparison import COLUMNS, KEYS, closeness, compare_published, is_number, title_of
from mse_cli.output.results import Table
from mse_cli.output.run_comparison import compare_estimates, compare_runs
from mse_cli.scenario.context import Context
from mse_cli.scenario.published import NOT_REPRODUCIBLE, Judged, Published, published_from
from mse_cli.scenario.validation import validate

from .results import AnyResults, as_saved, folder_named

# Room for the last digits, which differ between machines.
DEFAULTS = {"tolerance": 1e-6, "absolute_tolerance": 1e-12}
MOST_ABSENT = 20  # named in the summary


@dataclass(repr=False)
class Comparison(Displayed):
    """`cells` has every cell of a published table, as published.csv does. For two runs, it has those that differ."""

    cells: Table
    cure: str  # if no cell could be judged
    compared: int = 0
    misses: int = 0
    absent: int = 0  # tables, rows and columns that only one side has
    summary: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return self.compared > 0 and not self.misses and not self.absent

    def raise_failures(self) -> None:
        """Unless it passed, raise the error that the command ends with."""
        faults = [f"Cells past the tolerance: {self.misses:,} of {self.compared:,}."] * bool(self.misses)
        faults += [f"Tables, rows or columns on one side only: {self.absent:,}."] * bool(self.absent)
        if faults:
            raise RunError(" ".join(faults))
        if not self.compared:
            raise refuse("mse compare", f"No cell could be judged. {self.cure}")

    def __bool__(self) -> bool:
        return self.passed

    def in_brief(self) -> str:
        counts = f"{self.compared:,} cells judged, {self.misses:,} past the tolerance, {self.absent:,} absent"
        return f"{'Passed' if self.passed else 'FAILED'}: {counts}"

    def parts(self) -> list[Part]:
        return [("", "\n".join(self.summary)), *[("", self.cells)] * bool(self.cells.rows)]


def compare(
    results: AnyResults,
    expected: AnyResults | None = None,
    *,
    tolerance: float | None = None,
    absolute_tolerance: float | None = None,
    monte_carlo: bool = False,
    table: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Comparison:
    """`mse compare`: results or their folder, against other results or a published table's file.

    By default they are compared with the scenario's own tables. The keywords are the command's options.
    The result has `passed`, and the table `cells`.
    """
    given: dict[str, Any] = {"tolerance": tolerance, "absolute_tolerance": absolute_tolerance}
    given = {key: value for key, value in given.items() if value is not None}
    for key, value in given.items():
        if not (math.isfinite(value) and 0 <= value <= 1e30):
            raise refuse(f"--{key.replace('_', '-')}", "Give a number of at least 0, such as 0.05.")
    if decimal not in (None, ".", ","):
        raise refuse("--decimal", 'The decimal mark is "." or ",".')
    saved, path = as_saved(results, read_results), None if expected is None else folder_named(expected)
    if expected is not None and (path is None or path.is_dir()):
        other = as_saved(expected, lambda folder: read_expected(folder, saved))
        return _against_run(saved, other, given, table, monte_carlo)
    if monte_carlo:
        raise refuse("--monte-carlo", "This option compares two runs. Name a second result folder.")
    if path is None:
        return _against_own_tables(saved, given, table)
    file = read_table(path, sheet=sheet, encoding=encoding, decimal=decimal)
    try:
        comparison = _against_file(saved, file, given, table)
    except InputError as error:  # how the file was read may explain it
        raise InputError(*error.problems, *file.warnings) from None
    comparison.warnings += map(str, file.warnings)
    return comparison


def _named(saved: SavedResults) -> Path | str:
    return saved.folder or "results"


def _against_own_tables(saved: SavedResults, given: dict[str, Any], table: str | None) -> Comparison:
    tables = _own_tables(saved)
    if table is not None:
        raise refuse(
            "--table",
            "The scenario already gives the result table for each published table. Name a file to compare, or leave "
            "this option out.",
        )
    if not tables:
        raise refuse(_named(saved), "The scenario names no published table. Name a CSV file or another run.")
    return _against_published(saved, [published.model_copy(update=given) for published in tables], own=True)


def _against_file(saved: SavedResults, file: InputTable, given: dict[str, Any], table: str | None) -> Comparison:
    published = published_from(file, Judged.model_validate({"title": str(file.path), **DEFAULTS}))
    own = [other for other in _own_tables(saved) if other.records() == published.records()]
    settings = given | ({"table": table} if table else {})
    return _against_published(saved, [each.model_copy(update=settings) for each in own or [published]], bool(own))


def _own_tables(saved: SavedResults) -> list[Published]:
    context = Context()
    tables = [validate(Published, node, context, ["published"]) for node in saved.scenario.get("published", [])]
    context.raise_problems()
    return [table for table in tables if table]


def _against_published(saved: SavedResults, tables: list[Published], own: bool) -> Comparison:
    """A run may cover only some rows of its `own` tables; of any other table, it must have all."""
    whole = Comparison(
        Table(COLUMNS, len(KEYS)), "Give --tolerance, and check that the published rows are also in the results."
    )
    for published in tables:
        found = compare_published(published, saved.tables)
        for kind, names in (("row", found.absent_rows), ("column", found.absent_columns)):
            if names:
                listed = "; ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
                whole.warnings.append(f"{title_of(published)}: the results have no {kind} {listed}.")
        whole.absent += len(found.absent_columns) + (0 if own else len(found.absent_rows))
        whole.cells.rows += found.cells.rows
        whole.summary += closeness(found.cells)
    cells = whole.cells.records()
    verdicts = [cell["within"] for cell in cells if cell["within"] is not None and cell["status"] != NOT_REPRODUCIBLE]
    whole.compared, whole.misses = len(verdicts), verdicts.count(False)
    return whole


def allowed(relative: float | None, absolute: float | None) -> str:
    parts = [f"{100 * relative:g}%"] if relative is not None else []
    parts += [f"±{absolute:g}"] if absolute is not None else []
    return f"within {' or '.join(parts)}" if parts else "not judged"


def _against_run(
    saved: SavedResults, expected: SavedResults, given: dict[str, Any], table: str | None, monte_carlo: bool
) -> Comparison:
    tables, summary = expected.tables, []
    if table is not None:
        if (name := table.removesuffix(".csv")) not in tables:
            raise refuse(_named(expected), f'There is no table "{name}". {suggestion(name, tables)}')
        tables = {name: tables[name]}
    elif "rule_shapes" in tables and "relative_level" not in tables["rule_shapes"].columns:
        tables = {name: other for name, other in tables.items() if name != "rule_shapes"}
        summary.append("rule_shapes.csv is not compared: version 1.0.0 drew the rules through other points.")
    if basis := tables.get("advice_basis"):  # paths and a hash, which changes with the version, are no results
        kept = [column for column in basis.columns if column not in ("scenario", "data", "tested")]
        rows = [[record[column] for column in kept] for record in basis.records()]
        tables = {**tables, "advice_basis": Table(kept, basis.keys, [*rows])}
    relative, absolute = (DEFAULTS | given).values()
    if monte_carlo:
        sizes = [run.scenario.get("replicates", 0) for run in (saved, expected)]
        ratio = sizes[0] / sizes[1] if all(is_number(size) and size > 0 for size in sizes) else 1.0
        found = compare_estimates(saved.tables, tables, relative, absolute, ratio)
        bound = f"within {found.standard_errors:.1f} standard errors"
    else:
        found, bound = compare_runs(saved.tables, tables, relative, absolute), allowed(relative, absolute)
    needed = "a table with a standard_error column, such as performance.csv" if monte_carlo else "a run's CSV files"
    cells = Table(["table", "row", "column", "ours", "theirs"], 3, list(found.cells))
    whole = Comparison(
        cells, f"The expected folder needs {needed}.", found.compared, len(cells.rows), len(found.absent)
    )
    whole.summary = summary + [f"{line}." for line in found.absent[:MOST_ABSENT]]
    if found.compared:
        whole.summary.append(f"{found.compared - whole.misses:,} of {found.compared:,} cells are {bound}.")
    if found.skipped:
        whole.warnings.append(f"Values without a standard error were not compared: {found.skipped:,}.")
    return whole
