"""Users' own rules."""

import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scenarios import NOISE, history, load, run, series, small, strategy, write

from mse_cli.files.problems import InputError, RunError

RULES = """\
import numpy as np
from mse_cli import Advice, Observations


def surplus(seen, fraction: float, keep: float = 0.0, years: int = 1, closed=False):
    return Advice(catch=0 if closed else fraction * np.maximum(seen.ssb - keep, 0))


def broken(view: Observations):
    return Advice(catch=_share(view.year))


def _share(year):
    return 100 / (2004 - year)
"""


def rule(body):
    return f"import numpy as np\nfrom mse_cli import Advice\ndef mine(seen):\n    {body}\n"


MINE = small(replicates=3, errors=NOISE, history=history("f", [0.2]), strategies=[strategy("mine")])


def test_a_plugin_with_a_grid_and_thresholds_matches_the_built_in_rule():
    own = strategy("surplus", "own {fraction}", keep="0.5 * ssb_msy", grid={"fraction": [0.1, 0.3]})
    ours = strategy("constant_escapement", "ours", fraction=0.3, ssb_limit="0.5 * ssb_msy")
    results = run(small(replicates=5, errors=NOISE, strategies=[own, ours]), plugin=RULES)
    assert results.tables["summary"].column("strategy") == ["own 0.1", "own 0.3", "ours"]
    assert_array_equal(series(results, "catch", "own 0.3"), series(results, "catch", "ours"))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "fraction is missing"),
        ({"fraktion": 0.1}, 'Did you mean "fraction"'),
        ({"fraction": [1]}, "fraction must be a number"),
        ({"fraction": 0.1, "years": 1.5}, "years must be a whole number"),
        ({"fraction": 0.1, "closed": "perhaps"}, "closed must be true or false"),
        ({"fraction": 0.1, "keep": "ssb_mys"}, 'Did you mean "ssb_msy"'),
    ],
)
def test_parameters_are_validated(parameters, message):
    with pytest.raises(InputError, match=rf"scenario.yaml:\d+ .*{message}"):
        load(small(strategies=[strategy("surplus", **parameters)]), plugin=RULES)


@pytest.mark.parametrize("command", ["run", "check"])
def test_an_error_is_shown_with_the_users_line(mse, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    write(small(strategies=[strategy("broken")]), tmp_path)
    write(RULES, tmp_path, "rules.py")
    result = mse(command, "scenario.yaml", "--plugin", "rules.py")
    assert result.exit_code == 1
    shown = " ".join(result.stderr.split())
    for part in ("rules.py:14", "2004", "ZeroDivisionError", "return 100 / (2004 - year)"):
        assert part in shown
    assert "Traceback" not in shown and not list(tmp_path.rglob("*.csv"))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef mine(seen:\n", r"rules.py:2 .*SyntaxError"),
        ("\nimport no_such_module\n", r"rules.py:2 .*no_such_module"),
        ("import sys\nsys.exit()\n", r"rules.py:2 .*SystemExit"),
        ("def mine(x): ...\n", "has no rule"),
        ("def constant_f(seen): ...\n", "already"),
        ("def mine(seen, limits): ...\n", r'rules.py:1 .*"limits"'),
        ("def mine(seen, **more): ...\n", "cannot have the parameter"),
        ("import numpy\ndef mine(seen, x: numpy.ndarray): ...\n", "plain type"),
        ("def mine(seen, x: 'numpy.nothing'): ...\n", "plain type"),
        ("import numpy\ndef mine(seen, x: 'numpy.nothing'): ...\n", "plain type"),
    ],
)
def test_a_plugin_that_cannot_be_used_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        load(MINE, plugin=source)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 5", "returned int"),
        ("return Advice(catch=np.ones(2))", "shape"),
        ("return Advice(catch='much')", "Return one number"),
        ("return Advice(catch=[1, [2, 3]])", "mine"),
        ("return Advice(catch=1, f=1)", "exactly one"),
        ("seen.ssb[:] = 0", "read-only"),
        ("seen.catch[:] = 0", "read-only"),
        ("seen.last_tac[:] = 0", "read-only"),
        ("seen.reference_point('msy')[:] = 0", "read-only"),
    ],
)
def test_a_rule_that_misbehaves_stops_the_run(body, message):
    with pytest.raises(RunError, match=rf"rules.py:\d+ .*{message}"):
        run(MINE, plugin=rule(body))


@pytest.mark.parametrize("wanted", ["seen.indices['cpue']", "seen.estimates['k']", "seen.reference_point('b0')"])
def test_asking_for_what_is_not_there_names_the_strategy(wanted):
    with pytest.raises(InputError, match=r'scenario.yaml:\d+ .*"tested".*there is no'):
        run(MINE, plugin=rule(f"return Advice(catch={wanted})"))


def test_a_rule_sees_years_by_replicates():
    body = "assert seen.catch.shape == (len(seen.data_years), 3); return Advice(catch=seen.catch[0])"
    catch = series(run(MINE | {"errors": {}}, plugin=rule(body)), "catch")
    assert_allclose(catch, catch[0, 0])


def test_a_rule_may_change_between_f_and_catch():
    body = "return Advice(f=0.1) if seen.year % 2 else Advice(catch=300)"
    results = run(small(strategies=[strategy("mine")]), plugin=rule(body))
    assert_allclose(series(results, "f")[0, ::2], 0.1)
    assert_allclose(series(results, "catch")[0, 1::2], 300)


def test_a_scenario_never_loads_a_plugin_by_itself(mse, tmp_path):
    write("raise SystemExit(9)", tmp_path, "mine.py")
    result = mse("check", write(MINE, tmp_path))
    assert result.exit_code == 2 and "--plugin" in result.stderr


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A package with one entry point that works, and one that does not."""
    write(RULES, tmp_path, "installed_rules.py")
    (record := tmp_path / "installed_rules-1.0.dist-info").mkdir()
    write("Metadata-Version: 2.1\nName: installed-rules\nVersion: 1.0\n", record, "METADATA")
    points = "[mse.rules]\ntake = installed_rules:surplus\nlost = installed_rules:nothing\n"
    write(points, record, "entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)


def test_a_rule_comes_in_by_an_entry_point(installed):
    results = run(small(strategies=[strategy("take", fraction=0.1)]))
    assert_allclose(series(results, "catch"), 0.1 * series(results, "ssb"))


def test_a_broken_entry_point_is_named(installed):
    with pytest.raises(InputError, match="lost"):
        load(small(strategies=[strategy("lost")]))
