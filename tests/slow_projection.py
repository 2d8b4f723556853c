"""The operating model again, in plain loops: the oracle for the engine. It shares no code with it.

It reads a scenario's dictionary, with values as numbers or lists, by sex and by year.
"""

from collections import defaultdict
from math import exp, expm1, log

from scipy.optimize import brentq, minimize_scalar


def root(function, low, high):
    return brentq(function, low, high, xtol=1e-300, rtol=1e-14, maxiter=500)


def in_year(value, year, read):
    if not (isinstance(value, dict) and "by_year" in value):
        return read(value)
    listed = value["by_year"]
    before = max(y for y in listed if y <= year)
    after = min((y for y in listed if y > year), default=None)
    if after is None or not value.get("interpolate"):
        return read(listed[before])
    low, high = read(listed[before]), read(listed[after])
    return low + (high - low) * (year - before) / (after - before)


class Year:
    """The biology and the fleets in one year. A cell is a sex and an age; weights are in tonnes."""

    def __init__(self, document, year):
        stock, fleets = document["stock"], document["fleets"].values()
        self.document, self.year = document, year
        self.ages = range(stock["ages"]["first"], stock["ages"]["last"] + 1)
        self.plus_group = stock["ages"].get("plus_group", True)
        females = stock["recruitment"].get("female_share", 0.5) if stock.get("sexes") == 2 else 1.0
        self.sexes = {"female": females} | ({"male": 1 - females} if stock.get("sexes") == 2 else {})
        self.cells = [(sex, age) for sex in self.sexes for age in self.ages]
        self.spawning_time = stock.get("spawning_time", 0)
        self.max_f = document.get("max_f", 5)
        self.multiplier = in_year(stock["recruitment"].get("multiplier", 1), year, float)
        self.m, self.weight = self.at_age(stock["natural_mortality"]), self.at_age(stock["weight"], 1e-3)
        self.selectivity = [self.at_age(fleet["selectivity"]) for fleet in fleets]
        landed = stock.get("catch_weight", stock["weight"])
        self.catch_weight = [self.at_age(fleet.get("catch_weight", landed), 1e-3) for fleet in fleets]
        shares = [in_year(fleet.get("share", 1), year, float) for fleet in fleets]
        self.shares = [share / sum(shares) for share in shares]
        mature = self.at_age(stock.get("maturity", 1))
        spawn = self.at_age(stock.get("fecundity", stock.get("spawning_weight", stock["weight"])), 1e-3)
        self.fecundity = {c: mature[c] * spawn[c] * (c[0] == "female" and c[1] > 0) for c in self.cells}
        for cell in self.cells:
            if cell[1] == 0 and self.spawning_time > 0:  # they are not there until spawning
                self.m[cell] *= 1 - self.spawning_time
                for values in (self.weight, *self.selectivity):
                    values[cell] = 0.0

    def at_age(self, value, scale=1.0):
        def read(value, sex, age):
            value = value[sex] if isinstance(value, dict) else value
            return value[age - self.ages[0]] if isinstance(value, list) else value

        return {c: scale * in_year(value, self.year, lambda v, c=c: read(v, *c)) for c in self.cells}

    def z(self, f):
        return {c: self.m[c] + sum(x * s[c] for x, s in zip(f, self.selectivity, strict=True)) for c in self.m}

    def catch_rates(self, numbers, f):
        """Each fleet's Baranov catch over its F."""
        mean = {c: numbers[c] * (-expm1(-z) / z if z else 1.0) for c, z in self.z(f).items()}
        pairs = zip(self.selectivity, self.catch_weight, strict=True)
        return [sum(mean[c] * s[c] * w[c] for c in mean) for s, w in pairs]

    def catches(self, numbers, f):
        return [x * rate for x, rate in zip(f, self.catch_rates(numbers, f), strict=True)]

    def reported_f(self, f):
        if "f_ages" not in self.document:
            return sum(f)
        (first, last), z = self.document["f_ages"], self.z(f)
        fishing = [z[c] - self.m[c] for c in self.cells if first <= c[1] <= last]
        return sum(fishing) / len(fishing)

    def divide(self, effort, numbers_at):
        """The fleets' F, which add up to the effort."""
        mix = self.shares
        for _ in range(20_000 if self.document.get("allocation") == "catch" and effort else 0):
            f = [effort * part for part in mix]
            needed = [s / r for s, r in zip(self.shares, self.catch_rates(numbers_at(f), f), strict=True)]
            mix, before = [part / sum(needed) for part in needed], mix
            if all(abs(new - old) <= 1e-13 * new for new, old in zip(mix, before, strict=True)):
                break
        return [effort * part for part in mix]

    def solve(self, control, target, numbers_at):
        """The fleets' F for a catch or an F, and whether max_f stood in the way."""

        def excess(effort):
            f = self.divide(effort, numbers_at)
            return (sum(self.catches(numbers_at(f), f)) if control == "catch" else self.reported_f(f)) - target

        capped = excess(self.max_f) < 0
        return self.divide(self.max_f if capped else root(excess, 0, self.max_f), numbers_at), capped

    def ssb(self, numbers, f):
        return sum(numbers[c] * self.fecundity[c] * exp(-self.spawning_time * z) for c, z in self.z(f).items())

    def per_recruit(self, f):
        numbers, z = {}, self.z(f)
        for sex, alive in self.sexes.items():
            for age in self.ages:
                numbers[sex, age] = alive
                alive *= exp(-z[sex, age])
            if self.plus_group:
                numbers[sex, self.ages[-1]] /= -expm1(-z[sex, self.ages[-1]])
        return numbers


