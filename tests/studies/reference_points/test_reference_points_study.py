"""`mse reference-points`, against equilibria, a plain projection and EqSim."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import SMALL, changed, history, load, reference_points, rows_of, run, series, small, strategy, write
from scipy.optimize import brentq

from mse_cli.output.folder import read_results
from mse_cli.simulation.execution import Execution
from mse_cli.studies.kinds import run_study
from mse_cli.studies.reference_points.curves import pooled
from mse_cli.studies.reference_points.long_term import KEPT, QUANTITIES
from tools.bench.eqsim import eqsim_points, eqsim_scenario

POINTS = {"ssb_lim": 1500.0, "ssb_trigger": 2500.0}
QUIET = small(study="reference_points", errors={"implementation": {"sigma": 0}}, reference_points=POINTS)
NOISY = changed(QUIET, replicates=60, errors={"recruitment": {"sigma": 0.5}}, long_term={"years": 40, "last_years": 20})
FLEET = SMALL["fleets"]["trawl"]


def simulated(results, model="all"):
    return reference_points(results, model, "simulated")


def as_projection(document, **changes):
    return changed(document, study=None, long_term=None, **changes)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"history": history("catch", [500.0] * 3), "stock.spawning_time": 0.5, "stock.recruitment.lag": 2},
        {"stock.natural_mortality": {"by_year": {2001: 0.25, 2005: 0.4}}, "reference_years": [2006, 2008]},
        {
            "seasons": 2,
            "areas": ["north", "south"],
            "stock.movement": {"north": {"south": 0.2}, "south": {"north": 0.1}},
            "fleets": {
                "trawl": FLEET | {"area": "north", "retention": [0, 0.5, 1, 1, 1, 1]},
                "bycatch": FLEET | {"area": "south", "fixed": {"f": 0.03, "in_msy": False}},
            },
            "msy_of": "landings",
            "long_term": {"years": 80, "last_years": 2},
        },
    ],
    ids=["plain", "late spawning", "reference years", "structured"],
)
def test_without_noise_it_finds_the_equilibrium_msy(changes):
    document = changed(QUIET, changes)
    found, derived = simulated(run(document)), reference_points(run(as_projection(document)))
    for name in ("f_msy", "msy", "ssb_msy"):
        assert found[name] == pytest.approx(derived[name], rel=0.003)


def equilibrium(f):
    """The small stock's yield and SSB."""
    weight, selectivity = np.array(SMALL["stock"]["weight"]) / 1000, np.array(FLEET["selectivity"])

    def per_recruit(f):
        z = 0.25 + f * selectivity
        n = np.exp(-np.append(0, z[:-1].cumsum()))
        n[-1] /= 1 - np.exp(-z[-1])
        return (n * weight * f * selectivity / z * (1 - np.exp(-z))).sum(), n @ (weight * SMALL["stock"]["maturity"])

    (yields, spawners), unfished = per_recruit(f), per_recruit(0)[1]
    recruits = 1e6 * (4 * 0.7 - 0.3 * unfished / spawners) / (5 * 0.7 - 1)
    return recruits * yields, recruits * spawners


def test_with_little_noise_the_range_and_the_risks_are_those_of_the_equilibrium():
    found = simulated(run(changed(QUIET, {"errors.recruitment": {"sigma": 0.001}})))
    for name, ends in (("f_msy_lower", (0, found["f_msy"])), ("f_msy_upper", (found["f_msy"], 0.6))):
        expected = brentq(lambda f: equilibrium(f)[0] - 0.95 * found["msy"], *ends)
        assert found[name] == pytest.approx(expected, rel=0.005)
    at_limit = brentq(lambda f: equilibrium(f)[1] - 1500, 0, 0.6)
    assert found["f_lim"] == pytest.approx(at_limit, rel=0.01)
    assert found["f_p05_no_rule"] == pytest.approx(at_limit, rel=0.01)
    assert found["f_p05"] == pytest.approx(at_limit * 2500 / 1500, rel=0.01)


def test_a_point_at_the_edge_of_a_collapse_is_found():
    document = changed(QUIET, {"stock.recruitment": {"model": "hockey_stick", "a": 1e6, "b": 2500}})
    found, derived = simulated(run(document)), reference_points(run(as_projection(document)))
    assert_allclose([found["f_msy"], found["f_lim"], found["msy"]], [*[derived["f_msy"]] * 2, derived["msy"]], 0.02)


@pytest.mark.parametrize("spawning_time", [0, 0.5])
def test_a_run_is_a_projection_of_the_rule(spawning_time):
    errors = {"recruitment": {"sigma": 0.5}, "ssb_estimate": {"sigma": 0.2}, "implementation": {"sigma": 0.2}}
    document = changed(NOISY, {"stock.spawning_time": spawning_time, "years.last": 2040}, errors=errors)
    row = next(r for r in run(document).tables["long_term"].records(run="with_rule") if r["risk"] > 0.05)
    rule = strategy("hockey_stick", f=row["f"], ssb_trigger="ssb_trigger")
    projected = run(as_projection(document, strategies=[rule]))
    ssb, catch = (series(projected, name)[:, -20:] for name in ("ssb", "catch"))
    assert row["risk"] == pytest.approx((ssb < 1500).mean(), abs=0.002)
    medians = [np.percentile(values, np.linspace(45, 55, 101)).mean() for values in (ssb, catch)]
    assert_allclose([row["ssb_median"], row["yield_median"]], medians, rtol=0.002)


