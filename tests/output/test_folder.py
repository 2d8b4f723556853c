import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from mse_cli.files.problems import InputError, RunError
from mse_cli.output import transaction
from mse_cli.output.folder import SavedResults, add_files, check_writable, read_results, write_new_file, write_results
from mse_cli.output.results import Results, Table
from mse_cli.scenario.base import Scenario

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")


def results(seed=1):
    tables = {
        "summary": Table(["strategy", "catch"], 1, [("1.10", seed + 0.5), ("=x", None)]),
        "performance": Table(["year", "value"], 1, [(2020, float(seed))]),
    }
    return Results(Scenario(study="projection", seed=seed, title="no"), tables, ["Mind the gap."])


def contents(folder, hidden=True):
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in files.items() if hidden or not name.startswith(".")}


def in_another_process(function, *arguments):
    """Call a function of this file in a fresh interpreter, where forks and signals disturb nothing."""
    code = f"import runpy, sys; runpy.run_path(sys.argv[1])['{function.__name__}'](*sys.argv[2:])"
    done = subprocess.run(
        [sys.executable, "-c", code, __file__, *map(str, arguments)], capture_output=True, timeout=120
    )
    assert done.returncode == 0, done.stderr.decode()


@pytest.fixture(params=["exchange", "journal"])
def out(request, tmp_path, monkeypatch):
    if request.param == "journal":
        monkeypatch.setattr(transaction, "exchange", lambda one, other: False)
    return tmp_path / "results" / "study"


def test_results_come_back_as_they_were(out):
    names = write_results(results(), out, {"report.html": b"<p>"})
    assert sorted(names) == sorted(contents(out))
    assert [path.name for path in out.parent.iterdir()] == ["study"]
    saved, memory = read_results(out), SavedResults.of(results())
    assert saved.tables == memory.tables == results().tables
    assert saved.scenario == memory.scenario and saved.scenario["title"] == "no"
    assert saved.warnings == ["Mind the gap."]
    assert saved.record | {"files": {}} == memory.record


def test_a_rerun_removes_stale_files_and_gives_the_same_bytes(out, tmp_path):
    write_results(results(2), out, {"report.html": b"old"})
    add_files(out, {"figures/kobe.png": b"1"})
    add_files(out, {"figures/kobe.png": b"2", "report.html": b"new"})
    assert (out / "figures/kobe.png").read_bytes() == b"2"
    assert read_results(out).record["seed"] == 2
    write_results(results(), out)
    write_results(results(), tmp_path / "fresh")
    assert contents(out) == contents(tmp_path / "fresh")
    assert not (out / "figures").exists()


@posix
def test_a_shell_that_stands_in_the_folder_sees_the_new_files(out):
    write_results(results(2), out, {"report.html": b"old"})
    shell = os.open(out, os.O_RDONLY)
    names = write_results(results(), out, {"figures/kobe.png": b"1"})
    assert os.path.samestat(os.fstat(shell), out.stat())
    assert sorted(os.listdir(shell)) == sorted(name.split("/")[0] for name in names)  # noqa: PTH208
    os.close(shell)


def test_results_are_whole_if_the_folder_cannot_be_filled_again(tmp_path, monkeypatch):
    def link(source, target, link=os.link):
        if source.name == "performance.csv":
            raise OSError(errno.ENOSPC, "No space left on device")
        link(source, target)

    write_results(results(), tmp_path / "fresh")
    write_results(results(2), tmp_path / "out")
    monkeypatch.setattr(os, "link", link)
    write_results(results(), tmp_path / "out")
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh") and len(list(tmp_path.iterdir())) == 2


def test_the_users_files_stay_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_results(results(), Path(), {"figures/ours.png": b""})
    mine = {"notes.txt": b"1", "figures/mine.png": b"2", "report.html": b"3"}
    for name, data in mine.items():
        Path(name).write_bytes(data)
    names = write_results(results(2), Path())
    assert {name: data for name, data in contents(Path()).items() if name not in names} == mine


@pytest.mark.parametrize("name", ["summary.csv", "scenario.yaml", "run.json"])
def test_a_clash_with_the_users_file_is_refused(tmp_path, name):
    (tmp_path / name).write_bytes(b"{}")
    with pytest.raises(InputError, match=name):
        check_writable(tmp_path, ["summary.csv"])
    with pytest.raises(InputError, match=name):
        write_results(results(), tmp_path)
    assert contents(tmp_path) == {name: b"{}"}


def test_an_edited_result_is_not_overwritten(tmp_path):
    write_results(results(), tmp_path)
    (tmp_path / "scenario.yaml").write_text("seed: 7  # an afternoon's work")
    with pytest.raises(InputError, match="changed since"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="changed since"):
        write_results(results(), tmp_path)


def test_a_run_keeps_the_file_that_it_was_made_from(out):
    write_results(results(), out, {"tuned.yaml": b"seed: 2"})
    second = results(2)
    second.scenario.context.inputs[(out / "tuned.yaml").as_posix()] = ""
    write_results(second, out)
    assert (out / "tuned.yaml").read_bytes() == b"seed: 2"


@pytest.mark.parametrize("name", ["../x.png", "/x.png", "a/../../x", "C:x", "a\\b", ".mse-lock"])
def test_no_name_leads_outside(tmp_path, name):
    write_results(results(), tmp_path)
    with pytest.raises(InputError, match="cannot be the name"):
        add_files(tmp_path, {name: b""})
    record = json.loads((tmp_path / "run.json").read_text())
    (tmp_path / "run.json").write_text(json.dumps(record | {"files": {name: ""}}))
    with pytest.raises(InputError, match="damaged"):
        write_results(results(), tmp_path)


