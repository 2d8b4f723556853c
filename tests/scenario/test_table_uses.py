"""Each place that takes a table, with the table as spreadsheets save it."""

import openpyxl
import pytest
from scenarios import load, small, write

import mse_cli
from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table
from mse_cli.scenario import table_source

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


@pytest.fixture
def using(tmp_path):
    """Load the small stock, of ages 1 to 6, with this text as the table of a key."""

    def read(key, text, changes=None, **source):
        source = {"file": str(write(text, tmp_path, "t.csv"))} | (source or {"column": "x"})
        changes = (changes or {}) | {key: source}
        scenario = load(small({"stock.initial": {}} | changes if "initial" in key else changes))
        return scenario.resolved(), "\n".join(problem.message for problem in scenario.context.warnings)

    return read


def at_age(header, ages):
    return f"{header},x\n" + "".join(f"{age},{10 * position}\n" for position, age in enumerate(ages, start=1))


TENS = [10, 20, 30, 40, 50, 60]


@pytest.mark.parametrize("header", ["Age (years)", "age_yr", "Age.years.", "AgeClass", "ages"])
def test_the_column_of_ages_is_known_by_its_usual_headers(using, header):
    assert using("stock.weight", at_age(header, [6, 5, 4, 3, 2, 1]))[0]["stock"]["weight"] == TENS[::-1]
    with pytest.raises(InputError, match="no row for age 6"):
        using("stock.weight", at_age(header, range(6)))


def test_rows_are_taken_in_order_only_if_nothing_says_otherwise(using):
    assert using("stock.weight", at_age("", range(6)))[0]["stock"]["weight"] == TENS
    with pytest.raises(InputError, match=r'"Alter" could be the ages 0 to 5.*`by`'):
        using("stock.weight", at_age("Alter", range(6)))
    with pytest.raises(InputError, match="row names could be the ages 0 to 5"):
        using("stock.weight", at_age("", [f'"{age}"' for age in range(6)]))
    resolved, said = using("stock.weight", at_age("Alter", range(7)), column="x", by="alter")
    assert resolved["stock"]["weight"] == [*TENS[1:], 70] and "left out, since the stock has ages 1 to 6: 0" in said


def test_older_fish_join_the_plus_group_and_other_older_values_are_named(using):
    table = at_age("age", [*range(1, 8), "8+"])
    resolved, said = using("stock.initial.numbers", table)
    assert resolved["stock"]["initial"]["numbers"] == [*TENS[:5], 60 + 70 + 80] and "plus group" in said
    by_sex = {"stock.sexes": 2, "stock.initial.numbers.male": 5}
    assert using("stock.initial.numbers.female", table, by_sex)[0]["stock"]["initial"]["numbers"]["female"][-1] == 210
    resolved, said = using("stock.initial.numbers", table, {"stock.ages.plus_group": False})
    assert resolved["stock"]["initial"]["numbers"] == TENS and ": 7, 8." in said
    resolved, said = using("stock.weight", table)
    assert resolved["stock"]["weight"] == TENS and ": 7, 8." in said
    with pytest.raises(InputError, match="Only the oldest age"):
        using("stock.weight", at_age("age", [1, 2, 3, 4, "5+", 6]))


def test_one_slot_of_an_flr_stock(using):
    slots = [("m", age, 0.2) for age in range(1, 7)] + [("stock.wt", age, 10 * age) for age in range(1, 7)]
    table = "slot,age,year,iter,data,units\n" + "".join(f"{s},{age},2020,1,{x},g\n" for s, age, x in slots)
    resolved, said = using("stock.weight", table, column="stock.wt")
    assert resolved["stock"]["weight"] == TENS and 'is in "g", where kg' in said
    with pytest.raises(InputError, match=r"t.csv:14  The age 1 is repeated. The rows differ in year"):
        using("stock.weight", table + "stock.wt,1,2021,1,9,g\n", column="stock.wt")


def test_codes_for_missing_values_and_other_units_are_named(using):
    resolved, said = using("data.catch", "year,x\n,(kt)\n1998,5\n1999,-999\n2000,-99.0")
    assert resolved["data"]["catch"] == {1998: 5} and "-999 in 1999, -99 in 2000" in said and '"kt"' in said
    assert 'is in "kg"' in using("history", "year,Landed (kg)\n2001,5", catch="Landed (kg)")[1]
    assert not using("history", "year,Landed (t)\n2001,5", catch="Landed (t)")[1]
    with pytest.raises(InputError, match="write NA"):
        using("data.catch", "year,x\n1998,-1")


def test_a_blank_column_is_an_absent_one(using):
    assert using("stock.weight", at_age("age", ["NA"] * 6))[0]["stock"]["weight"] == TENS
    assert using("data.catch", "year,x,x\n2000,,5")[0]["data"]["catch"] == {2000: 5}
    for table in ("year,x\n2001,\n2002,NA", "year,y\n2001,5"):
        with pytest.raises(InputError, match='column "x"'):
            using("history", table, catch="x")


def test_a_file_is_parsed_once_and_check_shows_what_each_column_became(tmp_path, monkeypatch, mse):
    parsed = []
    monkeypatch.setattr(table_source, "read_table", lambda *a, **k: parsed.append(a) or read_table(*a, **k))
    write("Ages,kg,sel\n" + "".join(f"{age},{age},1\n" for age in range(1, 7)), tmp_path, "t.csv")
    columns = {"stock.weight": "kg", "fleets.trawl.selectivity": "sel"}
    document = small({key: {"file": "t.csv", "column": name} for key, name in columns.items()})
    document["operating_models"] = [{"name": "a"}, {"name": "b", "max_f": 2}]
    shown = [line.split() for line in mse("check", write(document, tmp_path)).stdout.splitlines()]
    assert len(parsed) == 1
    assert all(["t.csv", name, key] in shown for key, name in columns.items())
    assert ["t.csv", "Ages", "stock.weight", "(age)"] in shown


def test_a_pair_of_ages_needs_no_space_and_a_set_of_statistics_no_list():
    short = load(small(), {"f_ages": "[2,6]", "statistics": "iotc"})
    assert short.resolved() == load(small(f_ages=[2, 6], statistics=["iotc"])).resolved()
    with pytest.raises(InputError, match=r"between values \(2, 6\)"):
        load(small(), {"strategies.steady.f": "[2,6]"})


@pytest.mark.parametrize(
    "text",
    [
        "year;n;40;42,5;45\n2000;50;1;2,5;3\n2001;50;4;5;6\n",
        '"X.1","X","year","n","X40.cm","X42.5.cm","X45.cm"\n1,1,2000,50,1,2.5,3\n2,2,2001,50,4,5,6\n',
        "X1,year,n,40,42.5,45\n1,2000,50,1,2.5,3\n2,2001,50,4,5,6\n",
    ],
)
def test_length_bins_survive_decimal_commas_and_row_names(tmp_path, text):
    (tmp_path / "lengths.csv").write_text(text)
    growth = {"stock.length": {"curve": "von_bertalanffy", "l_infinity": 50, "k": 0.35}, "stock.length_cv": 0.1}
    scenario = small(growth | {"data.lengths.trawl.observed": {"file": "lengths.csv"}})
    lengths = mse_cli.load(write(scenario, tmp_path)).operating_models[0].data.lengths["trawl"]
    assert (lengths.bins, lengths.observed) == ([40, 42.5, 45], {2000: [1, 2.5, 3], 2001: [4, 5, 6]})
