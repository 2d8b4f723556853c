"""Structures that cannot be are refused by place, with a cure."""

import re

import pytest
from scenarios import changed, small, write

SPATIAL = small({"fleets.trawl.area": "north"}, areas=["north", "south"], seasons=2)
PAST = {"by_year": {1999: 0.2, 2000: 0.3}}


@pytest.mark.parametrize(
    ("changes", "key", "message"),
    [
        ({"stock.movement": {"north": {"north": 0.8, "south": 0.3}}}, "north", "adds up to 1.1 at age 1 in season 1"),
        ({"stock.movement": {"north": {"north": 0.8}}}, "north", "adds up to 0.8"),
        ({"stock.movement": {"north": {"south": [0, 0, 0, 20, 0, 0]}}}, "north", "adds up to 20 at age 4"),
        ({"stock.movement": {"north": {"soth": 0.1}}}, "soth", 'Did you mean "south"'),
        ({"fleets.trawl.area": None}, "trawl", "fleets.trawl is in no area"),
        ({"fleets.trawl.area": "west"}, "area", "not under areas"),
        ({"seasons": [3, 9]}, "seasons", "divide each by 12"),
        (
            {"seasons": 24, "areas": [f"a{n}" for n in range(49)] + ["north"], "stock.growth_groups": list("abcdefg")},
            "stock",
            "50,400 cells",
        ),
        ({"stock.weight": {"by_season": {1: 2.0}}}, "by_season", 'no value for "2"'),
        ({"stock.weight": {"by_season": {3: 2.0, "other": 1}}}, "3", "not one of the seasons"),
        ({"stock.weight": {"by_group": {"fast": 2.0}}}, "by_group", "needs stock.growth_groups"),
        ({"stock.weight": {"by_area": {"other": {"by_year": {2001: 1}}}}}, "other", "Put by_year outside"),
        ({"stock.initial": {"numbers": 1e5}}, "numbers", "Give them under by_area"),
        ({"stock.spawning_time": [0.1, 0.2]}, "spawning_time", "two spawnings in one season"),
        ({"stock.recruitment.settlement": {"season": 3}}, "settlement|season", "not under seasons"),
        ({"stock.recruitment.lag": 0}, "lag", "only recruits of age 0"),
        ({"stock.recruitment.model": "shepherd"}, "recruitment", "shape is missing"),
        ({"stock.recruitment.model": "shepherd", "stock.recruitment.shape": 0.5}, "steepness", "must be below"),
        ({"stock.sex_change": {"to": "male", "share": 0.1}}, "sex_change", "needs two sexes"),
        ({"stock.length_cv": 0.1}, "length_cv", "needs stock.length"),
        ({"fleets.trawl.retention": 80}, "retention", "is a fraction"),
        ({"fleets.trawl.discard_mortality": 0.5}, "discard_mortality", "no effect without retention"),
        ({"fleets.trawl.retention": 0, "tac_on": "landings", "allocation": "catch"}, "trawl", "can land nothing"),
        ({"fleets.trawl.fixed": {"f": 0.1}, "fleets.trawl.share": 1}, "share", "cannot be used together with fixed"),
        ({"fleets.trawl.fixed": {"f": 0.1}}, "fleets", "No fleet has a share"),
        (
            {"fleets.other": {"area": "south", "selectivity": 1, "fixed": {"f": 0.6}}},
            "equilibrium_f",
            "fish harder than this",
        ),
        ({"history": [{"year": 2001, "catch": {"trawl": [1, 2, 3]}}]}, "trawl", "one for each season: 2"),
        ({"history": [{"year": 2001, "catch": {"trawls": 5}}]}, "trawls", 'Did you mean "trawl"'),
        ({"history": [{"year": 2001, "catch": {"trawl": 5}, "f": {"trawl": 0.1}}]}, "trawl", "given twice"),
        ({"history": [{"year": 2001, "f": 0.1, "recruits": [0, 5]}]}, "recruits", "settlement lacks"),
        ({"resample": {"biology": [2001, 2003]}}, "biology", "has no effect"),
        ({"resample": {"biology": [1990, 2000]}, "stock.natural_mortality": PAST}, "biology", "within 1999 to 2010"),
        ({"reference_points": {"dynamic_ssb0": 5}}, ".*", "cannot be used here"),
        ({"draws": {"values": {"stock.recruitment.steepness": [0.7, 0.8, 1.3, 0.9]}}}, "draws", "draw 3 of"),
    ],
)
def test_the_refusal_names_the_line_and_the_cure(mse, tmp_path, changes, key, message):
    path = write(changed(SPATIAL, changes), tmp_path)
    result = mse("check", path)
    assert result.exit_code == 2 and message in result.stderr
    line = int(re.search(r"scenario\.yaml:(\d+)", result.stderr)[1])
    assert re.match(rf"[ -]*({key})", path.read_text().splitlines()[line - 1])