def test_other_folders_and_later_formats_are_explained(tmp_path):
    with pytest.raises(InputError, match="no such folder"):
        read_results(tmp_path / "absent")
    with pytest.raises(InputError, match="not a result folder"):
        add_files(tmp_path, {"report.html": b""})
    (tmp_path / "run.json").write_text('{"format": 2, "versions": {"mse": "9"}}')
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        read_results(tmp_path)
    with pytest.raises(InputError, match="This is a file, but a folder is needed"):
        check_writable(tmp_path / "run.json" / "below")


def test_the_check_leaves_nothing(tmp_path):
    check_writable(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())


def test_a_new_file_never_overwrites(tmp_path):
    write_new_file(tmp_path / "a" / "stock.yaml", b"first")
    with pytest.raises(InputError, match="exists already"):
        write_new_file(tmp_path / "a" / "stock.yaml", b"second")
    assert contents(tmp_path) == {"a/stock.yaml": b"first"}


def test_a_full_disk_leaves_the_earlier_results(out, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_results(results(), out)
    before = contents(tmp_path)
    monkeypatch.setattr(os, "fsync", full)
    for folder in (out, tmp_path / "new"):
        with pytest.raises(RunError, match="No space left"):
            write_results(results(2), folder)
    assert contents(tmp_path) == before and not (tmp_path / "new").exists()


def test_a_file_held_open_by_a_spreadsheet_leaves_the_earlier_results(tmp_path, monkeypatch):
    def rename(source, target, rename=Path.rename):
        if source == tmp_path / "summary.csv":
            raise PermissionError(errno.EACCES, "The file is in use")
        return rename(source, target)

    (tmp_path / "notes.txt").touch()
    write_results(results(), tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match="close any program"):
        write_results(results(2), tmp_path)
    assert contents(tmp_path) == before


def read_only(folder):
    os.chdir(folder)
    write_results(results(), Path())
    read_results(Path())  # while everything can still be imported
    Path().chmod(0o555)
    if os.getuid() == 0:  # root may write anywhere
        os.setuid(65534)
    with pytest.raises(InputError, match="Cannot write here: Permission denied"):
        check_writable(Path("below"))
    with pytest.raises(InputError, match="Cannot write here: Permission denied"):
        check_writable(Path())
    assert read_results(Path()).tables == results().tables


@posix
def test_an_unwritable_folder_is_refused_but_can_be_read(tmp_path):
    in_another_process(read_only, tmp_path)
    tmp_path.chmod(0o755)


def forked(action):
    if (child := os.fork()) == 0:
        try:
            action()
            os._exit(0)
        finally:
            os._exit(1)
    return child


def killed_at_each_step(root, signal_name, shared):
    """Send the signal before the first file operation of a write, then before the second, and so on."""

    def write(folder, steps):
        def count(event, arguments):
            nonlocal steps
            if event in ("open", "os.rename", "os.remove", "os.rmdir", "os.mkdir", "os.link"):
                steps -= 1
                if steps == -1:
                    os.kill(os.getpid(), getattr(signal, signal_name))

        sys.addaudithook(count)
        write_results(results(2), folder)

    def prepared(name, seed, extra):
        folder = Path(root, name, "out")
        folder.mkdir(parents=True)
        if shared == "True":
            (folder / "notes.txt").write_text("mine")
        write_results(results(seed), folder, extra)
        return folder

    os.fsync = lambda descriptor: None  # only slow here
    old, new = contents(prepared("old", 1, {"report.html": b""})), contents(prepared("new", 2, {}))
    in_one_step = shared == "False" and transaction.exchange(Path(root, "old"), Path(root, "new"))
    outcomes = set()
    for step in range(1000):
        folder = prepared(str(step), 1, {"report.html": b""})
        if os.waitpid(forked(lambda: write(folder, step)), 0)[1] == 0:  # noqa: B023
            break
        left = contents(folder, hidden=False)
        if in_one_step or signal_name != "SIGKILL":
            assert left in (old, new), step
        else:
            assert left in (old, new) or "run.json" not in left, step
            assert left.items() <= old.items() or left.items() <= new.items(), step
        outcomes.add(read_results(folder).record["seed"])
        assert contents(folder) in (old, new), step
        write_results(results(2), folder)
        assert contents(folder) == new and list(folder.parent.iterdir()) == [folder], step
    assert outcomes == {1, 2}


@posix
@pytest.mark.parametrize(
    ("signal_name", "shared"), [("SIGKILL", False), ("SIGKILL", True), ("SIGTERM", True), ("SIGINT", True)]
)
def test_a_kill_at_any_step_leaves_one_whole_run(tmp_path, signal_name, shared):
    in_another_process(killed_at_each_step, tmp_path, signal_name, shared)


def racing(folder):
    def work(seed):
        for _ in range(10):
            check_writable(Path(folder))
            write_results(results(seed), Path(folder), {f"only_{seed}.md": b""})
            saved = read_results(Path(folder))
            assert saved.tables == results(saved.record["seed"]).tables

    children = [forked(lambda seed=seed: work(seed)) for seed in range(4)]
    assert [os.waitpid(child, 0)[1] for child in children] == [0] * 4


@posix
@pytest.mark.parametrize("mine", [[], ["notes.txt"]])
def test_runs_into_one_folder_end_with_one_whole_result(tmp_path, mine):
    folder = tmp_path / "out"
    for name in mine:
        write_new_file(folder / name, b"")
    in_another_process(racing, folder)
    record = read_results(folder).record
    assert sorted(contents(folder)) == sorted([*record["files"], "run.json", *mine])
    assert list(tmp_path.iterdir()) == [folder]
