"""The fit against a plain statement of the same posterior, with scipy's optimum and numerical derivatives."""

import numpy as np
import pytest
from scipy.optimize import minimize

from mse_cli.assessment.production import Prior, ProductionSettings, SoftBounds, fit_production
from tools.bench.production_fit import VARIANTS, simulate

CASES = {name: settings for name, settings in VARIANTS.items() if not settings.laplace} | {
    "depleted start": ProductionSettings(shape=0.5, initial_depletion=0.8, observation_sigma=0.2),
    "every prior": ProductionSettings(
        msy_prior=Prior(0.1, 0.5),
        carrying_capacity_prior=Prior(1.5, 0.5),
        r_prior=Prior(0.3, 0.4),
        initial_depletion_prior=Prior(0.9, 0.2),
        process_sigma_prior=Prior(0.07, 0.4),
    ),
}


def msy(r, k, p):
    return r * k * ((1 + p) ** (-1 - 1 / p) if p else 1 / np.e)


def log_prior(prior, value, catch):
    if prior is None:
        return 0.0
    if prior.relative_to_catch:
        value = value / np.sort(catch)[-5:].mean()
    if isinstance(prior, SoftBounds):
        return -((2 * np.log(value / prior.lower) / np.log(prior.upper / prior.lower) - 1) ** 6)
    return -0.5 * (np.log(value / prior.median) / prior.log_sd) ** 2


def posterior(values, catch, index, settings):
    """The negative log posterior, and the mean and variance of log biomass in the last year and the next."""
    r, k, q, depletion, sigma, process_sigma = values.values()
    p, x, variance, total = settings.shape, np.log(depletion * k), 0.0, 0.0
    covariance = np.zeros((len(catch) + 1, len(catch) + 1))  # of the linearised states, before any index
    for year, (taken, seen) in enumerate(zip(catch, index, strict=True)):
        if seen > 0:
            residual, spread = np.log(seen / q) - x, variance + sigma**2
            total += (np.log(spread) + residual**2 / spread) / 2
            x, variance = x + variance / spread * residual, variance * sigma**2 / spread
        last = x, variance
        b = np.exp(x + 1e-30j)  # a complex step gives the slope
        b += r * b * ((1 - (b / k) ** p) / p if p else np.log(k / b)) - taken
        if b.real <= 0:
            return 1e6, None
        x, slope = np.log(b.real), b.imag / b.real * 1e30
        variance = slope**2 * variance + process_sigma**2
        covariance[year + 1] = covariance[:, year + 1] = slope * covariance[year]
        covariance[year + 1, year + 1] = slope**2 * covariance[year, year] + process_sigma**2
    if process_sigma:
        years = np.flatnonzero(index > 0)
        total += np.log(np.linalg.inv(covariance[years][:, years] + sigma**2 * np.eye(len(years))).sum()) / 2
    named = values | {"msy": msy(r, k, p)}
    total -= sum(log_prior(getattr(settings, f"{name}_prior", None), v, catch) for name, v in named.items())
    return total, np.array([last, (x, variance)])


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("case", CASES)
def test_estimates_and_standard_errors_agree_with_scipy(case, seed):
    settings = CASES[case]
    catch, index = simulate(30, 1, seed=seed)
    index[[0, 11, 12]] = np.nan
    fit = fit_production(catch, index, settings)
    start = {
        "r": 0.3,
        "carrying_capacity": 15 * catch.max(),
        "catchability": 1.0,
        "initial_depletion": settings.initial_depletion,
        "sigma": settings.observation_sigma or 0.2,
        "process_sigma": 0.1 if settings.process_sigma_prior else settings.process_sigma,
    }
    free = [
        1,
        1,
        1,
        settings.initial_depletion_prior,
        not settings.observation_sigma,
        settings.process_sigma_prior,
    ]
    names = [name for name, estimated in zip(start, free, strict=True) if estimated]

    def at(theta):
        return posterior(start | dict(zip(names, np.exp(theta), strict=True)), catch[:, 0], index[:, 0], settings)

    options = {"xatol": 1e-5, "fatol": 1e-9, "maxfev": 5000, "maxiter": 5000}
    theta = np.log([start[name] for name in names])
    for _ in range(2):  # a simplex can collapse short of the optimum
        theta = minimize(lambda t: at(t)[0], theta, method="Nelder-Mead", options=options).x
    assert [getattr(fit, name)[0] for name in names] == pytest.approx(np.exp(theta), rel=1e-3)
    assert fit.msy == pytest.approx(msy(*np.exp(theta[:2]), settings.shape), rel=1e-3)

    steps = 2e-5 * np.eye(len(theta))
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [[sum(s * t * at(theta + s * a + t * b)[0] for s, t in signs) for a in steps] for b in steps]
    slopes = np.array([(at(theta + a)[1] - at(theta - a)[1])[:, 0] for a in steps])  # step sizes cancel below
    log_biomass, variance = at(theta)[1].T
    error = np.exp(log_biomass) * np.sqrt(variance + np.diag(slopes.T @ np.linalg.solve(hessian, slopes)))
    assert np.r_[fit.biomass, fit.next_biomass] == pytest.approx(np.exp(log_biomass), rel=1e-3)
    assert np.r_[fit.biomass_standard_error, fit.next_biomass_standard_error] == pytest.approx(error, rel=3e-3)
