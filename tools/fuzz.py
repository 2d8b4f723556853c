"""Fuzz the parsers that we wrote: python -m tools.fuzz [TARGET ...] [--examples N] [--report Report.sso]

A parser may accept its input or refuse it. Any other exception, or a slow answer, is a finding:
hypothesis shrinks it and prints it. Keep each finding as a test. To add a parser, add it to `targets`.
"""

import argparse
import math
import tempfile
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mse_cli.files.problems import InputError, Mistake, Place
from mse_cli.files.table_reader import read_table
from mse_cli.files.text import decode
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.scenario.columns import keyed_column
from mse_cli.scenario.threshold import parse_threshold

from . import fuzz_r, fuzz_ss3

NUMBERS = [
    "0",
    "1",
    "0.5",
    "0,5",
    "1,234",
    "1.234",
    "1e6",
    "1e999",
    "-",
    ".",
    "010",
    "inf",
    "nan",
    "１",
    "9" * 400,
]
TABLE = [
    *',;\t|"# \n\n\n\r\x00\uffff',
    "year",
    "catch",
    "sep=",
    "NA",
    "Total",
    "Mean",
    "data",
    "X1",
    "4+",
    "-999",
    "(t)",
    '\n"1" ',
    "é",
    "\nyear,catch\n",
    "\n1,2\n",
]
YAML = [
    *"[]{},:#'\"\\|>?!%\t\n\n：，“”\u00a0\x85",
    ": ",
    ", ",
    "- ",
    "\n  ",
    "\na: ",
    "\nb: ",
    "&x ",
    "*x ",
    "<<: ",
    "---",
]
THRESHOLD = [" ", "*", " * ", "+", "e", "ssb0", "f_msy", "f_spr", "35", "strategy.", "f", "%"]


def spliced(pieces: list[str]) -> st.SearchStrategy[str]:
    """Text made mostly of the pieces that mean something to the parser."""
    meaningful = st.sampled_from([*pieces, *NUMBERS])
    piece = st.integers(0, 19).flatmap(lambda n: st.text(max_size=3) if n == 19 else meaningful)
    return st.lists(piece, max_size=40).map("".join)


def saved(text: st.SearchStrategy[str]) -> st.SearchStrategy[bytes]:
    """The text in one of the encodings that people use."""
    encodings = st.sampled_from(["utf-8"] * 6 + ["utf-16", "utf-16-be", "cp1252", "gbk"])
    return st.builds(str.encode, text, encodings, st.just("replace"))


def table(data: bytes, path: Path) -> None:
    path.write_bytes(data)
    for expect in ((), ("year", "catch")):
        with suppress(InputError):
            read = read_table(path, expect=expect)
            assert {len(row) for row in read.rows} == {len(read.columns)}
            with suppress(InputError):
                keyed_column(read, "year", "catch")
            for column in read.columns:
                with suppress(InputError):
                    assert all(number is None or math.isfinite(number) for number in read.numbers(column))


def document(data: bytes, path: Path) -> None:
    origin = Place(str(path), 1)
    try:
        value = parse_yaml(decode(data, path), origin)
    except InputError:
        return
    assert parse_yaml(dump_yaml({"value": value}), origin) == {"value": value}


def threshold(text: str, path: Path) -> None:
    try:
        value = parse_threshold(text, own=True)
    except Mistake:
        return
    assert parse_threshold(str(value), own=True) == value


# The inputs, and a function that tries one. It is given the path of a scratch file.
Target = tuple[st.SearchStrategy[Any], Callable[[Any, Path], None]]


def targets(report: Path) -> dict[str, Target]:
    return {
        "table": (saved(spliced(TABLE)), table),
        "yaml": (saved(spliced(YAML)), document),
        "threshold": (spliced(THRESHOLD), threshold),
        "ss3": fuzz_ss3.target(report),
        "ss3-structure": fuzz_ss3.target(fuzz_ss3.STRUCTURED),
        "r": fuzz_r.target(),
    }


def fuzz(target: Target, examples: int, scratch: Path) -> None:
    inputs, attempt = target

    @settings(
        max_examples=examples,
        deadline=timedelta(seconds=2),
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(inputs)
    def run(value: Any) -> None:
        attempt(value, scratch)

    run()


def main() -> None:
    parser = argparse.ArgumentParser(description="Fuzz the parsers.")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="a parser's name; all of them by default")
    parser.add_argument("--examples", type=int, default=5000, help="inputs for each target")
    parser.add_argument("--report", type=Path, default=fuzz_ss3.SMALL, help="the Report.sso that `ss3` damages")
    arguments = parser.parse_args()
    known = targets(arguments.report)
    if unknown := set(arguments.targets) - set(known):
        parser.error(f"unknown target: {', '.join(unknown)}. Choose from {', '.join(known)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.targets or known:
            fuzz(known[name], arguments.examples, Path(folder, "input"))
            print(f"{name}: nothing found in {arguments.examples:,} inputs")


if __name__ == "__main__":
    main()
