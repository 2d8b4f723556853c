"""Fit what the three-model bigeye paper leaves out: selectivity, and the numbers at age in 2009.

The fit runs the product's engine on configs/bigeye_three_om.yaml. It sees the stated stock in 2009, MSY,
SSBmsy and the published rows marked `calibrated`; no other strategy is run. It prints the fitted values
beside the shipped ones, changes no file, and exits 1 if they differ.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
from scipy.optimize import least_squares

import mse_cli
from mse_cli.arrays import Array
from mse_cli.output.published_comparison import compare_published
from mse_cli.population.model import Model
from mse_cli.scenario.keys.statistics import Statistic
from mse_cli.scenario.published import CALIBRATED
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.evaluation import Evaluation, evaluate, request_for
from mse_cli.studies.projection.keys.scenario import ProjectionScenario
from mse_cli.studies.projection.setup import Setup, set_up
from mse_cli.studies.projection.tables import kobe, performance

CONFIG = Path(__file__).parent.parent / "configs" / "bigeye_three_om.yaml"
SSB_2009 = {"low": 525_256, "medium": 347_980, "high": 244_364}  # the paper's Table 3
CATCH_2009 = 101_982  # its section 3.1


class Parameter(NamedTuple):
    """A plausible value, how far the fit may cheaply move from it, and its bounds."""

    guess: float
    spread: float
    lowest: float
    highest: float


PARAMETERS = {
    "longline peak": Parameter(5, 1, 3, 8),
    "longline left_width": Parameter(1.2, 0.5, 0.5, 2.5),
    "longline right_width": Parameter(2, 1, 1, 5),
    "longline final": Parameter(0.7, 0.3, 0.2, 1),
    "log_sets age 0": Parameter(0.5, 0.3, 0.2, 1),  # age 1 is fully selected
    "log_sets age 2": Parameter(0.5, 0.3, 0.2, 1),
    # Year classes against equilibrium, on a log scale and alike in all models. The spread is the stated σR.
    **{f"log strength at age {age}": Parameter(0, 0.6, -2, 2) for age in range(6)},
}
# The misfit that costs as much as one spread, on a log scale. Table 6's probabilities are left out: the
# early years hardly vary between replicates, so they move in steps that a solver cannot follow.
# MSY and SSBmsy count for little, as they come from an assessment with another growth curve and time step.
ALLOWED = {
    "catch in 2009": 0.05,
    "msy": 0.15,
    "ssb_msy": 0.15,
    "median_catch": 0.02,
    "aav": 0.1,
    "mean_ssb_over_ssb_msy": 0.03,
    "final_ssb_over_ssb_msy": 0.03,
    "value": 0.02,
}
STEP = 0.02  # in spreads
SAME_WITHIN = 0.02  # relative; the optimum is flat, so machines end at slightly different points


@dataclass(frozen=True)
class Target:
    label: str
    kind: str
    ours: float
    theirs: float

    @property
    def misfit(self) -> float:
        return math.log(self.ours / self.theirs) / ALLOWED[self.kind]


def load(overrides: dict[str, Any]) -> ProjectionScenario:
    """The scenario, with only the strategies whose published rows are for calibration."""
    scenario = cast(ProjectionScenario, mse_cli.load(CONFIG, overrides))
    rows = [row for table in scenario.published for row in table.records() if row["status"] == CALIBRATED]
    return scenario.only([row["strategy"] for row in rows])


def candidate(values: Array, unfished_ssb: dict[str, float]) -> Setup:
    """The models under these values of the parameters."""
    longline = dict(zip(("peak", "left_width", "right_width", "final"), values[:4].tolist(), strict=True))
    overrides: dict[str, Any] = {
        "fleets.longline.selectivity": longline,
        "fleets.log_sets.selectivity": [float(values[4]), 1, float(values[5])] + [0] * 13,
    }
    for name, ssb in SSB_2009.items():
        overrides[f"operating_models.{name}.stock.initial.depletion"] = ssb / unfished_ssb[name]
    setup = set_up(load(overrides))
    return replace(setup, models=[with_year_classes(model, np.exp(values[6:])) for model in setup.models])


def with_year_classes(model: Model, strengths: Array) -> Model:
    """Scale the youngest ages of a start in equilibrium, then the older ones so that SSB stays as it was."""
    young, fecundity = len(strengths), model.biology[0].fecundity
    numbers = model.initial_numbers.copy()
    numbers[:young] *= strengths[:, None]
    lost = ((model.initial_numbers - numbers) * fecundity).sum()
    numbers[young:] *= max(1 + lost / (numbers * fecundity)[young:].sum(), 0)
    return replace(model, initial_numbers=numbers)


def targets(setup: Setup) -> list[Target]:
    scenario = setup.scenario
    first_catch = Statistic.model_construct(name="catch in 2009", of="catch", years=(2009, 2009))
    requests = [request_for(setup, statistic) for statistic in [*scenario.statistics, first_catch]]
    requests += [r for r in kobe.kobe_requests(setup) if not r.statistic.is_condition]
    evaluation = evaluate(
        setup, scenario.strategies, requests, Execution(1), seed=scenario.seed, replicates=scenario.replicates
    )
    return [*_stated(evaluation), *_published(evaluation)]


def _stated(evaluation: Evaluation) -> Iterator[Target]:
    any_strategy = next(iter(evaluation.tallies))
    for model in evaluation.setup.models:
        catch = evaluation.estimate(any_strategy, "catch in 2009", model.name).value
        yield Target(f"{model.name} catch in 2009", "catch in 2009", catch, CATCH_2009)
        for point in ("msy", "ssb_msy"):
            yield Target(f"{model.name} {point}", point, model.derived[point].item(), model.stated[point].item())


def _published(evaluation: Evaluation) -> Iterator[Target]:
    tables = {
        "summary": performance.summary(evaluation),
        "kobe_statistics": kobe.kobe_statistics(evaluation),
    }
    for published in evaluation.setup.scenario.published:
        if published.table in tables:
            for cell in compare_published(published, tables).cells.records(status=CALIBRATED):
                yield Target(f"{cell['row']}, {cell['column']}", cell["column"], cell["ours"], cell["theirs"])


def fit(unfished_ssb: dict[str, float]) -> Array:
    """Least squares from the guesses. Every trial meets the same random draws."""
    guess, spread, lowest, highest = np.array(list(PARAMETERS.values())).T

    def residuals(values: Array) -> Array:
        misfits = [target.misfit for target in targets(candidate(values, unfished_ssb))]
        return np.concatenate([misfits, (values - guess) / spread])

    def slopes(values: Array) -> Array:
        """Medians have small kinks, so the steps are long enough to span several."""
        steps = np.where(values + STEP * spread < highest, STEP, -STEP) * spread
        here = residuals(values)
        return np.array([residuals(values + step) - here for step in np.diag(steps)]).T / steps

    solution = least_squares(residuals, guess, slopes, (lowest, highest), x_scale=spread, ftol=1e-4)
    print(f"Sum of squares: {2 * solution.cost:.0f}\n")
    return np.asarray(solution.x)


def inputs(setup: Setup) -> dict[str, Array]:
    """What the fit sets in the scenario."""
    selectivity = dict(zip(setup.fleets, setup.models[0].biology[0].selectivity[..., 0], strict=True))
    found = {f"selectivity of {fleet}": selectivity[fleet] for fleet in ("longline", "log_sets")}
    return found | {f"numbers of {model.name}": model.initial_numbers[:, 0] for model in setup.models}


def _listed(values: Array) -> str:
    texts = (np.format_float_positional(value, 4, fractional=False, trim="-") for value in values.round(4))
    return f"[{', '.join(texts)}]"


def main() -> int:
    shipped = set_up(load({}))
    unfished_ssb = {model.name: model.derived["ssb0"].item() for model in shipped.models}
    values = fit(unfished_ssb)
    fitted = candidate(values, unfished_ssb)
    print(f"{'target':48}{'paper':>12}{'fitted':>12}{'shipped':>12}")
    for new, old in zip(targets(fitted), targets(shipped), strict=True):
        numbers = "".join(f"{x:12,.{0 if x > 100 else 2}f}" for x in (new.theirs, new.ours, old.ours))
        print(f"{new.label:48}{numbers}")
    print()
    for name, value in zip(PARAMETERS, values, strict=True):
        print(f"{name:48}{value:12.3f}")
    same = True
    for (name, ours), theirs in zip(inputs(fitted).items(), inputs(shipped).values(), strict=True):
        print(f"\n{name}\n  fitted:  {_listed(ours)}\n  shipped: {_listed(theirs)}")
        same &= np.allclose(ours, theirs, rtol=SAME_WITHIN, atol=0.005)
    verdict = "agree with" if same else "differ from"
    print(f"\nThe values in {CONFIG.name} {verdict} the fit, to a tolerance of {SAME_WITHIN:.0%}.")
    return 0 if same else 1


if __name__ == "__main__":
    sys.exit(main())
