"""A scenario that mse writes keeps its layers, and a value that a layer overrules is warned of."""

import random
from functools import cache

import pytest
from full_scenario import FULL
from scenarios import NOISE, TWO_FLEETS, changed, history, load, rows_of, run, small, strategy, write

import mse_cli
from mse_cli.files.problems import InputError
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.scenario.overlay import overlay

M, H = "stock.natural_mortality", "stock.recruitment.steepness"
RAMP = strategy("hockey_stick", "ramp", f=0.3, ssb_trigger=5000.0, timing={"cycle": 2})
PLAIN = small(
    {"years.last": 2006},
    replicates=2,
    fleets=TWO_FLEETS,
    errors=NOISE,
    history=history("f", [0.2]),
    timing={"data_lag": 1},
    strategies=[RAMP, {"name": "heir", "based_on": "ramp", "minimum": 0.2}],
)
HOSTS = {
    "plain": PLAIN,
    "grid": PLAIN | {"operating_models": [{"name": "h{steepness}", "grid": {H: [0.7, 0.9]}}]},
    "own values": PLAIN
    | {
        "operating_models": [
            {"name": "base", "stock": {"natural_mortality": 0.25}, "errors": {"recruitment": {"cv": 0.3}}},
            {"name": "heir", "based_on": "base", "weight": 0, "errors": {"implementation": None}},
        ]
    },
    "gaps": changed(PLAIN, {M: None}, operating_models=[{"grid": {M: [0.2, 0.3], "max_f": [3.0]}}]),
    "draws": PLAIN | {"draws": {"values": {M: [0.2, 0.3], "stock.initial.depletion": [0.4, 0.5]}}},
}
CHANGES = {
    M: 0.5,
    H: 0.55,
    "stock.recruitment.r0": 2e6,
    "stock.initial.equilibrium_f": 0.4,
    "stock.spawning_time": 0.3,
    "fleets.line.share": 0.9,
    "errors.recruitment.sigma": 0.9,
    "errors.implementation.bias": 1.3,
    "max_f": 0.21,
    "timing.data_lag": 2,
    "timing.cycle": 3,
    "strategies.ramp.f": 0.1,
}


def nested(key, value):
    return changed({}, {key: value})


def extending(base, top, folder):
    write(base, folder, "base.yaml")
    return mse_cli.load(write({"extends": "base.yaml"} | top, folder))


def saved(document):
    return dump_yaml(load(document).layered())


@pytest.mark.parametrize("document", [*HOSTS.values(), FULL], ids=[*HOSTS, "full"])
def test_a_saved_scenario_reads_back_the_same_and_saves_the_same(document):
    assert load(saved(document)).resolved() == load(document).resolved()
    assert saved(saved(document)) == saved(document)


@pytest.mark.parametrize("host", HOSTS)
def test_extending_a_saved_scenario_is_extending_its_source(tmp_path, host):
    def outcome(base, top):
        try:
            return extending(base, top, tmp_path).resolved()
        except InputError as error:
            return [problem.message for problem in error.problems]

    tops = [nested(key, value) for key, value in CHANGES.items()]
    tops.append({"operating_models": [{"name": "new", "stock": {"natural_mortality": 0.4}}]})
    if host == "own values":
        tops.append(nested("operating_models.base.stock.natural_mortality", 0.6))
    text = saved(HOSTS[host])
    for top in tops:
        assert outcome(text, top) == outcome(HOSTS[host], top), top


def test_a_table_that_every_model_replaces_is_still_written_out(tmp_path):
    table = write("weight\n1\n2\n3\n4\n5\n6\n", tmp_path, "weights.csv")
    source = {"file": str(table), "column": "weight"}
    text = saved(small({"stock.weight": source}, operating_models={"grid": {"stock.weight": [1, 2]}}))
    table.unlink()
    model = extending(text, {"operating_models": [{"name": "plain"}]}, tmp_path).operating_models[0]
    assert model.stock.weight == [1, 2, 3, 4, 5, 6]


def test_changes_are_laid_over_the_layers():
    changes = {"operating_models.base.stock.recruitment.r0": 3e6, "stock.initial": {"depletion": 0.5}}
    scenario = load(dump_yaml(load(HOSTS["own values"]).layered(changes)))
    assert scenario.resolved() == load(HOSTS["own values"], changes).resolved()
    assert [model.stock.recruitment.r0 for model in scenario.operating_models] == [3e6, 3e6]


