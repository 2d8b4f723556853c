"""The tables beside an imported scenario, once Excel, R or pandas has opened and saved them."""

import csv
import io
import re

import pytest
from importers.ss3_model import STRUCTURED

from mse_cli import load
from mse_cli.importers import tables
from mse_cli.scenario.section import as_written


def by_r(rows):
    """write.csv(read.csv(file)): headers become names, rows are numbered, and a blank among numbers is NA."""
    header = [re.sub(r"^(?=\d)", "X", name).replace("-", ".") for name in rows[0]]
    numeric = [not any(re.search("[a-df-z]", cell) for cell in column) for column in zip(*rows[1:], strict=True)]
    body = [[cell or "NA" * is_numeric for cell, is_numeric in zip(row, numeric, strict=True)] for row in rows[1:]]
    return [["", *header], *([str(number), *row] for number, row in enumerate(body, 1))]


def with_commas(rows):
    return [rows[0], *([re.sub(r"^(-?\d+)\.", r"\1,", cell) for cell in row] for row in rows[1:])]


def by_pandas(rows):
    return [rows[0], *([re.sub(r"^\d+$", r"\g<0>.0", cell) for cell in row] for row in rows[1:])]


@pytest.mark.parametrize(
    ("change", "separator"),
    [(by_r, ","), (with_commas, ";"), (lambda rows: with_commas(by_r(rows)), ";"), (by_pandas, ",")],
)
def test_the_model_is_the_same(imported, monkeypatch, change, separator):
    monkeypatch.setattr(tables, "LONGEST_HISTORY", 1)
    result = imported((STRUCTURED / "Report.sso").read_text().replace("Longline", "Long-line"), from_year=2022)
    before = load(result.path)
    assert b"Long-line" in result.tables["stock_history.csv"]
    for name, data in result.tables.items():
        with (result.path.parent / name).open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, delimiter=separator).writerows(change(list(csv.reader(io.StringIO(data.decode())))))
    after = load(result.path)
    assert as_written(after.operating_models[0]) == as_written(before.operating_models[0])
    assert after.context.warnings == before.context.warnings
