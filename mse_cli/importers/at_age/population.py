"""The keys of the stock, its fleets and its history, with the draws of their values.

Arrays here have the point estimate first on their first axis, and then the assessment's draws if they vary.
"""

from typing import Any

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block, Commented
from mse_cli.files.problems import refuse

from ..description import Options
from ..names import key_names
from .description import THOUSAND, AgeAssessment

RECENT_YEARS, MOST_RECENT_YEARS = 10, 50
USUAL_MAX_F = 5.0
PROCESS_ERROR = 0.005  # the sd of log survival past which numbers do not follow from F and M


class Population:
    def __init__(self, read: AgeAssessment, first: int, options: Options) -> None:
        count = RECENT_YEARS if options.recent_years is None else options.recent_years
        if not 1 <= count <= MOST_RECENT_YEARS:
            raise refuse("--recent-years", f"It is {count}, but must be from 1 to {MOST_RECENT_YEARS}.")
        self.read, self.first, self.allocation = read, first, options.allocation
        self.recent = range(max(read.last_catch_year + 1 - count, read.years[0]), read.last_catch_year + 1)
        self.years = range(min(first, self.recent[0]), read.years.stop)  # whose values are written
        self.names = ["fishery"] if len(read.fleets) == 1 else key_names(read.fleets)
        self.draws: dict[str, Array] = {}
        self._changing: set[str] = set()
        # Fleets × years: the F that multiplies each selectivity. A lone fleet's is the mean F, as in ICES's advice.
        f, (young, old) = read.tables.f, (read.ages.index(age) for age in read.fbar_ages)
        mean = f[..., young : old + 1].mean(axis=-1)
        self.fleet_f = np.where((len(f) == 1) & (mean > 0), mean, f.max(axis=-1))
        if not self.of_years(mean, self.recent, axis=-1).any():
            message = f"F is 0 from {self.recent[0]} to {self.recent[-1]}, so those years show no selectivity."
            raise refuse(read.path, f"{message} Take more years, with --recent-years.")

    def of_years(self, values: Array, years: range, axis: int = -2) -> Array:
        return np.take(values, [self.read.years.index(year) for year in years], axis)

    def table(self, name: str) -> Array:
        point, drawn = getattr(self.read.tables, name)[None], self.read.varying().get(name)
        return np.asarray(point if drawn is None else np.concatenate([point, drawn]))

    @property
    def has_process_error(self) -> bool:
        residuals = self.read.tables.survival_residuals(self.read.plus_group)[self.read.years.index(self.first) :]
        known = residuals[np.isfinite(residuals)]
        return bool(known.size and np.sqrt(np.mean(known**2)) > PROCESS_ERROR)

    def _at_age(self, key: str, values: Array) -> Any:
        """`values` is draws × ages."""
        if (values != values[0]).any():
            self.draws[key] = values
        elif (values == values[0, 0]).all():
            return float(values[0, 0])
        return values[0]

    def _by_year(self, key: str, table: Array, kind: str = "biology") -> Any:
        table = self.of_years(table, self.years)
        if np.allclose(table, table[:, :1], rtol=1e-6, atol=0):
            return self._at_age(key, table[:, 0])
        self._changing.add(kind)
        return {"by_year": {y: self._at_age(f"{key}.by_year.{y}", table[:, i]) for i, y in enumerate(self.years)}}

    def stock(self, recruitment: Commented) -> Block:
        read = self.read
        keys = Block(ages={"first": read.ages[0], "last": read.ages[-1], "plus_group": read.plus_group})
        for key in ("natural_mortality", "weight", "maturity"):
            keys[key] = self._by_year(f"stock.{key}", self.table(key.replace("weight", "stock_weight")))
        shares = {key: self.table(key) for key in ("f_before_spawning", "m_before_spawning")}
        every = np.concatenate([self.of_years(table, self.years) for table in shares.values()])
        if np.ptp(every) < 1e-6:
            keys["spawning_time"] = float(every.mean())
        else:
            keys |= {key: self._by_year(f"stock.{key}", table) for key, table in shares.items()}
        numbers = THOUSAND * self.table("numbers")[:, read.years.index(self.first)]
        initial = Block(numbers=self._at_age("stock.initial.numbers", numbers))
        return Block(**keys, recruitment=recruitment, initial=Commented(initial, f"On 1 January {self.first}."))

    def fleets(self) -> Block:
        tables = self.read.tables
        amounts = self.fleet_f if self.allocation == "f" else self._catch_by_fleet()
        shares = self.of_years(amounts, self.recent, axis=-1).sum(axis=-1)
        fleets = Block()
        for i, name in enumerate(self.names):
            key, landed = f"fleets.{name}", self.table("landed_share")[:, i]
            fleet = Block(selectivity=self._by_year(f"{key}.selectivity", self._selectivity(i), "selectivity"))
            fleet |= {"share": float(shares[i] / shares.sum())} if len(shares) > 1 else {}
            if self.of_years((landed < 1) & (tables.f[i] > 0), self.years).any():
                fleet["retention"] = self._by_year(f"{key}.retention", landed, "selectivity")
                weights = {"catch_weight": "landings_weight", "discard_weight": "discards_weight"}
            else:
                weights = {"catch_weight": "catch_weight"}
            for its_key, source in weights.items():
                fleet[its_key] = self._by_year(f"{key}.{its_key}", self._weights(source, i))
            fleets[name] = fleet
        return fleets

    def _weights(self, name: str, fleet: int) -> Array:
        """Files give a weight of 0 where no fish was landed, or none discarded. Resampling may pair that year with
        one in which some were, so it takes the age's mean weight."""
        table = self.table(name)[:, fleet]
        share = self.read.tables.landed_share[fleet]
        part = {"landings_weight": share, "discards_weight": 1 - share}.get(name, 1.0) * self.read.tables.f[fleet]
        written = self.of_years(table[0], self.years)
        usual = written.sum(axis=0) / np.maximum((written > 0).sum(axis=0), 1)
        return np.where((table == 0) & (part == 0), usual, table)

    def _selectivity(self, fleet: int) -> Array:
        """Draws of F are held here, so the history needs none. A year without fishing takes the mean pattern."""
        f, scale = self.table("f")[:, fleet], self.fleet_f[fleet, :, None]
        usual = f[0].sum(axis=0) / scale.sum() if scale.any() else 1.0
        return np.where(scale > 0, f / scale, usual)

    def _catch_by_fleet(self) -> Array:
        tables = self.read.tables
        return np.asarray((tables.catch_numbers() * tables.dead_weight).sum(axis=-1))

    def resample(self) -> Block:
        """Call it after `stock` and `fleets`."""
        span = [self.recent[0], self.recent[-1]]
        kinds = {kind: span for kind in ("biology", "selectivity") if kind in self._changing}
        comment = "Each managed year takes the values of one of these years, at random."
        return Block(resample=Commented(kinds, comment)) if kinds else Block()

    def max_f(self) -> Block:
        highest = 1.5 * float(self.of_years(self.fleet_f.sum(axis=0), self.years, axis=-1).max())
        return Block(max_f=min(highest, 100.0)) if highest > USUAL_MAX_F else Block()

    def fished(self, year: int, control: str = "f") -> dict[str, Any]:
        amounts = (self.fleet_f if control == "f" else self._catch_by_fleet())[:, self.read.years.index(year)]
        return {"year": year, control: dict(zip(self.names, amounts.tolist(), strict=True))}

    def history(self) -> list[dict[str, Any]]:
        """With process error, the catches could empty a stock that lacks it, so the years are given by their F."""
        read, years = self.read, range(self.first, self.read.years.stop)
        if len(years) == 1:
            return [self.fished(self.first)]
        control = "f" if self.has_process_error else "catch"
        recruits = THOUSAND * self.of_years(read.tables.numbers, years)[:, 0]
        return [self.fished(year, control) | {"recruits": n} for year, n in zip(years, recruits, strict=True)]
