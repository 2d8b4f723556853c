"""The report of a yield-per-recruit study."""

from collections.abc import Iterator

from mse_cli.output.figures.figure import Figure
from mse_cli.output.figures.scope import Scope
from mse_cli.output.names import listed
from mse_cli.output.presentation import Presentation
from mse_cli.output.report.blocks import MOST_ROWS, Block, Card, Section, plain_grid

from .figures import yield_figures
from .headline import headline


class YieldScope(Scope):
    title = "Yield per recruit under uncertainty"
    table, column, plural = "acceptable_region", "distribution", "distributions"

    @property
    def facts(self) -> list[str]:
        return [f"{self.saved.scenario['replicates']:,} draws"]


def _sections(scope: Scope, drawn: dict[str, Figure]) -> Iterator[Section]:
    found = [(title, part) for title, part in headline(scope.tables) if isinstance(part, str)]
    regions = scope.records("acceptable_region", criteria="main")
    met = [row["distribution"] for row in regions if row["cells"]]
    lead = "Some changes meet the criteria" if met else "No change meets the criteria"
    lead += f", but only with the {listed(met, 4)} inputs." if 0 < len(met) < len(regions) else "."
    about = [
        (
            "The question",
            "The effect on yield per recruit of a change in the exploitation rate (ΔE) and in the size at first "
            "capture (ΔC). That size is a fraction of the greatest length.",
        ),
        (
            "Caution",
            "Recruitment is taken as constant, so a gain here can come with too few spawners. Check that the stock "
            "can sustain this F.",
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


PRESENTATION = Presentation(YieldScope, yield_figures, _sections)
