"""The Pella-Tomlinson production model, fitted to each replicate's catch and indices.

    B[t+1] = B[t] + (r / p) B[t] (1 - (B[t] / K)^p) - C[t]        I[t] = q B[t]

Both equations may carry lognormal error. docs/production-model.md has the likelihood.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mse_cli.arrays import Array, Mask

LARGEST_CATCHES = 5  # their mean is the unit of biomass during the search, and of relative priors
KNOWN = 1e-6  # the sd that stands for a fixed first-year B/K in the Laplace approximation
# A fit with a high r, or a vague or collapsed biomass, often has a rival optimum. A search from it could stay there
# after the rival had become the better one, and so test another procedure than real advice, which starts afresh.
WARM_BELOW_R, WARM_BELOW_CV, WARM_ABOVE_DEPLETION = 0.5, 0.35, 0.05
STEPS, FALLBACK_STEPS = 200, 80  # a second try that needs more is nearly always of a collapsed stock, and hopeless

# The range searched for each parameter, in the kernel's order. K is in units of the largest catches.
BOUNDS = {
    "r": (0.005, 2.0),  # above 2 the unfished stock oscillates
    "carrying_capacity": (0.1, 1e4),
    "index_at_capacity": (1e-100, 1e100),
    "initial_depletion": (1e-3, 10.0),
    "observation_sigma": (0.01, 10.0),
    "process_sigma": (1e-4, 10.0),
}


@dataclass(frozen=True)
class Prior:
    """A lognormal prior. With `relative_to_catch`, which is for MSY and carrying capacity, the median is a
    multiple of the mean of the replicate's five largest catches."""

    median: float
    log_sd: float
    relative_to_catch: bool = False

    def penalty(self) -> tuple[float, float, int]:
        """The centre, width and power for which the log density is -(ln(value / centre) / width)^power."""
        return self.median, math.sqrt(2) * self.log_sd, 2


@dataclass(frozen=True)
class SoftBounds:
    """A prior that is nearly flat in the log between two values and falls steeply outside them."""

    lower: float
    upper: float
    relative_to_catch: bool = False

    def penalty(self) -> tuple[float, float, int]:
        return math.sqrt(self.lower * self.upper), math.log(self.upper / self.lower) / 2, 6


@dataclass(frozen=True)
class ProductionSettings:
    """What is fixed and what is believed. A prior on initial depletion or process sigma has it estimated,
    and the fixed value is then not used."""

    shape: float = 1.0  # p > -1: 1 is Schaefer, 0 is Fox
    initial_depletion: float = 1.0
    observation_sigma: float | None = None  # None: estimated
    process_sigma: float = 0.0  # 0: observation error only
    msy_prior: Prior | None = None
    carrying_capacity_prior: Prior | SoftBounds | None = None
    r_prior: Prior | None = None
    initial_depletion_prior: Prior | None = None
    process_sigma_prior: Prior | None = None
    laplace: bool = False  # integrate process error by the Laplace approximation, as several indices always do
    fallback_process_sigma: float = 0.01  # for a second try, where the fit without process error fails
    weights: tuple[float, ...] = (1.0,)  # one for each index; the heaviest has the observation sigma

    @property
    def has_process_error(self) -> bool:
        return bool(self.process_sigma or self.process_sigma_prior)

    @property
    def uses_laplace(self) -> bool:
        return self.has_process_error and (self.laplace or len(self.weights) > 1)


@dataclass(frozen=True)
class ProductionFit:
    """One value a replicate: finite where `converged`, NaN elsewhere."""

    converged: Mask
    msy: Array
    carrying_capacity: Array
    biomass_msy: Array
    r: Array
    catchability: Array  # always NaN with several indices, or the Laplace approximation
    initial_depletion: Array
    sigma: Array  # of the log index
    process_sigma: Array
    biomass: Array  # at the start of the last data year
    next_biomass: Array  # a year later; 0 if the last catch takes it all
    biomass_standard_error: Array
    next_biomass_standard_error: Array


def depletion_at_msy(shape: float) -> float:
    """BMSY / K = (1 + p)^(-1 / p), which tends to 1 / e at p = 0."""
    return math.exp(-math.log1p(shape) / shape if shape else -1.0)


def fit_production(
    catch: Array, index: Array, settings: ProductionSettings, last: ProductionFit | None = None
) -> ProductionFit:
    """Fit each column of (years, replicates) arrays by itself. Several indices are stacked on a first axis.

    An index that is NaN or not positive is missing. Only the last catch may be NaN, and `next_biomass` is
    then `biomass`. Data that cannot be fitted are reported as not converged. `last` is an earlier fit
    to the same replicates, to start from.
    """
    index = index[None] if index.ndim == 2 else index
    if catch.ndim != 2 or index.shape != (len(settings.weights), *catch.shape):
        raise ValueError(f"catch {catch.shape} and each index {index.shape} must be (years, replicates).")
    catch, index = (np.ascontiguousarray(np.moveaxis(series, -1, 0), dtype=np.float64) for series in (catch, index))
    with np.errstate(all="ignore"):  # hopeless data become NaN, which the kernel turns down
        unit = _largest_catches(catch)
        log_index = np.where((index > 0) & (index < np.inf), np.log(index), np.nan)
        starts = _starts(last, unit)
        estimates = _search(catch, log_index, unit, starts, settings, STEPS)
        failed = np.isnan(estimates[:, 0])
        if failed.any() and settings.fallback_process_sigma and not settings.has_process_error:
            loosened = replace(settings, process_sigma=settings.fallback_process_sigma)
            again = catch[failed], log_index[failed], unit[failed], starts[failed]
            estimates[failed] = _search(*again, loosened, FALLBACK_STEPS)
        return _in_catch_units(estimates, unit, settings.shape)


