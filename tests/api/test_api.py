"""The public functions, against what their commands write."""

import subprocess
import sys

import pytest
from fit_scenarios import template
from scenarios import NOISE, changed, small, strategy, write
from typer.main import get_command

import mse_cli
from mse_cli.cli.main import app

GOAL = {"strategy": "quota", "parameter": "catch", "range": [50, 1200], "statistic": "p_green", "target": 0.6}
SEARCH = {"vary": [{"strategy": "quota", "ranges": {"catch": [50, 900]}}], "objectives": ["mean_catch", "p_green"]}
STUDY = small(
    errors=NOISE,
    replicates=30,
    output=None,
    strategies=[strategy("constant_catch", "quota", catch=500), strategy("constant_f", "steady", f=0.1)],
    tuning=[GOAL],
    search=SEARCH | {"candidates": 12},
)
FOR_COMMANDS = {"check", "compare", "export", "fit", "init", "plot", "reference_points", "report", "run", "schema"}
FOR_COMMANDS |= {"advise", "search", "tune", "import_assessment"}
OTHERS = {"Advice", "Observations", "Progress", "__version__", "load", "open_results", "templates"}


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_public_names():
    assert set(mse_cli.__all__) == FOR_COMMANDS | OTHERS == set(dir(mse_cli))
    assert all(getattr(mse_cli, name).__doc__ for name in mse_cli.__all__)
    commands = {name.replace("-", "_").replace("import", "import_assessment") for name in get_command(app).commands}
    assert commands == FOR_COMMANDS


def test_the_commands_start_without_the_heavy_libraries():
    code = "import sys, mse_cli.cli.main; print({'numba', 'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("name", "document", "file"),
    [("tune", STUDY, "tuned.yaml"), ("search", STUDY, "front.yaml"), ("fit", template(replicates=5), "fitted.yaml")],
    ids=["tune", "search", "fit"],
)
def test_the_scenario_that_is_found_is_that_of_the_commands_file(mse, tmp_path, name, document, file):
    results = getattr(mse_cli, name)(document)
    assert not list(tmp_path.iterdir())
    assert mse(name, write(document, tmp_path), "--out", "out", "--no-report").exit_code == 0
    assert mse_cli.compare(results, "out", tolerance=0, absolute_tolerance=0).passed
    assert results.found.layered() == mse_cli.load(f"out/{file}").layered() != mse_cli.load(document).layered()
    assert mse_cli.compare(mse_cli.run(results.found), mse_cli.run(f"out/{file}"), tolerance=0).passed


def test_a_target_out_of_reach_keeps_its_trials_and_gives_no_scenario():
    results = mse_cli.tune(changed(STUDY, tuning=[GOAL | {"range": [1, 2]}]))
    assert results.failures and results.tables["trials"].rows and "FAILED" in repr(results)
    with pytest.raises(RuntimeError, match="p_green"):
        mse_cli.run(results.found)


def test_reference_points_take_a_projection_in_any_form(tmp_path, monkeypatch):
    monkeypatch.setattr("mse_cli.api.running.run", lambda scenario, out: scenario.resolved())
    document = changed(STUDY, replicates=None)
    forms = document, write(document, tmp_path), mse_cli.load(document)
    first, *others = map(mse_cli.reference_points, forms)
    assert others == [first, first] and (first["study"], first["replicates"]) == ("reference_points", 1000)


def test_run_takes_only_and_precision():
    results = mse_cli.run(STUDY, only="quota", precision=0.001, max_replicates=50)
    assert results.tables["summary"].column("strategy") == ["quota"] and results.scenario.replicates == 50


def test_results_in_memory_and_in_a_folder_give_the_same_files(tmp_path):
    results = mse_cli.run(STUDY)
    results.save("out", report=False)
    for make in (lambda r: mse_cli.plot(r, "ssb"), lambda r: mse_cli.export("slick", r), mse_cli.report):
        made = make(results)
        assert made.files and made.files == make(mse_cli.open_results("out")).files
        with pytest.raises(ValueError, match="Name a folder"):
            made.save()
        assert [path.read_bytes() for path in made.save("own")] == list(made.files.values())
        with pytest.raises(ValueError, match="exists already"):
            made.save("own")
    assert mse_cli.plot("out", "ssb").save()[0].as_posix() == "out/figures/ssb.png"


def test_a_comparison_tells_what_differs():
    ours, theirs = mse_cli.run(STUDY), mse_cli.run(changed(STUDY, {"strategies.0.catch": 400}))
    comparison = mse_cli.compare(ours, theirs, table="summary")
    assert not comparison and set(comparison.cells.column("row")) == {"quota"}
    (cell,) = comparison.cells.records(column="mean_catch")
    assert cell["ours"] / cell["theirs"] == pytest.approx(500 / 400, rel=0.02)
    with pytest.raises(RuntimeError, match="past the tolerance"):
        comparison.raise_failures()
