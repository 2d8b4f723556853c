"""What every report has: cautions, the comparison with published results, and how to run it again."""

import shlex
from collections.abc import Iterable, Iterator

from ..figures.scope import Scope
from ..published_comparison import closeness
from .blocks import MOST_ROWS, Bullets, Section, Text, plain_grid
from .library import NOTICE

MOST_NOTES = 40


def with_common_parts(scope: Scope, own: Iterable[Section]) -> list[Section]:
    sections = list(own)
    opening = next(section for section in sections if not section.is_summary)
    opening.blocks = [*opening.blocks, *_cautions(scope)]
    return [section for section in [*sections, _published(scope), _rerun(scope)] if section.blocks]


def _cautions(scope: Scope) -> Iterator[Bullets]:
    for title, entries, style in (
        ("Warnings", scope.saved.warnings, "warnings"),
        ("Notes from the scenario", [note.strip() for note in scope.saved.scenario.get("notes", [])], ""),
        ("Left out of this report, but in the result files", scope.left_out(), "left-out"),
    ):
        more = [f"And {len(entries) - MOST_NOTES:,} more, in the result folder."] * (len(entries) > MOST_NOTES)
        if entries:
            yield Bullets(title, [*entries[:MOST_NOTES], *more], style)


def _published(scope: Scope) -> Section:
    rows = scope.records("published")
    if not rows:
        return Section("Published results", [])
    heads = {
        "published": "Source",
        "row": "Row",
        "column": "Column",
        "ours": "Here",
        "theirs": "Published",
        "percent": "Difference (%)",
    }
    heads |= {"within": "Within tolerance", "status": "Status", "note": "Note"}
    rows = [
        row | {"percent": row["relative_difference"] and f"{row['relative_difference']:+z.1%}"[:-1].replace("-", "−")}
        for row in rows
    ]
    caption = (
        "A calibrated row was used to fit the inputs, so its agreement is not evidence that the results are right."
    )
    caption += f" The first {MOST_ROWS:,} cells are listed; published.csv has all." * (len(rows) > MOST_ROWS)
    missed = [row for row in rows if row["within"] is False][:MOST_ROWS]
    return Section(
        "Published results",
        [
            Bullets("How close this run comes", closeness(scope.tables["published"])),
            *plain_grid("Values past the tolerance", missed, heads, folded=len(missed) > 12, style="wide"),
            *plain_grid(
                "Every value", rows[:MOST_ROWS], heads, caption=caption, name="published", folded=True, style="wide"
            ),
        ],
    )


def _rerun(scope: Scope) -> Section:
    record = scope.saved.record
    plugins = "".join(f" --plugin {shlex.quote(plugin)}" for plugin in record["plugins"])
    versions = ", ".join(f"{name} {version}" for name, version in record["versions"].items())
    words = "The result folder's scenario.yaml holds every input. In that folder, this command gives the same numbers"
    words += f", without repeating {scope.not_rerun}:" if scope.not_rerun else ":"
    notes = []
    if functions := ", ".join(record.get("functions", [])):
        plugins += " --plugin functions.py"
        lack = f"These rules were Python functions, which the folder does not hold: {functions}."
        notes.append(Text(f"{lack} First save them, with their imports, as functions.py."))
    inputs = [{"file": name, "hash": digest[:16]} for name, digest in record["inputs"].items()][:MOST_ROWS]
    return Section(
        "Rerun",
        [
            Text(words),
            Text(f"mse run scenario.yaml --out rerun{plugins}", "command"),
            *notes,
            Text(f"Seed {record['seed']}. Made with {versions}.", "caption"),
            *plain_grid("Input files", inputs, {"file": "File", "hash": "SHA-256 starts with"}, folded=True),
            Text(NOTICE, "caption"),
        ],
    )
