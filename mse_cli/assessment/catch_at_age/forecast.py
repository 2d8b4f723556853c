"""The fitted stock carried forward to the year of the advice, with the last year's biology and selectivity."""

import numpy as np

from mse_cli.arrays import Array

from .states import States


class Forecast:
    """In any years between, F stays as in the last year and recruits are the curve's.

    Arrays are ages × sets. Sums go term by term, so that no set depends on the others.
    """

    def __init__(self, states: States, year: int) -> None:
        model, self.m = states.model, states.natural_mortality[-1]
        selectivity = dict(zip(model.fleets, states.selectivity[:, -1], strict=True))
        patterns = {name: share * selectivity[name] for name, share in states.mix().items()}
        self.pattern = np.asarray(sum(patterns.values()))
        weights = {name: model.catch_weight(name) * model.at_age(model.fleets[name].counted) for name in patterns}
        self.yields = np.asarray(sum(pattern * weights[name][-1, :, None] for name, pattern in patterns.items()))
        ages = model.f_ages
        self.reported = sum(self.pattern[age - model.ages[0]] for age in ages) / len(ages) if ages else 1.0

        f = sum(f * selectivity[name] for name, f in zip(model.fishing, states.fleet_f[:, -1], strict=True))
        of_m, of_f = (shares[-1, :, None] for shares in model.before_spawning)
        fecundity = (model.at_age(model.fecundity)[-1] * (np.array(model.ages) > 0))[:, None]
        spawning, multiplier = (
            fecundity * np.exp(-of_m * self.m - of_f * f),
            model.by_year(model.recruitment_multiplier),
        )
        self.numbers, ssb = states.numbers[-1], [*states.ssb, states.next_ssb]
        for _ in range(model.years.stop, year):
            survivors = self.numbers * np.exp(-self.m - f)
            self.numbers = np.roll(survivors, 1, axis=0)
            self.numbers[-1] += survivors[-1] * model.plus_group
            ssb.append(sum(self.numbers[1:] * spawning[1:]))
            self.numbers[0] = states.curve.recruits(ssb[max(len(ssb) - 1 - model.recruit_lag, 0)]) * multiplier[-1]
            ssb[-1] = ssb[-1] + self.numbers[0] * spawning[0]
        self.ssb = np.array(ssb)  # from the first year to that of the advice

    def catch_at(self, f: Array) -> Array:
        """Baranov's catch, in the fleets that a TAC covers."""
        effort = f / self.reported
        z = self.m + effort * self.pattern + 1e-100
        return np.asarray(effort * sum(self.numbers * self.yields * -np.expm1(-z) / z))
