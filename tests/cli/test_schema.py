import json

import pytest
import yaml
from full_scenario import FULL
from jsonschema import Draft202012Validator
from scenarios import changed, load, small

from mse_cli.scenario.bundled import FOLDER


@pytest.fixture(scope="module")
def schema(mse):
    return json.loads(mse("schema").stdout)


def mistakes(schema, document):
    as_an_editor_holds_it = json.loads(json.dumps(document))
    return [error.message for error in Draft202012Validator(schema).iter_errors(as_an_editor_holds_it)]


def test_it_is_a_json_schema(schema):
    Draft202012Validator.check_schema(schema)


def test_every_key_has_help(schema):
    keys = {(name, key): s for name, part in schema["$defs"].items() for key, s in part.get("properties", {}).items()}
    assert len(keys) > 100
    for key, own in keys.items():
        assert own.get("description") or schema["$defs"][own["$ref"].split("/")[-1]]["description"], key


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_configs_are_valid(schema, path):
    assert not mistakes(schema, yaml.safe_load(path.read_text(encoding="utf-8")))


def test_a_scenario_with_every_key_is_valid_as_written_and_resolved(schema):
    assert not mistakes(schema, FULL) and not mistakes(schema, load(FULL).resolved())


def test_an_overlay_may_remove_and_amend(schema):
    strategies = {"ramp": {"limits": {"max_rise": 0.1}, "timing": {"cycle": None}}, "quota": None}
    top = {"extends": "base.yaml", "fleets": {"line": None}, "stock": {"initial": None}, "strategies": strategies}
    assert not mistakes(schema, top)


@pytest.mark.parametrize("study", ["projection", None])
@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("replicate", 10),
        ("stock.recruitment.steepnes", 0.7),
        ("stock.maturity", {"curve": "logistic", "at_5O": 3}),
        ("stock.maturity", {"curve": "logistik"}),
        ("strategies.0.catch", 500),
        ("strategies.0.estimator", {"model": "index", "shape": 1}),
        ("strategies.0.timing.cycle", 0),
        ("operating_models", [{"stok": {}}]),
        ("statistics", [{"name": "risk", "off": "ssb"}]),
        ("allocation", "effort"),
        ("years.first", "soon"),
        ("study", "projektion"),
    ],
    ids=str,
)
def test_a_wrong_key_or_value_is_not_valid(schema, study, key, value):
    assert not mistakes(schema, small(study=study))
    assert mistakes(schema, changed(small(study=study), {key: value}))
