"""The slow projection extended to seasons, areas, groups, discards and lengths. It shares no code with the engine.

It reads a scenario's dictionary that starts from stated numbers, with a curve given by a and b. Each cohort is
followed by itself, and every unknown is found by a general solver or by plain repetition.
"""

from collections import defaultdict
from itertools import product
from math import exp, log

import numpy as np
from scipy.optimize import brentq
from slow_projection import in_year

DEVIATES = np.linspace(-9, 9, 721)
DENSITY = np.exp(-(DEVIATES**2) / 2) * (DEVIATES[1] - DEVIATES[0]) / (2 * np.pi) ** 0.5


def root(function, high):
    return 0.0 if function(0.0) >= 0 else brentq(function, 0, high, xtol=1e-300, rtol=1e-12)


class Values:
    """The scenario's values in one year. A cohort is a sex, a growth group and an age."""

    def __init__(self, model, year):
        self.model, self.year, self.stock = model, year, model.stock
        self.m, self.weight, self.fecundity = {}, {}, {}
        self.dead, self.catch, self.landings, self.numbers = {}, {}, {}, {}
        for s, length in enumerate(model.lengths):
            for area in model.areas:
                self.m[s, area] = length * self.each(s, area, lambda read: read(self.stock["natural_mortality"]))
                self.weight[s, area] = self.each(s, area, lambda read: read(self.stock["weight"])) / 1000
                self.fecundity[s, area] = model.spawners * self.each(s, area, self.spawn) / 1000
            for name, fleet in model.fleets.items():
                self.add_fleet(s, name, fleet)
        if model.newborn:
            born, young = model.spawnings[0][0], model.age == 0
            for s, area in self.m:
                left = 1 - self.before("m", born, area) if s == born else float(s > born)
                self.m[s, area] = np.where(young, self.m[s, area] * left, self.m[s, area])
                self.weight[s, area][young] = 0
            for values in (self.dead, self.catch, self.landings, self.numbers):
                for key in values:
                    values[key][young] = 0

    def spawn(self, read):
        return read(self.stock["maturity"]) * read(self.stock["weight"])

    def add_fleet(self, s, name, fleet):
        def kept(read):
            return read(fleet["selectivity"]) * read(fleet.get("retention", 1))

        def killed(read):
            return (read(fleet["selectivity"]) - kept(read)) * read(fleet.get("discard_mortality", 1))

        weight, area = fleet.get("catch_weight", self.stock["weight"]), self.model.area_of[name]
        self.numbers[s, name] = self.each(s, area, kept)
        self.dead[s, name] = self.numbers[s, name] + self.each(s, area, killed)
        self.landings[s, name] = self.each(s, area, lambda read: kept(read) * read(weight)) / 1000
        thrown = self.each(s, area, lambda read: killed(read) * read(fleet.get("discard_weight", weight))) / 1000
        self.catch[s, name] = self.landings[s, name] + thrown

    def before(self, kind, s, area):
        default = dict(self.model.spawnings)[s]
        return self.each(s, area, lambda read: read(self.stock.get(f"{kind}_before_spawning", default)))

    def each(self, s, area, formula):
        """For each cohort, the formula's mean over its lengths."""
        values = [formula(lambda value, c=c: self.read(value, s, area, *c)) for c in self.model.cohorts]
        return np.array([value @ DENSITY if np.ndim(value) else value for value in values], dtype=float)

    def read(self, value, s, area, sex, group, age):
        def again(value):
            return self.read(value, s, area, sex, group, age)

        if not isinstance(value, dict):
            return value[age - self.model.ages[0]] if isinstance(value, list) else value
        if "by_year" in value:
            return in_year(value, self.year, again)
        for key, own in (("by_season", s + 1), ("by_area", area), ("by_group", group)):
            if key in value:
                return again(value[key].get(own, value[key].get("other")))
        if "female" in value:
            return again(value[sex])
        years = age / len(self.model.lengths) if self.model.seasonal else age + sum(self.model.lengths[:s])
        if value["curve"] == "von_bertalanffy":
            return value["l_infinity"] * (1 - exp(-value["k"] * (years - value["t0"])))
        length = again(self.stock["length"]) * (1 + DEVIATES * self.stock["length_cv"])
        if value["curve"] == "length_weight":
            return value["a"] * np.maximum(length, 0) ** value["b"]
        return 1 / (1 + np.exp(value["slope"] * (value["at_50"] - np.maximum(length, 0))))

    def amount(self, value, s, is_rate=False):
        """A season's part of a share or of a fixed amount."""
        length = self.model.lengths[s]

        def read(value):
            if isinstance(value, dict):
                value = [value["by_season"][season + 1] for season in range(len(self.model.lengths))]
            return value[s] * (length if is_rate else 1) if isinstance(value, list) else value * length

        return in_year(value, self.year, read)


