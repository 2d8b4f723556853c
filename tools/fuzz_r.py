"""The R target of tools.fuzz: a small saved object or .rdat file, with a few of its bytes damaged."""

import gzip
import struct
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from mse_cli.files.problems import InputError
from mse_cli.files.r_data.reader import read_r
from mse_cli.importers.at_age.asap import read_asap
from mse_cli.importers.at_age.description import AgeAssessment
from mse_cli.importers.at_age.flr import read_flr
from mse_cli.importers.at_age.sam import read_sam

TESTS = Path(__file__).parent.parent / "tests"
READERS: dict[str, Callable[[Path], object]] = {
    "files/r_files/version3.rds": read_r,
    "files/r_files/xz.RData": read_r,
    "files/r_files/dput.txt": read_r,
    "importers/at_age/small/stock.rds": read_flr,
    "importers/at_age/small/fit.rds": partial(read_sam, draws=3),
    "importers/at_age/small/asap.rdat": read_asap,
}
INTEGERS = [-(2**31), -2, -1, *range(27), *range(238, 256), 511, 526, 1026, 10**6, 2**31 - 1]
BINARY = [struct.pack(">i", number) for number in INTEGERS]
BINARY += [struct.pack(">d", number) for number in (0, -1, 1, 2, 0.5, 700, 1e-300, 1e300, np.inf, np.nan)]
TEXT = [word.encode() for word in [*"(),=:\"'`#\\-09é", "c(", "list(", "NULL", "NA", "e300", "e-300", "1:9", "Inf", ""]]
KINDS = ["overwrite"] * 8 + ["insert", "delete", "cut"]


@dataclass(frozen=True)
class Damage:
    """One change, at byte `at`."""

    kind: str
    at: int
    word: bytes

    def apply(self, data: bytes) -> bytes:
        rest = self.at if self.kind == "insert" else len(data) if self.kind == "cut" else self.at + len(self.word)
        return data[: self.at] + (self.word if self.kind in ("overwrite", "insert") else b"") + data[rest:]


Case = tuple[str, list[Damage]]


def target() -> tuple[st.SearchStrategy[Case], Callable[[Case, Path], None]]:
    stored = {name: (TESTS / name).read_bytes() for name in READERS}
    # Most damage to a compressed file only fails its checksum, so all but one are unpacked first.
    whole = {name: gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data for name, data in stored.items()}

    def cases(name: str) -> st.SearchStrategy[Case]:
        words = TEXT if name.endswith((".txt", ".rdat")) else BINARY
        damage = st.builds(Damage, *map(st.sampled_from, (KINDS, range(len(whole[name])), words)))
        return st.tuples(st.just(name), st.lists(damage, min_size=1, max_size=3))

    def attempt(case: Case, path: Path) -> None:
        name, damages = case
        data = whole[name]
        for each in damages:
            data = each.apply(data)
        path.write_bytes(data)
        with warnings.catch_warnings(action="error"), suppress(InputError):
            if isinstance(read := READERS[name](path), AgeAssessment):
                assert np.isfinite(read.tables.ssb() + read.tables.catch()).all()

    return st.one_of(*map(cases, READERS)), attempt