def test_an_heir_stands_without_its_parent():
    scenario = load(PLAIN).only(["heir"])
    assert load(dump_yaml(scenario.layered())).resolved() == scenario.resolved()


@pytest.mark.parametrize(
    ("command", "file"), [("tune", "tuned.yaml"), ("search", "front.yaml"), ("run", "scenario.yaml")]
)
def test_the_files_that_commands_write_can_be_extended(mse, tmp_path, command, file):
    tuning = {"strategy": "ramp", "parameter": "f", "range": [0.01, 0.6], "statistic": "mean_f", "target": [0.1, 0.2]}
    search = {"vary": [{"strategy": "ramp", "ranges": {"f": [0.1, 0.5]}}], "candidates": 6}
    document = HOSTS["grid"] | {"tuning": [tuning], "search": search | {"objectives": ["mean_catch", "aav"]}}
    assert mse(command, write(document, tmp_path), "--out", tmp_path / "out", "--no-report").exit_code == 0
    text = (tmp_path / "out" / file).read_text()
    top = {"stock": {"natural_mortality": 0.6}, "timing": {"data_lag": 3, "cycle": 5}}
    scenario = extending(text, top, tmp_path)
    assert [(m.stock.natural_mortality, m.stock.recruitment.steepness) for m in scenario.operating_models] == [
        (0.6, 0.7),
        (0.6, 0.9),
    ]
    assert {(s.timing.data_lag, s.timing.cycle) for s in scenario.strategies} == {(3, 2)}
    assert {s.parameters["f"] for s in scenario.strategies if s.name == "heir"} <= {0.3}
    assert extending(text, {"operating_models": [{"name": "base"}]}, tmp_path).operating_models[0].name == "base"


def in_a_model(host, changes):
    first, *others = host.get("operating_models", [{}])
    return host | {"operating_models": [overlay(first, changes), *others]}


def in_a_grid(host, key, value):
    first, *others = host.get("operating_models", [{"name": "all"}])
    return host | {"operating_models": [first | {"grid": first.get("grid", {}) | {key: [value]}}, *others]}


def plain_data(node):
    if isinstance(node, dict):
        return {key: plain_data(value) for key, value in node.items()}
    return [plain_data(value) for value in node] if isinstance(node, list) else node


WAYS = {
    "file": lambda host, key, value, _: load(plain_data(overlay(host, nested(key, value)))),
    "extending file": lambda host, key, value, folder: extending(host, nested(key, value), folder),
    "extending a saved file": lambda host, key, value, folder: extending(saved(host), nested(key, value), folder),
    "extending a flat file": lambda host, key, value, folder: extending(
        load(host).resolved(), nested(key, value), folder
    ),
    "--set": lambda host, key, value, _: load(host, {key: str(value)}),
    "model": lambda host, key, value, _: load(plain_data(in_a_model(host, nested(key, value)))),
    "grid": lambda host, key, value, _: load(in_a_grid(host, key, value)),
    "draw": lambda host, key, value, _: load(host, {"draws.values": {key: [value, value]}}),
}


def simulated(scenario):
    return [row[1:] for row in rows_of(mse_cli.run(scenario, threads=1))["sample"]]


@cache
def unchanged(host):
    return simulated(load(HOSTS[host]))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("host", HOSTS)
def test_a_changed_key_changes_the_results_or_is_named(tmp_path, host, way):
    document = HOSTS[host]
    starts = {"draw": ("stock.rec", "stock.nat", "fleets"), "model": ("stock", "fleets", "errors", "max_f")}
    keys = [key for key in CHANGES if key.startswith(starts.get("model" if way == "grid" else way, ""))]
    for key in dict.fromkeys([M, H, *random.Random(f"14 {host} {way}").sample(keys, 4)]):
        try:
            scenario = WAYS[way](document, key, CHANGES[key], tmp_path)
        except InputError as error:
            said = str(error)
        else:
            if simulated(scenario) != unchanged(host):
                continue
            said = " ".join(map(str, scenario.context.warnings))
        assert key.rpartition(".")[2] in said, key


def warnings_of(scenario):
    return [str(problem) for problem in scenario.context.warnings]


