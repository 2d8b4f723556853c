"""The scenario of a yield-per-recruit study."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from mse_cli.files.problems import Mistake
from mse_cli.scenario import limits
from mse_cli.scenario.base import Scenario
from mse_cli.scenario.named import Named, distinct_names, only_named
from mse_cli.scenario.section import Fraction, Name, Number, Positive, Section, Whole

from .uncertain import Distribution, Uncertain, central_value

InputName = Literal["c", "e", "m_over_k"]
# Each input lies between 0 and this. No fish has an M/K near 20; far above it the yield underflows.
UPPER_BOUNDS: dict[InputName, float] = {"c": 1.0, "e": 1.0, "m_over_k": 20.0}
MAIN_CRITERIA = "main"
MOST_CELLS = 250_000
MOST_ITEMS = 100

Delta = Annotated[float, Field(gt=-1, lt=1)]


class Correlation(Section):
    """A correlation between two inputs."""

    between: tuple[InputName, InputName] = Field(description="The two inputs.")
    rank_correlation: float = Field(gt=-1, lt=1, description="Spearman's rank correlation.")

    @property
    def of_normal_scores(self) -> float:
        """The correlation of a bivariate normal that has this rank correlation."""
        return 2 * math.sin(math.pi * self.rank_correlation / 6)


class Inputs(Named):
    """One set of distributions for the three inputs."""

    name: Name = Field(description="Its name in the results.")
    c: Uncertain = Field(description="C, the length at first capture divided by L∞.")
    e: Uncertain = Field(description="E, the exploitation rate F / (F + M).")
    m_over_k: Uncertain = Field(description="M/K, natural mortality divided by the von Bertalanffy growth rate.")
    correlations: list[Correlation] = Field(
        [], description="Correlations between the inputs. Inputs that are not listed are independent."
    )

    @field_validator("c", "e", "m_over_k")
    @classmethod
    def _within_bounds(cls, value: float | Distribution, info: ValidationInfo) -> float | Distribution:
        upper = next(bound for name, bound in UPPER_BOUNDS.items() if name == info.field_name)
        for key, number in value.parameters().items() if isinstance(value, Distribution) else ():
            if not 0 <= number <= upper:
                raise Mistake(f"is {number:g}, but must be from 0 to {upper:g}.", key)
        if not 0 < central_value(value) < upper:
            raise Mistake(f"is centred on {central_value(value):g}, but must be above 0 and below {upper:g}.")
        return value

    @model_validator(mode="after")
    def _possible_correlations(self) -> Self:
        pairs: dict[frozenset[str], float] = {}
        for position, correlation in enumerate(self.correlations):
            pair = frozenset(correlation.between)
            if len(pair) < 2 or pair in pairs:
                raise Mistake("must name two different inputs, and each pair once.", "correlations", position)
            for name in correlation.between:
                if not isinstance(getattr(self, name), Distribution):
                    raise Mistake(f"names {name}, which is fixed. Remove it.", "correlations", position)
            pairs[pair] = correlation.of_normal_scores
        x, y, z = [*pairs.values(), 0, 0, 0][:3]
        if 1 + 2 * x * y * z - x**2 - y**2 - z**2 < 1e-12:  # the determinant of the correlation matrix
            raise Mistake("cannot all hold at once. Weaken one, or give the third pair.", "correlations")
        return self


class Steps(Section):
    """Evenly spaced changes."""

    first: Delta = Field(description="The lowest change.")
    last: Delta = Field(description="The highest change.")
    step: float = Field(0.01, ge=1e-6, description="The distance between changes.")

    @model_validator(mode="after")
    def _whole_steps(self) -> Self:
        if self.last < self.first:
            raise Mistake(f"is below first, {self.first:g}. Swap them.", "last")
        if abs((self.last - self.first) / self.step - (self.count - 1)) > 1e-6:
            raise Mistake("does not lead from first to last in whole steps. Change one of the three.", "step")
        return self

    @property
    def count(self) -> int:
        return round((self.last - self.first) / self.step) + 1

    def values(self) -> list[float]:
        """In decimal arithmetic, so that the results say 0.1 and not 0.10000000000000003."""
        return [float(Decimal(str(self.first)) + i * Decimal(str(self.step))) for i in range(self.count)]


class Changes(Section):
    """The grid of changes that management could make."""

    delta_e: Steps = Field(Steps(first=-0.3, last=0.3, step=0.01), description="What is added to E.")
    delta_c: Steps = Field(Steps(first=0.0, last=0.6, step=0.01), description="What is added to C.")

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        if (cells := self.delta_e.count * self.delta_c.count) > MOST_CELLS:
            raise Mistake(f"has {cells:,} cells, past the limit of {MOST_CELLS:,}. Take longer steps.")
        return self


class Change(Section):
    """One change. It need not be on the grid."""

    delta_e: Delta = Field(description="What is added to E.")
    delta_c: Delta = Field(description="What is added to C.")


class Narrowing(Change):
    """What better knowledge of each input would do to the spread of the result, at one change."""

    fractions: list[Fraction] = Field(
        [1.0, 0.75, 0.5, 0.25, 0.01],
        min_length=1,
        max_length=MOST_ITEMS,
        description="The fractions of its spread that the input keeps, around its central value.",
    )


class Criteria(Section):
    """What makes a change acceptable."""

    min_mean: Number = Field(0.0, description="The least mean gain in yield per recruit, in percent.")
    min_p_positive: Fraction = Field(0.95, description="The least probability of a gain.")
    max_p_infeasible: Fraction = Field(
        0.05, description="The greatest probability that the change takes E or C outside 0 to 1."
    )


class RelaxedCriteria(Named):
    """Other criteria to report a region for. A key that is left out takes its value from `criteria`."""

    name: Name = Field(description="Their name in the results.")
    min_mean: Number | None = Field(None, description="Replaces criteria.min_mean.")
    min_p_positive: Fraction | None = Field(None, description="Replaces criteria.min_p_positive.")
    max_p_infeasible: Fraction | None = Field(None, description="Replaces criteria.max_p_infeasible.")

    @field_validator("name")
    @classmethod
    def _not_reserved(cls, name: str) -> str:
        if name == MAIN_CRITERIA:
            raise Mistake("is what the results call the scenario's criteria. Choose another.")
        return name


class YieldPerRecruitScenario(Scenario):
    """The change in yield per recruit after a change in exploitation rate and size at first capture."""

    study: Literal["yield_per_recruit"] = Field(description="The kind of study.")
    replicates: Whole = Field(
        4000, ge=1, le=limits.REPLICATES, description="The number of draws, shared by all changes."
    )
    distributions: Annotated[list[Inputs], AfterValidator(distinct_names)] = Field(
        min_length=1,
        max_length=MOST_ITEMS,
        description="Alternative distributions of the inputs. Each is analysed separately.",
    )
    changes: Changes = Field(Changes.model_validate({}), description="The grid of changes in E and C.")
    criteria: Criteria = Field(Criteria.model_validate({}), description="What makes a change acceptable.")
    relaxed_criteria: Annotated[list[RelaxedCriteria], AfterValidator(distinct_names)] = Field(
        [], max_length=MOST_ITEMS, description="Other criteria to report a region for."
    )
    chosen_changes: list[Change] = Field(
        [], max_length=MOST_ITEMS, description="Changes at which the whole distribution is reported."
    )
    narrowing: Narrowing | None = Field(
        None, description="Reduce the uncertainty of each input in turn, and show the effect at one change."
    )
    l_infinity: Positive | None = Field(None, description="L∞, to state C as a length in the same unit.")
    natural_mortality: Positive | None = Field(None, description="M per year, to state E as an F.")

    def all_criteria(self) -> dict[str, Criteria]:
        """The main criteria and the relaxed ones, by name."""
        return {MAIN_CRITERIA: self.criteria} | {
            relaxed.name: self.criteria.model_copy(update=relaxed.model_dump(exclude={"name"}, exclude_none=True))
            for relaxed in self.relaxed_criteria
        }

    def only(self, names: Sequence[str]) -> Self:
        """The scenario with only these distributions."""
        kept = only_named(self.distributions, names, "distribution")
        return self.model_copy(update={"distributions": kept})
