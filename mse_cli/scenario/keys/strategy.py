"""A strategy: data, then an estimator, a rule and limits."""

from typing import Any, ClassVar, Self

from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from mse_cli.files.problems import Mistake

from .. import limits
from ..context import known
from ..part import Part
from ..section import Name, Section, one_of
from ..threshold import Tonnes, exceeds
from .measures import Measures
from .operating_model import WhenUnattainable


class Estimator(Part):
    """What turns data into estimates; its parameters stand beside `model`."""

    catalogue: ClassVar[str] = "estimators"
    selector: ClassVar[str] = "model"

    model: str = Field(description="The name of the estimator.")


class Timing(Section):
    """When decisions are taken, and on what."""

    cycle: int = Field(1, ge=1, le=limits.YEARS, description="The years for which a decision holds.")
    data_lag: int = Field(0, ge=0, le=100, description="A decision in year y sees data up to y − data_lag at most.")
    management_lag: int = Field(0, ge=0, le=100, description="The years from a decision until it takes effect.")
    first_tac: Tonnes | None = Field(None, description="A stated TAC, in force before the rule takes over.")
    first_tac_years: int | None = Field(None, ge=1, description="The years of the first TAC; by default one cycle.")
    previous_tac: Tonnes | None = Field(
        None, description="The TAC before management, which limits start from; by default the last catch."
    )

    @model_validator(mode="after")
    def _first_tac_given(self) -> Self:
        if self.first_tac_years and self.first_tac is None:
            raise Mistake("has no effect without first_tac. Add that, or remove this.", "first_tac_years")
        one_of(self, "first_tac", "previous_tac", required=False)
        return self

    @property
    def opening_tac(self) -> float | None:
        """The stated TAC that the first decision starts from."""
        return self.previous_tac if self.first_tac is None else self.first_tac

    def decisions(self, managed: range) -> range:
        """The managed years in which new advice takes effect."""
        return managed[0 if self.first_tac is None else self.first_tac_years or self.cycle :: self.cycle]


class Limits(Section):
    """Bounds on the TAC. With any limits, a rule's F is first turned into a TAC."""

    max_rise: float | None = Field(None, ge=0, le=10, description="The largest rise, as a fraction of the last TAC.")
    max_fall: float | None = Field(None, ge=0, le=1, description="The largest fall, as a fraction of the last TAC.")
    min_change: float | None = Field(
        None, ge=0, le=1, description="The last TAC stands if the rule would change it by less than this fraction."
    )
    min_change_tonnes: Tonnes | None = Field(None, description="The same, in tonnes.")
    only_above: Tonnes | None = Field(
        None, description="Bound rise and fall only while estimated SSB is at least this."
    )
    closure_overrides: bool = Field(False, description="A TAC of 0 from the rule stands, whatever the limits.")
    floor: Tonnes | None = Field(None, description="The lowest TAC.")
    cap: Tonnes | None = Field(None, description="The highest TAC.")
    reopening_tac: Tonnes | None = Field(
        None, description="After a TAC of 0, the rule and max_rise take this for the last TAC."
    )
    banking: float | None = Field(
        None, ge=0, le=1, description="In the rule's first year and every other one, this part of the TAC is saved."
    )
    borrowing: float | None = Field(
        None, ge=0, le=1, description="In the years between, this part of the TAC is taken from the next year's."
    )
    transfers_above: Tonnes | None = Field(
        None, description="Bank and borrow only while estimated SSB is at least this."
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if exceeds(self.floor, self.cap):
            raise Mistake(f"is {self.floor}, but must not exceed the cap, {self.cap}.", "floor")
        if self.only_above is not None and self.max_rise is None and self.max_fall is None:
            raise Mistake("has no effect without max_rise or max_fall. Add one, or remove this.", "only_above")
        if self.transfers_above is not None and self.banking is None and self.borrowing is None:
            raise Mistake("has no effect without banking or borrowing. Add one, or remove this.", "transfers_above")
        return self


class Strategy(Part):
    """A management strategy. Its rule's parameters stand beside these keys."""

    catalogue: ClassVar[str] = "rules"
    selector: ClassVar[str] = "rule"
    other_keys: ClassVar[tuple[str, ...]] = ("grid", "based_on")
    _varied_from: str | None = PrivateAttr(None)

    name: Name = Field(description="Its name in the results. With a grid, {key} and {number} are filled in.")
    label: Name | None = Field(None, description="Its name for managers, in the report's summary.")
    description: str | None = Field(None, max_length=2000, description="What it does, in a sentence for managers.")
    family: Name | None = Field(None, description="Its group in selection and figures; by default the rule.")
    rule: str = Field(description="The name of a built-in rule, or of a function in a plugin.")
    estimator: Estimator = Field(
        {"model": "shortcut"}, validate_default=True, description="What turns data into estimates."
    )
    timing: Timing = Field(default_factory=Timing, description="When decisions are taken, and on what.")
    as_tac: bool = Field(False, description="Turn the rule's F into a TAC, using the estimated stock.")
    limits: Limits | None = Field(None, description="Bounds on the TAC.")
    when_unattainable: WhenUnattainable | None = Field(None, description="Replaces the operating model's setting.")
    measures: Measures | None = Field(None, description="Its own shares, an effort cap, closures and a size limit.")

    @field_validator("measures", mode="before")
    @classmethod
    def _unless_a_parameter(cls, value: Any, info: ValidationInfo) -> Any:
        """A user's rule may have a parameter of this name, and then takes the value."""
        rule = known(info).catalogues[cls.catalogue].entries.get(info.data.get("rule", ""))
        return None if rule and "measures" in rule.signature.parameters else value

    @property
    def origin(self) -> str:
        """The name of the scenario's strategy that it is, or that a tuning or search made it from."""
        return self._varied_from or self.name

    @property
    def group(self) -> str:
        return self.family or self.rule
