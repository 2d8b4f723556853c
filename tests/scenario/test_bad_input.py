"""A mistake gets exit 2 and a message with the file, the line and the cure, and nothing is written."""

import re

import pytest
from full_scenario import FULL, label, walk
from scenarios import SMALL, TWO_FLEETS, changed, history, load, run, small, strategy, write

from mse_cli.files.problems import InputError
from mse_cli.studies import projection

TEXT = """\
years: {first: 2001, last: 2010}
stock:
  ages: {first: 1, last: 3}
  natural_mortality: 0.25
  weight: [0.4, 1.1, 2.0]
  maturity: [0, 0.5, 1]
  recruitment:
    model: beverton_holt
    r0: 1000000
    steepness: 0.7
  initial: {depletion: 0.5}
fleets:
  trawl: {selectivity: [0.2, 0.8, 1]}
strategies:
  - name: steady
    rule: constant_f
    f: f_msy
statistics:
  - mean_catch
replicates: 30
"""
MISTAKES = [
    ("steepness", "stepness", 10, 'Did you mean "steepness"?'),
    ("[0.4, 1.1, 2.0]", "[0.4, 1.1]", 5, "has 2 values, but ages 1 to 3 need 3"),
    ("depletion: 0.5", "depletion: 50", 11, "write 0.5"),
    ("[0.2, 0.8, 1]", "[0.2, -0.8, 1]", 13, "must be at least 0"),
    ("f_msy", "0.5 * fmsy", 17, 'Did you mean "f_msy"?'),
    ("mean_catch", "mean_cach", 19, 'Did you mean "mean_catch"?'),
    ("replicates: 30", "replicates: many", 20, "must be a whole number"),
]


def refusal(mse, folder, text, *options):
    path = write(text, folder)
    result = mse("run", path, "--out", folder / "out", "--no-report", *options)
    assert result.exit_code == 2 and not result.stdout
    assert list(folder.iterdir()) == [path]
    return " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("old", "new", "line", "cure"),
    [
        *MISTAKES,
        ("[0, 0.5, 1]", "[0, 50, 100]", 6, "Write 50% as 0.5"),
        ("f_msy", "ssb_msy", 17, "one of: f_msy"),
        ("f_msy", "__import__('os').getpid()", 17, "such as 0.5 * ssb_msy"),
        ("constant_f", "constant_zeal", 16, "--plugin"),
        ("0.25", "0", 4, "Set it above 0"),
        ("last: 2010", "last: 1999", 1, "from 2001"),
    ],
)
def test_a_mistake_is_placed_and_has_a_cure(mse, tmp_path, old, new, line, cure):
    said = refusal(mse, tmp_path, TEXT.replace(old, new))
    assert f"scenario.yaml:{line} " in said and cure in said


def test_all_mistakes_are_reported_at_once(mse, tmp_path):
    text = TEXT
    for old, new, _, _ in MISTAKES:
        text = text.replace(old, new)
    said = refusal(mse, tmp_path, text)
    assert [int(n) for n in re.findall(r"scenario.yaml:(\d+)", said)] == sorted(m[2] for m in MISTAKES)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--set", "stock.recruitment.stepness=0.8", 'Did you mean "steepness"?'),
        ("--set", "strategies.stedy.f=0.1", 'Did you mean "steady"?'),
        ("--set", "stock.weight.3=1", "from 0 to 2"),
        ("--set", "seed", "KEY=VALUE"),
        ("--only", "stedy", 'Did you mean "steady"?'),
    ],
)
def test_a_mistake_in_an_option_names_it(mse, tmp_path, option, value, message):
    said = refusal(mse, tmp_path, TEXT, option, value)
    assert option in said and message in said


def model(name, **settings):
    return {"name": name, **settings}


def drawn(key, values):
    return {"draws": {"values": {key: values}}}