class SlowSeasons:
    def __init__(self, document):
        self.document, self.stock, self.fleets = document, document["stock"], document["fleets"]
        stock, self.curve = self.stock, self.stock["recruitment"]
        self.lengths, self.areas = document.get("seasons", [1.0]), document.get("areas", ["all"])
        self.area_of = {name: fleet.get("area", self.areas[0]) for name, fleet in self.fleets.items()}
        self.ages = range(stock["ages"]["first"], stock["ages"]["last"] + 1)
        self.seasonal = stock["ages"].get("step") == "season" and len(self.lengths) > 1
        females = self.curve.get("female_share", 0.5)
        self.sexes = {"female": females, "male": 1 - females} if stock.get("sexes") == 2 else {"female": 1.0}
        self.groups = stock.get("growth_groups", ["all"])
        self.cohorts = list(product(self.sexes, self.groups, self.ages))
        self.position = {cohort: i for i, cohort in enumerate(self.cohorts)}
        self.age = np.array([age for _, _, age in self.cohorts])
        males = stock.get("males_in_ssb", 0)
        self.spawners = np.array([(age > 0) * (1 if sex == "female" else males) for sex, _, age in self.cohorts])
        self.spawnings = [self.moment(time) for time in np.atleast_1d(stock.get("spawning_time", 0))]
        self.stated_before = "f_before_spawning" in stock or "m_before_spawning" in stock
        self.lag, self.max_f = self.curve.get("lag", self.ages[0]), document.get("max_f", 5)
        self.settlement = self.curve.get("settlement", [{}])
        late = self.spawnings != [(0, 0)] or self.stated_before
        usual = self.lag == 0 and len(self.spawnings) == 1 and not any("season" in part for part in self.settlement)
        self.newborn = usual and late and not self.seasonal

    def moment(self, time):
        s = max(s for s in range(len(self.lengths)) if sum(self.lengths[:s]) <= time + 1e-12)
        progress = (time - sum(self.lengths[:s])) / self.lengths[s]
        return s, progress if progress > 1e-9 else 0

    def opens(self, s):
        return (s, 0) in self.spawnings and not self.stated_before

    def mean_recruits(self, ssb):
        a, b, c = self.curve["a"], self.curve["b"], self.curve.get("shape")
        forms = {
            "beverton_holt": lambda: a * ssb / (b + ssb),
            "shepherd": lambda: a * ssb / (1 + (ssb / b) ** c),
            "survivorship": lambda: a * ssb * exp(-((ssb / b) ** c)),
        }
        return forms[self.curve["model"]]()

    def shares(self):
        """Of the year's recruits, by season, area and group."""
        count = len(self.lengths)
        usual = [(s + self.lag * self.seasonal) % count for s, _ in self.spawnings]
        usual = usual if self.seasonal or len(usual) > 1 else [0]
        shares, total = defaultdict(float), sum(part.get("share", 1) for part in self.settlement)
        for part in self.settlement:
            seasons = [part["season"] - 1] if "season" in part else usual
            areas, groups = (
                [part[key]] if key in part else every for key, every in (("area", self.areas), ("group", self.groups))
            )
            cells = list(product(seasons, areas, groups))
            for cell in cells:
                shares[cell] += part.get("share", 1) / total / len(cells)
        return shares

    def parent(self, t, s):
        """The year and season of the spawning that a season's recruits come from."""
        seasons, count = [season for season, _ in self.spawnings], len(self.lengths)
        if not self.seasonal:
            return max(t - self.lag, 0), max((season for season in seasons if season <= s), default=seasons[0])
        step = t * count + s - self.lag
        while step % count not in seasons:
            step -= 1
        return max(step // count, 0), step % count

    def season_f(self, values, s, area, numbers, f, quotas, shares, tac):
        """Add to `f` the F of fleets with a fixed catch, and of those that share `tac`."""
        here = [name for name in self.fleets if self.area_of[name] == area]
        cap, f = self.max_f * self.lengths[s], {name: f.get(name, 0.0) for name in here}
        sharing = [name for name in here if shares.get(name, 0) > 0]
        for _ in range(5000):
            z = values.m[s, area] + sum(f[name] * values.dead[s, name] for name in here)
            mean = numbers * -np.expm1(-z - 1e-99) / (z + 1e-99)
            new = {name: tac * shares[name] / (mean @ self.quota_weight[s, name]) for name in sharing}
            new = {name: value * min(1, cap / (sum(new.values()) or 1)) for name, value in new.items()}
            for name, (control, amount) in quotas.items():
                if name in here and amount:
                    new[name] = min(amount / (mean @ getattr(values, control)[s, name]), cap)
            if all(abs(value - f[name]) <= 1e-13 * value for name, value in new.items()):
                return f, z, mean
            f |= {name: 0.2 * f[name] + 0.8 * value for name, value in new.items()}
        raise AssertionError("the slow projection did not converge")

    def year(self, t, values, start, level, fishing):
        """A year at an effort, or at a TAC where shares divide the catch. Repeated until its own SSB is settled."""
        for _ in range(200):
            before = dict(self.ssb)
            found = self.year_once(t, values, start, level, fishing)
            if not self.looked_ahead or all(abs(v - before.get(k, 0)) <= 1e-13 * v for k, v in self.ssb.items()):
                return found
        raise AssertionError("the slow projection did not converge")

    def settle(self, t, s, numbers, found, survival=None):
        given = (
            self.document.get("history", [])[t].get("recruits") if t < len(self.document.get("history", [])) else None
        )
        shares, parent = self.shares(), self.parent(t, s)
        self.looked_ahead |= parent[0] == t and parent not in found["spawned"]
        of_season = sum(share for cell, share in shares.items() if cell[0] == s)
        total = given[s] / (of_season or 1) if isinstance(given, list) else given
        total = self.mean_recruits(self.ssb.get(parent, 0.0)) if total is None else total
        for (season, area, group), share in shares.items():
            for sex, part in self.sexes.items() if season == s else ():
                i = self.position[sex, group, self.ages[0]]
                numbers[area][i] += total * share * part * (survival[area][i] if survival else 1)
                found["recruits"] += total * share * part

    def year_once(self, t, values, start, level, fishing):
        shares, fixed = fishing
        numbers, found = {area: n.copy() for area, n in start.items()}, defaultdict(float, spawned=[], seasons=[])
        self.looked_ahead, by_quota = False, self.document.get("allocation") == "catch"
        if t == 0 and any(cell[0] == 0 for cell in self.shares()):
            found["recruits"] = sum(n[self.age == self.ages[0]].sum() for n in numbers.values())

        def spawn(s, by_area):
            self.ssb[t, s] = sum(by_area.values())
            found["spawned"].append((t, s))
            for area, ssb in by_area.items():
                found["ssb"] += ssb / len(self.spawnings)
                found[f"ssb_in_{area}"] += ssb / len(self.spawnings)

        for s in range(len(self.lengths)):
            due = (t or s) and not self.newborn and any(cell[0] == s for cell in self.shares())
            from_now = self.opens(s) and self.parent(t, s) == (t, s)
            if due and not from_now:
                self.settle(t, s, numbers, found)
            if self.opens(s):
                spawn(s, {area: n @ values.fecundity[s, area] for area, n in numbers.items()})
            if due and from_now:
                self.settle(t, s, numbers, found)
            if s == 0:
                found["biomass"] = sum(n @ values.weight[0, area] for area, n in numbers.items())
            given = {name: amounts[s] for name, (control, amounts) in fixed.items() if control == "f"}
            quotas = {name: (control, amounts[s]) for name, (control, amounts) in fixed.items() if control != "f"}
            own = {name: share[s] for name, share in shares.items()}
            given |= {} if by_quota else {name: level * share * len(self.areas) for name, share in own.items()}
            z, spawners = {}, {}
            for area, n in numbers.items():
                f, z[area], mean = self.season_f(values, s, area, n, given, quotas, own if by_quota else {}, level)
                for name, its_f in f.items():
                    catch, landings = (its_f * mean @ weights[s, name] for weights in (values.catch, values.landings))
                    for key in ("catch", f"catch_{name}", f"catch_in_{area}"):
                        found[key] += catch
                    found["landings"] += landings
                    found["discards"] += catch - landings
                    found[f"f_{name}"] += its_f
                    found["taken"] += its_f * mean @ self.quota_weight[s, name] * (name in shares)
                if s in dict(self.spawnings) and not self.opens(s):
                    m = values.m[s, area]
                    dying = values.before("m", s, area) * m + values.before("f", s, area) * (z[area] - m)
                    spawners[area] = n * np.exp(-dying) @ values.fecundity[s, area]
            if spawners:
                spawn(s, spawners)
            found["seasons"].append(
                [(n, values.m[s, area], z[area], values.weight[s, area]) for area, n in numbers.items()]
            )
            numbers = {area: n * np.exp(-z[area]) for area, n in numbers.items()}
            if t and self.newborn and s == self.spawnings[0][0]:
                self.settle(t, 0, numbers, found, {area: np.exp(-its_z) for area, its_z in z.items()})
            numbers = self.between_seasons(values, s, numbers)
        found["f"], found["survivors"] = self.reported_f(found), numbers
        return found

    def between_seasons(self, values, s, numbers):
        ageing = self.seasonal or s == len(self.lengths) - 1
        change, movement = self.stock.get("sex_change"), self.stock.get("movement", {})
        after = {area: np.zeros(len(self.cohorts)) for area in self.areas}
        for area, (sex, group, age) in product(self.areas, self.cohorts):
            fish = numbers[area][self.position[sex, group, age]]
            if ageing and age == self.ages[-1] and not self.stock["ages"].get("plus_group", True):
                continue
            age = min(age + ageing, self.ages[-1])
            unborn = self.newborn and age == 0 and s < self.spawnings[0][0]
            sexes = {sex: 1.0}
            if (
                change
                and sex != change["to"]
                and not unborn
                and (s + 1 in change["seasons"] if "seasons" in change else ageing)
            ):
                share = values.read(change["share"], s, area, sex, group, age)
                sexes = {sex: 1 - share, change["to"]: share}
            for new_sex, part in sexes.items():
                leaving = {} if unborn else movement.get(area, {})
                goes = {to: values.read(share, s, area, new_sex, group, age) for to, share in leaving.items()}
                for to, share in ({area: 1 - sum(goes.values())} | goes).items():
                    after[to][self.position[new_sex, group, age]] += fish * part * share
        return after

    def reported_f(self, found):
        measure = self.document.get("f_measure", "mean")
        first, last = self.document.get("f_ages", (self.ages[0], self.ages[-1]))
        chosen, seasons = (self.age >= first) & (self.age <= last), found["seasons"]
        starts = seasons if self.seasonal else seasons[:1]
        if measure == "mean" and "f_ages" not in self.document:
            return sum(found[f"f_{name}"] for name in self.fleets) / len(self.areas)
        if measure == "mean":
            return sum(np.mean([(z - m)[chosen] for _, m, z, _ in season]) for season in seasons)
        if measure == "exploitation_rate":
            return found["catch"] / np.mean([sum((n * w)[chosen].sum() for n, _, _, w in season) for season in starts])
        if measure == "exploitation_in_numbers":
            dead = sum(n @ ((z - m) / (z + 1e-99) * (1 - np.exp(-z))) for season in seasons for n, m, z, _ in season)
            return dead / np.mean([sum(n[chosen].sum() for n, *_ in season) for season in starts])

        def pooled(season, ages):
            unfished, fished = (sum((cell[0] * np.exp(-cell[k]))[ages].sum() for cell in season) for k in (1, 2))
            return log(unfished / fished) if fished else 0.0

        sets = [chosen] if measure == "by_numbers" else [self.age == age for age in range(first, last + 1)]
        return sum(np.mean([pooled(season, ages) for ages in sets]) for season in seasons)

    def fishing(self, values, past):
        """The managed fleets' shares by season, and for each other fleet its control and its amounts."""
        seasons, shares, fixed = range(len(self.lengths)), {}, {}
        for name, fleet in self.fleets.items():
            if "fixed" in fleet:
                ((control, amount),) = fleet["fixed"].items()
                fixed[name] = control, [values.amount(amount, s, control == "f") for s in seasons]
            else:
                shares[name] = np.array([values.amount(fleet.get("share", 1), s) for s in seasons])
        total = sum(share.sum() for share in shares.values())
        shares = {name: share / total for name, share in shares.items()}
        for control, amounts in past.items():
            for name, amount in amounts.items() if isinstance(amounts, dict) else ():
                shares, fixed[name] = {}, (control, [values.amount(amount, s, control == "f") for s in seasons])
        return shares, fixed

    def project(self, control, targets):
        """Each column of sample.csv, as a list by year."""
        history, first = self.document.get("history", []), self.document["years"]["first"]
        start = Values(self, first)
        numbers = {
            area: start.each(0, area, lambda read: read(self.stock["initial"]["numbers"])) for area in self.areas
        }
        control = self.document.get("tac_on", "catch") if control == "catch" else control
        self.ssb, columns = {}, defaultdict(list)
        for t, asked in enumerate([*history, *({control: target} for target in targets)]):
            values = Values(self, first + t)
            totals = [(key, asked[key]) for key in ("f", "catch", "landings") if isinstance(asked.get(key), float)]
            sets, target = totals[0] if totals else ("catch", 0.0)
            self.quota_weight = getattr(values, self.document.get("tac_on", "catch") if sets == "f" else sets)
            fishing = self.fishing(values, asked)

            def year(level, t=t, values=values, numbers=numbers, fishing=fishing):
                return self.year(t, values, numbers, level, fishing)

            def excess(level, year=year, sets=sets, target=target):
                return year(level)["f" if sets == "f" else "taken"] - target

            if self.document.get("allocation") == "catch":
                high = 100.0
                while sets == "f" and excess(high) < 0 and high < 1e9:
                    high *= 3
                level = target if sets != "f" else high if high >= 1e9 else root(excess, high)
            else:
                level = self.max_f if excess(self.max_f) < 0 else root(excess, self.max_f)
            found = year(level)
            numbers, missed = found["survivors"], target - found["taken"]
            found["shortfall"] = missed if sets != "f" and missed > 1e-9 * target else 0.0
            for key in found.keys() - {"survivors", "seasons", "spawned", "taken"}:
                columns[key].append(found[key])
        return columns
