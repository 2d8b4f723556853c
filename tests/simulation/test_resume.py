"""Interrupted runs: what they leave, and `--resume`."""

import os
import signal

import numpy as np
import pytest
from full_scenario import FULL
from long_runs import LAST_BLOCK, PATIENCE, LongRun
from scenarios import write

from mse_cli.output import transaction
from mse_cli.simulation import checkpoints
from mse_cli.simulation.checkpoints import Checkpoints
from mse_cli.studies.projection.blocks import BLOCK

posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture(autouse=True)
def saving_from_the_start(monkeypatch):
    monkeypatch.setattr(checkpoints, "WORTH_SAVING", 0)


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return LongRun(tmp_path)


@pytest.fixture
def stopped(mse, study):
    """The study, after a run into `out` has failed in its last block."""
    with study.asked_to("fail"):
        assert mse(*study.arguments("out")).exit_code == 1
    assert len(study.checkpoints("out")) == 2
    study.computed()
    return study


def resume(mse, study):
    """Check that `--resume` ends with a plain run's bytes, and give the sizes of the blocks that it computed."""
    study.computed()
    result = mse(*study.arguments("out", "--resume"))
    assert result.exit_code == 0, result.stderr
    sizes = sorted(size for _, size in study.computed())
    assert mse(*study.arguments("plain")).exit_code == 0
    assert study.files("out") == study.files("plain")
    assert not list(study.folder.glob(".*"))
    return sizes


@posix
def test_after_a_kill_only_the_unfinished_block_is_computed(mse, study):
    with study.held("out") as process:
        process.kill()
        assert process.wait(PATIENCE) == -signal.SIGKILL
    assert not (study.folder / "out").exists()
    assert resume(mse, study) == [LAST_BLOCK]


@posix
def test_ctrl_c_ends_a_block_that_will_not_stop_and_leaves_earlier_results_whole(mse, study):
    assert mse(*study.arguments("out", "--replicates", 5)).exit_code == 0
    earlier = study.files("out")
    with study.held("out") as process:
        process.send_signal(signal.SIGINT)
        _, message = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert "Interrupted" in message and "Traceback" not in message
    assert study.files("out") == earlier
    assert resume(mse, study) == [LAST_BLOCK]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [("scenario.yaml", "1500", "1501"), ("weights.csv", "4.4", "4.5"), ("rules.py", "4000", "4001")],
)
def test_a_changed_file_is_refused_until_it_is_restored(mse, stopped, file, old, new):
    text = (path := stopped.folder / file).read_text()
    path.write_text(text.replace(old, new))
    result = mse(*stopped.arguments("out", "--resume"))
    assert result.exit_code == 2 and "has changed" in result.stderr
    assert not stopped.computed() and not (stopped.folder / "out").exists()
    path.write_text(text)
    assert resume(mse, stopped) == [LAST_BLOCK]


@pytest.mark.parametrize(
    "options", [("--seed", 2), ("--replicates", 3 * BLOCK), ("--only", "own"), ("--set", "max_f=4")], ids=str
)
def test_an_option_that_changes_the_scenario_is_refused(mse, stopped, options):
    result = mse(*stopped.arguments("out", "--resume", *options))
    assert result.exit_code == 2 and "has changed" in result.stderr


def test_another_version_is_refused(mse, stopped, monkeypatch):
    monkeypatch.setattr("mse_cli.scenario.base.VERSION", "99")
    assert mse(*stopped.arguments("out", "--resume")).exit_code == 2


def test_without_resume_every_block_is_computed(mse, stopped):
    assert mse(*stopped.arguments("out")).exit_code == 0
    assert len(stopped.computed()) == 3 and not stopped.checkpoints("out")


def test_resume_with_nothing_saved_starts_afresh(mse, study):
    assert resume(mse, study) == [LAST_BLOCK, BLOCK, BLOCK]


def test_a_damaged_block_is_computed_again(mse, stopped):
    path = stopped.checkpoints("out")[0]
    path.write_bytes(path.read_bytes()[:-100])
    assert resume(mse, stopped) == [LAST_BLOCK, BLOCK]


