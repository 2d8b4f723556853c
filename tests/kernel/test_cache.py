"""Compiled code comes from the cache without numba's slow preparations, and gives the same numbers."""

import errno
import subprocess
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile
from scenarios import NOISE, history, run, small, strategy, write

from mse_cli.kernel.compiler import compiled

SCRIPT = """
import sys, mse_cli
print(mse_cli.run(mse_cli.load(sys.argv[1])).tables["summary"].rows, "numba.np.arraymath" in sys.modules)
"""


def test_a_new_process_loads_every_kernel_quickly(tmp_path):
    fitted = strategy("constant_f", f="f_msy", estimator={"model": "production", "index": "survey"})
    data = {"indices": {"survey": {"of": "ssb", "error": {"sigma": 0.1}}}}
    past = history("f", [0.1, 0.3, 0.6, 0.8, 0.5, 0.2, 0.1])
    document = small(replicates=3, errors=NOISE, history=past, data=data, strategies=[fitted])
    expected = run(document).tables["summary"].rows  # this fills the cache
    command = [sys.executable, "-c", SCRIPT, write(document, tmp_path)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == f"{expected} False\n"


@pytest.fixture
def halve(tmp_path, monkeypatch):
    """Calls a small kernel as a new process would. Gives its result, and whether it came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def call(value):
        kernel = compiled(lambda x: x / 2)
        return kernel(value), bool(kernel.stats.cache_hits)

    return call


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "partly zeroed": lambda data: data[: len(data) // 4] + bytes(64) + data[len(data) // 4 + 64 :],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_anew_and_mended(halve, tmp_path, suffix, damage):
    assert halve(3.0) == (1.5, False)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [halve(3.0), halve(3.0)] == [(1.5, False), (1.5, True)]


@pytest.mark.parametrize("step", ["_save_index", "_save_data"])
def test_a_full_disk_stops_no_run_and_leaves_no_wrong_code(halve, tmp_path, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    halve(3)  # the code for whole numbers stays, under the name that the next entry is given
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(IndexDataCacheFile, step, full)
    assert [halve(3.5), halve(3.5)] == [(1.75, False)] * 2
