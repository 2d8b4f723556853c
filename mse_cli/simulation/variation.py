"""What differs between the replicates of a block, whatever the strategy: their draws, and the stock's own errors."""

import numpy as np

from mse_cli.arrays import Array
from mse_cli.population.biology import Biology
from mse_cli.population.model import Model
from mse_cli.population.sampling import error_in_year
from mse_cli.population.timeline import Resampled
from mse_cli.scenario.keys.errors import Error
from mse_cli.scenario.values import ByYear, parts_of

from .streams import Streams


class Variation:
    def __init__(self, model: Model, streams: Streams) -> None:
        self.model, self.streams, self.size = model, streams, streams.size
        drawn, years, ages = model.calendar.model, len(model.years), model.settings.stock.ages.all
        self.draw = self._choose_draws()
        self.reference_points = {name: self.drawn(value) for name, value in model.reference_points.items()}
        self.curve = model.curve.of(self.draw)
        # The errors of an age hold for both sexes, and for all groups and areas.
        self.initial = self.errors("initial_numbers", drawn.errors.initial_numbers, len(ages))
        self.survival = None
        if error := drawn.errors.survival:
            self.survival = np.stack([self.errors(f"survival {age}", error, years, 1) for age in ages], axis=1)
        self.recruitment = self._recruitment_factors()
        self._resampled = {
            kind: streams.choose(f"resampled {kind}", span[1] - span[0] + 1, years)
            for kind, span in drawn.resample or ()
            if span
        }

    def _choose_draws(self) -> np.ndarray:
        draws = self.model.settings.draws
        if draws is None:
            return np.zeros(1, dtype=int)
        return (
            self.streams.choose("draws", draws.count) if draws.order == "random" else self.streams.in_turn(draws.count)
        )

    def drawn(self, values: Array | float) -> Array:
        """Each replicate's draw of the values; one for all, where the draws agree."""
        values = np.atleast_1d(values)
        return values if values.shape[-1] == 1 else values[..., self.draw]

    def errors(self, source: str, error: Error | None, steps: int, start: int = 0, centre: str = "mean") -> Array:
        return self.streams.multipliers(source, error, steps, start, centre, self.draw)

    def yearly_errors(self, source: str, error: Error | None, start: int, centre: str) -> Array:
        """An error that changes by year keeps its standard normal deviates, so it meets the same luck."""
        years = self.model.years
        if not any(parts_of(error, ByYear)):
            return self.errors(source, error, len(years), start, centre)
        assert error
        rows, last = np.empty((len(years), self.size)), None
        for t, own in enumerate(error_in_year(error, year) for year in years):
            if last is None or np.any(own.log_sd != last.log_sd) or np.any(own.bias != last.bias):
                rows[t:], last = self.errors(source, own, len(years), start, centre)[t:], own
        return rows

    def _recruitment_factors(self) -> Array:
        """Years × arrivals × replicates. There is one deviation for each step of age."""
        calendar, years = self.model.calendar, len(self.model.years)
        error, history = calendar.model.errors.recruitment, calendar.model.history
        given = max((t + 1 for t, past in enumerate(history) if past.recruits is not None), default=0)
        start = max(given * calendar.steps, 1)
        deviations = self.errors("recruitment", error, years * calendar.steps, start).reshape(years, calendar.steps, -1)
        steps = [season % calendar.steps for season in calendar.parents]
        return np.asarray(deviations[:, steps] * self.drawn(self.model.multiplier)[:, None])

    def biology(self, t: int) -> tuple[Biology, np.ndarray]:
        """A year's biology, and each replicate's position on the last axis of its arrays."""
        if (resampled := self.model.resampled[t]) is None:
            return self.model.biology[t], self.draw
        return resampled.biology, self.chosen(t, resampled)

    def chosen(self, t: int, resampled: Resampled) -> np.ndarray:
        picks = [self._resampled[kind][t] if kind in self._resampled else 0 for kind in ("biology", "selectivity")]
        return np.asarray(np.ravel_multi_index((*picks, self.draw % resampled.shape[2]), resampled.shape))
