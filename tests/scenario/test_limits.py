"""Input past a limit is refused quickly, under a cap on memory and on processor time."""

import json
import os
import subprocess
import sys

import pytest
from scenarios import small, strategy, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory that holds")

CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3 << 29, 3 << 29))
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
from typer.testing import CliRunner
from mse_cli.cli.main import app
for path in sys.argv[1:]:
    result = CliRunner().invoke(app, ["run", path, "--out", path + ".out", "--no-report"])
    print(json.dumps([result.exit_code, " ".join(result.stderr.split())]), flush=True)
"""
TEN = [0.1 + n / 100 for n in range(10)]
GRID = {"stock.natural_mortality": TEN, "stock.spawning_time": TEN, "max_f": TEN}
ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(39))
CASES = {
    "ages": (small({"stock.ages.last": 10**9}), "at most 200"),
    "years": (small(years={"first": 1, "last": 9999}), "to 1000"),
    "replicates": (small(replicates=10**12), "at most 10,000,000"),
    "fleets": (small(fleets={f"f{n}": {"selectivity": 1} for n in range(201)}), "at most 200"),
    "strategies": (
        small(strategies=[strategy("constant_f", grid=dict.fromkeys("abcdefghijkl", TEN))]),
        "5,000",
    ),
    "models": (small(operating_models={"grid": GRID | {"weight": TEN}}), "2,000"),
    "draws": (small(draws={"values": {"stock.natural_mortality": [0.2] * 20_001}}), "20,000"),
    "results": (small({"years.last": 3000}, replicates=10**7), "output.sample"),
    "dotted key": (small({"strategies.0.grid": {"a." * 3000 + "a": [1]}}), "nested"),
    "drawn key": (small(draws={"values": {"stock." + "a." * 3000 + "a": [1]}}), "nested"),
    "nesting": ("title: " + "[" * 100_000 + "]" * 100_000, "40"),
    "aliases": (ALIASES, "1,000,000"),
    "size": ("#" * 20_000_001, "20"),
    "circle": ("extends: circle.yaml", "circle"),
    "depth": ("extends: link0.yaml", "20 files deep"),
    "draws of many models": (
        small(operating_models={"grid": GRID}, draws={"values": {"stock.recruitment.r0": [1e6] * 20_000}}),
        "draws",
    ),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for link in range(30):
        write(f"extends: link{link + 1}.yaml", folder, f"link{link}.yaml")
    paths = [write(document, folder, f"{name}.yaml") for name, (document, _) in CASES.items()]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, env=environment, timeout=200
    )
    assert not list(folder.glob("*.out"))
    return dict(zip(CASES, map(json.loads, done.stdout.splitlines()), strict=False))


@pytest.mark.parametrize("name", CASES)
def test_past_a_limit_the_refusal_is_quick_and_clear(refusals, name):
    assert name in refusals, "the process reached its cap"
    code, said = refusals[name]
    assert code == 2 and CASES[name][1] in said.partition(".yaml")[2]
