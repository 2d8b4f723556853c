"""The model's equations and derivatives, against a plain loop, differences and the projection."""

from dataclasses import replace

import numpy as np
import pytest
from catch_at_age_stock import TRUTH, YEARS, exact_model
from scenarios import history, reference_points, run, series, strategy
from scipy.stats import multivariate_normal

from mse_cli.assessment.catch_at_age.fitting import fit, residuals_at
from mse_cli.assessment.catch_at_age.model import Estimate, Prior
from mse_cli.assessment.catch_at_age.problem import Problem
from mse_cli.assessment.catch_at_age.uncertainty import around, differences
from mse_cli.kernel.catch_at_age.graph import State
from mse_cli.kernel.catch_at_age.likelihood import fisher_matrix, gradients_at, objective

STRUCTURES = pytest.mark.parametrize(
    "structure",
    [
        (1, 0.0, "beverton_holt", True),
        (0, 0.0, "ricker", True),
        (0, 0.3, "hockey_stick", True),
        (2, 0.5, "beverton_holt", False),
    ],
    ids=str,
)


def empty_state(graph):
    return State(np.empty(len(graph.constant)), np.ones(len(graph.constant)), graph.weight.copy())


@STRUCTURES
def test_exact_data_give_back_the_truth(structure):
    model, ssb = exact_model(*structure)
    fitted = fit(model)
    assert fitted.diagnoses == []
    assert fitted.objective < 1e-7
    np.testing.assert_allclose(fitted.series["ssb"].value, ssb, rtol=1e-4)
    assert {name: float(fitted.parameters[name].value) for name in TRUTH} == pytest.approx(TRUTH, rel=1e-3)
    assert fitted.states.fleet_f[1, :, 0] == pytest.approx([0] * 5 + [0.1] * 20, rel=1e-3, abs=0)  # through the gap


@STRUCTURES
def test_the_gradient_agrees_with_differences(structure):
    problem = Problem(exact_model(*structure)[0])
    point = problem.cold_start(0, 0.5) + np.random.default_rng(1).normal(0, 0.1, len(problem.column))
    graph, terms, state = problem.graph, problem.terms(), empty_state(problem.graph)
    expected = differences(np.array([objective(graph, terms, near, state) for near in around(point)]))
    np.testing.assert_allclose(gradients_at(graph, terms, point[None])[0], expected, rtol=1e-6, atol=1e-4)


def test_the_fisher_matrix_is_the_hessian_where_the_data_fit_exactly():
    fitted = fit(exact_model()[0])
    problem, point, state = fitted.problem, fitted.optimum.point, empty_state(fitted.problem.graph)
    objective(problem.graph, problem.terms(), point, state)
    fisher = fisher_matrix(problem.graph, problem.terms(), state, problem.rows, problem.sensitivity)
    hessian = differences(gradients_at(problem.graph, problem.terms(), around(point)).T)
    np.testing.assert_allclose(np.tril(fisher[: len(point), : len(point)]), np.tril(hessian), rtol=1e-4, atol=0.01)


@STRUCTURES
def test_the_projection_replays_a_draw_and_has_its_reference_points(structure):
    model = exact_model(*structure)[0]
    model = replace(model, reference_years=range(2020, 2025), f_ages=model.ages[2:5], recruitment_multiplier=0.9)
    states = fit(model).draws(1, np.random.default_rng(1))
    drawn = {name: values[0] for name, values in states.parameters.items()}

    def by_year(values):
        return {"by_year": dict(zip(YEARS, values, strict=True))}

    shares = states.fleet_f[..., 0] / states.fleet_f[..., 0].sum(axis=0)
    recruitment = {"model": model.recruitment, "r0": drawn["r0"], "steepness": drawn["steepness"]}
    scenario = {
        "replicates": 1,
        "years": {"first": YEARS[0], "last": YEARS[-1] + 1},
        "stock": {
            "ages": {"first": model.ages[0], "last": model.ages[-1], "plus_group": model.plus_group},
            "natural_mortality": by_year(model.natural_mortality * drawn["mortality_scale"]),
            "weight": by_year(1000 * model.weight),
            "fecundity": by_year(1000 * model.fecundity),
            "spawning_time": model.spawning_time,
            "recruitment": recruitment | {"multiplier": by_year(states.recruitment_multipliers[:, 0])},
            "initial": {"numbers": states.numbers[0, :, 0]},
        },
        "fleets": {
            name: {"selectivity": states.selectivity[i, 0, :, 0], "share": by_year(shares[i])}
            for i, name in enumerate(model.fishing)
        },
        "allocation": "f",
        "max_f": model.max_f,
        "f_ages": [model.f_ages[0], model.f_ages[-1]],
        "reference_years": [2020, 2024],
        "history": history("f", states.f[:, 0]),
        "strategies": [strategy("constant_f", f="f_spr35")],
        "output": {"sample": "all"},
    }
    results = run(scenario)
    for name in ("ssb", "recruits", "catch", "biomass"):
        np.testing.assert_allclose(series(results, name)[0, :-1], getattr(states, name)[:, 0], rtol=1e-9)

    scenario["stock"]["recruitment"]["multiplier"] = 0.9
    ours, theirs = states.reference_points([35], shares[:, 19:24].mean(axis=1)), reference_points(run(scenario))
    assert {name: values[0] for name, values in ours.items()} == pytest.approx({k: theirs[k] for k in ours}, rel=1e-4)


def test_a_tight_prior_sets_the_initial_depletion():
    fitted = fit(replace(exact_model()[0], initial_f=Estimate(0.01), initial_depletion=Prior(0.4, 0.001)))
    assert fitted.converged
    assert fitted.states.initial_depletion[0] == pytest.approx(0.4, rel=1e-3)


def test_deviations_cost_what_an_autocorrelated_normal_series_does():
    problem, years = Problem(exact_model()[0]), np.arange(2003, 2024)
    point, deviations = problem.cold_start(0, 0.2), np.random.default_rng(1).normal(0, 0.4, len(years))
    point[[problem.column[f"recruitment.{year}"] for year in years]] = deviations
    normal = multivariate_normal(cov=0.4**2 * 0.4 ** np.abs(years[:, None] - years))
    cost = residuals_at(problem, point)["penalty", "recruitment_deviations"].objective
    assert cost == pytest.approx(normal.logpdf(0 * deviations) - normal.logpdf(deviations))
