import csv
import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_cli.files.problems import InputError
from mse_cli.output.csv_files import csv_bytes, parse_csv, plain_table, text_columns
from mse_cli.output.results import Table

TEXT = st.text(st.characters(exclude_categories=["Cs"]), max_size=6) | st.sampled_from(
    ["1.10", "true", "=x", "'", "-1", "inf", "nan", "010"]
)
CELL = st.one_of(TEXT, st.floats(), st.integers(-(10**18), 10**18), st.booleans(), st.none())


def test_cells_are_written_plainly():
    rows = [
        ("a,b", np.int64(3), np.float64(0.1), np.True_),
        (np.str_("鲔"), 4, float("nan"), False),
        (None, None, np.float32(0.5), None),
    ]
    expected = 'name,n,x,ok\n"a,b",3,0.1,true\n鲔,4,,false\n,,0.5,\n'
    assert csv_bytes(Table(["name", "n", "x", "ok"], 1, rows)) == expected.encode()


def test_floats_are_written_as_repr_has_them():
    random = np.random.default_rng(1)
    numbers = (random.normal(size=20_000) * 10.0 ** random.integers(-8, 20, 20_000)).tolist()
    numbers += [0.0, -0.0, 1e-4, 1e15, 1e16, 5e-324, float("inf"), 100.0]
    lines = csv_bytes(Table(["x"], 0, [(x,) for x in numbers])).decode().split()
    assert lines[1:] == list(map(repr, numbers))


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@SUM(A1)", " =x", "\t=x", "＝x"])
def test_no_name_becomes_a_formula(name):
    header, row = csv.reader(io.StringIO(csv_bytes(Table([name, "x"], 1, [(name, -1.5)])).decode()))
    assert (header, row) == (["'" + name, "x"], ["'" + name, "-1.5"])


@given(st.lists(st.tuples(TEXT, st.floats() | st.none(), CELL), max_size=5))
def test_a_table_comes_back_as_typed(rows):
    table = Table(["=name", "1.10", "mixed"], 1, rows)
    back = parse_csv(csv_bytes(table).decode(), Path("t.csv"), 1, text_columns(table))
    assert repr(back) == repr(plain_table(table))


def test_a_cut_file_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"t.csv:3 .* 1 cells"):
        parse_csv("a,b\n1,2\n3", Path("t.csv"), 1, [])
