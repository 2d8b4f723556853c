"""The indices as a scenario has them: each with the assessment's q, area, time and unit, and its residuals."""

import math
from statistics import fmean

import numpy as np

from mse_cli.arrays import Array
from mse_cli.files.commented_yaml import Block
from mse_cli.files.problems import InputError

from .fishing import Fishing
from .fold import ratio
from .indices import BIOMASS, NUMBERS, Index, current_indices
from .recruitment import FEWEST_FOR_AUTOCORRELATION, THOUSAND

MATCHED_YEARS = 3
SAME_Q, NOTABLE = 1e-3, 0.02


class Surveys:
    def __init__(self, fishing: Fishing, notes: list[str]) -> None:
        self.fishing, self.notes = fishing, notes
        self.layout, self.cohorts, self.report = fishing.layout, fishing.cohorts, fishing.report
        self.adjusted: list[str] = []

    def keys(self, fleets: Block) -> Block:
        """An index that no fishing fleet can carry gets a fleet of its own, which is added to `fleets`."""
        indices = Block()
        for index in current_indices(self.report, self.notes, self.layout.year_of):
            name = self.report.fleets[index.fleet].name
            try:
                indices[name] = self._index(index, name, fleets)
            except InputError as error:
                self.notes.append(f"The index {name} is left out. {error.problems[0].message.partition('. ')[0]}.")
        if self.adjusted:
            self.notes.append(
                "A scenario takes an index once a year, from the fish that its fleet selects. To give the "
                f"assessment's fitted values, q is multiplied for: {', '.join(self.adjusted)}."
            )
        return indices

    def _index(self, index: Index, name: str, fleets: Block) -> Block:
        rest = Block(error=self._error(index), **({"hyperstability": index.power} if index.power != 1 else {}))
        rest["observed"] = index.observed
        years = list(index.residuals)[-MATCHED_YEARS:]
        latest = index.rows[years[-1]][-1]  # a 3.24 report does not mark an index of SSB, but shows what it follows
        follows_ssb = math.isclose(
            latest.optional("vuln_bio") or -1, self.report.series.ssb[latest.whole("yr")], rel_tol=1e-5
        )
        if index.units not in (NUMBERS, BIOMASS) or follows_ssb:
            ssb = {year: self.layout.mean_ssb(year) for year in years if year >= self.layout.earliest}
            return Block(of="ssb", q=self._q(index, name, ssb), **rest)
        last, time, area = self.cohorts.last_year, self._time(index), self.fishing.area(index.fleet)
        carrier = name
        if name in fleets:
            fate = self.fishing.fate_in(last, index.fleet)
            seen, weight = self.fishing.selectivity(last, index.fleet) * fate.retention, fate.catch_weight
            if self.fishing.discards(index.fleet):  # its catch rate is of the fish that it lands
                while carrier in fleets or carrier in (fleet.name for fleet in self.report.fleets.values()):
                    carrier += "_index"
        else:
            seen, weight = self.cohorts.survey(index.fleet)
        counted = seen * (THOUSAND if index.units == NUMBERS else weight)
        where = self.layout.areas.index(area["area"]) if area else 0
        years = [year for year in years if self.cohorts.has_numbers(self.layout.steps(year)[0])]
        abundance = {year: self._abundance(year, time, where, counted) for year in years}
        q = self._q(index, name, abundance, THOUSAND if index.units == NUMBERS else 1.0)
        if carrier not in fleets:
            fleets[carrier] = Block(**area, share=0.0, selectivity=self.layout.changing(lambda _: seen))
            fleets[carrier] |= (
                {} if index.units == NUMBERS else {"catch_weight": self.layout.changing(lambda _: weight)}
            )
        return Block(of=carrier, **({"unit": "numbers"} if index.units == NUMBERS else {}), time=time, q=q, **rest)

    def _time(self, index: Index) -> float:
        """The mean time of year of its recent observations."""
        layout, lengths, times = self.layout, np.array(self.report.season_lengths), []
        starts = np.cumsum([0, *lengths]) / lengths.sum()
        for year in list(index.residuals)[-MATCHED_YEARS:]:
            for row in index.rows[year]:
                if (season := row.whole("seas")) not in self.cohorts.seasons:
                    raise self.report.lacks(f"season {season}, which INDEX_2 names")
                month, moment = row.optional("month") if lengths.sum() > 0.99 else None, row.optional("time")
                time = (month - 1) / 12 if month else -1 if moment is None else moment - row.whole("yr")
                if not starts[season - 1] <= time <= starts[season]:
                    time = (starts[season - 1] + starts[season]) / 2
                times.append((row.whole("yr") - layout.steps(year)[0] + time) / layout.per_year)
        return round(fmean(times), 4)

    def _abundance(self, year: int, time: float, area: int, counted: Array) -> float:
        """What the index follows in the scenario, from the report's numbers."""
        lengths = self.layout.lengths / self.layout.year_length
        starts = np.cumsum(lengths) - lengths
        position = int(np.flatnonzero(starts <= time + 1e-9)[-1])
        step, season = self.layout.cells(year)[position]
        start, middle = (self.cohorts.numbers_in(step, when)[area, :, season] for when in "BM")
        halves = 2 * max(time - starts[position], 0) / lengths[position]
        return float((start * ratio(middle, start) ** halves * counted[:, season]).sum())

    def _q(self, index: Index, name: str, abundance: dict[int, float], unit: float = 1.0) -> float:
        """The assessment's latest q, adjusted only where it would not give the assessment's fitted values."""
        stated = {year: index.rows[year][-1].optional("calc_q") for year in abundance if abundance[year] > 0}
        if not stated:
            raise self.report.lacks("fish for it to follow")
        q = stated[max(stated)]
        fitted = {year: index.observed[year] / math.exp(index.residuals[year]) for year in stated if stated[year] == q}
        needed = float(np.exp(np.mean([np.log(fitted[y]) - index.power * np.log(abundance[y]) for y in fitted])))
        if not 1e-30 < needed < 1e30:
            raise self.report.lacks("a catchability for it")
        q = q / unit**index.power if q else needed
        if abs(needed / q - 1) > NOTABLE:
            self.adjusted.append(f"{name} by {needed / q:.3g}")
        return q if abs(needed / q - 1) < SAME_Q else needed

    def _error(self, index: Index) -> dict[str, float]:
        """The residuals' root mean square, and their autocorrelation about 0 between neighbouring years."""
        residuals, last = index.residuals, max(index.residuals)
        pairs = [residuals[year] * residuals[year - 1] for year in residuals if year - 1 in residuals]
        squares = sum(residual**2 for residual in residuals.values())
        if len(pairs) + 1 < FEWEST_FOR_AUTOCORRELATION or not (rho := round(sum(pairs) / (squares or 1), 3)):
            return {"sigma": index.sigma}
        faded = residuals[last] * rho ** max(self.layout.first - 1 - last, 0)  # up to the first simulated year
        return {"sigma": index.sigma, "autocorrelation": rho, "last_residual": round(min(max(faded, -20), 20), 4)}
