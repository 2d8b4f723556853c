"""The sections of each study's report, in the order that a reader needs them."""

import shlex
from collections.abc import Iterator

from ...studies.catch_only.headline import CAUTION
from ...studies.comparison import closeness
from ...studies.kinds import study
from ..figures import figures
from ..figures.figure import Figure
from ..figures.kobe import COLOURS
from ..figures.scope import Scope
from ..figures.wording import listed, spoken
from . import projection_tables as tables
from .answer import answer
from .blocks import Block, Bullets, Card, Section, Text, plain_grid, text
from .kobe_tables import kobe_matrices, kobe_statistics
from .library import NOTICE

MOST_ROWS = 1000
MOST_NOTES = 40
TERMS = (
    "A strategy is a rule for setting the catch or the fishing pressure. An operating model is one account "
    "of how the stock works.",
    "SSB is the spawning stock biomass, and SSB0 its level without fishing. F is the fishing mortality, "
    "the pressure that fishing puts on the stock.",
    "MSY is the largest catch that can be kept up. Fmsy and SSBmsy are the F and the SSB that go with it. "
    "TAC is the total allowable catch.",
    "A replicate is one simulated future. Monte Carlo error is the chance error that comes from simulating "
    "only so many.",
)


def sections(scope: Scope) -> list[Section]:
    body = {"projection": _projection, "yield_per_recruit": _yield_per_recruit, "catch_only": _catch_only}
    opening, *rest = body[scope.study](scope, figures(scope))
    opening.blocks = [*opening.blocks, *_cautions(scope)]
    return [section for section in [opening, *rest, _published(scope), _rerun(scope)] if section.blocks]


def _cautions(scope: Scope) -> Iterator[Bullets]:
    for title, entries, style in (
        ("Warnings", scope.saved.warnings, "warnings"),
        ("Notes from the scenario", [note.strip() for note in scope.saved.scenario.get("notes", [])], ""),
        ("Left out of this report, but in the result files", scope.left_out(), "left-out"),
    ):
        more = [f"And {len(entries) - MOST_NOTES:,} more, in the result folder."] * (len(entries) > MOST_NOTES)
        if entries:
            yield Bullets(title, [*entries[:MOST_NOTES], *more], style)


