"""Each place that takes a table, with the table as spreadsheets save it."""

import openpyxl
import pytest
from scenarios import load, small

from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table

COLUMNS = {"Year": range(2001, 2007), "Age": range(1, 7), "Value": [0.5, 1.125, 2.25, 1310.5, 1400.0, 1502.75]}
ROWS = [list(COLUMNS), *map(list, zip(*COLUMNS.values(), strict=True))]
VALUES = COLUMNS["Value"]


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def in_german(cell):
    return f"{cell:,}".removesuffix(".0").translate(str.maketrans(",.", ".,")) if isinstance(cell, float) else cell


def text(rows, separator):
    return "".join(separator.join(map(str, row)) + "\r\n" for row in rows)


GERMAN = [list(map(in_german, row)) for row in ROWS]
FORMS = {
    "UTF-16 with tabs": lambda path: path.write_bytes(text(ROWS, "\t").encode("utf-16")),
    "a title and decimal commas": lambda path: path.write_bytes(text([["Bestand"], [], *GERMAN], ";").encode()),
    "xlsx": lambda path: workbook(path, ROWS),
    "xlsx with numbers as text": lambda path: workbook(path, GERMAN),
}
USES = {
    "stock.weight": ({"column": "value"}, VALUES),
    "history": ({"catch": "value"}, [{"year": y, "catch": v} for y, _, v in ROWS[1:]]),
    "data.catch": ({"column": "value"}, {y: v for y, _, v in ROWS[1:]}),
    "draws": ({"columns": {"stock.recruitment.r0": "value"}}, {"values": {"stock.recruitment.r0": VALUES}}),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("key", USES)
def test_a_table_gives_the_values_written_out(tmp_path, key, form):
    FORMS[form](path := tmp_path / "table")
    keys, written_out = USES[key]
    assert load(small({key: {"file": str(path)} | keys})).resolved() == load(small({key: written_out})).resolved()


def test_a_point_in_a_workbook_is_in_doubt_only_in_text(tmp_path):
    path = workbook(tmp_path / "book.xlsx", [["catch", "tac", "index"], ["1.290,5", "1.400", 1.405]])
    with pytest.raises(InputError, match=r"could be 1\.400 or 1400"):
        read_table(path).numbers("tac")
    assert read_table(path, decimal=",").numbers("tac") == [1400]
    assert read_table(path).numbers("index") == read_table(path, decimal=",").numbers("index") == [1.405]
