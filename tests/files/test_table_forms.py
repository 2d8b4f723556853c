"""A table gives the same values in every form that R, pandas and Excel write, or is refused by cause."""

import csv
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table
from mse_cli.scenario.columns import keyed_column

FROM_R = sorted((Path(__file__).parent / "from_r").glob("*.txt"))
WEIGHTS = [0.5, 1.125, 2.6, 1380.25]


def series(path, key, name, **options):
    found = keyed_column(read_table(path, expect=[key, name], **options), key, name)
    return {label: value for label, (value, _) in found.items() if value is not None}


@pytest.mark.parametrize("path", FROM_R, ids=lambda path: path.stem)
def test_the_files_that_r_wrote(path):
    if not path.name.startswith("year"):
        assert series(path, "age", "weight") == dict(enumerate(WEIGHTS, start=1))
    if not path.name.startswith("age"):
        assert series(path, "year", "weight") == dict(enumerate(WEIGHTS, start=2021))
        assert series(path, "year", "tac") == {2022: 950, 2024: 1400}
    if not path.name.startswith(("age", "year")):
        assert sorted(read_table(path).numbers("weight")) == WEIGHTS
        assert read_table(path).find("blank") is None


def shaped(rng, years, columns):
    shape = rng.choice(["columns", "columns", "long", "transposed"])
    if shape == "long":
        rows = [[year, value, name] for name in columns for year, value in zip(years, columns[name], strict=True)]
        return [["year", *rng.choice([("data", "qname"), ("value", "variable")])], *rows]
    if shape == "transposed":
        prefix = rng.choice(["", "X"])
        return [["name", *(f"{prefix}{year}" for year in years)], *([name, *columns[name]] for name in columns)]
    return [["year", *columns], *map(list, zip(years, *columns.values(), strict=True))]


def save(rng, rows, path):
    """Save as one of the programs would, with its options drawn at random. Gives the decimal mark."""
    program = rng.choice(["write.table", "write.table", "to_csv", "to_csv", "Excel", "xlsx"])
    if program != "Excel" and rng.random() < 0.6:
        is_r = program == "write.table"
        corner = [] if is_r and rng.random() < 0.7 else [""]
        rows = [corner + rows[0], *([str(i), *row] for i, row in enumerate(rows[1:], start=is_r))]
    if program == "xlsx":
        book, margin = openpyxl.Workbook(), rng.randrange(3)
        for row in [["Survey"], []] * rng.randrange(2) + rows:
            book.active.append([None] * margin + row)
        book.save(path)
        return "."
    separator = rng.choice(",;\t" if program == "Excel" else ",;\t |")
    mark = "." if separator == "," else rng.choice(".,")
    missing = rng.choice(["", "NA"] if program != "Excel" else ["", "#N/A"])
    quote = '"' * (program == "write.table" and rng.random() < 0.7)

    def text(cell):
        if isinstance(cell, float):
            number = f"{cell:,}" if program == "Excel" else str(cell)
            number = number if program == "to_csv" else number.removesuffix(".0")
            return number.translate(str.maketrans(".,", ",.")) if mark == "," else number
        return missing if cell is None else f"{quote}{cell}{quote}" if isinstance(cell, str) else str(cell)

    cells = [list(map(text, row)) for row in rows]
    if program == "Excel":
        csv.writer(stream := io.StringIO(), delimiter=separator).writerows(cells)
        path.write_bytes(stream.getvalue().encode("utf-16" if separator == "\t" else "utf-8-sig"))
    else:
        path.write_text("".join(separator.join(row) + "\n" for row in cells))
    return mark