INDEX = {"model": "index", "index": "cpue"}
CPUE = {"data.indices.cpue": {"of": "ssb"}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stock.ages.first": 9}, "at least the first age"),
        ({"stock.fecundity": 1}, "Keep one"),
        ({"stock.maturity": 0}, "No fish lives to spawn"),
        ({"stock.weight": {"female": 1, "male": 2}}, "Set stock.sexes to 2"),
        ({"stock.weight": {"by_year": {2005: 1}}}, "the first year, 2001"),
        ({"stock.weight": {"curve": "length_weight", "a": 1e-5, "b": 3}}, "needs stock.length"),
        ({"stock.length": {"curve": "length_weight", "a": 1e-5, "b": 3}}, "needs stock.length"),
        ({"stock.weight": {"file": "absent.csv", "column": "w"}}, "no file"),
        ({"stock.recruitment.steepness": 1.2}, "at most 1"),
        ({"stock.recruitment": {"model": "ricker", "a": 1e-3, "b": 1}}, "cannot replace itself"),
        ({"stock.initial.equilibrium_f": 4}, "no such equilibrium"),
        ({"stock.initial": {"numbers": {"curve": "rivard"}}}, "catch_weight"),
        ({"fleets.trawl.share": 0}, "Give one a share"),
        ({"fleets.over_msy": {"selectivity": 1}}, "Rename it"),
        ({"f_ages": [0, 3]}, "within 1 to 6"),
        ({"f_ages": [1, 1], "fleets.trawl.selectivity.0": 0}, "Choose ages that are fished"),
        ({"reference_years": [2005, 2003]}, r"Write \[2003, 2005\]"),
        ({"history": history("f", [0.1], 2002)}, "2001 is expected"),
        ({"history": history("f", [0.1] * 10)}, "no year to manage"),
        ({"errors.recruitment": {"sigma": 0.1, "cv": 0.1}}, "Keep one"),
        ({"data.catch": {2003: 1}}, "management starts in 2001"),
        ({"data.indices.cpue": {"of": "trowl"}}, 'Did you mean "trawl"'),
        ({"strategies.0.estimator": INDEX}, "not under data.indices"),
        (CPUE | {"strategies.0.estimator": INDEX, "strategies.0.as_tac": True}, "tonnes_per_unit"),
        (CPUE | {"strategies.0.estimator": INDEX | {"model": "production"}}, "past catches"),
        ({"strategies": [strategy("index_target", target=1)]}, "previous_tac"),
        ({"strategies": [strategy("schedule", f={2005: 1})]}, "first managed year"),
        ({"strategies": [strategy("hockey_stick", f=1, ssb_limit=9, ssb_trigger=1)]}, "must not exceed"),
        ({"strategies": [strategy("hockey_stick", f=1, ssb_limit="ssb0", ssb_trigger="ssb_msy")]}, "exceed"),
        ({"strategies.0.limits": {"floor": 9, "cap": 1}}, "must not exceed"),
        ({"strategies": SMALL["strategies"] * 2}, "used twice"),
        ({"strategies.0.grid": {"f": []}}, "list of values"),
        ({"strategies.0.grid": {"f": [1]}, "strategies.0.name": "{g}"}, "not in the grid"),
        ({"strategies.0.grid": {"f": [1]}, "strategies.0.name": {"f": 1}}, "in quotes"),
        ({"statistics": [{"name": "x", "of": "ssb", "above": "f_msy"}]}, "unit"),
        ({"statistics": [{"name": "x", "of": "ssb", "years": [2005, 2030]}]}, "2001 to 2010"),
        ({"statistics": [{"name": "x", "of": "ssb", "relative_to": "strategy.catch"}]}, "no such number"),
        ({"selection": {"rank_by": [{"statistic": "yield", "prefer": "high"}]}}, "not under statistics"),
        ({"baseline": "stedy"}, 'Did you mean "steady"'),
        ({"format": 99}, "Upgrade"),
        ({"operating_models": [model("a", weight=0)]}, "weight above 0"),
        ({"operating_models": [model("a"), model("b", fleets=TWO_FLEETS)]}, "same fleets"),
        ({"operating_models": [model("a"), model("b", same_draws_as="a")]}, "weight to 0"),
        (drawn("max_f", [1, 2]), "cannot set max_f"),
        (drawn("stock.recruitment.steepness", [0.7, 0.1]), "above 0.2"),
        (drawn("stock.mortality", [0.7, 0.1]), "Unknown key"),
        (drawn("fleets.line.selectivity", [0.7, 0.1]), "line"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_settings_that_cannot_stand_together(changes, message):
    with pytest.raises(InputError, match=rf"scenario.yaml:\d+ .*({message})"):
        run(small(changes))


WRONG = [
    "text",
    "",
    -1,
    0,
    1e300,
    10**30,
    True,
    float("nan"),
    [],
    [[1]],
    [None],
    {},
    {"a": 1},
    {1: [2]},
    None,
]


def mutations(stride):
    """Each value in turn is replaced by some of the wrong ones, which take turns."""
    for number, (path, _) in enumerate(walk(FULL)):
        for wrong in WRONG[number % stride :: stride]:
            document = changed(FULL, {path: "placeholder"})
            node = document
            for key in path[:-1]:
                node = node[key]
            node[path[-1]] = wrong
            yield f"{label(path)} = {wrong!r}", document


def test_a_wrong_value_anywhere_is_refused_cleanly_or_accepted():
    refused = 0
    for change, document in mutations(stride=15):
        try:
            projection.check(load(document))
        except InputError as error:
            refused += 1
            assert all(problem.place.line for problem in error.problems), change
        except Exception as error:
            pytest.fail(f"{change}: {error!r}")
    assert refused > 200


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stock.weight": [400, 1100, 2000, 2900, 3600, 4400]}, "grams"),
        ({"stock.weight": [0.0004, 0.0011, 0.002, 0.0029, 0.0036, 0.0044]}, "tonnes"),
        ({"stock.weight": 60, "stock.length": 18}, "grams"),
        ({"fleets.trawl.catch_weight": 4400}, "grams"),
        (
            {"fleets.trawl.selectivity": [20, 80, 100, 100, 80, 60], "stock.initial.equilibrium_f": 0},
            "percentage",
        ),
        ({"fleets": TWO_FLEETS, "fleets.trawl.share": 70, "fleets.line.share": 30}, "percentages"),
        ({"stock.natural_mortality": 20}, "percentage"),
        ({"errors.implementation": {"bias": 10}}, "as 1.1"),
        ({"errors.implementation": {"cv": 20}}, "as 0.2"),
        ({"data.indices.cpue": {"of": "ssb", "error": {"cv": 20}}}, "as 0.2"),
        ({"history": history("catch", [500_000])}, "far above"),
        ({"strategies": [strategy("constant_catch", catch=500_000)]}, "far above"),
        ({"strategies": [strategy("schedule", catch=[500_000])]}, "far above"),
        ({"strategies": [strategy("constant_f", f=20)]}, "max_f"),
        ({"history": history("f", [20])}, "max_f"),
        ({"statistics": [{"name": "prob3", "below": 0.3}]}, "For a fraction"),
        ({"strategies": [strategy("hockey_stick", f=0.2, ssb_trigger=0.4)]}, "For a fraction"),
        ({"strategies.0.limits": {"max_rise": 0.1, "only_above": 0.4}}, "For a fraction"),
        ({"strategies.0.limits": {"max_rise": 10}}, "as 0.1"),
        ({"strategies": [strategy("schedule", catch=[100, 200], timing={"cycle": 3})]}, "once a cycle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_likely_slip_is_warned_of(mse, tmp_path, changes, message):
    result = mse("check", write(small(changes), tmp_path))
    assert result.exit_code == 0
    assert re.search(rf"scenario.yaml:\d+ (?:(?!scenario.yaml).)*{message}", " ".join(result.stderr.split()))


def test_a_sound_scenario_draws_no_warning():
    assert not run(small(replicates=30, fleets=TWO_FLEETS)).warnings
