"""`--scheduler`, with Dask worker processes on loopback."""

import logging
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading

import pytest
from full_scenario import FULL
from long_runs import COMMAND, LAST_BLOCK, PATIENCE, STUDY, LongRun, wait_until
from scenarios import changed, write

from mse_cli.files.problems import RunError
from mse_cli.simulation import checkpoints, cluster
from mse_cli.simulation.execution import Execution

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")


def on_loopback(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def two_workers():
    """They start in another folder than a study's, so they cannot find its table or its plugin."""
    with on_loopback(2) as started:
        yield started


@pytest.fixture
def scheduler(two_workers):
    two_workers.wait_for_workers(2, timeout=PATIENCE)  # a killed one is started again
    return two_workers.scheduler_address


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return LongRun(tmp_path)


def ran(mse, study, out, *options, command="run"):
    """The files of a run that must succeed, and the processes that computed its blocks."""
    study.computed()
    result = mse(*study.arguments(out, *options, command=command))
    assert result.exit_code == 0, result.stderr
    return study.files(out), {process for process, _ in study.computed()}


def test_one_thread_two_threads_and_two_workers_give_the_same_bytes(mse, scheduler, study):
    files, processes = ran(mse, study, "workers", "--scheduler", scheduler)
    assert len(processes) == 2 and os.getpid() not in processes
    for threads in (1, 2):
        assert ran(mse, study, f"on {threads}", "--threads", threads) == (files, {os.getpid()})


def test_every_part_of_a_scenario_reaches_the_workers(mse, scheduler, study):
    write(FULL, study.folder)
    assert ran(mse, study, "here")[0] == ran(mse, study, "workers", "--scheduler", scheduler)[0]


@pytest.mark.parametrize("command", ["tune", "search"])
def test_tune_and_search_give_the_same_bytes_on_workers(mse, scheduler, study, command):
    tuning = [{"strategy": "own", "parameter": "catch", "range": [100, 900], "statistic": "mean_catch", "target": 400}]
    vary = [{"strategy": "own", "ranges": {"catch": [100, 900]}}]
    search = {"candidates": 12, "vary": vary, "objectives": ["mean_catch", "p_green"]}
    write(changed(STUDY, replicates=30, tuning=tuning, search=search), study.folder)
    files, processes = ran(mse, study, "workers", "--scheduler", scheduler, command=command)
    assert processes and os.getpid() not in processes
    assert files == ran(mse, study, "here", command=command)[0]


def test_a_rule_that_fails_on_a_worker_is_shown_with_its_line_and_the_run_resumes(mse, scheduler, study, monkeypatch):
    monkeypatch.setattr(checkpoints, "WORTH_SAVING", 0)
    with study.asked_to("fail"):
        result = mse(*study.arguments("out", "--scheduler", scheduler))
    assert result.exit_code == 1
    assert "rules.py:14" in result.stderr and 'raise ValueError("asked to fail")' in result.stderr
    study.computed()
    assert mse(*study.arguments("out", "--resume")).exit_code == 0
    assert study.computed() == [(os.getpid(), LAST_BLOCK)]
    assert study.files("out") == ran(mse, study, "plain")[0]


def test_bad_input_found_on_a_worker_is_bad_input(mse, scheduler, study):
    rule = "{name: lost, rule: index_target, target: 1}"  # it has no TAC to start from
    options = "--set", f"strategies=[{rule}]", "--set", "baseline=null", "--replicates", 3
    here, there = (mse(*study.arguments("out", *options, *where)) for where in ((), ("--scheduler", scheduler)))
    assert here.exit_code == there.exit_code == 2
    assert 'For the strategy "lost"' in there.stderr and there.stderr in here.stderr


def test_a_worker_of_another_version_is_refused(mse, scheduler, study, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "99")
    result = mse(*study.arguments("out", "--scheduler", scheduler))
    assert result.exit_code == 1 and "Install the same version" in result.stderr


def test_a_package_that_the_workers_lack_is_named(mse, scheduler, study, monkeypatch):
    monkeypatch.setitem(sys.modules, "only_here", os)
    write("import only_here\n" + (study.folder / "rules.py").read_text(), study.folder, "rules.py")
    result = mse(*study.arguments("out", "--scheduler", scheduler))
    assert result.exit_code == 1 and "A worker lacks a package: No module named 'only_here'" in result.stderr


def test_a_worker_killed_part_way_changes_no_byte(mse, scheduler, study):
    with study.asked_to("die"):
        files, processes = ran(mse, study, "workers", "--scheduler", scheduler)
    (grave,) = study.folder.glob("died *")
    assert int(grave.name.split()[1]) in processes
    assert files == ran(mse, study, "here")[0]


def test_a_local_cluster_listens_on_loopback_only_and_ctrl_c_ends_all_of_it(mse, study):
    with study.held("out", "--scheduler", "local", "--threads", 2) as process:
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        listening = [c.laddr.ip for member in family for c in member.net_connections() if c.status == "LISTEN"]
        assert len(listening) >= 3 and set(listening) == {"127.0.0.1"}
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        _, message = process.communicate(timeout=PATIENCE)  # ends once no worker holds the pipe
        assert process.returncode == 130 and "Traceback" not in message, message
    assert ran(mse, study, "out", "--resume")[0] == ran(mse, study, "plain")[0]


def test_ctrl_c_while_local_workers_start_prints_one_line(study):
    command = [sys.executable, "-c", COMMAND, *study.arguments("out", "--scheduler", "local", "--threads", 1)]
    with subprocess.Popen(command, start_new_session=True, stderr=subprocess.PIPE, text=True) as process:

        def a_worker_is_importing():
            workers = [c for c in psutil.Process(process.pid).children() if "spawn_main" in " ".join(c.cmdline())]
            return any(worker.cpu_times().user > 0.1 for worker in workers)

        wait_until(a_worker_is_importing)
        os.killpg(process.pid, signal.SIGINT)
        _, message = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130 and message == "Interrupted. Any earlier results are as they were.\n"


def test_results_are_written_before_the_cluster_closes_and_a_close_that_hangs_is_left(mse, study, monkeypatch):
    written, released, others = [], threading.Event(), set(multiprocessing.active_children())

    async def stuck(local):
        written.append((study.folder / "out" / "run.json").exists())
        released.wait(PATIENCE)
        written.append("released")

    monkeypatch.setattr(cluster, "_end_workers", stuck)
    monkeypatch.setattr(cluster, "CLOSE_SECONDS", 1)
    try:
        ran(mse, study, "out", "--scheduler", "local", "--threads", 1, "--replicates", 5)
        wait_until(lambda: written and set(multiprocessing.active_children()) <= others)
        assert written == [True]
    finally:
        released.set()


@pytest.mark.parametrize("polls", [0, 2], ids=["quick blocks", "a slow first block"])
def test_workers_that_join_after_the_start_are_used(polls):
    class Client:
        """It has no workers until a result is awaited."""

        def __init__(self):
            self.workers, self.polls, self.submitted, self.when_finished = 0, polls, 0, []

        def nthreads(self):
            return dict.fromkeys(range(self.workers), 1)

        def submit(self, function, key):
            self.submitted += 1
            return self

        def result(self, timeout):
            self.workers, self.polls = 64, self.polls - 1
            if self.polls >= 0:
                raise TimeoutError
            self.when_finished.append(self.submitted)
            return []

    client = Client()
    assert len(list(Execution(cluster=cluster.Cluster(client, lambda: None)).results(["a task"] * 500))) == 500
    assert 64 <= client.when_finished[0 if polls else 1] < 500


def test_a_run_waits_for_workers_and_fails_if_the_scheduler_goes(monkeypatch):
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.05)
    with on_loopback(0) as empty:
        connection = cluster.connect(empty.scheduler_address, 1, waiting_for_workers=empty.close)
        with connection as workers, pytest.raises(RunError, match="The cluster was lost"):
            workers.submit("a task that no worker takes")()


@pytest.mark.parametrize("silent", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error(mse, study, monkeypatch, silent):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if silent:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        result = mse(*study.arguments("out", "--scheduler", address))
    assert result.exit_code == 1 and f"No Dask scheduler answered at {address}" in result.stderr
    assert not (study.folder / "out").exists()


@pytest.mark.parametrize("address", ["tcp://127.0.0.1", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_bad_input(mse, study, address):
    result = mse(*study.arguments("out", "--scheduler", address))
    assert result.exit_code == 2 and "tcp://HOST:PORT" in result.stderr


def test_without_dask_the_cure_is_named(mse, study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = mse(*study.arguments("out", "--scheduler", "local"))
    assert result.exit_code == 2 and "[cluster]" in result.stderr