def test_every_form_gives_the_same_values_or_is_refused_by_cause(tmp_path):
    path, read, cases = tmp_path / "table", 0, 420
    for seed in range(cases):
        rng = random.Random(seed)
        years = range(first := rng.randrange(1950, 2020), first + rng.randrange(3, 9))
        columns = {
            "catch": [round(rng.uniform(100, 3000), rng.choice([0, 1])) for _ in years],
            "cpue": [round(rng.uniform(0.1, 3), 2) if rng.random() < 0.8 or y == first else None for y in years],
            "tac": [1400.5 if rng.random() < 0.2 else None for _ in years],
        }
        mark = save(rng, shaped(rng, years, columns), path)
        for name in ("catch", "cpue"):
            try:
                found = series(path, "year", name)
                read += 1
            except InputError as error:
                if "row.names = FALSE" in str(error):
                    continue
                assert "`decimal`" in str(error), (seed, path.read_bytes())
                found = series(path, "year", name, decimal=mark)
            expected = {year: value for year, value in zip(years, columns[name], strict=True) if value is not None}
            assert found == expected, (seed, path.read_bytes())
    assert read > 0.97 * 2 * cases


@pytest.fixture
def table(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_text(text)
        return read_table(tmp_path / "t.csv", **options)

    return read


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,x\n1,0,5\n2,1,4\n3,2,6", "3 cells.*quotation marks"),
        ("year,x\n2001,1,200.5\n2002,1,300.5", "3 cells"),
        ("year\tx\n2001\t950\n2002\t1.200\n2003\t1.350", "1.200 or 1200.*`decimal`"),
        ("year,x\n2001,950\n2002,1.234\n2003,1.357", "`decimal`"),
        ("year   x   y\n2001   1   2\n2002       3", "t.csv:3 .*Write NA"),
        ("name,x\na,1\nb,2\nMean,1.5", "t.csv:4 .*Remove the row"),
    ],
)
def test_two_readings_are_refused(table, text, cause):
    with pytest.raises(InputError, match=cause):
        table(text, expect=["year", "x"]).numbers("x")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("year,x\n2001,1\n2002,3\nTotal,4", 't.csv:4  The row marked "Total"'),
        ("year,x\n2001,1\n2002,3\nMean,2\nSD,1.4", 't.csv:4  The row marked "Mean"'),
        ("year,x,\n2001,1,\n2002,3,7", "t.csv:3  The numbers to the right of column 2"),
        ("In thousands of tonnes\nyear,x\n2001,1\n2002,3", 't.csv:1  The title says "thousands"'),
        ("year,x\n1999,5\n\nyear,x,y\n2001,1,0\n2002,3,0", "t.csv:2  These numbers are above the header"),
    ],
)
def test_what_is_left_unread_is_named(table, text, named):
    read = table(text, expect=["year", "x"])
    assert read.numbers("x") == [1, 3] and named in "\n".join(map(str, read.warnings))


def test_a_name_such_as_mean_may_be_data(table):
    assert table("rule,x\nlow,1\nhigh,2\nmean,7").numbers("x") == [1, 2, 7]
    assert table("year,x,source\n2001,1,\n2002,2,\n2003,7,mean").numbers("x") == [1, 2, 7]


def test_reading_stops_at_the_most_rows(table):
    with pytest.raises(InputError, match=r"t.csv  .*limit of 300 rows"):
        table("x\n" + "1\n" * 301 + '"never closed', most_rows=300)
    assert len(table("x\n" + "1\n\n" * 300, most_rows=300).rows) == 300


@pytest.mark.parametrize(("stored", "flag", "value"), [("0", "1", None), ("", "0", None), ("0", "0", 0), ("2", "1", 2)])
def test_a_formula_needs_a_calculated_value_only_on_the_sheet_that_is_read(tmp_path, stored, flag, value):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, [["x"], [5]]), (book.create_sheet("sums"), [["y"], ["=A9"]])):
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path := tmp_path / "t.xlsx", "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode().replace('fullCalcOnLoad="1"', f'fullCalcOnLoad="{flag}"')
            new.writestr(name, xml.replace("<v />", "<v></v>").replace("<v></v>", f"<v>{stored}</v>"))
    assert read_table(path, expect=["x"]).numbers("x") == [5]
    if value is None:
        with pytest.raises(InputError, match='formula in A2 of the sheet "sums"'):
            read_table(path, expect=["y"])
    else:
        assert read_table(path, expect=["y"]).numbers("y") == [value]
