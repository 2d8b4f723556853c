import numpy as np
import pytest

from mse_cli.files import lowestoft
from mse_cli.files.lowestoft import read_lowestoft
from mse_cli.files.problems import InputError

CATCH = "Catch in numbers\n1 2\n2001 2003\n1 2\n1\n10 20\n30 NA\n5e1 -1\n"
SURVEYS = (
    "Surveys\n666\nSpring trawl\n2002 2003\n1 1 0.25 0.5\n1 2\n2 8 4\n1 -1 3\nEggs\n2003 2003\n1 1 0 0\n-1 -1\n1 7\n"
)


def read(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.dat").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_lowestoft(folder)


def test_each_layout_and_the_line_of_each_year(tmp_path):
    head = "Title\n1 {}\n2001 2003\n1 2\n".format
    files = {"nm": head(2) + "2\n0.4 0.2\n", "pf": head(2) + "3\n0.5\n", "odd": head(1) + "5\n7\n8\n9\n"}
    found = read(tmp_path, cn=CATCH, notes="Ask about\nthe 2003 catch.\n", **files)
    catch = found.tables["catch_numbers"]
    np.testing.assert_array_equal(catch.values, [[10, 20], [30, np.nan], [50, np.nan]])
    assert (catch.years, catch.ages, [place.line for place in catch.places]) == (
        range(2001, 2004),
        range(1, 3),
        [6, 7, 8],
    )
    assert found.tables["natural_mortality"].values.tolist() == [[0.4, 0.2]] * 3
    assert found.tables["f_before_spawning"].values.tolist() == [[0.5, 0.5]] * 3
    assert found.tables["landings"].values.tolist() == [[7], [8], [9]]
    assert found.skipped == ["notes.dat"]


def test_surveys_are_divided_by_effort(tmp_path):
    trawl, eggs = read(tmp_path, cn=CATCH, tuning=SURVEYS).surveys.values()
    np.testing.assert_array_equal(trawl.values, [[4, 2], [np.nan, 3]])
    assert (trawl.time, trawl.years, eggs.ages, eggs.values.tolist()) == (0.375, range(2002, 2004), range(0), [[7]])


@pytest.mark.parametrize(
    "text",
    [
        CATCH.replace("\n", " \t\r\n").replace(" ", "\t").encode("utf-16"),
        CATCH.replace("\n", " # a note\n\n"),
        CATCH.replace("Catch in numbers", ""),
        CATCH.replace("Catch in numbers", "Fångst").encode("cp1252"),
    ],
)
def test_files_as_people_save_them(tmp_path, text):
    assert read(tmp_path, cn=text).tables["catch_numbers"].values[:, 0].tolist() == [10, 30, 50]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"cn": CATCH.replace("10 20", "10,5 20")}, r'cn.dat:6  "10,5" is not a number'),
        ({"cn": CATCH.replace("10 20", "10")}, r"cn.dat:6  This row has 1 values, but its header needs 2"),
        ({"cn": CATCH.replace("2003", "2004")}, "ends after 3 of the 4 rows"),
        ({"cn": CATCH.replace("2003", "2002")}, r"cn.dat:8  There are more than the 2 rows"),
        ({"cn": CATCH.replace("2003", "999999999")}, r"cn.dat:3  The first and last year"),
        ({"cn": CATCH.replace("\n1\n", "\n4\n")}, r"cn.dat:5  The layout code is 4"),
        ({"cn": ""}, "ends before the sex and type codes"),
        ({"cn": CATCH, "survey": ""}, "survey.dat  The file ends before"),
        ({"mo": CATCH}, r"mo.dat:6  A value is above 1"),
        ({"cn": CATCH, "weights": CATCH}, "both seem to hold catch numbers"),
        ({"cn": CATCH, "survey": SURVEYS.replace("2002 2003", "2003 2003")}, r"survey.dat:8  A survey's name"),
        ({"cn": CATCH, "survey": SURVEYS.replace("0.25 0.5", "3 6")}, r"survey.dat:5  .* fractions of the year"),
        ({"notes": "Nothing"}, "no Lowestoft files"),
    ],
)
def test_mistakes_are_named(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, **files)


def test_a_file_over_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="limit of 5 MB"):
        read(tmp_path, cn=CATCH + " " * lowestoft.FILE_BYTES)


@pytest.mark.parametrize(("stock", "surveys"), [("cod-2015", 2), ("her-nsas", 3), ("her-nsas-2018", 4)])
def test_real_folders(test_data, stock, surveys):
    found = read_lowestoft(test_data(f"data/assessments/lowestoft/{stock}"))
    assert {"catch_numbers", "catch_weight", "stock_weight", "natural_mortality", "maturity"} <= set(found.tables)
    assert len(found.surveys) == surveys
    if "landings" in found.tables:
        product = np.nansum(found.tables["catch_numbers"].values * found.tables["catch_weight"].values, axis=1)
        assert product[-10:] == pytest.approx(found.tables["landings"].values[-10:, 0], rel=0.05)


def test_surveys_that_are_cut_off_or_in_a_code_page_are_named(tmp_path):
    assert read(tmp_path, cn=CATCH, survey=SURVEYS).warnings == []
    (warning,) = read(tmp_path, survey=SURVEYS.replace("666", "102").partition("Eggs")[0]).warnings
    assert "counts 2 surveys, but the file holds 1" in str(warning)
    with pytest.raises(InputError, match=r"survey.dat:9 .* not UTF-8"):
        read(tmp_path, survey=SURVEYS.replace("Eggs", "Ægg").encode("latin-1"))
