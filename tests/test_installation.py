"""The wheel, installed by itself outside the checkout. pip downloads its dependencies, so this runs only in CI."""

import csv
import os
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="installs the wheel; set CI=1 to run it")

ROOT = Path(__file__).parent.parent
AWKWARD = "mon thon été 金枪鱼"
CONSOLES = {
    "cp1252": {"PYTHONIOENCODING": "cp1252"},
    "ascii": {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0"},
}


def call(*command, folder, **variables):
    """Without the variables by which Python could find the checkout, or choose an encoding."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=900)
    output = (done.stdout + done.stderr).decode("cp1252", "replace")
    assert done.returncode == 0, output
    return output


def files_below(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix() for path in paths}


def check_contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    metadata = {name for name in names if name.partition("/")[0].endswith(".dist-info")}
    package = {f"mse_cli/{name}" for name in files_below(ROOT / "mse_cli")}
    configs = {f"mse_cli/configs/{name}" for name in files_below(ROOT / "configs")}
    assert names - metadata == package | configs
    assert any(name.endswith("/LICENSE") for name in metadata)


def installed(wheel, folder):
    """The `mse` of a new environment."""
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile", wheel, folder=folder)
    return scripts / "mse"


def check_first_run(mse, folder, variables):
    folder.mkdir()
    call(mse, "init", "bigeye_tong2013", folder=folder, **variables)
    output = call(mse, "run", "bigeye_tong2013.yaml", "--out", AWKWARD, folder=folder, **variables)
    with (folder / AWKWARD / "summary.csv").open(encoding="utf-8", newline="") as file:
        strategies = [row["strategy"] for row in csv.DictReader(file)]
    report = (folder / AWKWARD / "report.html").read_text(encoding="utf-8")
    assert len(strategies) == 18
    assert all(name in output and name in report for name in strategies)
    assert "≥" in report
    assert "Traceback" not in output

    # Every file has a name that the console cannot show.
    scenario = folder / AWKWARD / f"{AWKWARD}.yaml"
    call(mse, "init", "bigeye_tong2013", "--out", scenario, folder=folder, **variables)
    call(mse, "check", scenario, folder=folder, **variables)
    call(mse, "run", scenario, "--replicates", "5", folder=folder, **variables)
    call(mse, "report", f"results/{AWKWARD}", folder=folder, **variables)


def test_the_wheel_holds_the_product_and_runs_a_study_on_any_console(tmp_path):
    """One test, so that parallel workers do not each install it."""
    call(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT, folder=tmp_path)  # by way of the sdist
    (wheel,) = tmp_path.glob("*.whl")
    check_contents(wheel)
    mse = installed(wheel, tmp_path / "environment")
    for name, console in CONSOLES.items():
        variables = console | {"PYTHONUTF8": "0", "XDG_CACHE_HOME": str(tmp_path / "cache")}
        check_first_run(mse, tmp_path / f"{AWKWARD} {name}", variables)
