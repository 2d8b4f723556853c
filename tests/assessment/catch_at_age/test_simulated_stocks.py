"""Convergence, coverage, batches, diagnoses and diagnostics, on simulated stocks."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from mse_cli.assessment.catch_at_age.batch import refit
from mse_cli.assessment.catch_at_age.diagnostics import hindcast, profile_r0, retrospective
from mse_cli.assessment.catch_at_age.fitting import fit
from mse_cli.assessment.catch_at_age.model import Estimate, Fleet, Logistic, Prior
from tools.bench.catch_at_age import simulate, without_compositions


def with_data(model, catch=np.copy, index=np.copy, ages=np.copy, **changes):
    """The model with a function applied to each kind of its observations."""
    fleet, cpue = model.fleets["fleet"], model.indices["cpue"]
    return replace(
        model,
        fleets={"fleet": replace(fleet, catch=catch(fleet.catch))},
        indices={"cpue": replace(cpue, observed=index(cpue.observed))},
        compositions={name: replace(c, observed=ages(c.observed)) for name, c in model.compositions.items()},
        **changes,
    )


def only(model, replicates):
    return with_data(model, *[lambda values: values[..., replicates]] * 3)


def peeled(model, years):
    return replace(model, years=model.years[:-years])


def kinds(fitted):
    return {(diagnosis.kind, *sorted(diagnosis.parameters)) for diagnosis in fitted.diagnoses}


@pytest.fixture(scope="module")
def model():
    return only(simulate(1, years=40)[0], 0)


@pytest.fixture(scope="module")
def fitted(model):
    return fit(model)


def test_intervals_cover_the_truth_95_times_in_100():
    model, ssb = simulate(200, years=30)
    fits = [fit(only(model, replicate)) for replicate in range(200)]
    assert [each.diagnoses for each in fits] == [[]] * 200
    value, error = np.transpose([each.series["ssb"] for each in fits], (1, 2, 0))
    covered = np.abs(np.log(ssb / value)) < 1.96 * error / value
    assert 0.91 <= covered[-1].mean() <= 0.99
    assert 0.91 <= covered.mean() <= 0.99


@pytest.mark.parametrize("compositions", [True, False])
def test_fits_converge_with_wrong_assumptions_and_high_f(compositions):
    model = simulate(200, hard=True)[0]
    model = model if compositions else without_compositions(model)
    earlier = refit(peeled(model, 3))
    warm, cold = refit(model, earlier), refit(only(model, slice(40)))
    assert min(earlier.converged.mean(), warm.converged.mean()) >= 0.99
    np.testing.assert_allclose(warm.states.ssb[:, :40], cold.states.ssb, rtol=2e-3)


def test_a_replicate_is_the_same_in_any_company_and_on_any_thread():
    model = simulate(5, years=30)[0]
    model.fleets["fleet"].catch[25:28, 1] = 0  # a closure
    model.fleets["fleet"].catch[28, 3] = model.indices["cpue"].observed[:28, 2] = np.nan

    def outcome(replicates):
        some = only(model, replicates)
        fits = refit(some, refit(peeled(some, 3)))
        assert fits.converged.all()
        return np.vstack([fits.states.f, fits.states.numbers[-1], *fits.states.reference_points([40]).values()])

    together = outcome(slice(5))
    with ThreadPoolExecutor(2) as pool:
        np.testing.assert_array_equal(np.hstack(list(pool.map(outcome, [[0], [1], [2], [3, 4]]))), together)
    assert (together[25:28, 1] == 0).all()
    assert together[28, 1] > 0


def test_years_without_catch_need_no_weights_or_sigmas(model):
    fishing = np.arange(40) > 2
    late = with_data(model, catch=lambda catch: catch * fishing, index=lambda index: index * fishing)
    fleet = replace(late.fleets["fleet"], catch_weight=fishing[:, None] * model.weight)
    blank = replace(late, fleets={"fleet": fleet}, indices={"cpue": replace(late.indices["cpue"], sigma=0.2 * fishing)})
    assert fit(blank).diagnoses == []
    np.testing.assert_allclose(fit(blank).states.ssb, fit(late).states.ssb, rtol=1e-5)


def test_a_refit_is_the_fit(model, fitted):
    np.testing.assert_allclose(refit(model).states.ssb, fitted.states.ssb, rtol=1e-3)


def test_draws_are_seeded_and_spread_as_the_standard_errors_say(fitted):
    draws, (value, error) = fitted.draws(2000, np.random.default_rng(1)), fitted.series["ssb"]
    np.testing.assert_allclose(np.log(draws.ssb).std(axis=1), error / value, rtol=0.08)
    np.testing.assert_allclose(np.median(draws.ssb, axis=1), value, rtol=0.03)
    np.testing.assert_array_equal(fitted.draws(3, np.random.default_rng(1)).numbers, draws.numbers[..., :3])


def test_residuals_have_the_size_of_the_simulated_errors(fitted):
    sigma, autocorrelation = fitted.index_error("cpue")
    assert sigma == pytest.approx(0.2, abs=0.05)
    assert abs(autocorrelation) < 0.35
    assert np.std(fitted.residuals["composition", "ages"].standardised) == pytest.approx(1, abs=0.15)


def test_a_bound_is_named_and_held_in_draws(model):
    bounded = replace(model, r0=Estimate(5e3, upper=7e3))
    fitted = fit(bounded)
    assert kinds(fitted) == {("on_bound", "r0")}
    assert fitted.draws(5, np.random.default_rng(1)).parameters["r0"] == pytest.approx(7e3)
    assert list(refit(bounded).on_bound) == ["r0"]


def test_parameters_that_cannot_be_told_apart_are_named(model):
    one_value = with_data(without_compositions(model), index=lambda index: index[:1], recruitment_deviations=None)
    assert kinds(fit(one_value)) == {("confounded", "q.cpue", "r0")}
    assert kinds(fit(replace(one_value, r0=Estimate(1e4, prior=Prior(1e4, 0.2))))) == set()


def test_a_parameter_without_data_is_named(model):
    unseen = replace(model, fleets={**model.fleets, "survey": Fleet(Logistic(Estimate(3), 1))})
    assert kinds(fit(unseen)) == {("undetermined", "selectivity.survey.at_50")}


def test_a_fit_that_cannot_start_or_stops_short_has_not_converged(model, monkeypatch):
    blind = replace(model, fleets={"fleet": replace(model.fleets["fleet"], selectivity=0.0)})
    assert not fit(blind).converged
    assert not refit(blind).converged.any()
    monkeypatch.setattr("mse_cli.assessment.catch_at_age.fitting.TOLERANCE", 30.0)
    monkeypatch.setattr("mse_cli.assessment.catch_at_age.problem.LOOSE_TOLERANCE", 30.0)
    assert not fit(model).converged


def test_an_impossible_stock_is_named(model):
    small = replace(without_compositions(model), r0=1e3, recruitment_deviations=None)
    assert "catch_missed" in {diagnosis.kind for diagnosis in fit(small).diagnoses}
    assert ("no_equilibrium", "initial_f") in kinds(fit(replace(model, initial_f=3.0, steepness=0.3)))


def test_faulty_input_is_refused_by_name(model):
    with pytest.raises(ValueError, match="catch of fleet has a negative"):
        fit(with_data(model, catch=np.negative))
    with pytest.raises(ValueError, match="ages has 14 bins, but needs 15"):
        fit(with_data(model, ages=lambda ages: ages[:, 1:]))
    with pytest.raises(ValueError, match="index cpue needs a sigma"):
        fit(replace(model, indices={"cpue": replace(model.indices["cpue"], sigma=0)}))


def test_mohns_rho_is_that_of_separate_fits_and_shows_hidden_catch(model, fitted):
    found = retrospective(fitted, 3)
    ratios = [fit(peeled(model, k)).states.ssb[-1, 0] / fitted.states.ssb[-1 - k, 0] for k in (1, 2, 3)]
    assert found.last_years == [39, 38, 37]
    assert found.mohns_rho["ssb"] == pytest.approx(np.mean(ratios) - 1, abs=1e-4)
    hidden = with_data(model, catch=lambda catch: catch * np.where(np.arange(40) < 31, 1, 0.3))
    assert retrospective(fit(hidden)).mohns_rho["ssb"] > retrospective(fitted).mohns_rho["ssb"] + 0.1


def test_a_hindcast_does_not_see_what_it_predicts(model, fitted):
    found, index = hindcast(fitted, 4, horizon=2)["cpue"], model.indices["cpue"].observed
    assert found.years == [37, 38, 39, 40]
    errors, naive_errors = np.abs(np.log(index[-4:] / found.predicted)), np.abs(np.log(index[-4:] / index[-6:-2]))
    assert found.mase == pytest.approx(errors.mean() / naive_errors.mean())
    last_two = np.arange(40) >= 38
    other = with_data(model, index=lambda i: i * (1 + last_two), ages=lambda a: a + 9 * last_two[:, None])
    np.testing.assert_allclose(hindcast(fit(other), 4, horizon=2)["cpue"].predicted, found.predicted, rtol=1e-4)


def test_the_profile_rises_by_a_half_at_one_standard_error(fitted):
    r0, error = fitted.parameters["r0"]
    profile = profile_r0(fitted, np.exp(np.array([-1, 0, 1]) * error / r0))
    assert profile.converged.all()
    assert profile.objective == pytest.approx([0.5, 0, 0.5], abs=0.04)
    assert sum(profile.components.values()) == pytest.approx(profile.objective, abs=1e-8)