def test_every_kind_of_result_comes_back_from_a_checkpoint(mse, study, monkeypatch):
    write(FULL, study.folder)
    monkeypatch.setattr(Checkpoints, "clear", lambda self: None)
    assert mse(*study.arguments("out")).exit_code == 0
    computed = study.files("out")
    monkeypatch.delattr("mse_cli.studies.projection.blocks.Block.run")
    assert mse(*study.arguments("out", "--resume")).exit_code == 0
    assert study.files("out") == computed


def test_checkpoints_are_plain_arrays(stopped):
    for path in stopped.checkpoints("out"):
        with np.load(path, allow_pickle=False) as saved:
            assert {saved[name].dtype.name for name in saved} == {"uint8", "float64"}


def test_a_run_ends_well_where_no_checkpoint_can_be_written(mse, study):
    (study.folder / ".out.checkpoints").write_text("a file is in the way")
    result = mse(*study.arguments("out"))
    assert result.exit_code == 0 and "Checkpoints could not be written" in result.stderr


SAVED = [{"sums": np.arange(1500.0).reshape(3, 500), "none": np.empty((0, 2))}, {"count": np.array(4.0)}]


def read_back(folder):
    found = Checkpoints(folder, "print", resume=True).get("block")
    return found and [{name: values.tolist() for name, values in arrays.items()} for arrays in found]


def test_no_damaged_byte_changes_a_value(tmp_path):
    Checkpoints(tmp_path, "print", resume=False)["block"] = SAVED
    whole = read_back(tmp_path)
    assert whole == [{name: values.tolist() for name, values in arrays.items()} for arrays in SAVED]
    (path,) = tmp_path.iterdir()
    data = path.read_bytes()
    for position in [*range(500), len(data) // 2, *range(len(data) - 150, len(data))]:
        for bits in (1, 12):  # 12 turns the type f8 into f4
            path.write_bytes(data[:position] + bytes([data[position] ^ bits]) + data[position + 1 :])
            assert read_back(tmp_path) in (None, whole), position


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_a_pickle_in_place_of_a_block_is_not_loaded(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")])
    np.savez(tmp_path / "print_block.npz", layout=trap, values=trap)
    assert read_back(tmp_path) is None and not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("short", [("--replicates", 5), ("--seed", 2)], ids=str)
def test_another_run_into_the_folder_keeps_the_blocks_and_says_so(mse, stopped, short):
    result = mse(*stopped.arguments("out", *short))
    assert result.exit_code == 0 and "An unfinished run has 2 blocks saved" in result.stderr
    assert resume(mse, stopped) == [LAST_BLOCK]


def test_a_plain_run_keeps_the_later_rounds_of_a_run_to_precision(tmp_path):
    long, short = (Checkpoints(tmp_path, "same scenario", resume=False) for _ in range(2))
    long["first round"] = long["second round"] = SAVED
    (tmp_path / "same scenario_first round.npz.123").touch()  # half written
    assert short.get("first round") is None
    short.clear()
    assert [path.name for path in tmp_path.iterdir()] == ["same scenario_second round.npz"]


def test_a_run_that_cannot_write_its_results_loses_no_block(mse, study):
    (study.folder / "out").mkdir()
    (mine := study.folder / "out" / "performance.csv").touch()
    result = mse(*study.arguments("out"))
    assert result.exit_code == 2 and "--resume" in result.stderr
    mine.unlink()
    assert resume(mse, study) == []


@posix
@pytest.mark.parametrize("command", ["run", "report"])
@pytest.mark.parametrize(
    ("step", "replaced"), [("_write", False), ("_exchanged", True)], ids=["before", "during the replacement"]
)
def test_ctrl_c_while_writing_says_which_files_are_there(mse, study, monkeypatch, command, step, replaced):
    proceed = getattr(transaction, step)

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return proceed(*arguments)

    assert mse(*study.arguments("out", "--replicates", 3)).exit_code == 0
    earlier = study.files("out")
    monkeypatch.setattr(transaction, step, interrupted)
    monkeypatch.setattr("mse_cli.studies.saving.report_of", lambda saved: b"<p>")
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = mse(*study.arguments("out", "--replicates", 4)) if command == "run" else mse("report", "out")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert result.exit_code == 130 and (study.files("out") != earlier) == replaced
    assert ("all the new files are in" if replaced else "as they were") in result.stderr
