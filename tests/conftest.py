import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

ROOT = Path(__file__).parent.parent
CHROMIUM_FLAGS = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
CHROMIUM_FLAGS += " --disable-component-update --disable-sync"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The path of outside data, which is not ours to ship; the test is skipped without it."""
    folder = (ROOT / os.environ.get("MSE_TEST_DATA", "../shared")).resolve()

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"needs {name} in the folder that MSE_TEST_DATA names")
        return folder / name

    return find


@pytest.fixture(scope="session")
def mse():
    """Run a command in this process. An exception that escapes the command fails the test."""
    from mse_cli.cli.main import app

    def run(*arguments):
        return CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False, env={"COLUMNS": "80"})

    return run


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS.split())
