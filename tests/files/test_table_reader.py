import zipfile

import openpyxl
import pytest

from mse_cli.files import limits
from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table

CLEAN = "year,catch_t\n2001,1234.5\n2002,\n2003,0.25\n"
CATCH = [1234.5, None, 0.25]


@pytest.fixture
def table(tmp_path):
    def read(content, **options):
        (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "t.csv", **options)

    return read


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": "year;catch_t\n2001;1.234,5\n2002;NA\n2003;0,25",
    "thousands commas": 'year,catch_t\n2001,"1,234.5"\n2002,n/a\n2003,2.5E-1',
    "thousands spaces": "year;catch_t\n2001;1\u00a0234,5\n2002;...\n2003;0,25",
    "apostrophes": "year;catch_t\n2001;1'234.5\n2002;#N/A\n2003;.25",
    "full-width digits": CLEAN.replace("0.25", "０．２５"),
    "title": "Catch, in tonnes, by year\n\n" + CLEAN,
    "export details": "By,FAO,\nYear,all,\nyear,catch_t,flag\n2001,1234.5,E\n2002,,\n2003,0.25,",
    "comments": "# year, catch t\n" + CLEAN.replace("2002", "# revised\n2002"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "header case": CLEAN.replace("year,catch_t", '"YEAR ", Catch  T'),
    "units": CLEAN.replace("2001", "-,(t)\n2001"),
    "empty rows": CLEAN.replace("2002", "\n , \n2002") + ",\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "short row": CLEAN.replace("2002,", "2002"),
    "joined files": CLEAN.replace("2003", "year,catch_t\n2003"),
    "row names from R": '"","year","catch_t"\n"1",2001,1234.5\n"2",2002,NA\n"3",2003,0.25',
    "code page elsewhere": "year,catch_t,备注\n2001,1234.5,大眼\n2002,,\n2003,0.25,".encode("gbk"),
    "unused repeated column": "year,s,catch_t,s\n2001,,1234.5,\n2002,,,\n2003,,0.25,E",
}


@pytest.mark.parametrize("expect", [(), ("year", "catch_t")])
@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_read_as_the_clean_file(table, form, expect):
    read = table(FORMS[form], expect=expect)
    assert (read.numbers("year"), read.numbers("catch_t")) == ([2001, 2002, 2003], CATCH)


def test_one_column_and_spaces(table):
    assert table("catch t\n0,5\n1,25", expect=["catch_t"]).numbers("catch_t") == [0.5, 1.25]
    assert table("# year  catch\n2001   0.5\n", expect=["year", "catch"]).numbers("year") == [2001]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('a,x\n1,"1,234"', r't.csv:2 .*"x".* 1234 or 1.234.*`decimal`'),
        ("a;x\n1;1.234", r"t.csv:2 .*`decimal`"),
        ("a;x\n1;0,5\n2;0.5", r"t.csv:3 .*one mark"),
        ("a,x\n1,0,5", r"t.csv:2 .*3 cells"),
        ('a,x\n"b\nc",1\n\n2,about 5', r't.csv:5 .*"x" has "about 5"'),
        ("a,x\n1,inf", "not a number"),
        ("a,x\n1,1e999", "not a number"),
        ("a,x\n1,1_000", "not a number"),
        ("a,x\n1,12²", "not a number"),
        ("a,x\n1,#DIV/0!", "not a number"),
        ("a,x\n1,15%", "fraction"),
        ('a,x\n1,2\n"3,4\n5,6\n', r"t.csv:3 .*never closes"),
        ("x,X\n1,2", "both headed"),
        ("a,x\nb,1\nc,2\nTotal,3", r"t.csv:4 .*totals"),
        ("a,y\n1,2", 'no column "x"'),
        ("a,x\n", "no rows"),
        ("", "empty"),
        (b"\xd0\xcf\x11\xe0", "xlsx"),
        (b"PK\x03\x04", "damaged"),
    ],
)
def test_mistakes_name_the_place_and_the_cure(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content, expect=["x"]).numbers("x")


@pytest.mark.parametrize(
    ("content", "decimal", "first"),
    [
        ('a,x\n1,"1,234"', ".", 1234),
        ('a,x\n1,"1,234"', ",", 1.234),
        ("a;x\n1;1.234", ",", 1234),
        ("a,x\n1,1.234", None, 1.234),
        ("a;x\n1;1,234\n2;0,5", None, 1.234),
        ("a;x\n0,5;1,234", None, 1.234),
        ('a,x\n1,"1,234"\n2,"1,234,567"', None, 1234),
    ],
)
def test_the_decimal_mark_is_stated_or_shown(table, content, decimal, first):
    assert table(content, decimal=decimal).numbers("x")[0] == first


def test_a_code_page_is_never_guessed(table):
    content = "species,x\n大眼金枪鱼,1".encode("gbk")
    with pytest.raises(InputError, match=r"t.csv:2 .*`encoding`"):
        table(content).texts("species")
    assert table(content, encoding="gb18030").texts("species") == ["大眼金枪鱼"]
    with pytest.raises(InputError, match="`encoding`"):
        table("年份,x\n1,1".encode("gbk")).texts("年份")
    with pytest.raises(InputError, match="not an encoding"):
        table(content, encoding="chinese windows")


def test_names_have_one_spelling(table):
    assert table("s,x\n Thon  obe\u0300se ,1\nThon obèse,2").texts("s") == ["Thon obèse"] * 2


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook(tmp_path):
    rows = [["Catches"], [], ["Year", "catch_t"], [2001, 1.234], [2002, None], [2003, "0,25"]]
    path = workbook(tmp_path / "t.xlsx", notes=[["From FAO"]], data=rows, prices=[["usd"], [2]])
    for table in (read_table(path, expect=["year"]), read_table(path, sheet="Data")):
        assert (table.numbers("catch_t"), table.lines) == ([1.234, None, 0.25], [4, 5, 6])
    with pytest.raises(InputError, match=r"`sheet`.*data, prices"):
        read_table(path)
    with pytest.raises(InputError, match='Did you mean "data"'):
        read_table(path, sheet="dta")
    with pytest.raises(InputError, match="formula in A2"):
        read_table(workbook(tmp_path / "f.xlsx", data=[["x"], ["=1+1"]]))


def test_limits(tmp_path, table, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100_000)
    monkeypatch.setattr(limits, "TABLE_ROWS", 2)
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 200_000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="limit of 2 rows"):
        table(CLEAN)
