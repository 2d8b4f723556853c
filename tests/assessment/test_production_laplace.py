"""Both ways to integrate process error, against slow Laplace approximations with dense matrices."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from mse_cli.assessment.production import Prior, ProductionSettings, SoftBounds, fit_production
from tools.bench.production_fit import simulate

P = -0.16
SETTINGS = ProductionSettings(
    shape=P,
    observation_sigma=0.15,
    msy_prior=Prior(0.8, 0.25, relative_to_catch=True),
    carrying_capacity_prior=SoftBounds(4, 32, relative_to_catch=True),
    initial_depletion_prior=Prior(1.0, 0.05),
    process_sigma_prior=Prior(0.15, 0.2),
)


def joint(x, theta, catch, index):
    """The negative log density of log biomass x and the index, with its gradient and Hessian in x."""
    msy, k, sigma = np.exp(theta)
    rate = (P + 1) / P * msy * (1 + P) ** (1 / P) / k
    b, power = np.exp(x[:-1]), (np.exp(x[:-1]) / k) ** P
    predicted = b + rate * b * (1 - power) - catch[:-1]
    slope = (b + rate * b * (1 - (1 + P) * power)) / predicted
    bend = (b + rate * b * (1 - (1 + P) ** 2 * power)) / predicted - slope**2
    seen, eye = np.isfinite(index), np.eye(len(x))
    centre = np.eye(seen.sum()) - 1 / seen.sum()  # ln q is the mean of ln(I / B)
    process = (x[1:] - np.log(predicted)) / sigma
    z = np.r_[(x[0] - theta[1]) / 0.05, process, centre @ (x - np.log(index))[seen] / 0.15]
    jacobian = np.vstack([eye[0] / 0.05, (eye[1:] - slope[:, None] * eye[:-1]) / sigma, centre @ eye[seen] / 0.15])
    hessian = jacobian.T @ jacobian - np.diag(np.r_[process * bend / sigma, 0])
    return z @ z / 2 + len(process) * theta[2], jacobian.T @ z, hessian


def mode(theta, catch, index):
    x = np.full(len(catch), theta[1])
    for _ in range(100):
        value, gradient, hessian = joint(x, theta, catch, index)
        step = np.linalg.solve(hessian, gradient)
        if abs(step).max() < 1e-11:
            return x, value, hessian
        x = x - step / max(1, 3 * abs(step).max())
    raise AssertionError("The reference found no mode.")


def laplace_fit(catch, index):
    """MSY, K, the last year's biomass and its standard error."""
    m0 = 0.8 * np.sort(catch)[-5:].mean()

    def marginal(theta):
        _, value, hessian = mode(theta, catch, index)
        priors = ((theta[0] - np.log(m0)) / 0.25) ** 2 + ((theta[2] - np.log(0.15)) / 0.2) ** 2
        u = 2 * (theta[1] - np.log(5 * m0)) / np.log(8) - 1
        return value + np.linalg.slogdet(hessian)[1] / 2 + priors / 2 + u**6

    start = np.log([m0, 20 * m0, 0.15])
    theta = minimize(marginal, start, method="SLSQP", bounds=[(s - 1.2, s + 0.8) for s in start], tol=1e-11).x
    steps = 1e-3 * np.eye(3)
    curvature = [
        [sum(s * t * marginal(theta + s * a + t * b) for s in (1, -1) for t in (1, -1)) / 4e-6 for a in steps]
        for b in steps
    ]
    slope = np.array([mode(theta + a, catch, index)[0][-1] - mode(theta - a, catch, index)[0][-1] for a in steps])
    x, _, hessian = mode(theta, catch, index)
    variance = np.linalg.inv(hessian)[-1, -1] + slope @ np.linalg.solve(curvature, slope) / 4e-6
    return *np.exp(theta[:2]), np.exp(x[-1]), np.exp(x[-1]) * np.sqrt(variance)


def our_fit(catch, index, laplace=False):
    fit = fit_production(catch[:, None], index[:, None], replace(SETTINGS, laplace=laplace))
    return fit.msy[0], fit.carrying_capacity[0], fit.biomass[0], fit.biomass_standard_error[0]