class SlowModel:
    def __init__(self, document):
        self.document = document
        self.years = range(document["years"]["first"], document["years"]["last"] + 1)
        self.reference = Year(document, document.get("reference_years", self.years)[0])
        self.unfished = [0.0] * len(document["fleets"])
        self.spawners0 = self.reference.ssb(self.reference.per_recruit(self.unfished), self.unfished)

    def recruits(self, ssb):
        curve = self.document["stock"]["recruitment"]
        if "a" in curve:
            a, b = curve["a"], curve["b"]
            forms = {"beverton_holt": a * ssb / (b + ssb), "ricker": a * ssb * exp(-b * ssb)}
            return forms.get(curve["model"], a * min(1, ssb / b))
        ssb0 = curve.get("ssb0") or curve["r0"] * self.spawners0
        r0, h, depletion = curve.get("r0") or ssb0 / self.spawners0, curve["steepness"], ssb / ssb0
        if curve["model"] == "beverton_holt":
            return 0.8 * r0 * h * depletion / (0.2 * (1 - h) + (h - 0.2) * depletion)
        if curve["model"] == "ricker":
            return r0 * depletion * exp(1.25 * log(5 * h) * (1 - depletion))
        return r0 * min(1, 5 * h * depletion)

    def equilibrium(self, effort, year=None):
        year = year or self.reference
        f = year.divide(effort, year.per_recruit)
        numbers = year.per_recruit(f)
        spawners, yields = year.ssb(numbers, f), sum(year.catches(numbers, f))

        def surplus(log_ssb):
            return year.multiplier * self.recruits(exp(log_ssb)) * spawners / exp(log_ssb) - 1

        ssb = exp(root(surplus, -20, 40)) if surplus(-20) > 0 else 0.0
        return {
            "f": year.reported_f(f),
            "ssb": ssb,
            "yield": yields * ssb / spawners,
            "yield_per_recruit": yields,
            "spr": spawners / self.spawners0,
            "numbers": {cell: alive * ssb / spawners for cell, alive in numbers.items()},
        }

    def peak(self, quantity):
        """The equilibrium at which a quantity is highest."""
        efforts = [self.reference.max_f * (step / 30) ** 2 for step in range(31)]
        best = max(range(31), key=lambda step: self.equilibrium(efforts[step])[quantity])
        bounds = efforts[max(best - 1, 0)], efforts[min(best + 1, 30)]
        found = minimize_scalar(
            lambda effort: -self.equilibrium(effort)[quantity], bounds=bounds, options={"xatol": 1e-10}
        )
        return self.equilibrium(found.x)

    def initial_numbers(self):
        start, year = self.document["stock"]["initial"], Year(self.document, self.years[0])
        if "numbers" in start:
            split = not isinstance(start["numbers"], dict)
            return {c: n * (year.sexes[c[0]] if split else 1) for c, n in year.at_age(start["numbers"]).items()}
        if "depletion" in start:
            key, target = "ssb", start["depletion"] * self.equilibrium(0)["ssb"]
        else:
            key, target = "f", start["equilibrium_f"]
        effort = root(lambda effort: self.equilibrium(effort, year)[key] - target, 0, year.max_f)
        return self.equilibrium(effort, year)["numbers"]

    def project(self, control, targets, recruits=None):
        """Each column of sample.csv, as a list by year. `recruits` replace those of the curve."""
        past = [("f", p["f"]) if "f" in p else ("catch", p["catch"]) for p in self.document.get("history", [])]
        plan, found = [*past, *((control, target) for target in targets)], defaultdict(list)
        numbers, closed = self.initial_numbers(), False
        for t, (control, target) in enumerate(plan):
            year = Year(self.document, self.years[t])
            first, last, late = year.ages[0], year.ages[-1], year.spawning_time > 0

            def recruit(ssb, t=t, year=year, numbers=numbers):
                born = recruits[t] if recruits is not None else self.recruits(ssb) * year.multiplier
                for sex, share in year.sexes.items():
                    numbers[sex, year.ages[0]] += born * share
                found["recruits"].append(born)

            if t == 0:
                found["recruits"].append(sum(numbers[sex, first] for sex in year.sexes))
            elif first > 0:
                recruit(found["ssb"][max(t - first, 0)])
            elif not late:
                recruit(year.ssb(numbers, self.unfished))
            f, capped = year.solve(control, target, lambda _, numbers=numbers: numbers)
            setting = self.document.get("when_unattainable", "cap") if t >= len(past) else "cap"
            closed = (capped and control == "catch" and setting != "cap") or (closed and setting != "close")
            f = self.unfished if closed else f
            catches = year.catches(numbers, f)
            found["ssb"].append(year.ssb(numbers, f))
            found["biomass"].append(sum(numbers[c] * year.weight[c] for c in numbers))
            found["f"].append(year.reported_f(f))
            found["catch"].append(sum(catches))
            found["shortfall"].append(target - sum(catches) if control == "catch" and (capped or closed) else 0)
            for name, its_f, its_catch in zip(self.document["fleets"], f, catches, strict=True):
                found[f"f_{name}"].append(its_f)
                found[f"catch_{name}"].append(its_catch)
            if t > 0 and first == 0 and late:
                recruit(found["ssb"][t])
            survivors = dict.fromkeys(numbers, 0.0)
            for (sex, age), z in year.z(f).items():
                if age < last or year.plus_group:
                    survivors[sex, min(age + 1, last)] += numbers[sex, age] * exp(-z)
            numbers = survivors
        return found