def test_the_monte_carlo_errors_match_the_spread_over_seeds():
    document = changed(NOISY, long_term={"years": 25, "last_years": 10})
    tables = [run(changed(document, seed=seed)).tables["reference_points"] for seed in range(12)]
    for name in ("f_msy", "f_msy_lower", "f_p05", "f_lim", "msy"):
        values, errors = ([t.records(name=name)[0][column] for t in tables] for column in ("value", "standard_error"))
        assert 0.55 < np.mean(errors) / np.std(values, ddof=1) < 1.8


def test_models_are_pooled_by_weight():
    def block(value):
        return {"size": np.ones(2), "risk": np.full(2, value), "quantiles": np.full((2, len(QUANTITIES), KEPT), value)}

    assert pooled([block(0.0), block(1.0)], [0.4, 0.6])["ssb_median"][0] == 1
    assert pooled([block(0.0), block(1.0)], [0.6, 0.4])["ssb_median"][0] == 0
    models = [{"name": "a", "weight": 3}, {"name": "b", "stock": {"recruitment": {"steepness": 0.5}}}]
    results = run(changed(NOISY, operating_models=[*models, {"name": "test", "weight": 0, "max_f": 2}]))
    risk = {m: np.array(results.tables["long_term"].column("risk", operating_model=m)) for m in ("all", "a", "b")}
    assert_allclose(risk["all"], 0.75 * risk["a"] + 0.25 * risk["b"])
    assert simulated(results, "b")["f_p05"] < simulated(results)["f_p05"] < simulated(results, "a")["f_p05"]


def test_a_missing_blim_is_proposed_as_a_judgement():
    curve = {"model": "hockey_stick", "a": 1e6, "b": 1800}
    results = run(changed(NOISY, {"stock.recruitment": curve}, reference_points=None))
    expected = {"ssb_lim": 1800, "ssb_pa": 1800 * np.exp(0.329), "ssb_trigger": 1800 * np.exp(0.329)}
    assert reference_points(results, source="proposed") == pytest.approx(expected)
    assert any("judgement" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("changes", "name", "words"),
    [
        ({"reference_points": {"ssb_lim": 9000}}, "f_p05", "Even without fishing"),
        ({"max_f": 0.1}, "f_msy", "not reached at any F"),
        ({"max_f": 0.4}, "f_lim", "not reached at any F"),
    ],
)
def test_a_point_that_does_not_exist_is_empty_and_explained(changes, name, words):
    results = run(changed(NOISY, changes | {"stock.initial": {"depletion": 0.9}}))
    assert simulated(results)[name] is None
    assert any(warning.startswith(f"{name} has no value") and words in warning for warning in results.warnings)


def test_threads_and_resuming_change_nothing():
    class Store(dict):
        def __setitem__(self, key, result):
            assert key not in self
            super().__setitem__(key, result)

    scenario, store = load(changed(NOISY, replicates=1300, long_term={"years": 12, "last_years": 4})), Store()
    whole = rows_of(run_study(scenario, Execution(1)))
    assert rows_of(run_study(scenario, Execution(2, store=store))) == whole
    assert rows_of(run_study(scenario, Execution(2, store=Store(list(store.items())[::2])))) == whole


def test_the_command_writes_a_folder_that_can_be_reported_drawn_and_rerun(mse, tmp_path):
    config, out = write(as_projection(NOISY, statistics=["ices"]), tmp_path), tmp_path / "out"
    result = mse("reference-points", config, "--out", out, "--set", "long_term.years=60", "--resume")
    assert result.exit_code == 0 and "Fmsy is 0." in result.output
    report = (out / "report.html").read_bytes()
    assert mse("report", out).exit_code == 0 and b"the last 50 of 60 years" in report
    assert mse("plot", out, "--figure", "risk", "--format", "svg").exit_code == 0
    assert "Fp05" in (out / "figures" / "risk.svg").read_text()
    assert mse("check", out / "scenario.yaml").exit_code == 0
    assert mse("run", out / "scenario.yaml", "--out", tmp_path / "again", "--no-report").exit_code == 0
    assert rows_of(read_results(tmp_path / "again")) == rows_of(read_results(out))


@pytest.mark.parametrize("stock", ["ple.27.420", "her.27.3a47d"])
def test_it_agrees_with_eqsim(test_data, stock):
    folder = test_data(f"crosscheck/eqsim/{stock}")
    expected = eqsim_points(folder)
    found = simulated(run(eqsim_scenario(folder)))
    assert {name: found[name] for name in expected} == pytest.approx(expected, 0.05)
