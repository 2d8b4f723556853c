"""Fill the tables of docs/ from the runs in results/: python -m tools.study_tables

A block runs from `<!-- generated: KIND configs/NAME.yaml [WORD ...] -->` to `<!-- end generated -->`. Each
function in KINDS says what its words mean. A block of another kind, or without results/NAME, is left alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mse_cli.output.folder import read_results
from mse_cli.output.published_comparison import closeness, is_number
from mse_cli.output.results import Table
from mse_cli.scenario.published import REPRODUCED
from mse_cli.studies.projection.kobe_markdown import escaped

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(
    r"^(?P<start><!-- generated: (?P<kind>\w+) configs/(?P<name>[\w.-]+)\.yaml(?P<words>[^>\n]*)-->\n)"
    r"(?:(?!<!-- generated).)*?(?P<end><!-- end generated -->)",
    re.MULTILINE | re.DOTALL,
)
ACROSS = 6  # the most values of a key that are laid out as columns

Tables = Mapping[str, Table]
Record = dict[str, Any]


def shown(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if not is_number(cell):
        return "–" if cell is None else escaped(cell)
    return (f"{cell:,.0f}" if abs(cell) >= 100 else f"{round(cell, 4) + 0:.3g}").replace("-", "−")


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> Iterator[str]:
    """The first `labels` columns are set to the left, and the others to the right."""
    yield "| " + " | ".join(map(escaped, header)) + " |"
    yield "|---" * labels + "|--:" * (len(header) - labels) + "|"
    yield from ("| " + " | ".join(row) + " |" for row in rows)
    yield ""


def summary(tables: Tables, words: list[str]) -> Iterator[str]:
    """The statistics named, or all of them."""
    columns = ["strategy", *(words or tables["summary"].columns[1:])]
    yield from markdown(columns, ([shown(row[name]) for name in columns] for row in tables["summary"].records()))


def by_model(tables: Tables, words: list[str]) -> Iterator[str]:
    """The statistics named, in each operating model. The longer of strategies and models runs down."""
    performance = tables["performance"]
    values = {tuple(row[:3]): row[3] for row in performance.rows}
    models = [name for name in dict.fromkeys(performance.column("operating_model")) if name != "all"]
    strategies = list(dict.fromkeys(performance.column("strategy")))
    if len(models) <= len(strategies):
        header = ["strategy", *(f"{word}: {' / '.join(models)}" for word in words)]
        rows = [[escaped(s), *(" / ".join(shown(values[m, s, w]) for m in models) for w in words)] for s in strategies]
        yield from markdown(header, rows)
        return
    for word in words:
        rows = [[escaped(m), *(shown(values[m, s, word]) for s in strategies)] for m in models]
        yield from markdown([word, *strategies], rows)


def chosen(tables: Tables, words: list[str]) -> Iterator[str]:
    """The strategies that the scenario's criteria choose."""
    names = tables["selection"].column("strategy", chosen=True)
    yield f"Chosen here: {', '.join(map(escaped, names)) or 'none'}.\n"


def reference_points(tables: Tables, words: list[str]) -> Iterator[str]:
    """The stated reference points beside those that the model's own equations give."""
    table = tables["reference_points"]
    rows = []
    for stated in table.records(source="stated"):
        model, name = stated["operating_model"], stated["name"]
        derived = table.records(operating_model=model, name=name, source="derived")[0]["value"]
        rows.append([shown(cell) for cell in (model, name, stated["value"], derived, derived / stated["value"])])
    start = int(len(set(table.column("operating_model"))) == 1)
    header = ["model", "reference point", "stated", "derived", "derived / stated"]
    yield from markdown(header[start:], (row[start:] for row in rows), labels=2 - start)


def published(tables: Tables, words: list[str]) -> Iterator[str]:
    """Every cell of every published table, beside ours."""
    cells = tables["published"]
    yield "Each cell is ours, then the paper's in brackets. Bold is past the tolerance.\n"
    for title, verdict in zip(dict.fromkeys(cells.column("published")), closeness(cells), strict=True):
        yield f"**{escaped(title)}**{escaped(verdict.removeprefix(title))}\n"
        records = cells.records(published=title)
        yield from _comparison(_laid_out(records, tables[records[0]["table"]].keys))


def _laid_out(records: list[Record], keys: int) -> list[Record]:
    """Where a table has one column of values and several keys, its last key runs across."""
    parts = [str(record["row"]).rpartition(", ") for record in records]
    one_column = len({record["column"] for record in records}) == 1
    if keys == 1 or not one_column or len({last for *_, last in parts}) > ACROSS:
        return records
    return [
        record | {"row": first.removeprefix("all, "), "column": last}
        for record, (first, _, last) in zip(records, parts, strict=True)
    ]


def _comparison(records: list[Record]) -> Iterator[str]:
    columns = list(dict.fromkeys(record["column"] for record in records))
    notes = list(dict.fromkeys(record["note"] for record in records if record["note"]))
    rows: dict[str, dict[str, Record]] = {}
    for record in records:
        rows.setdefault(record["row"], {})[record["column"]] = record
    lines = [
        [escaped(name), _status(row, notes), *(_pair(row[c]) if c in row else "" for c in columns)]
        for name, row in rows.items()
    ]
    yield from markdown(["row", "status", *columns], lines, labels=2)
    if notes:
        yield from (f"{number}. {escaped(note)}" for number, note in enumerate(notes, start=1))
        yield ""


def _pair(cell: Record) -> str:
    ours = shown(cell["ours"])
    return f"{f'**{ours}**' if cell['within'] is False else ours} ({shown(cell['theirs'])})"


def _status(row: dict[str, Record], notes: list[str]) -> str:
    """One status for the row or, where its cells differ, those that are not reproduced."""
    columns: dict[str, list[str]] = {}
    for column, cell in row.items():
        note = f" (note {notes.index(cell['note']) + 1})" if cell["note"] else ""
        columns.setdefault(f"{cell['status'] or REPRODUCED}{note}", []).append(escaped(column))
    if len(columns) == 1:
        return next(iter(columns))
    return "; ".join(f"{', '.join(names)}: {status}" for status, names in columns.items() if status != REPRODUCED)


KINDS: dict[str, Callable[[Tables, list[str]], Iterator[str]]] = {
    kind.__name__: kind for kind in (summary, by_model, chosen, reference_points, published)
}


def fill(text: str, results: Path = ROOT / "results") -> str:
    """The page, with each block made anew from its config's folder under `results`."""

    def refilled(block: re.Match[str]) -> str:
        folder = results / block["name"]
        if block["kind"] not in KINDS or not folder.is_dir():
            return block[0]
        lines = KINDS[block["kind"]](read_results(folder).tables, block["words"].split())
        return block["start"] + "\n".join(lines) + "\n" + block["end"]

    return BLOCK.sub(refilled, text)


def main() -> None:
    for page in sorted((ROOT / "docs").rglob("*.md")):
        text = page.read_text(encoding="utf-8")
        if (filled := fill(text)) != text:
            page.write_text(filled, encoding="utf-8", newline="\n")
            print(f"Renewed {page.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
