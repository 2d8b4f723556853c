import csv

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from scenarios import CONFIGS

import mse_cli
from mse_cli.files.problems import InputError
from mse_cli.simulation.execution import Execution
from mse_cli.studies import catch_only as study
from mse_cli.studies.catch_only.estimates import estimates
from mse_cli.studies.catch_only.keys import AlphaSearch, Species
from mse_cli.studies.kinds import load_scenario

EXAMPLE = CONFIGS / "catch_only_example.yaml"
INDIAN_OCEAN = CONFIGS / "indian_ocean_nadarajah2022.yaml"


def run(path, overrides={}):  # noqa: B006
    return study.run(load_scenario(path, overrides), Execution())


class PlainModel:
    """The paper's equations 1, 5, 7, 8 and 11, one number at a time."""

    def __init__(self, k, b, msy):
        self.m, self.r = m, r = b / (1 + b), -k * (1 + b)
        self.capacity = msy / (r * (m ** (1 / (1 - m)) - m ** (m / (1 - m))))
        self.x_msy = self.capacity * m ** (1 / (1 - m))

    def production(self, x):
        return self.r * x * (1 - (x / self.capacity) ** (self.m - 1))

    def last_biomass(self, catches):
        x = self.capacity
        for catch in catches[:-1]:
            x += self.production(x) - catch
            if x <= 0:
                return None
        return x


@settings(max_examples=25)
@given(st.floats(0.1, 0.9), st.floats(2.6, 3.4), st.floats(10, 1e6), st.integers(0, 1000))
def test_b_recovers_the_msy_of_a_simulated_stock_that_ends_at_x_msy(k, b, msy, seed):
    model, catches = PlainModel(k, b, msy), []
    x = model.capacity
    for pressure in np.linspace(0.1, 0.8, 40) * np.random.default_rng(seed).uniform(0.8, 1.2, 40):
        catches.append(pressure * msy / model.x_msy * x)
        x += model.production(x) - catches[-1]
    catches += [x + model.production(x) - model.x_msy, msy / 2]
    found = estimates(Species(name="x", k=k, b=b), np.array(catches), AlphaSearch())["B"]
    assert found.stock.msy.item() == pytest.approx(msy, rel=1e-9)
    assert found.stock.carrying_capacity.item() == pytest.approx(model.capacity, rel=1e-9)


@settings(max_examples=15)
@given(st.floats(0.1, 1.9), st.integers(0, 1000))
def test_a_and_c_are_the_lowest_that_a_plain_scan_finds(k, seed):
    catches = (np.linspace(5, 100, 25) * np.random.default_rng(seed).uniform(0.5, 1, 25)).tolist()
    lowest = {}
    for alpha in (thousandths / 1000 for thousandths in range(1, 2001)):
        model = PlainModel(k, 3, alpha * max(catches))
        if x := model.last_biomass(catches):
            lowest.setdefault("A", alpha)
            if model.production(x) > catches[-1]:
                lowest.setdefault("C", alpha)
    found = estimates(Species(name="x", k=k, b=3), np.array(catches), AlphaSearch(max=2))
    assert {method: found[method].alpha for method in "AC" if found[method]} == lowest
    finer = estimates(Species(name="x", k=k, b=3), np.array(catches), AlphaSearch(decimals=8))["A"].alpha
    assert PlainModel(k, 3, finer * max(catches)).last_biomass(catches)
    assert not PlainModel(k, 3, (finer - 1e-8) * max(catches)).last_biomass(catches)


def test_the_example_scores_and_shares():
    tables = run(EXAMPLE).tables
    assert tables["alpha"].rows[-1] == ["Simulated sardine", "C", None, None, None, 0]
    for row in tables["alpha"].records()[:-1]:
        before, last = tables["biomass"].records(species=row["species"], method=row["method"])[-2:]
        low = last["biomass"] < before["biomass"] if row["method"] == "B" else last["biomass_over_biomass_msy"] < 1
        assert row["score"] == (1 if last["f_over_f_msy"] > 1 else 3) + (not low)
    assert tables["status"].column("category") == ["orange", "green", "red"]
    assert sum(tables["categories"].column("catch_share")) == pytest.approx(1)
    for row in tables["outside_msy"].records():
        assert row["msy_b"] == pytest.approx(row["outside_msy"], rel=0.05)