def raw_tac(msy, k, biomass, error):
    low = biomass - 0.2533 * error
    return low * -np.expm1(3.718027 * np.log1p(-msy / k) * np.clip((low / k - 0.1) / 0.3, 0, 1))


def test_the_bigeye_fit_is_close_to_the_laplace_fit(test_data):
    path = test_data("data/iotc/bet_mp_catch_cpue_1979_2021.csv")
    _, catch, index, _ = np.genfromtxt(path, delimiter=",", skip_header=1).T
    ours, theirs = our_fit(catch, index), laplace_fit(catch, index)
    assert ours == pytest.approx(theirs, rel=0.015)
    assert raw_tac(*ours) == pytest.approx(raw_tac(*theirs), rel=0.025)
    assert raw_tac(*ours) < 0.85 * catch[-1]  # so the limit on change sets the TAC


@pytest.mark.parametrize("seed", range(4))
def test_simulated_fits_are_close_to_the_laplace_fits(seed):
    catch, index = (series[:, 0] for series in simulate(45, 1, seed=seed))
    ours, theirs = our_fit(catch, index), laplace_fit(catch, index)
    assert ours[:3] == pytest.approx(theirs[:3], rel=0.05)
    assert ours[3] == pytest.approx(theirs[3], rel=0.07)
    assert our_fit(catch, index, laplace=True) == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize("process_sigma", [0.0, 0.08])
def test_two_weighted_indices_and_their_fitted_sigma_agree_with_scipy(process_sigma):
    catch, index = (series[:, 0] for series in simulate(24, 1, seed=2))
    indices = np.stack([index, 40 * index**0.8 * np.random.default_rng(1).lognormal(0, 0.3, 24)])
    indices[0, 16:] = indices[1, :6] = np.nan
    which, year = np.nonzero(indices > 0)
    seen, root_weight, states = np.log(indices[which, year]), np.sqrt([1, 0.4])[which], 23 * bool(process_sigma)

    def joint(hidden, theta):
        """`hidden` is each ln q, then ln B from the second year. Returns also the last ln B."""
        r, k, sigma = np.exp(theta)
        log_b, squares = [theta[1]], 0
        for t in range(23):
            b = np.exp(log_b[-1])
            predicted = np.log(b + r * b * (1 - b / k) - catch[t])
            log_b.append(hidden[2 + t] if states else predicted + 0 * hidden[0])
            squares += ((log_b[-1] - predicted) / (process_sigma or 1)) ** 2
        log_b = np.array(np.broadcast_arrays(*log_b))
        residuals = (seen - (hidden[which] + log_b[year]).T) * root_weight / sigma
        return (squares + (residuals**2).sum(axis=-1)) / 2 + len(seen) * theta[2], log_b[-1]

    eye = np.eye(2 + states)

    def gradient(points, theta):
        """At each column, by complex steps."""
        stepped = (points[:, :, None] + 1e-30j * eye[:, None]).reshape(len(eye), -1)
        return joint(stepped, theta)[0].imag.reshape(-1, len(eye)) * 1e30

    def marginal(theta):
        hidden = np.r_[0, 3, np.full(states, theta[1])]
        for _ in range(50):
            slopes = gradient(hidden[:, None] + 1e-5 * np.c_[eye, -eye, 0 * hidden], theta)
            hessian = (slopes[: len(eye)] - slopes[len(eye) : -1]) / 2e-5
            hidden -= (step := np.linalg.solve(hessian, slopes[-1]))
            if abs(step).max() < 1e-9:
                break
        value, log_b = joint(hidden, theta)
        return value + bool(states) * np.linalg.slogdet(hessian)[1] / 2, log_b

    fit = fit_production(
        catch[:, None], indices[..., None], ProductionSettings(process_sigma=process_sigma, weights=(5, 2))
    )
    ours = np.log(np.r_[fit.r, fit.carrying_capacity, fit.sigma])
    best = minimize(lambda t: marginal(t)[0], ours + 0.05, method="Nelder-Mead", options={"xatol": 1e-4}).x
    assert ours == pytest.approx(best, abs=1e-3)
    assert np.log(fit.biomass) == pytest.approx(marginal(best)[1], abs=1e-3)
