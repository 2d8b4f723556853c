"""The Stock Synthesis target of tools.fuzz: a Report.sso with a few of its lines or cells damaged."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hypothesis import strategies as st

from mse_cli.files.problems import InputError
from mse_cli.importers.description import Options
from mse_cli.importers.importer import import_assessments
from mse_cli.importers.ss3.sections import Sections

SMALL = Path(__file__).parent.parent / "tests/importers/small_assessment/Report.sso"
WORDS = ["", "\n", *["0", "-1", "1", "2", "3", "0.5", "1e30", "1e-300", "99999", "nan", "inf", "_", "x", "²", "#"]]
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
    whole = Sections(report).text.split("\n")
    line = st.sampled_from(range(len(whole)))
    rows, column = st.sampled_from([1, 1, 1, 4, 30]), st.integers(0, 99)
    damage = st.builds(Damage, st.sampled_from(KINDS), line, rows, column, st.sampled_from(WORDS), line)

    def attempt(damages: list[Damage], path: Path) -> None:
        lines = whole.copy()
        for each in damages:
            each.apply(lines)
        path.write_text("\n".join(lines), encoding="utf-8")
        with warnings.catch_warnings(action="error"), suppress(InputError):
            import_assessments("ss3", [path], None, Options())

    return st.lists(damage, min_size=1, max_size=3), attempt
