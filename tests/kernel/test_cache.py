"""Compiled code comes from the cache without numba's slow preparations, and gives the same numbers."""

import subprocess
import sys

from scenarios import NOISE, history, run, small, strategy, write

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
