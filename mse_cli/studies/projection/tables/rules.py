"""The strategies, and the shape of each one's rule."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.problems import RunError
from mse_cli.management.decision import apply_rule
from mse_cli.management.observations import Estimates, Observations, OnDemand, Unavailable
from mse_cli.output.results import Table
from mse_cli.scenario.keys.strategy import Strategy
from mse_cli.scenario.section import Section, plain

from ..setup import Setup

POINTS = 121


def strategies(setup: Setup) -> Table:
    table = Table(["strategy", "family", "rule", "estimator", "parameters", "timing", "limits"], 1)
    for strategy in setup.scenario.strategies:
        settings = map(_in_a_line, (strategy.parameters, _changed(strategy.timing), _changed(strategy.limits)))
        table.rows.append((strategy.name, strategy.group, strategy.rule, strategy.estimator.model, *settings))
    return table


def _changed(section: Section | None) -> dict[str, Any]:
    """The settings that are not at their defaults."""
    return {k: value for k, value in section if value != type(section).model_fields[k].default} if section else {}


def _in_a_line(settings: Mapping[str, Any]) -> str | None:
    return ", ".join(f"{key}: {plain(value)}" for key, value in settings.items() if value is not None) or None


def rule_shapes(setup: Setup) -> Table:
    """Each rule's advice against its estimator's level, before any limits.

    The slope and the latest F are 0, the last TAC is MSY, and reference points are the models' mean.
    A rule that reads the data themselves has no such shape.
    """
    table = Table(["strategy", "point", "signal", "level", "control", "advice"], 2)
    points = setup.believed_points()
    for strategy in setup.scenario.strategies:
        on_index = strategy.estimator.model == "index"
        level = np.linspace(0, _highest_index(strategy) if on_index else points["ssb0"][0], POINTS)
        ssb = level * (strategy.estimator.parameters.get("tonnes_per_unit") or 1.0)
        values = {"level": level.copy, "ssb": ssb.copy} | dict.fromkeys(("slope", "f"), partial(np.zeros, POINTS))
        estimates = Estimates(OnDemand("estimate", values), lambda f: np.full(POINTS, np.inf))
        seen = Observations(_NoData(setup.scenario.managed_years[0], points), estimates, np.full(POINTS, points["msy"]))
        with suppress(Unavailable, RunError), np.errstate(all="ignore"):
            control, advice = apply_rule(strategy, seen)
            signal, shape = (
                "index" if on_index else "ssb",
                enumerate(zip(level.tolist(), advice.tolist(), strict=True)),
            )
            table.rows += [(strategy.name, point, signal, x, control, y) for point, (x, y) in shape if np.isfinite(y)]
    return table


def _highest_index(strategy: Strategy) -> float:
    levels = [strategy.parameters.get(key) for key in ("target", "trigger")]
    return 2 * next((level for level in levels if isinstance(level, float) and level > 0), 1.0)


@dataclass
class _NoData:
    year: int
    points: Mapping[str, Array]
    replicates: int = POINTS
    data_years: range = range(0)

    def reference_point(self, name: str) -> Array:
        return self.points[name]

    def _unavailable(self, *_: object, **__: object) -> NoReturn:
        raise Unavailable

    catch = indices = assessed_ssb = assessed_f = assessed_catch_at = _unavailable
