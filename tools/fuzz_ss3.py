"""The Stock Synthesis target of tools.fuzz: a Report.sso or its covar.sso, with a few of its lines or cells damaged."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from hypothesis import strategies as st

from mse_cli.files.problems import InputError
from mse_cli.importers.description import Options
from mse_cli.importers.importer import import_assessments
from mse_cli.importers.ss3.report import Report
from mse_cli.importers.ss3.sections import Sections, companion

SMALL = Path(__file__).parent.parent / "tests/importers/small_assessment/Report.sso"
STRUCTURED = SMALL.parent.parent / "structured_assessment/Report.sso"  # with movement, discards, settlement and covar
WORDS = ["", "\n", *["0", "-1", "1", "2", "3", "0.5", "1e30", "1e-300", "99999", "nan", "inf", "_", "x", "²", "#"]]
HEADING = re.compile(r" *(?:[A-Z_]{5,}[A-Z(_\s]|Natural_Mortality|Biology_at_age|RECRUITMENT_DIST)")
COVAR = "COVAR_FOLLOWS "  # the two files are damaged as one text, with this line between them
KINDS = ["cell"] * 6 + ["rest of row"] * 2 + ["delete", "copy"]


@dataclass(frozen=True)
class Damage:
    """One change, to `rows` lines from line `at`."""

    kind: str
    at: int
    rows: int
    column: int
    word: str
    copied_from: int

    def apply(self, lines: list[str]) -> None:
        if self.kind == "delete":
            del lines[self.at : self.at + self.rows]
        elif self.kind == "copy":
            lines[self.at : self.at] = lines[self.copied_from : self.copied_from + self.rows]
        else:
            for row in range(self.at, min(len(lines), self.at + self.rows)):
                words = lines[row].split()
                column = self.column % max(len(words), 1)
                count = 1 if self.kind == "cell" else len(words) - column
                words[column : column + count] = [self.word] * count
                lines[row] = " ".join(words)


def target(report: Path) -> tuple[st.SearchStrategy[list[Damage]], Callable[[list[Damage], Path], None]]:
    covar = companion(report, "covar")
    whole = (Sections(report).text + (f"\n{COVAR}\n{covar}" if covar else "")).split("\n")
    # Each section is as likely as any other, so that a short one such as MOVEMENT is not lost among the long.
    starts = [number for number, text in enumerate(whole) if not number or HEADING.match(text)]
    line = st.one_of([st.integers(start, end - 1) for start, end in pairwise([*starts, len(whole)])])
    rows, column = st.sampled_from([1, 1, 1, 4, 30]), st.integers(0, 99)
    damage = st.builds(Damage, st.sampled_from(KINDS), line, rows, column, st.sampled_from(WORDS), line)

    last = Report(report).series.last_year
    options = [Options(), Options(), Options(from_year=last - 2), Options(allocation="catch"), Options(fold=True)]

    def attempt(damages: list[Damage], scratch: Path) -> None:
        lines = whole.copy()
        for each in damages:
            each.apply(lines)
        text, _, covar = "\n".join(lines).partition(f"\n{COVAR}\n")
        path = scratch.with_name("Report.sso")
        path.write_text(text, encoding="utf-8")
        path.with_name("covar.sso").write_text(covar, encoding="utf-8")
        with warnings.catch_warnings(action="error"), suppress(InputError):
            import_assessments("ss3", [path], None, options[damages[0].copied_from % len(options)])

    return st.lists(damage, min_size=1, max_size=3), attempt
