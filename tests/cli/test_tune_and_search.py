import csv

import pytest
from scenarios import NOISE, changed, small, strategy, write

SCENARIO = small(
    errors=NOISE,
    replicates=60,
    output=None,
    strategies=[
        strategy("constant_catch", "quota", catch=500),
        strategy("hockey_stick", "ramp", f="f_msy", ssb_limit="0.1 * ssb0", ssb_trigger="0.4 * ssb0"),
    ],
    tuning=[
        {
            "strategy": "quota",
            "parameter": "catch",
            "range": [50, 1200],
            "statistic": "p_green",
            "target": 0.6,
        }
        | {"years": [2006, 2010]}
    ],
    search={
        "candidates": 90,
        "vary": [{"strategy": "ramp", "ranges": {"f": ["0.5 * f_msy", "2 * f_msy"]}}],
        "objectives": ["mean_catch", "aav"],
        "constraints": [{"statistic": "prob3", "at_most": 0.05}],
    },
)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def go(mse, tmp_path):
    """Run a command on the scenario with changes, or on a file, into a folder of this name."""

    def run(command, folder, *options, changes=None, config=None):
        config = config or write(changed(SCENARIO, changes), tmp_path)
        return mse(command, config, "--out", tmp_path / folder, "--no-report", *options), tmp_path / folder

    return run


def test_tuned_yaml_runs_to_the_tuned_figure_and_scenario_yaml_to_the_fresh_one(go):
    result, folder = go("tune", "tuned")
    (tuning,) = rows(folder / "tuning.csv")
    assert result.exit_code == 0
    assert f"catch = {tuning['value']}" in result.stdout and f"seed {tuning['fresh_seed']}" in result.stdout
    for file, column in (("tuned.yaml", "achieved"), ("scenario.yaml", "fresh")):
        _, again = go("run", column, config=folder / file)
        assert rows(again / "summary.csv")[0]["p_green_2006_2010"] == tuning[column]
    _, retuned = go("tune", "retuned", config=folder / "tuned.yaml")
    assert rows(retuned / "tuning.csv") == [tuning]


def test_a_target_out_of_reach_fails_with_both_ends_and_keeps_the_trials(go):
    go("tune", "tuned")
    result, folder = go("tune", "tuned", changes={"tuning.0.range": [900, 1200]})
    trials = {trial["value"]: float(trial["achieved"]) for trial in rows(folder / "trials.csv")}
    assert result.exit_code == 1
    for end in (900, 1200):
        assert f"{trials[f'{end}.0']:.4g} (standard error" in result.stderr
        assert f"at catch = {end}" in result.stderr
    assert rows(folder / "tuning.csv")[0]["status"] == "out_of_reach"
    assert not (folder / "tuned.yaml").exists()


def test_front_yaml_runs_to_the_figures_of_the_front(go):
    result, folder = go("search", "search")
    _, again = go("run", "again", config=folder / "front.yaml")
    front = [row for row in rows(folder / "front.csv") if row["on_front"] == "true"]
    assert result.exit_code == 0 and len(front) > 1
    assert [(row["strategy"], row["mean_catch"]) for row in rows(again / "summary.csv")] == [
        (row["strategy"], row["mean_catch"]) for row in front
    ]


def test_a_search_of_its_own_result_gives_new_names(go):
    _, folder = go("search", "search")
    _, again = go("search", "again", "--seed", 1, config=folder / "scenario.yaml")
    names = [row["strategy"] for row in rows(again / "front.csv")]
    assert len(set(names)) == len(names)


def test_constraints_that_nothing_meets_fail_and_keep_the_trials(go):
    impossible = [{"statistic": "mean_catch", "above": "10 * msy"}]
    result, folder = go("search", "search", changes={"search.constraints": impossible})
    assert result.exit_code == 1 and "No strategy keeps to the constraints" in result.stderr
    assert len(rows(folder / "trials.csv")) == 90
    assert not (folder / "front.yaml").exists()


@pytest.mark.parametrize("command", ["tune", "search"])
def test_threads_change_no_byte(go, command):
    assert contents(go(command, "one", "--threads", 1)[1]) == contents(go(command, "three", "--threads", 3)[1])


@pytest.mark.parametrize("only", ["quota", "ramp"])
def test_only_leaves_a_scenario_that_runs_again(go, only):
    _, folder = go("run", "only", "--only", only)
    assert go("run", "again", config=folder / "scenario.yaml")[0].exit_code == 0


@pytest.mark.parametrize(("command", "key"), [("tune", "tuning"), ("search", "search")])
def test_a_scenario_without_the_key_is_shown_an_example(go, command, key):
    result, folder = go(command, "none", changes={key: None})
    assert result.exit_code == 2 and f"has no {key}. Add it" in result.stderr
    assert not folder.exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tuning.0.strategy": "qouta"}, 'Did you mean "quota"?'),
        ({"tuning.0.parameter": "cacth"}, 'Did you mean "catch"?'),
        ({"tuning.0.parameter": "rule"}, "is not a number"),
        ({"tuning.0.parameter": "as_tac", "tuning.0.range": [0, 1]}, "is not a number"),
        ({"tuning.0.parameter": "family"}, "is not a number"),
        ({"tuning.0.parameter": "limits.max_fall"}, "must be at most 1"),
        ({"tuning.0.parameter": "timing.cycle", "tuning.0.range": [1, 2.5]}, "must be a whole number"),
        ({"tuning.0.range": [900, 50]}, "Give a lower value first"),
        ({"tuning.0.range": [50]}, "a lowest and a highest value"),
        ({"tuning.0.range": [-50, 900]}, "must be at least 0"),
        ({"tuning.0.range": [50, "2 * msy"]}, "mixes units"),
        ({"tuning.0.range": ["f_msy", "2 * f_msy"]}, "is in other units"),
        ({"tuning.0.statistic": "p_gren"}, 'Did you mean "p_green"?'),
        ({"tuning.0.years": [2006, 2050]}, "within the years simulated"),
        ({"tuning.0.target": 60}, "write 0.6"),
        ({"search.vary.0.strategy": "rmap"}, 'Did you mean "ramp"?'),
        ({"search.vary.0.ranges": {"ssb_limit": [0, "0.5 * ssb0"]}}, "must not exceed ssb_trigger"),
        ({"search.objectives": ["mean_f"]}, "does not say whether high or low is better"),
        ({"search.objectives": ["aav", "aav"]}, "is an objective twice"),
        ({"search.objectives": ["rule"], "statistics": [{"name": "rule", "of": "f"}]}, "is a column"),
        ({"search.constraints.0.at_most": 5}, "write 0.05"),
        ({"search.constraints.0.at_most": None}, "needs one of"),
    ],
)
def test_check_finds_a_mistake_and_its_line(mse, tmp_path, changes, message):
    result = mse("check", config := write(changed(SCENARIO, changes), tmp_path))
    assert result.exit_code == 2 and message in result.stderr
    assert result.stderr.removeprefix(f"{config}:")[0].isdigit()


def test_plain_numbers_for_a_multiple_are_pointed_out(mse, tmp_path):
    result = mse("check", write(changed(SCENARIO, {"search.vary.0.ranges.f": [0.5, 2]}), tmp_path))
    assert result.exit_code == 0 and "For multiples, write [0.5 * f_msy, 2 * f_msy]" in result.stderr
