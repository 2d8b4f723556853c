"""Start-up, and what a run shows."""

import io
import re
import subprocess
import sys

import numba
import pytest
from rich.cells import cell_len
from rich.console import Console
from scenarios import TWO_FLEETS, small, strategy, write

from mse_cli.cli import progress
from mse_cli.scenario.bundled import FOLDER
from mse_cli.version import VERSION


@pytest.mark.parametrize("arguments", ["--help", "run --help", "--version"])
def test_help_imports_no_numerics(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "mse_cli", *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "typer" in imported and not imported & {"numba", "numpy", "scipy", "altair"}


def test_version(mse):
    assert mse("--version").stdout == f"mse {VERSION}\n"


@pytest.fixture
def run(mse, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def output(config, *options):
        result = mse("run", config, "--no-report", "--replicates", 5, *options)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    return output


@pytest.mark.parametrize("config", ["bigeye_tong2013", "bigeye_three_om", "templates/iotc_16_02"])
def test_a_run_fits_80_columns_and_shows_every_strategy(run, tmp_path, config):
    shown = run(FOLDER / f"{config}.yaml", "--out", "out")
    assert max(map(cell_len, shown.splitlines())) <= 80 and "…" not in shown
    names = [line.split(",")[0] for line in (tmp_path / "out/summary.csv").read_text().splitlines()[1:]]
    assert set(names) <= set(shown.split()) and "files to out." in shown


def test_long_and_wide_names_fit_and_no_figure_is_cut(run, tmp_path):
    def shown(name):
        statistics = [{"name": f"{name}{n}", "of": "ssb"} for n in range(3)]
        return run(write(small(strategies=[strategy("constant_f", name, f=0.2)], statistics=statistics), tmp_path))

    (ssb,) = set(re.findall(r"\d,\d{3}", shown("short")))
    for name in ("long" * 40, "金枪鱼" * 20):
        text = shown(name)
        assert max(map(cell_len, text.splitlines())) <= 80 and text.count(ssb) == 3 and "…" not in text


@pytest.mark.parametrize("command", ["run", "check", "advise"])
def test_markup_and_control_characters_stay_text(mse, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    name, control = "[red]a[/x] :fish:", "\x1b[2J\x9b\x07"
    document = small(
        title=name + control,
        notes=[name + control],
        fleets={name: TWO_FLEETS["trawl"]},
        strategies=[strategy("constant_catch", name, catch=1e5)],
    )
    data = write("year,catch\n2024,5\n", tmp_path, "real.csv")
    options = {"run": ["--no-report"], "check": [], "advise": ["--data", data]}[command]
    result = mse(command, write(document, tmp_path), *options)
    assert result.exit_code == 0 and name in result.stdout
    assert not re.search("[\x1b\x9b\x07]", result.output)
    result = mse(command, write(document | {name + control: 1}, tmp_path), *options)
    assert result.exit_code == 2 and name in result.stderr
    assert not re.search("[\x1b\x9b\x07]", result.output)


def test_one_line_tells_of_compiling(capsys):
    kernels = [numba.njit(lambda: 1), numba.njit(lambda: 2)]
    for lines in (1, 0):
        with progress.working():
            assert [kernel() for kernel in kernels] == [1, 2]
        assert capsys.readouterr().err.count("Compiling the kernel") == lines


@pytest.mark.parametrize(("terminal", "shown"), [(True, "Simulating"), (False, "Simulated 25%.")])
def test_progress_is_shown_only_on_a_long_run(monkeypatch, terminal, shown):
    def output(patience):
        monkeypatch.setattr(progress, "PATIENCE", patience)
        monkeypatch.setattr(progress, "LOG_INTERVAL", patience)
        file = io.StringIO()
        monkeypatch.setattr(progress, "err", Console(file=file, force_terminal=terminal, _environ={"TERM": "xterm"}))
        with progress.working() as shown:
            shown.advanced(1, 4)
        return file.getvalue()

    assert shown in output(-1) and not output(1e9)
