"""Every study is killed part way, and resumed on a Dask worker."""

import os
import signal
import subprocess
import sys
import threading

import pytest
from fit_scenarios import template
from long_runs import PATIENCE
from scenarios import NOISE, changed, small, strategy, write

import mse_cli
from mse_cli.simulation import checkpoints, cluster

pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")

KILLED_AFTER = """
import os, signal, sys
from mse_cli.cli.main import main
from mse_cli.simulation import checkpoints

most, save = int(sys.argv.pop(1)), checkpoints.Checkpoints.__setitem__
def save_and_die(self, key, result):
    save(self, key, result)
    if len(self.available) == most:
        os.kill(os.getpid(), signal.SIGKILL)
checkpoints.WORTH_SAVING, checkpoints.Checkpoints.__setitem__ = 0, save_and_die
main()
"""
GOAL = {"strategy": "quota", "parameter": "catch", "range": [50, 1200], "statistic": "p_green", "target": 0.6}
PROJECTION = small(
    errors=NOISE,
    replicates=40,
    output=None,
    operating_models=[{"name": "base"}, {"name": "frail", "stock": {"natural_mortality": 0.3}}],
    strategies=[strategy("constant_catch", "quota", catch=500)],
    tuning=[GOAL, GOAL | {"statistic": "mean_catch", "target": 500}],
    search={
        "candidates": 60,
        "vary": [{"strategy": "quota", "ranges": {"catch": [50, 1200]}}],
        "objectives": ["mean_catch", "p_green"],
    },
)
STUDIES = {  # each with the blocks that are saved before the kill
    "tune": (PROJECTION, 5),
    "search": (PROJECTION, 3),
    "fit": (template(operating_models=[{"name": "base"}, {"name": "frail", "stock": {"natural_mortality": 0.3}}]), 1),
    "reference-points": (changed(PROJECTION, long_term={"years": 12, "last_years": 4}), 9),
}


@pytest.fixture(scope="module")
def scheduler():
    with cluster.connect("local", 1) as workers:
        yield workers.client.scheduler.address


@pytest.fixture(autouse=True)
def saving_from_the_start(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checkpoints, "WORTH_SAVING", 0)


@pytest.fixture
def computed(monkeypatch):
    """The key of each block that is computed, and not read back."""
    keys, save = [], checkpoints.Checkpoints.__setitem__
    monkeypatch.setattr(checkpoints.Checkpoints, "__setitem__", lambda *given: (keys.append(given[1]), save(*given)))
    return keys


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("command", STUDIES)
def test_a_killed_study_resumes_on_a_worker_with_the_same_bytes(mse, tmp_path, scheduler, computed, command):
    document, saved = STUDIES[command]
    arguments = [command, write(document, tmp_path).name, "--no-report", "--out"]
    killed = subprocess.run([sys.executable, "-c", KILLED_AFTER, str(saved), *arguments, "out"], timeout=PATIENCE)
    assert killed.returncode == -signal.SIGKILL and not (tmp_path / "out").exists()
    assert mse(*arguments, "out", "--resume", "--seed", 2).exit_code == 2

    assert mse(*arguments, "plain").exit_code == 0
    every = computed.copy()
    assert len(set(every)) == len(every) > saved
    computed.clear()
    resumed = mse(*arguments, "out", "--resume", "--scheduler", scheduler)
    assert resumed.exit_code == 0 and f"Resuming from {saved} finished blocks" in resumed.stderr
    assert computed == every[saved:]
    assert files(tmp_path / "out") == files(tmp_path / "plain") and not list(tmp_path.glob(".*"))


class Interrupting(mse_cli.Progress):
    def advanced(self, done, total):
        if done:
            raise KeyboardInterrupt


def test_the_blocks_of_a_run_do_not_serve_a_tuning(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        mse_cli.run(PROJECTION, "out", progress=Interrupting())
    mse_cli.tune(PROJECTION, "out", resume=True, report=False)
    mse_cli.tune(PROJECTION, "plain", report=False)
    assert files(tmp_path / "out") == files(tmp_path / "plain")


CELL = """
import numpy as np
from mse_cli import Advice

CUT, NAMES = np.array([0.5]), {"a", "b", "c"}

class Settings:
    share = 0.8

def scale():
    return 1.25 * len(NAMES) / 3

def own(seen, catch: float, extra=1.0):
    return Advice(catch=catch * extra * scale() * Settings.share * np.where(seen.ssb > 3000, 1, CUT[0]))
"""
OWN = changed(PROJECTION, strategies=[strategy("own", "quota", catch=500)])


def in_notebook(cell, name="<cell 1>"):
    """The cell's rule. It has no file, and no module that could be imported."""
    names = {"__name__": "__main__"}
    exec(compile(cell, name, "exec"), names)
    return names["own"]


def interrupted(rule):
    scenario = mse_cli.load(OWN, plugins=rule)
    with pytest.raises(KeyboardInterrupt):
        mse_cli.run(scenario, "out", progress=Interrupting())
    return scenario


def test_a_function_resumes_in_another_notebook_and_runs_on_a_worker(tmp_path, scheduler, computed, caplog):
    mse_cli.run(interrupted(in_notebook(CELL)), "plain", report=False)
    assert "An unfinished run has 1 blocks" in caplog.text
    computed.clear()
    again = mse_cli.load(OWN, plugins=in_notebook(f"ssb = 1\n\n{CELL}", "<cell 7>"))
    mse_cli.run(again, "out", resume=True, scheduler=scheduler, report=False)
    assert len(computed) == 1 and files(tmp_path / "out") == files(tmp_path / "plain")


@pytest.mark.parametrize(("old", "new"), [("3000", "3001"), (">", "<"), ("0.5", "0.6"), ("0.8", "0.9"), ("1.25", "1")])
def test_a_changed_function_does_not_resume(old, new):
    cell = CELL.replace("def scale", "from functools import cache\n@cache\ndef scale")
    interrupted(in_notebook(cell))
    with pytest.raises(ValueError, match="has changed"):
        mse_cli.run(mse_cli.load(OWN, plugins=in_notebook(cell.replace(old, new))), "out", resume=True)


def test_a_value_that_changes_after_loading_does_not_resume():
    scenario = interrupted(rule := in_notebook(CELL))
    rule.__globals__["CUT"][0] = 0.6
    with pytest.raises(ValueError, match="has changed"):
        mse_cli.run(scenario, "out", resume=True)


def test_a_function_that_holds_a_lock_runs_but_neither_resumes_nor_travels():
    lock = threading.Lock()

    def own(seen, catch: float):
        with lock:
            return mse_cli.Advice(catch=catch)

    scenario = interrupted(own)
    with pytest.raises(ValueError, match='cannot tell whether the rule "own" has changed'):
        mse_cli.run(scenario, "out", resume=True)
    with pytest.raises(ValueError, match='"own" uses something that cannot be sent'):
        mse_cli.run(scenario, scheduler="local")


def test_a_module_that_a_worker_lacks_is_named(tmp_path, monkeypatch, scheduler):
    write(CELL, tmp_path, "only_here.py")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(RuntimeError, match=r"A worker lacks a package.*only_here"):
        mse_cli.run(mse_cli.load(OWN, plugins=__import__("only_here").own), scheduler=scheduler)


def test_resuming_needs_a_folder():
    with pytest.raises(ValueError, match="`out`"):
        mse_cli.tune(PROJECTION, resume=True)
