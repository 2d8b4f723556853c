"""A fleet."""

from typing import Any, Self

from pydantic import Field, ValidationInfo, model_validator

from mse_cli.files.problems import Mistake

from ..context import known
from ..section import Section, one_of
from ..values import AtAge, ByArea, Seasonal
from .structure import AreaName


class Fixed(Section):
    """Fishing that strategies do not control. Give one of the first three keys."""

    f: Seasonal | None = Field(None, description="Its F, per year.")
    catch: Seasonal | None = Field(
        None, description="Its catch in tonnes per year. Use by_season to give a catch for each season."
    )
    landings: Seasonal | None = Field(
        None, description="Its landings in tonnes per year. Use by_season to give landings for each season."
    )
    in_msy: bool = Field(True, description="Its yield counts towards MSY.")

    @model_validator(mode="after")
    def _one_control(self) -> Self:
        one_of(self, "f", "catch", "landings")
        return self

    @property
    def control(self) -> str:
        return next(key for key in ("f", "catch", "landings") if getattr(self, key) is not None)


class Fleet(Section):
    """A fleet."""

    area: AreaName | None = Field(None, description="The area that it fishes. With several areas it must be given.")
    selectivity: AtAge = Field(
        description="Selectivity at age. It multiplies the fleet's F. It may exceed 1, and is never rescaled."
    )
    share: Seasonal | None = Field(
        None, description="Its share of F or catch, by default 1. Shares are scaled to add up to 1."
    )
    catch_weight: AtAge | None = Field(None, description="Weight in kg in its catch; by default the stock's.")
    retention: AtAge | None = Field(None, description="The share of the fish caught that is landed; by default all.")
    discard_mortality: AtAge | None = Field(None, description="The share of its discards that dies; by default all.")
    discard_weight: AtAge | None = Field(None, description="Weight in kg of its discards; by default as in its catch.")
    fixed: Fixed | None = Field(None, description="In place of a share: a fixed F or catch, outside management.")

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        if self.area is None and len(areas := known(info).parts.get(ByArea.key) or []) > 1:
            raise Mistake(f"is in no area. Give it one, as in `area: {areas[0]}`.")
        for key in ("discard_mortality", "discard_weight"):
            if getattr(self, key) is not None and self.retention is None:
                raise Mistake("has no effect without retention. Add retention, or remove this key.", key)
        if self.fixed and self.share:
            raise Mistake("cannot be used together with fixed. Keep one of them.", "share")
        return self

    @property
    def managed_share(self) -> Any:
        return 0.0 if self.fixed else 1.0 if self.share is None else self.share