@pytest.mark.parametrize(
    ("changes", "options", "said"),
    [
        ({"operating_models": {"grid": {H: [0.8, 0.9]}}}, {}, f"{H} has no effect: the operating models"),
        ({"draws": {"values": {M: [0.2, 0.3]}}}, {}, f"{M} has no effect: the draws"),
        ({"strategies.0.grid": {"f": [0.1, 0.3]}, "strategies.0.name": "{f}"}, {}, " f has no effect: the strategies"),
        ({"timing": {"cycle": 2}, "strategies.0.timing": {"cycle": 3}}, {}, "timing.cycle has no effect"),
        (
            {"operating_models": {"grid": {"errors.recruitment.sigma": [0.1], "errors.recruitment.cv": [0.2]}}},
            {},
            "errors.recruitment.sigma has no effect",
        ),
        (
            {},
            {"errors.recruitment.sigma": "0.4", "errors.recruitment.cv": "0.2"},
            "--set errors.recruitment.cv replaces",
        ),
    ],
)
def test_an_overruled_value_is_warned_of(changes, options, said):
    (warning,) = warnings_of(load(small(changes), options))
    assert said in warning


@pytest.mark.parametrize(
    "top",
    [
        {"operating_models": {"grid": {H: [0.8, 0.9]}}},
        {"draws": {"values": {M: [0.2, 0.3]}}},
        {"fleets": {"PS.1": {"selectivity": 1}}, "operating_models": {"grid": {"fleets.PS.1.share": [0.1, 0.2]}}},
        {"max_f": 2, "operating_models": [{"name": "own", "max_f": 3}, {"name": "base"}]},
        {"stock": {"weight": [1, 2, 3, 4, 5, 6]}, "operating_models": {"grid": {"stock.weight.0": [0.1, 0.2]}}},
    ],
)
def test_a_value_in_use_or_replaced_by_a_later_file_is_not_warned_of(tmp_path, top):
    assert not warnings_of(extending(small(), top, tmp_path))


def test_the_value_under_a_saved_grid_is_not_warned_of_until_it_is_set_again(tmp_path):
    grid = extending(small(), {"operating_models": {"grid": {H: [0.8, 0.9]}}}, tmp_path)
    saved = grid.resolved()
    assert not warnings_of(extending(saved, {}, tmp_path))
    assert "no effect" in str(warnings_of(extending(saved, nested(H, 0.5), tmp_path)))


def test_a_null_that_every_model_overrules_is_warned_of(tmp_path):
    own = {"name": "own", "draws": {"values": {"fleets.trawl.share": [0.2, 0.3]}}}
    alone, both = small(operating_models=[own]), small(operating_models=[own, {"name": "other"}])
    for scenario in (load(alone, {"draws": "null"}), extending(alone, {"draws": None}, tmp_path)):
        (warning,) = warnings_of(scenario)
        assert "Removing draws has no effect" in warning
    assert not warnings_of(load(both, {"draws": "null"}))


def test_settings_that_the_estimator_never_reads_are_warned_of():
    priors = {"initial_depletion": {"median": 0.9, "sigma": 0.1}}
    estimator = {"model": "production", "index": "cpue", "initial_depletion": 0.5, "priors": priors}
    document = changed(PLAIN, strategies=[RAMP | {"estimator": estimator}], data={"indices": {"cpue": {"of": "ssb"}}})
    results = run(document)
    for key, value in (("errors.ssb_estimate.sigma", 0.9), ("strategies.0.estimator.initial_depletion", 0.7)):
        assert rows_of(run(changed(document, {key: value})))["decisions"] == rows_of(results)["decisions"]
    for key in ("errors.ssb_estimate", "estimator.initial_depletion"):
        assert any(f"{key} has no effect" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("below", "top", "merged"),
    [
        ({"by_season": {"a": 1, "b": 2}}, {"by_season": {"b": 3}}, {"by_season": {"a": 1, "b": 3}}),
        ({"by_season": {"a": 1}}, {"by_area": {"north": 3}}, {"by_area": {"north": 3}}),
        ({"points": {10: 0, 50: 1}}, {"points": {30: 1}}, {"points": {30: 1}}),
        ({"by_year": {2001: 2}}, {"by_group": {"a": 1}}, {"by_group": {"a": 1}}),
    ],
)
def test_a_form_merges_with_itself_and_replaces_another(below, top, merged):
    assert overlay(below, top) == merged


def test_too_many_pairs_are_refused_before_any_is_read():
    strategies = [strategy("no_such_rule", "{f}", grid={"f": list(range(5000))})]
    with pytest.raises(InputError, match=r"^\S*scenario.yaml:\d+  5,000 strategies on 1,000 operating models [^\n]*$"):
        load(small(strategies=strategies, operating_models={"grid": {"max_f": list(range(1000))}}))