def test_only_and_the_resolved_scenario_give_the_same_rows(tmp_path):
    scenario = load_scenario(EXAMPLE).only(["Simulated mackerel"])
    (tmp_path / "again.yaml").write_text(yaml.safe_dump(scenario.resolved()))
    again, whole = run(tmp_path / "again.yaml"), run(EXAMPLE)
    assert again.scenario.resolved() == scenario.resolved()
    for name in whole.tables.keys() - {"categories"}:
        assert again.tables[name].records() == whole.tables[name].records(species="Simulated mackerel")
    with pytest.raises(InputError, match='Did you mean "Simulated mackerel"'):
        scenario.only(["Simulated makerel"])


@pytest.fixture
def inline(tmp_path):
    def write(values, k=0.3, **catches):
        species = [{"name": "cod", "k": k, "b": 3}]
        scenario = {"study": "catch_only", "catches": {"values": values, **catches}, "species": species}
        (tmp_path / "cod.yaml").write_text(yaml.safe_dump(scenario))
        return tmp_path / "cod.yaml"

    return write


@pytest.mark.parametrize(("gaps", "filled"), [("zero", [0, 0]), ("interpolate", [20, 30])])
def test_gaps_are_filled_only_on_request_and_then_named(inline, gaps, filled):
    results = run(inline({"cod": {2000: 10, 2003: 40}}, gaps=gaps, years=[1990, 2003]))
    assert results.tables["catches"].column("catch", filled=True) == filled
    assert "before 2000" in results.warnings[0]
    assert "2001 to 2002" in results.warnings[1]


def test_a_species_with_no_written_catches_is_named(inline):
    with pytest.raises(InputError, match=r'"cod" is not in catches.values. Did you mean "codd"'):
        load_scenario(inline({"codd": {2000: 1, 2001: 1}}))


def test_a_stock_with_no_estimate_has_no_category(inline):
    results = run(inline({"cod": dict.fromkeys(range(2000, 2030), 5)}, k=9), {"alpha.max": "1"})
    assert results.tables["status"].column("category") == [None]
    assert "oscillates" in results.warnings[0]
    assert "no estimate A or B" in results.warnings[1]
    assert study.headline(results.tables)


def test_without_faos_file_the_paper_says_how_to_get_it():
    with pytest.raises(InputError, match=r"(?s)www\.fao\.org.*--set catches\.file="):
        load_scenario(INDIAN_OCEAN, {"catches.file": "absent.csv"})


def published(table):
    with (CONFIGS / f"published/indian_ocean_nadarajah2022_{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("overfishing", "scores", "categories"), [("f_above_f_msy", 55, 16), ("catch_above_msy", 59, 17)]
)
def test_agreement_with_the_paper(test_data, overfishing, scores, categories):
    catches = str(test_data("data/fao_indian_ocean_catch.csv"))
    tables = run(INDIAN_OCEAN, {"catches.file": catches, "overfishing": overfishing}).tables
    pairs = [
        (row, *tables["alpha"].records(species=row["species"], method=row["method"])) for row in published("alpha")
    ]
    for method, least in [("A", 21), ("B", 19)]:
        errors = [ours["alpha"] - float(paper["alpha"]) for paper, ours in pairs if ours["method"] == method]
        assert sum(abs(error) <= 0.02 for error in errors) >= least
    scored = {(row["species"], row["method"], int(row["score"])) for row in published("scores")}
    assert sum((row[0], row[1], row[-1]) in scored for row in tables["alpha"].rows) == scores
    paper = {(row["species"], row["category"]) for row in published("status")}
    assert sum((row["species"], row["category"]) in paper for row in tables["status"].records()) == categories


def test_warnings_about_the_file_reach_the_results(tmp_path):
    rows = (CONFIGS / "catch_only_example_simulated.csv").read_text().splitlines()
    (tmp_path / "catch.csv").write_text("\n".join([*rows[:-1], "Simulated sardin,2024,5"]))
    left_out, ends = run(EXAMPLE, {"catches.file": str(tmp_path / "catch.csv"), "catches.years": "null"}).warnings
    assert "does not list them: Simulated sardin." in left_out
    assert "different years (2023 to 2024)" in ends


def test_only_leaves_out_a_published_table_of_all_species():
    shares = [[row["category"], str(row["catch_share"])] for row in run(EXAMPLE).tables["categories"].records()]
    table = {"title": "Shares", "columns": ["category", "catch_share"], "rows": shares, "absolute_tolerance": 0.01}
    whole = load_scenario(EXAMPLE, {"published": [table]})
    everyone = mse_cli.run(whole.only([species.name for species in whole.species]))
    assert set(everyone.tables["published"].column("within")) == {True}
    one = mse_cli.run(whole.only(["Simulated mackerel"]))
    assert "published" not in one.tables and "Shares is not compared" in "".join(one.warnings)
    assert not whole.context.warnings
