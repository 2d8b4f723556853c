"""Seeded stocks with seasons, areas, groups, discards and lengths, in many combinations."""

from itertools import accumulate

import numpy as np
from scenarios import strategy

FIRST, LAST = 2001, 2005
MEASURES = ["by_numbers", "by_numbers_within_age", "exploitation_rate", "exploitation_in_numbers"]


class Structure:
    """`document` is a scenario that starts from stated numbers, without a history or strategies."""

    def __init__(self, seed, by_year=True):
        self.random, self.by_year = np.random.default_rng(seed), by_year
        lengths = self.random.uniform(1, 3, self.pick(1, 2, 2, 3))
        self.lengths = (lengths / lengths.sum()).tolist()
        self.seasons = range(1, len(lengths) + 1)
        self.areas = ["north", "south", "east"][: self.pick(1, 2, 2, 3)]
        self.groups, self.sexes = ["fast", "slow"][: self.pick(1, 1, 2)], self.pick(1, 2)
        self.first, self.count = self.pick(0, 0, 0, 1, 2), self.pick(3, 4, 5)
        self.seasonal, self.by_length = len(lengths) > 1 and self.chance(0.3), self.chance(0.3)
        self.document = {
            "replicates": 1,
            "years": {"first": FIRST, "last": LAST},
            "seasons": self.lengths,
            "areas": self.areas,
            "stock": self.stock(),
            "fleets": self.fleets(),
            "allocation": self.pick("f", "catch"),
            "max_f": self.random.uniform(1.5, 3),
            "output": {"sample": "all", "quantities": ["landings", "discards"]},
            **self.some(0.4, f_ages=[self.first + 1, self.first + self.count - 1]),
            **self.some(0.35, f_measure=self.pick(*MEASURES)),
        }
        if any("retention" in fleet for fleet in self.document["fleets"].values()):
            self.document |= self.some(tac_on="landings") | self.some(0.3, msy_of=self.pick("catch", "landings"))

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability=0.5):
        return self.random.random() < probability

    def some(self, probability=0.5, **values):
        return {key: value for key, value in values.items() if self.chance(probability)}

    def split(self, leaf, certain=()):
        """A value that is nested by some of sex, area, season and group."""
        parts = {"by_area": self.areas, "by_group": self.groups, "by_season": self.seasons, "sex": ["female", "male"]}
        keys = certain or [key for key in self.random.permutation(list(parts)).tolist() if self.chance(0.25)]

        def nested(keys):
            if not keys:
                return leaf()
            if keys[0] == "sex":
                return {sex: nested(keys[1:]) for sex in parts["sex"]} if self.sexes == 2 else nested(keys[1:])
            return {keys[0]: {name: nested(keys[1:]) for name in parts[keys[0]]}}

        return nested(keys)

    def changing(self, one):
        if not (self.by_year and self.chance(0.15)):
            return one()
        return {"by_year": {FIRST: one(), FIRST + 3: one()}, "interpolate": self.chance()}

    def at_age(self, low, high, rising=False):
        def leaf():
            values = self.random.uniform(low, high, self.count)
            return (np.sort(values) if rising else values).tolist()

        return self.changing(lambda: self.split(leaf))

    def logistic(self, low, high):
        return {"curve": "logistic", "of": "length", "at_50": self.random.uniform(low, high), "slope": 0.15}

    def seasonal_number(self, low, high):
        def one():
            if self.chance():
                return self.random.uniform(low, high)
            closed = self.pick(0, *self.seasons) if len(self.seasons) > 1 else 0
            return {"by_season": {s: self.random.uniform(low, high) * (s != closed) for s in self.seasons}}

        return self.changing(one)

    def stock(self):
        random = self.random
        stock = {
            "ages": {"first": self.first, "last": self.first + self.count - 1, "plus_group": self.chance(0.7)},
            "sexes": self.sexes,
            "growth_groups": self.groups,
            "natural_mortality": self.at_age(0.2, 0.6),
            "weight": self.at_age(0.5, 6, rising=True),
            "maturity": self.at_age(0.3, 1, rising=True),
            "spawning_time": self.spawning_time(),
            "recruitment": self.recruitment(),
            **self.some(0.2, f_before_spawning=self.at_age(0, 1), m_before_spawning=self.at_age(0, 1)),
        }
        stock["ages"] |= {"step": "season"} if self.seasonal else {}
        if self.by_length:
            growth = {"curve": "von_bertalanffy", "l_infinity": 90, "t0": -2}
            stock["length"] = self.split(lambda: growth | {"k": random.uniform(0.25, 0.4)})
            stock |= {"length_cv": 0.12, "maturity": self.logistic(35, 50)}
            stock["weight"] = {"curve": "length_weight", "a": 1e-5, "b": 3.05}
        if len(self.areas) > 1 and self.chance(0.8):
            stock["movement"] = {
                source: {to: self.at_age(0.02, 0.4) for to in self.areas if to != source} for source in self.areas
            }
        if self.sexes == 2 and self.chance():
            change = {"to": self.pick("male", "female"), "share": self.at_age(0, 0.3)}
            stock["sex_change"] = change | self.some(seasons=[self.pick(*self.seasons)])
            stock |= self.some(males_in_ssb=0.6)

        def numbers():
            return (2e5 * random.uniform(0.5, 1, self.count) * 0.7 ** np.arange(self.count)).tolist()

        return stock | {"initial": {"numbers": self.split(numbers, ["by_area", "sex", "by_group"])}}

    def spawning_time(self):
        starts = [0.0, *accumulate(self.lengths[:-1])]
        times = [start + length * self.pick(0, 0, 0.4) for start, length in zip(starts, self.lengths, strict=True)]
        return self.pick(0.0, self.pick(*times), self.pick(*times), times, times[-2:])

    def recruitment(self):
        curve = self.pick(
            {"model": "beverton_holt", "a": 1.5e6, "b": 100.0},
            {"model": "shepherd", "a": 1.2e4, "b": 150.0, "shape": 1.2},
            {"model": "survivorship", "a": 8e3, "b": 400.0, "shape": 0.6},
        )
        curve |= self.some(0.3, lag=self.first + self.pick(0, 1, 2))
        curve |= self.some(0.5 * (self.sexes == 2), female_share=0.6)
        if self.chance(0.6):
            stated = self.chance(0.6)
            curve["settlement"] = [
                {"share": self.random.uniform(0.2, 1)}
                | self.some(stated, season=self.pick(*self.seasons))
                | (self.some(area=self.pick(*self.areas), group=self.pick(*self.groups)) if part else {})
                for part in range(self.pick(1, 2, 3))
            ]
        return curve

    def fleets(self):
        fleets = {}
        for number in range(self.pick(1, 2, 3, 4)):
            fleet = {"area": self.pick(*self.areas), "selectivity": self.at_age(0.1, 1.2)}
            fleet |= self.some(0.3, catch_weight=self.at_age(0.5, 6, rising=True))
            fleet |= self.some(0.7 * self.by_length, selectivity=self.logistic(35, 60))
            if self.chance(0.4):
                fleet["retention"] = self.logistic(35, 55) if self.by_length else self.at_age(0.2, 1, rising=True)
                fleet |= self.some(discard_mortality=self.at_age(0, 1), discard_weight=self.at_age(0.2, 2))
            if number and self.chance(0.3):
                control = self.pick("f", "catch", "landings")
                fleet["fixed"] = {control: self.seasonal_number(*((0.02, 0.1) if control == "f" else (2, 10)))}
            else:
                fleet["share"] = self.seasonal_number(0.2, 1)
            fleets[f"gear{number}"] = fleet
        return fleets

    def past_year(self, year):
        entry = {"year": year} | self.some(0.3 * (year > FIRST), recruits=9e5)
        if self.chance(0.4):
            return entry | self.pick({"f": 0.15}, {"catch": 120.0}, {"landings": 90.0})
        for name in self.document["fleets"]:
            control, size = self.pick(("f", 0.2), ("catch", 40), ("landings", 30), ("numbers", 1e4))
            amounts = (size * self.random.uniform(0, 1, len(self.seasons))).tolist()
            entry.setdefault(control, {})[name] = self.pick(amounts, amounts[0])
        return entry


def generated_structure(seed):
    """A whole scenario with a schedule, which is sometimes out of reach; what that sets; and its values."""
    structure = Structure(seed)
    document, control = structure.document, structure.pick("f", "catch")
    document["history"] = [structure.past_year(FIRST + t) for t in range(structure.pick(0, 1, 2))]
    sizes = [0.0, 0.05, 0.1, 0.2] if control == "f" else [0.0, 60.0, 150.0, 300.0, 1e4]
    values = [structure.pick(*sizes) for _ in range(LAST - FIRST + 1 - len(document["history"]))]
    document["strategies"] = [strategy("schedule", **{control: values})]
    return document, control, values
