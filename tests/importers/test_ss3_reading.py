"""Reports as they are saved, cut and damaged."""

import gzip
import re
import tempfile
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from importers.ss3_model import SMALL_REPORT, STRUCTURED

from mse_cli.files import limits
from mse_cli.files.commented_yaml import Block, dump
from mse_cli.files.problems import InputError, Place
from mse_cli.files.yaml_reader import parse_yaml
from mse_cli.importers.names import printable
from mse_cli.importers.ss3.report import Report

SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: text.replace("StartTime", "#C Año\nStartTime").encode("cp1252"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "empty lines": lambda text: text.replace("\n", "\n\n"),
    "indented": lambda text: text.replace("\n", "\n "),
    "no last line end": str.rstrip,
    "3.24 columns": lambda text: text.replace(" Sex ", " Gender ").replace("int_Age", "Age"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_report_reads_the_same_however_it_was_saved(imported, small, form):
    assert imported(SAVED[form](small)).files == imported(small).files


def test_a_report_cut_anywhere_is_refused_as_cut_off(tmp_path, small):
    for end in range(small.index("DEFINITIONS"), small.rindex("Note:"), 61):
        (tmp_path / "Report.sso").write_text(small[:end])
        with pytest.raises(InputError, match=r"Report.sso:\d+  The report is cut off"):
            Report(tmp_path / "Report.sso")


def test_a_report_that_leaves_out_dynamic_b0_is_whole(imported, small):
    short = small[: small.index("Dynamic_Bzero")].replace("DEFINITIONS", "N Dynamic_Bzero report:59\nDEFINITIONS")
    assert imported(short).files == imported(small).files


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: b"", "not a Stock Synthesis report"),
        (lambda text: "year,catch\n2020,5\n", "not a Stock Synthesis report"),
        (lambda text: "#V3.30.22.00\n#C a starter file\ndata.ss\n", "not a Stock Synthesis report"),
        (lambda text: bytes(range(256)) * 20, "not a Stock Synthesis report"),
        (lambda text: text.replace("V3.30", "V3.10"), "from Stock Synthesis 3.10"),
        (lambda text: gzip.compress(text.encode())[:-30], "gzip file is cut off"),
        (lambda text: text.replace("CATCH_AT_AGE", "OTHER"), "no CATCH_AT_AGE table"),
        (lambda text: re.sub(r"\n1 2 2 dead.*", "", text), "lacks a row of CATCH_AT_AGE"),
        (lambda text: re.sub(r"\n1 2010 TIME.*", "", text), "unbroken run of years"),
        (lambda text: re.sub(r"B TIME \S+", "B TIME nan", text), r":\d+  The report is damaged"),
        (lambda text: re.sub(r"B TIME \S+", "B TIME", text), "for each of 11 ages"),
        (lambda text: re.sub(r"(dead .* TIME).*", r"\1" + " 0" * 11, text), "Nothing was caught in 2024"),
    ],
)
def test_bad_reports_get_their_cause(folded, small, damage, said):
    with pytest.raises(InputError, match=said):
        folded(damage(small))


def test_a_gzip_is_not_unpacked_past_the_limit(imported, small, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 10**6)
    endless = gzip.compress(small.encode() + b" " * 10**7)[:-30]  # reading to its end would be another error
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        imported(endless)


@pytest.mark.parametrize("name", ["no", "null", "1.10", "a:b,#c", "{x}", '"q\\', "*&!", "Pêche漁", "a.b"])
def test_fleet_names_stay_text(imported, small, name):
    scenario = imported(small.replace("Longline", name)).scenario
    assert next(iter(scenario["fleets"])) == scenario["data"]["indices"][name]["of"] == name


@pytest.mark.parametrize(("name", "becomes"), [("ssb", "ssb_2"), ("Longline", "Longline_2"), ("a\x1bb", "a_b")])
def test_names_that_cannot_stand_are_changed(imported, small, name, becomes):
    assert list(imported(small.replace("Purse_seine", name)).scenario["fleets"])[1] == becomes


@given(st.lists(st.text().map(printable), min_size=1, max_size=20), st.floats(0, 1e30))
def test_any_text_survives_yaml(words, number):
    note = " ".join(words)
    text = dump(Block({words[0]: Block(notes=[note], value=[number] * 30)}))
    (ours,), (theirs,) = parse_yaml(text, Place("text")).items(), yaml.safe_load(text).items()
    assert (ours[0], ours[1]["notes"]) == (theirs[0], theirs[1]["notes"]) == (words[0], [note])
    assert theirs[1]["value"] == pytest.approx([number] * 30, rel=1e-5)


def test_names_in_a_code_page_are_noted(imported, small):
    result = imported(small.replace(Report(SMALL_REPORT).fleets[1].name, "España").encode("latin-1"))
    assert "Espa_a" in result.scenario["fleets"] and "not UTF-8" in " ".join(result.notes)


@pytest.fixture
def with_covar(imported, tmp_path):
    """The draws and the notes of the structured run, with its covar.sso changed or its files renamed."""

    def run(change=str, report="Report.sso", covar="covar.sso"):
        folder = Path(tempfile.mkdtemp(dir=tmp_path))
        (folder / report).write_bytes((STRUCTURED / "Report.sso").read_bytes())
        data = change((STRUCTURED / "covar.sso").read_text())
        (folder / covar).write_bytes(data.encode() if isinstance(data, str) else data)
        result = imported(folder / report)
        return result.tables["stock_draws.csv"], " ".join(result.notes)

    return run


def test_covar_reads_the_same_however_it_was_saved_or_named(with_covar):
    clean = with_covar()
    assert b"steepness" in clean[0] and "covar" not in clean[1]
    assert with_covar(SAVED["utf-16 without a mark"]) == clean
    assert with_covar(SAVED["crlf"], "Report.sso.txt", "CoVar.sso") == clean
    assert with_covar(SAVED["gzip"], "base_Report_1.sso", "base_covar_1.sso.gz") == clean


@pytest.mark.parametrize("end", [0, 90, -3, -60])
def test_a_covar_that_is_cut_off_is_named(with_covar, end):
    draws, notes = with_covar(lambda text: text[:end])
    assert b"steepness" not in draws and "covar.sso is cut off" in notes


def test_a_covar_that_may_be_of_another_run_is_named(with_covar):
    draws, notes = with_covar(report="base.sso")
    assert b"steepness" not in draws and "covar.sso is not used, since its name" in notes