def _search(
    catch: Array, log_index: Array, unit: Array, starts: Array, settings: ProductionSettings, steps: int
) -> Array:
    """The kernel's rows: the log parameters, then B / K and its error in the last year and in the next."""
    from mse_cli.kernel.production_kernel import fit_replicates
    from mse_cli.kernel.production_posterior import scratch_for
    from mse_cli.kernel.production_terms import INDEX_AT_CAPACITY, Data

    first_sigma, scratch = KNOWN, scratch_for(len(settings.weights), catch.shape[1], settings.uses_laplace)
    if settings.uses_laplace and (prior := settings.initial_depletion_prior):  # the first year is one more state
        first_sigma = prior.log_sd
        settings = replace(settings, initial_depletion=prior.median, initial_depletion_prior=None)
    weights = np.array(settings.weights) / max(settings.weights)
    data = Data(
        catch / unit[:, None], log_index, weights, float(settings.shape), _priors(settings, unit), float(first_sigma)
    )
    values, estimated = _parameters(settings)
    estimates = np.full((len(catch), len(BOUNDS) + 4), np.nan)
    fit_replicates(data, scratch, np.log(values), estimated, np.log(list(BOUNDS.values())), starts, steps, estimates)
    if not estimated[INDEX_AT_CAPACITY]:
        estimates[:, INDEX_AT_CAPACITY] = np.nan
    return estimates


def _starts(last: ProductionFit | None, unit: Array) -> Array:
    """The last fit's parameters, where they are safe to start from; NaN elsewhere."""
    if last is None:
        return np.full((len(unit), len(BOUNDS)), np.nan)
    capacity = last.carrying_capacity
    values = (
        last.r,
        capacity / unit,
        last.catchability * capacity,
        last.initial_depletion,
        last.sigma,
        last.process_sigma,
    )
    safe = (last.r < WARM_BELOW_R) & (last.biomass_standard_error < WARM_BELOW_CV * last.biomass)
    safe &= last.biomass > WARM_ABOVE_DEPLETION * capacity
    return np.where(safe[:, None], np.log(np.column_stack(values)), np.nan)


def _largest_catches(catch: Array) -> Array:
    largest = -np.sort(-catch, axis=1)[:, :LARGEST_CATCHES]  # NaN sorts last
    return np.nansum(largest, axis=1) / np.isfinite(largest).sum(axis=1)


def _msy_over_rk(shape: float) -> float:
    return depletion_at_msy(shape) / (1 + shape)


def _parameters(settings: ProductionSettings) -> tuple[Array, Mask]:
    """Each parameter's fixed or starting value, and whether it is estimated."""
    depletion, process = settings.initial_depletion_prior, settings.process_sigma_prior
    values = [
        1.0,  # the kernel finds its own starts for r, K and q K
        1.0,
        1.0,
        depletion.median if depletion else settings.initial_depletion,
        0.2 if settings.observation_sigma is None else settings.observation_sigma,
        process.median if process else settings.process_sigma,
    ]
    searches_q = len(settings.weights) == 1 and not settings.uses_laplace  # or else the likelihood removes it
    estimated = [True, True, searches_q, bool(depletion), settings.observation_sigma is None, bool(process)]
    return np.array(values, dtype=np.float64), np.array(estimated)


def _priors(settings: ProductionSettings, unit: Array) -> Array:
    """(replicates, priors, 8): rows (w, c, n) of the penalties (w . log parameters - c)^n."""
    stated = [  # the prior, the parameters whose product it is on, and that product's factor
        (settings.msy_prior, ("r", "carrying_capacity"), _msy_over_rk(settings.shape)),
        (settings.carrying_capacity_prior, ("carrying_capacity",), 1.0),
        (settings.r_prior, ("r",), 1.0),
        (settings.initial_depletion_prior, ("initial_depletion",), 1.0),
        (settings.process_sigma_prior, ("process_sigma",), 1.0),
    ]
    present = [(prior, names, factor) for prior, names, factor in stated if prior]
    rows = np.empty((len(unit), len(present), len(BOUNDS) + 2))
    for row, (prior, names, factor) in enumerate(present):
        in_tonnes = "carrying_capacity" in names and not prior.relative_to_catch
        centre, width, power = prior.penalty()
        rows[:, row, :-2] = [(name in names) / width for name in BOUNDS]
        rows[:, row, -2] = np.log(centre / factor / (unit if in_tonnes else 1.0)) / width
        rows[:, row, -1] = power
    return rows


def _in_catch_units(estimates: Array, unit: Array, shape: float) -> ProductionFit:
    r, capacity, index_at_capacity, depletion, sigma, process_sigma = np.exp(estimates[:, : len(BOUNDS)].T)
    capacity = capacity * unit
    biomass, error, next_biomass, next_error = estimates[:, len(BOUNDS) :].T * capacity
    fields = {
        "msy": r * capacity * _msy_over_rk(shape),
        "carrying_capacity": capacity,
        "biomass_msy": capacity * depletion_at_msy(shape),
        "r": r,
        "catchability": index_at_capacity / capacity,
        "initial_depletion": depletion,
        "sigma": sigma,
        "process_sigma": process_sigma,
        "biomass": biomass,
        "next_biomass": next_biomass,
        "biomass_standard_error": error,
        "next_biomass_standard_error": next_error,
    }
    converged = np.all(np.isfinite([values for name, values in fields.items() if name != "catchability"]), axis=0)
    return ProductionFit(converged, **{name: np.where(converged, v, np.nan) for name, v in fields.items()})
