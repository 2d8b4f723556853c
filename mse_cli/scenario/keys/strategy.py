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
    """The estimator, which turns data into estimates. Write its parameters beside `model`."""

    catalogue: ClassVar[str] = "estimators"
    selector: ClassVar[str] = "model"

    model: str = Field(description="The name of the estimator.")


class Timing(Section):
    """When decisions are taken, and which years of data they use."""

    cycle: int = Field(
        1,
        ge=1,
        le=limits.YEARS,
        description="The length of the management cycle: the number of years for which a decision applies.",
    )
    data_lag: int = Field(
        0,
        ge=0,
        le=100,
        description="The delay of the data, in years. A decision in year y uses data up to year y − data_lag at most.",
    )
    management_lag: int = Field(0, ge=0, le=100, description="The years from a decision until it takes effect.")
    first_tac: Tonnes | None = Field(None, description="A fixed TAC that applies before the rule starts.")
    first_tac_years: int | None = Field(
        None, ge=1, description="The number of years for which first_tac applies; by default one cycle."
    )
    previous_tac: Tonnes | None = Field(
        None,
        description="The TAC before management starts. The first change in TAC is measured from it. By default, "
        "the last catch.",
    )

    @model_validator(mode="after")
    def _first_tac_given(self) -> Self:
        if self.first_tac_years and self.first_tac is None:
            raise Mistake("has no effect without first_tac. Add first_tac, or remove this key.", "first_tac_years")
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
        None, ge=0, le=1, description="The last TAC is kept if the rule would change it by less than this fraction."
    )
    min_change_tonnes: Tonnes | None = Field(
        None, description="The last TAC is kept if the rule would change it by less than this many tonnes."
    )
    only_above: Tonnes | None = Field(
        None, description="max_rise and max_fall apply only while the estimated SSB is at least this."
    )
    closure_overrides: bool = Field(
        False, description="If the rule gives a TAC of 0, the fishery closes and the limits do not apply."
    )
    floor: Tonnes | None = Field(None, description="The lowest TAC.")
    cap: Tonnes | None = Field(None, description="The highest TAC.")
    reopening_tac: Tonnes | None = Field(
        None, description="After a TAC of 0, the rule and max_rise use this value as the last TAC."
    )
    banking: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The fraction of the TAC that is saved for the next year. It applies in the rule's first "
        "year, and then in every second year.",
    )
    borrowing: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The fraction of the TAC that is borrowed from the next year. It applies in the years between "
        "the banking years.",
    )
    transfers_above: Tonnes | None = Field(
        None, description="Bank and borrow only while estimated SSB is at least this."
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if exceeds(self.floor, self.cap):
            raise Mistake(f"is {self.floor}, but must not exceed the cap, {self.cap}.", "floor")
        if self.only_above is not None and self.max_rise is None and self.max_fall is None:
            raise Mistake("has no effect without max_rise or max_fall. Add one, or remove this key.", "only_above")
        if self.transfers_above is not None and self.banking is None and self.borrowing is None:
            raise Mistake("has no effect without banking or borrowing. Add one, or remove this key.", "transfers_above")
        return self


class Strategy(Part):
    """A strategy, or management procedure. Write its rule's parameters beside these keys."""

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
        {"model": "shortcut"},
        validate_default=True,
        description="The estimator, which turns the data into the estimates that the rule uses.",
    )
    timing: Timing = Field(
        default_factory=Timing, description="When decisions are taken, and which years of data they use."
    )
    as_tac: bool = Field(False, description="Turn the rule's F into a TAC, using the estimated stock.")
    limits: Limits | None = Field(None, description="Bounds on the TAC.")
    when_unattainable: WhenUnattainable | None = Field(
        None,
        description="What happens when the stock is too small for the catch. It replaces the operating model's "
        "setting.",
    )
    measures: Measures | None = Field(
        None, description="Other management measures: fleet shares, an effort cap, closures and a size limit."
    )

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
