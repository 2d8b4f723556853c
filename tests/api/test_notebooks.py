"""Results at Python's prompt, in pandas and in Jupyter."""

import sys
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest
from scenarios import NOISE, small, strategy

import mse_cli
from mse_cli.output.results import Table

TESTS = Path(__file__).parents[1]
MARKUP = "<img src=x> $a$ &amp;"
STUDY = small(errors=NOISE, replicates=20, title=MARKUP, strategies=[strategy("constant_f", MARKUP, f=0.1)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("results")


@pytest.fixture(scope="module")
def results(folder):
    return mse_cli.run(STUDY, folder, report=False)


def test_reprs_are_short_and_users_text_stays_text(results, folder):
    results.warnings.append(MARKUP)
    shown = [results, results.tables["sample"], mse_cli.open_results(folder), mse_cli.check(STUDY)]
    for each in [*shown, results.scenario, mse_cli.compare(results, folder), mse_cli.export("slick", results)]:
        assert len(repr(each)) < 700 and str(each) == repr(each)
    for each in shown:
        assert "<table>" in (html := each._repr_html_()) and "<img" not in html and len(html) < 30_000
    assert all("<td>&lt;img src=x&gt; $a$ &amp;amp;</td>" in each._repr_html_() for each in shown[:3])


def test_an_import_is_shown_with_its_check(tmp_path):
    imported = mse_cli.import_assessment("ss3", TESTS / "importers/small_assessment", tmp_path / "stock.yaml")
    assert len(repr(imported)) < 200 and "<table>" in imported._repr_html_()


@pytest.mark.parametrize("record", sorted(TESTS.glob("formats/*/**/run.json")), ids=lambda path: path.parent.name)
def test_a_released_folder_opens_and_is_shown(record):
    assert "<table>" in mse_cli.open_results(record.parent)._repr_html_()


def test_a_data_frame_has_the_values_of_the_csv_file(results, folder):
    for name in ("summary", "performance", "trajectories", "sample", "kobe_matrix"):
        read = pd.read_csv(folder / f"{name}.csv")
        pd.testing.assert_frame_equal(results.tables[name].to_pandas(), read, rtol=1e-14, atol=1e-15)
    assert list(Table(["a", "b"], 1).to_pandas().columns) == ["a", "b"]


def test_without_pandas_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        Table(["a"], 1).to_pandas()


def test_in_a_jupyter_kernel(tmp_path):
    own = small(strategies=[strategy("own", catch=400)])
    cells = [
        "import mse_cli\ndef own(seen, catch: float):\n    return mse_cli.Advice(catch=catch + 1 / int(catch - 1))",
        f"scenario = mse_cli.load({own!r}, plugins=[own])\nscenario",
        "results = mse_cli.run(scenario)\nresults",
        "mse_cli.plot(results, 'kobe_plot')",
        "mse_cli.report(results)",
        "mse_cli.run(mse_cli.load(scenario, {'strategies.tested.catch': 1}))",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.NotebookClient(notebook, timeout=120, allow_errors=True).execute(cwd=tmp_path)
    scenario, results, figure, report, failure = (cell.outputs[-1] for cell in notebook.cells[1:])
    assert scenario.data["text/plain"].startswith("<Scenario") and "<td>tested</td>" in results.data["text/html"]
    assert figure.data["image/png"].startswith("iVBOR") and report.data["text/html"].startswith("<iframe sandbox")
    assert "ZeroDivisionError" in failure.evalue and "1 / int(catch - 1)" in failure.evalue
