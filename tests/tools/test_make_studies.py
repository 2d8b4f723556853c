import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CATCHES = "catch_only_example_simulated.csv"

pytestmark = pytest.mark.skipif(
    not (shutil.which("make") and (Path(sys.prefix) / "bin" / "mse").exists()),
    reason="needs make, and mse in a virtual environment",
)


def test_make_studies_redoes_only_what_changed(tmp_path):
    for name in ("Makefile", "pyproject.toml", "tools/make_dependencies.py", f"configs/{CATCHES}"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "configs" / "catch_only_example.yaml", tmp_path / "configs" / "base.yaml")
    (tmp_path / "configs" / "heir.yaml").write_text("extends: base.yaml\n")
    (tmp_path / "mse_cli").mkdir()
    (tmp_path / "mse_cli" / "source.txt").touch()

    def make(*arguments):
        command = ["make", "-j2", "studies", f"VENV={sys.prefix}", *arguments]
        environment = {key: value for key, value in os.environ.items() if key not in ("MAKEFLAGS", "FAO_CATCHES")}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        assert "Skipped indian_ocean_nadarajah2022" in done.stdout
        return set(re.findall(r"Running configs/(\w+)", done.stdout))

    def after_changing(name):
        return make("--dry-run", f"--what-if={name}")

    assert make() == {"base", "heir"}
    assert make() == set()
    assert after_changing("configs/heir.yaml") == {"heir"}
    for name in ("configs/base.yaml", f"configs/{CATCHES}", "mse_cli/source.txt"):
        assert after_changing(name) == {"base", "heir"}
    shutil.rmtree(tmp_path / "results" / "base")
    assert make("--dry-run") == {"base"}
