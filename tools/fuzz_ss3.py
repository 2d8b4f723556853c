"""Damage a Report.sso at random, and list the imports that end in anything but a scenario or an InputError.

python tools/fuzz_ss3.py [REPORT] [--seconds 60] [--seed 1]
"""

import argparse
import random
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from mse_cli.config.problems import InputError
from mse_cli.importers.ss3.importer import import_reports
from mse_cli.importers.ss3.sections import Sections

SMALL = Path(__file__).parent.parent / "tests/importers/small_assessment/Report.sso"
WORDS = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "3",
    "0.5",
    "1e30",
    "1e-300",
    "99999",
    "nan",
    "inf",
    "_",
    "x",
    "²",
    "#",
    "\n",
]


def damaged(lines: list[str], chance: random.Random) -> str:
    lines = lines.copy()
    for _ in range(chance.randint(1, 3)):
        at, word, how = chance.randrange(len(lines)), chance.choice(WORDS), chance.random()
        column = chance.randrange(len(lines[at].split()) or 1)
        if how < 0.1:
            del lines[at : at + chance.choice([1, 5, 30])]
        elif how < 0.2:
            lines.insert(at, chance.choice(lines))
        else:  # a cell, the rest of its row, or its column
            for row in range(at, min(len(lines), at + (chance.choice([4, 30]) if how > 0.8 else 1))):
                words = lines[row].split()
                count = len(words) - column if how < 0.4 else 1
                lines[row] = " ".join([*words[:column], *[word] * count, *words[column + count :]])
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", nargs="?", type=Path, default=SMALL)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    lines, chance = Sections(options.report).text.split("\n"), random.Random(options.seed)
    folder, outcomes = Path(tempfile.mkdtemp(prefix="fuzz_ss3_")), Counter[str]()
    warnings.simplefilter("error")
    end = time.monotonic() + options.seconds
    while time.monotonic() < end:
        case = folder / "case.sso"
        case.write_text(damaged(lines, chance), encoding="utf-8")
        try:
            import_reports([case], [1.0])
            outcomes["imported"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            crash = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            outcomes[crash] += 1
            case.replace(folder / f"{crash}.sso")
    print(dict(outcomes), f"Crashing inputs are in {folder}.", sep="\n")
    return int(bool(outcomes.keys() - {"imported", "refused"}))


if __name__ == "__main__":
    raise SystemExit(main())