def _projection(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    def take(*names: str) -> list[Figure]:
        return [drawn[name] for name in names if name in drawn]

    yield Section("Answer", answer(scope))
    yield Section("Search", [*take("front"), *tables.front(scope)])
    yield Section("Tuning", tables.tuning(scope))
    yield Section(
        "Performance",
        [
            *tables.performance(scope),
            *tables.definitions(scope),
            Bullets("Terms", TERMS, "terms"),
            *take("trade_off", "box_plots"),
            *tables.differences(scope),
            *tables.worst_models(scope),
        ],
    )
    plots = take("kobe_summary", "kobe_shares", "kobe_plot")
    yield Section("Stock status", [*plots, *kobe_matrices(scope), *kobe_statistics(scope)])
    yield Section(
        "Through time", take("ssb_by_family", "catch_by_family", "ssb", "catch", "f", "ssb_by_model", "catch_by_model")
    )
    rules = [row for row in scope.records("strategies") if row["strategy"] in scope.items]
    estimates = [figure for name, figure in drawn.items() if name.startswith("estimates_")]
    yield Section(
        "Rules",
        [*plain_grid("The strategies", rules, item="strategy"), *take("rules"), *estimates, *tables.diagnostics(scope)],
    )
    yield Section(
        "The stock", [*tables.reference_points(scope), *take("past", "productivity", "at_age", "selectivity")]
    )


def _yield_per_recruit(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    found = [(title, part) for title, part in study(scope.study).headline(scope.tables) if isinstance(part, str)]
    regions = scope.records("acceptable_region", criteria="main")
    met = [row["distribution"] for row in regions if row["cells"]]
    lead = "Some changes meet the criteria" if met else "No change meets the criteria"
    lead += f", but only with the {listed(met, 4)} inputs." if 0 < len(met) < len(regions) else "."
    about = [
        (
            "The question",
            "What a change in the exploitation rate (ΔE) and in the size at first capture, as a share of "
            "the greatest length (ΔC), would do to the yield from each young fish.",
        ),
        (
            "Caution",
            "Recruitment is taken as constant, so a gain here can come with too few spawners. Check the F "
            "against what the stock can bear.",
        ),
    ]
    cards = [Card("", title, [("", words)]) for title, words in found[:12]]
    yield Section("Answer", [Card("", lead, about, "lead"), *cards])

    def grid(title: str, table: str, heads: dict[str, str], caption: str) -> list[Block]:
        rows = [row for row in scope.records(table) if row["distribution"] in scope.items][:MOST_ROWS]
        heads = {"distribution": "Distribution"} | heads
        return [*plain_grid(title, rows, heads, "distribution", caption=caption, name=table)]

    change = {"delta_e": "ΔE", "delta_c": "ΔC", "mean": "Mean change (%)"}
    heads = (
        {"criteria": "Criteria", "point": "Point"}
        | change
        | {"e": "E", "c": "C", "f": "F", "length_at_first_capture": "Length at first capture"}
    )
    caption = (
        "Best has the greatest mean gain. Lowest and highest are the ends of the region's ranges, and need "
        "not be acceptable themselves."
    )
    maps = [drawn[name] for name in ("acceptable_region", "isopleths_mean", "isopleths_p_positive") if name in drawn]
    yield Section("All changes", [*maps, *grid("Advice", "advice", heads, caption)])
    heads = change | {
        "sd": "SD (%)",
        "p05": "5th percentile (%)",
        "p95": "95th percentile (%)",
        "p_positive": "P(gain)",
        "p_infeasible": "P(infeasible)",
    }
    caption = "A draw is infeasible if the change takes E or C to 0 or 1, or beyond."
    spread = [drawn[name] for name in ("histogram", "narrowing") if name in drawn]
    yield Section("Chosen changes", [*grid("Change in yield per recruit", "chosen_changes", heads, caption), *spread])


def _catch_only(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    status, categories = scope.records("status"), scope.records("categories")
    worst = next(row for row in categories if row["category"] == "red")
    count = worst["species_count"]
    lead = f"{count:,} of {len(status):,} species screen{'s' * (count == 1)} as overfished and subject to overfishing."
    cards = [
        Card(
            f"{row['species_count']:,} species, {row['catch_share'] or 0:.0%} of the last year's catch",
            row["description"],
            [("", listed([one["species"] for one in status if one["category"] == row["category"]], 30) or "None.")],
            row["category"],
        )
        for row in categories[::-1]
    ]
    yield Section("Answer", [Card("", lead, [("Caution", CAUTION)], "lead"), *cards])

    estimates = {(row["species"], row["method"]): row for row in scope.records("alpha")}
    rows = [
        {"species": row["species"], "category": row["category"] or "none", "catch": row["catch"]}
        | {f"{key} {m}": estimates[row["species"], m][key] for key in ("score", "alpha", "msy") for m in "ABC"}
        for row in status[:MOST_ROWS]
    ]
    heads = {"species": "Species", "category": "Category", "catch": "Last catch (t)"}
    heads |= {
        f"{key} {m}": f"{words} {m}"
        for key, words in (("score", "Score"), ("alpha", "α"), ("msy", "MSY (t)"))
        for m in "ABC"
    }
    caption = (
        "A, B and C are three assumptions about today's stock. Each scores 4 (green), 3 (yellow), 2 "
        "(orange), 1 (red), or 0 where it has no solution; the category is their rounded mean. α is MSY "
        "over the largest catch."
    ) + f" The first {MOST_ROWS:,} species are listed." * (len(status) > MOST_ROWS)
    (grid,) = plain_grid("The estimates", rows, heads, "species", caption=caption, name="status")
    for line in grid.lines:
        line.cells[1] = text(line.cells[1].text, line.cells[1].text if line.cells[1].text in COLOURS else "")
    outside = scope.records("outside_msy")[:MOST_ROWS]
    names = {
        column: f"MSY {column[-1].upper()}" if column.startswith("msy_") else spoken(column)
        for column in scope.tables["outside_msy"].columns
    }
    yield Section("Species", [grid, *plain_grid("MSY beside outside estimates (t)", outside, names, "species")])
    yield Section("Status and catches", list(drawn.values()))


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
    caption = "A calibrated row was used to fit the inputs, so its agreement is not evidence."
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
    found = [name for name in ("tuning", "front") if name in scope.tables]
    words = "The result folder's scenario.yaml holds every input. In that folder, this gives the same numbers"
    words += ", without repeating the tuning or search:" if found else ":"
    inputs = [{"file": name, "hash": digest[:16]} for name, digest in record["inputs"].items()][:MOST_ROWS]
    return Section(
        "Rerun",
        [
            Text(words),
            Text(f"mse run scenario.yaml --out rerun{plugins}", "command"),
            Text(f"Seed {record['seed']}. Made with {versions}.", "caption"),
            *plain_grid("Input files", inputs, {"file": "File", "hash": "SHA-256 starts with"}, folded=True),
            Text(NOTICE, "caption"),
        ],
    )
