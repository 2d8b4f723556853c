"""R's files. Those in r_files were written by R, from make.R there."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mse_cli.files.problems import InputError
from mse_cli.files.r_data import limits
from mse_cli.files.r_data.reader import find_object, read_r

FILES = Path(__file__).parent / "r_files"
BINARY = ["version2.rds", "version3.rds", "native.rds", "gzip.RData", "bzip2.RData", "xz.RData"]


def everything(name):
    whole = read_r(FILES / name)
    return whole["everything"] if name.endswith(".RData") else whole


def saved(*integers):
    return b"X\n" + struct.pack(f">{len(integers) + 3}i", 2, 0, 0, *integers)


@pytest.fixture
def read(tmp_path):
    def run(data):
        (tmp_path / "input").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_r(tmp_path / "input")

    return run


@pytest.mark.parametrize("name", [*BINARY, "dput.txt"])
def test_every_format_gives_the_values_that_r_saved(name):
    value = everything(name)
    assert_array_equal(value["doubles"].numbers() * 1, [1.5, np.nan, -np.inf, 1e-300])
    assert_array_equal(value["integers"].numbers(), [3, np.nan])
    assert_array_equal(value["flags"].numbers(), [1, 0, np.nan])
    assert value["text"].value.data == ['a "b"', None]
    assert value["sequence"].integers() == [5, 4, 3, 2, 1]
    assert value.get("nothing") is None
    assert value["empty"].integers() == []
    assert value["matrix"].array(2).tolist() == [[0.5, 1.5, 2.5], [1, 2, 3]]
    assert (value["matrix"].dimnames(0), value["matrix"].dimnames(1)) == (["x", "y"], [])
    assert value["odd name"]["1"].number() == 1
    assert value["odd name"]["b"].value.labels("names") == ["k"]


@pytest.mark.parametrize("name", BINARY)
def test_code_is_stepped_over_and_compact_vectors_are_written_out(name):
    value = everything(name)
    code = ["compiled", "closure", "builtin", "special", "formula", "environment", "again", "namespace", "pointer"]
    assert {value[key].value.kind for key in code} == {"other"}
    assert (value["box"].value.labels("class"), value["box"]["size"].number()) == (["Box"], 7)
    assert value["deferred"].texts() == ["2001", "2002", "2003"]
    assert (value["wrapped"].integers(), value["wrapped"].value.labels("names")) == ([1, 2], ["a", "b"])
    assert value["sorted"].integers() == [1, 2, 3]
    assert value["real_sequence"].integers() == [1, 2, 3, 4]
    assert value["accents"].texts() == ["café", "鱈"]


def test_text_as_admb_writes_it_on_windows(read):
    text = "### a comment\r\nstructure(c(\r\n1.5e+003, -1.#IND00e+000, nan, 2),\r\n.Dim = c(2,2), .Names = NULL)"
    for data in (text.encode(), text.encode("utf-16"), gzip.compress(text.encode())):
        assert_array_equal(read(data).array(2), [[1500, np.nan], [np.nan, 2]])


def test_a_file_cut_anywhere_is_refused(read):
    for name in ("version3.rds", "gzip.RData", "bzip2.RData", "xz.RData", "dput.txt"):
        data = (FILES / name).read_bytes().rstrip(b"\n")
        for end in range(0, len(data), len(data) // 40):
            with pytest.raises(InputError, match="input"):
                read(data[:end])


REFUSED = {
    "ends too soon": saved(14, 2**31 - 1),
    "refers to an object that is not there": saved(255 + (7 << 8)),
    "no object of type 99": saved(99),
    "version 4": b"X\n" + struct.pack(">3i", 4, 0, 0),
    "objects are nested deeper": saved(*[19, 1] * 5000, 254),
    "nested deeper than the limit of 200. Save": saved(21, 0, *[254, 1, 21] * 5000),
    "values are nested deeper": "list(" * 5000,
    "limit of 2,000,000 values": "1:1e12",
    "2,000,000 objects and strings": saved(19, 2_000_001) + bytes(2_000_001),
    "ascii = TRUE": "RDA3\nA\n3\n",
    "zstd": b"\x28\xb5\x2f\xfd0000",
    "git lfs pull": "version https://git-lfs.github.com/spec/v1\n",
    "input:2  'system' is not expected": 'list(a = 1,\nb = system("ls"))',
    "only numbers or only strings": 'c(1, "a")',
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_by_name(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_a_small_file_cannot_unpack_beyond_the_limit(read, monkeypatch):
    sequence = (FILES / "version3.rds").read_bytes()
    longer = sequence.replace(struct.pack(">3d", 5, 5, -1), struct.pack(">3d", 1e12, 5, -1))
    with pytest.raises(InputError, match="sequences are larger than the limit of 500 MB"):
        read(longer)
    monkeypatch.setattr(limits, "BYTES", 2_000_000)
    with pytest.raises(InputError, match="Unpacked, the file is larger than the limit of 2 MB"):
        read(gzip.compress(saved(14, 10**6) + bytes(8 * 10**6)))


def test_an_object_is_found_by_any_part_of_its_route_that_is_enough(read):
    whole = read("list(cod = 1, old = list(cod = 2, sole = 3, 4), runs = list(best = list(x = 5)))")

    def find(name):
        return find_object(whole, lambda part: part.value.kind == "numbers", "number", name).number()

    assert [find(name) for name in ("cod", "old$cod", 'old[["sole"]]', "sole", "old[[3]]", "best")] == [
        1,
        2,
        3,
        3,
        4,
        5,
    ]
    with pytest.raises(InputError, match=r"Choose one with --object: old\$cod, old\$sole, old\$3\."):
        find("old")
    with pytest.raises(InputError, match=r'no number named "codd". Did you mean "cod"'):
        find("codd")
