import os
import threading
from concurrent.futures import CancelledError
from dataclasses import dataclass

import pytest
from long_runs import PATIENCE, wait_until
from scenarios import small

import mse_cli
from mse_cli.simulation.execution import Execution


@dataclass
class Job:
    run: object
    key: str = ""


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_default_threads_follow_the_cores_allowed_not_the_hosts(monkeypatch):
    def tell_threads(scenario, execution):
        raise LookupError(execution.threads)

    monkeypatch.setattr("mse_cli.studies.projection.run", tell_threads)
    monkeypatch.setattr(os, "cpu_count", lambda: 999)
    allowed = os.sched_getaffinity(0)
    try:
        for cores in ({min(allowed)}, allowed):
            os.sched_setaffinity(0, cores)
            with pytest.raises(LookupError, match=f"^{len(cores)}$"):
                mse_cli.run(small())
            assert Execution().threads == len(cores)
    finally:
        os.sched_setaffinity(0, allowed)


def test_results_come_in_order_when_a_later_task_ends_first():
    second_done = threading.Event()
    jobs = [Job(lambda _: second_done.wait(PATIENCE) and "first"), Job(lambda _: second_done.set() or "second")]
    assert list(Execution(threads=2).results(jobs)) == ["first", "second"]


def test_an_interruption_stops_the_tasks_under_way():
    begun, stopped = threading.Event(), threading.Event()

    def interrupted(may_stop):
        begun.wait(PATIENCE)
        raise KeyboardInterrupt

    def endless(may_stop):
        begun.set()
        with pytest.raises(CancelledError):
            wait_until(may_stop)
        stopped.set()

    with pytest.raises(KeyboardInterrupt):
        list(Execution(threads=2).results([Job(interrupted), Job(endless)]))
    assert stopped.wait(PATIENCE)
