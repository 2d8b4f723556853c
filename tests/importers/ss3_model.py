"""A slow, plain model with seasons, areas and sexes that writes its results as a Report.sso.

It shares no code with the importer or the engine. With its defaults it wrote small_assessment/Report.sso:
`python tests/importers/ss3_model.py` writes that file again. The stock is invented.
"""

from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np

FIRST, LAST, END = 2001, 2024, 2029
AGES = np.arange(11)
FLEETS = ["Longline", "Purse_seine", "Survey"]
SHARES = np.array([0.6, 0.4])
R0 = 2000.0
CVS = {"SSB_Virgin": 0.06, f"SSB_{LAST}": 0.15, f"Bratio_{LAST}": 0.11, f"Recr_{LAST}": 0.35}  # invented too
STRUCTURED = Path(__file__).parent / "structured_assessment"
SMALL_REPORT = Path(__file__).parent / "small_assessment" / "Report.sso"


def numbers(values):
    return " ".join(f"{value:.6g}" for value in values)


@dataclass
class Model:
    """Arrays are by area, sex and age. Fleet i fishes in area i, if there are two."""

    sexes: int = 2
    seasons: int = 1
    areas: int = 1
    year_length: float = 1.0
    spawning_season: int = 1
    spawning_delay: float = 0.0  # in years, from the start of that season
    recruit_age: int = 0
    female_share: float = 0.5
    ssb_share: float = 1.0  # below 1: the one-sex model that counts only females in SSB
    retained: float = 1.0
    function: int = 3
    curve: dict = field(default_factory=lambda: {"SR_BH_steep": 0.75})
    end: int = END

    def __post_init__(self):
        self.step = self.year_length / self.seasons
        self.m = np.array([0.3 + 0.3 * np.exp(-AGES), 0.35 + 0.3 * np.exp(-AGES)])[: self.sexes]
        sexes = np.array([self.female_share, 1 - self.female_share]) if self.sexes == 2 else np.ones(1)
        self.settling = np.outer([1.0] if self.areas == 1 else [0.6, 0.4], sexes)
        self.fecundity = self.weight(0)[0] / (1 + np.exp(-2.0 * (AGES - 3.5))) * (AGES > 0)
        self.selectivity = np.array(
            [
                1 / (1 + np.exp(-1.5 * (AGES - 4))),
                np.exp(-(((AGES - 2) / 1.5) ** 2)),
                1 / (1 + np.exp(2 - AGES)),
            ]
        ) * (AGES > 0)
        self.virgin = self.equilibrium(0.0)
        self.ssb0 = self.virgin["ssb"] * R0

    def weight(self, time):
        largest = np.array([[40.0], [32.0]])[: self.sexes]
        return largest * (1 - np.exp(-0.3 * (AGES + time + 0.5))) ** 3

    def body_weight(self, fleet, season):
        return self.weight((season + 0.5) / self.seasons) * [1.05, 0.95, 1.0][fleet]

    def recruits(self, ssb):
        s, (first, *rest) = ssb / self.ssb0, self.curve.values()
        if self.function == 2:
            return R0 * s * np.exp(first * (1 - s))
        if self.function == 4:
            return R0
        if self.function == 5:
            return R0 * min(1.0, s / first)
        if self.function == 10:
            return np.exp(first) * ssb / (1 + np.exp(rest[0]) * ssb)
        return 4 * first * R0 * s / (1 - first + (5 * first - 1) * s)

    def year(self, start, f):
        """One year. Only recruits of age 0 that are there from its start are in `start`."""
        n, result = start.copy(), {"start": [], "middle": [], "catch": [], "yield": []}
        for season in range(self.seasons):
            fleet_f = np.zeros((2, *n.shape))
            for fleet in range(2):
                fleet_f[fleet, fleet % self.areas] = f * SHARES[fleet] * self.selectivity[fleet] * self.areas
            z = self.m + fleet_f.sum(axis=0)
            if season + 1 == self.spawning_season:
                spawners = (n * np.exp(-z * self.spawning_delay))[:, 0]
                result["ssb"] = self.ssb_share * (spawners * self.fecundity).sum()
            catch = (fleet_f / z * n * (1 - np.exp(-z * self.step))).sum(axis=1)
            result["start"].append(n)
            result["middle"].append(n * np.exp(-z * self.step / 2))
            result["catch"].append(catch)
            result["yield"].append([(catch[i] * self.body_weight(i, season)).sum() for i in range(2)])
            n = n * np.exp(-z * self.step)
        result["next"] = np.concatenate([0 * n[..., :1], n[..., :-2], n[..., -2:].sum(-1, keepdims=True)], -1)
        return result

    def settle(self, n, recruits):
        """Like Stock Synthesis, list fish that settle at spawning as if there from the start of the year."""
        delay = self.spawning_delay if self.recruit_age == 0 else 0.0
        n = n.copy()
        n[..., self.recruit_age] = recruits * self.settling * np.exp(self.m[:, 0] * delay)
        return n

    def equilibrium(self, f):
        """Per recruit. The plus group is the sum of a geometric series."""
        n = np.zeros((self.areas, self.sexes, len(AGES)))
        survival = self.year(n + np.eye(len(AGES))[-1], f)["next"][..., -1]
        for _ in AGES:
            n = self.settle(n, 1.0)
            n[..., -1] = 0
            n = self.year(n, f)["next"]
        n[..., -1] /= 1 - survival
        return self.year(self.settle(n, 1.0), f)

    def sustained(self, f):
        """Equilibrium yield and SSB."""
        per_recruit, low, high = self.equilibrium(f), 1e-9, 10 * R0
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.recruits(middle * per_recruit["ssb"]) > middle else (low, middle)
        return low * np.sum(per_recruit["yield"]), low * per_recruit["ssb"]

    def msy(self):
        best = max(np.arange(0.1, 3, 0.1), key=lambda f: self.sustained(f)[0])
        low, high = best - 0.1, best + 0.1
        for _ in range(30):
            left, right = low + (high - low) / 3, high - (high - low) / 3
            low, high = (left, high) if self.sustained(left)[0] < self.sustained(right)[0] else (low, right)
        return low, *self.sustained(low)

    def history(self):
        years, n, ssb = {}, self.virgin["start"][0] * R0, self.ssb0
        for year in range(FIRST, self.end + 1):
            f = min(0.04 * (year - FIRST + 1), 0.6) if year <= LAST else 0.35
            deviation = 0.35 * np.sin(0.9 * year) + 0.25 * np.sin(year**2) if year <= LAST else 0.0
            on_curve = self.recruits(self.year(n, f)["ssb"] if self.recruit_age == 0 else ssb)
            result = self.year(self.settle(n, on_curve * np.exp(deviation)), f)
            years[year] = {**result, "on_curve": on_curve, "deviation": deviation, "f": f}
            n, ssb = result["next"], result["ssb"]
        return years

    def report(self):
        years = self.history()
        sections = [
            ["#V3.30.22.00;_an_invented_stock,_written_for_tests_in_the_layout_of_Stock_Synthesis"],
            ["StartTime: Mon Jan 06 09:00:00 2025"],
            self._definitions(),
            ["LIKELIHOOD report:2 0"],
            *self._estimates(years),
            *self._series(years),
            *self._at_age(years),
            ["Dynamic_Bzero report:59", "Z_AT_AGE_Annual_1 No_fishery", " Note:  this table is left out"],
        ]
        return "\n\n".join("\n".join(lines) for lines in sections) + "\n"

    def _definitions(self):
        return [
            "DEFINITIONS report:1",
            f"Season_Durations: {numbers([self.step] * self.seasons)}",
            f"Spawn_timing_in_season: {self.spawning_delay}",
            f"Retro_year: {LAST}",
            "Fleet fleet_type timing area catch_units catch_mult survey_units survey_error Fleet_name",
            *(f"{i + 1} {[1, 1, 3][i]} -1 {i % self.areas + 1} 1 0 1 0 {FLEETS[i]}" for i in range(3)),
        ]

    def _estimates(self, years):
        parameters = {"FracFemale_GP_1": self.ssb_share if self.ssb_share < 1 else self.female_share}
        parameters |= {"SR_LN(R0)": np.log(R0), **self.curve, "SR_sigmaR": 0.4, "SR_autocorr": 0}
        yield [
            "PARAMETERS report:5",
            "Num Label Value",
            *(f"{i} {label} {value:.6g}" for i, (label, value) in enumerate(parameters.items(), 1)),
        ]
        f_msy, msy, ssb_msy = self.msy()
        mean_f = f_msy * self.year_length * (SHARES @ self.selectivity[:2])[2:7].mean()
        derived = {"SSB_Virgin": self.ssb0, "Recr_Virgin": R0, "SSB_unfished": self.sustained(0.0)[1]}
        derived |= {"SSB_MSY": ssb_msy, "annF_MSY": mean_f, "Dead_Catch_MSY": msy}
        last, survivors = years[LAST]["start"][0], years[LAST]["next"]
        unfished = last * np.exp(-self.m * self.year_length)
        derived[f"F_{LAST}"] = np.log(unfished.sum(axis=(0, 1))[2:7] / survivors.sum(axis=(0, 1))[3:8]).mean()
        derived |= {f"SSB_{LAST}": years[LAST]["ssb"], f"Bratio_{LAST}": years[LAST]["ssb"] / self.ssb0}
        derived[f"Recr_{LAST}"] = years[LAST]["on_curve"] * np.exp(years[LAST]["deviation"])
        yield [
            "DERIVED_QUANTITIES report:6",
            "F_report_basis: _abs_F;_with_F=Z-M;_for_ages_unweighted_2_6",
            "B_ratio_denominator: 100%*Virgin_Biomass",
            "Label Value StdDev",
            *(f"{label} {value:.6g} {value * CVS.get(label, 0):.6g}" for label, value in derived.items()),
        ]

    def _series(self, years):
        lines = ["TIME_SERIES report:16", "Area Yr Era Seas Bio_all SpawnBio"]
        lines[1] += " dead(B):_1 retain(B):_1 F:_1 dead(B):_2 retain(B):_2 F:_2"
        for year, result in years.items():
            for season, (first, second) in enumerate(result["yield"]):
                biomass = (result["start"][season] * self.weight(season / self.seasons)).sum()
                f = result["f"] * SHARES * self.areas
                ssb = f"{result['ssb']:.6g}" if season + 1 == self.spawning_season else "_"
                catches = numbers([first, first, f[0], second, second * self.retained, f[1]])
                lines.append(f"1 {year} {era(year)} {season + 1} {biomass:.6g} {ssb} {catches}")
        yield lines
        lines = [
            f"SPAWN_RECRUIT report:19 Function: {self.function}",
            "Yr SpawnBio exp_recr with_regime dev era",
        ]
        lines.append(f"Virg {numbers([self.ssb0, R0, R0])} _ Virg")
        for year, result in years.items():
            values = [result["ssb"], result["on_curve"], result["on_curve"], result["deviation"]]
            lines.append(f"{year} {numbers(values)} {'Main' if year <= LAST else 'Fore'}")
        yield lines
        lines = ["INDEX_2 report:22", "Fleet Fleet_name Yr Seas Obs Exp SE Use"]
        for fleet, start in ((0, FIRST), (2, 2010)):
            for year in range(start, LAST + 1):
                seen = years[year]["middle"][0][0] * self.selectivity[fleet] * self.body_weight(fleet, 0)
                values = 1e-4 * seen.sum() * np.exp([0.2 * np.sin(year**2 + 2 * fleet + 1), 0])
                lines.append(f"{fleet + 1} {FLEETS[fleet]} {year} 1 {numbers(values)} 0.2 1")
        yield lines

    def _at_age(self, years):
        ages, last = numbers(AGES), years[LAST]
        cells = [(sex, season) for sex in range(self.sexes) for season in range(self.seasons)]
        lines = ["AGE_SELEX report:32", f"Factor Fleet Yr Seas Sex Morph Label {ages}"]
        for year in (FIRST - 3, *range(LAST - 2, LAST + 1)):
            lines.append(f"Fecund NA {year} {self.spawning_season} 1 1 {year}_Fecund {numbers(self.fecundity)}")
            for fleet in range(3):
                for sex, season in cells:
                    key = f"{fleet + 1} {year} {season + 1} {sex + 1} {sex + 1} {year}_{fleet + 1}"
                    lines.append(f"Asel2 {key}_Asel2 {numbers(self.selectivity[fleet])}")
                    lines.append(f"bodywt {key}_bodywt {numbers(self.body_weight(fleet, season)[sex])}")
        yield lines
        lines = [
            "NUMBERS_AT_AGE report:35",
            f"Area Bio_Pattern Sex BirthSeas Morph Yr Seas Beg/Mid Era {ages}",
        ]
        recent = [(year, years[year], 1) for year in range(LAST - 2, LAST + 1)]
        for area in range(self.areas):
            for sex, season in cells:
                for year, result, scale in ((FIRST - 2, self.virgin, R0), *recent):
                    for mark, when in (("B", "start"), ("M", "middle")):
                        key = f"{area + 1} 1 {sex + 1} 1 {sex + 1} {year} {season + 1} {mark} {era(year)}"
                        lines.append(f"{key} {numbers(scale * result[when][season][area, sex])}")
        yield lines
        lines = ["CATCH_AT_AGE report:40", f"Area Fleet Sex Type Morph Yr Seas Era {ages}"]
        for fleet in range(2):
            for sex, season in cells:
                key = f"{fleet % self.areas + 1} {fleet + 1} {sex + 1} dead {sex + 1} {LAST} {season + 1} TIME"
                lines.append(f"{key} {numbers(last['catch'][season][fleet, sex])}")
        yield lines
        lines = ["Biology_at_age_in_endyr report:47", "Seas Morph Sex int_Age M Wt_Beg"]
        for sex, season in cells:
            for age in AGES:
                values = self.m[sex, age], self.weight(season / self.seasons)[sex, age]
                lines.append(f"{season + 1} {sex + 1} {sex + 1} {age} {numbers(values)}")
        yield lines
        lines = ["MEAN_BODY_WT(Begin) report:48", f"Morph Yr Seas {ages}"]
        for sex, season in cells:
            lines.append(f"{sex + 1} {FIRST - 3} {season + 1} {numbers(self.weight(season / self.seasons)[sex])}")
        yield lines


@dataclass
class Structured(Model):
    """With the tables of movement, discards and settlement, for the fuzzer. The numbers do not follow them."""

    seasons: int = 2
    areas: int = 2
    retained: float = 0.8

    def _estimates(self, years):
        parameters, derived = super()._estimates(years)
        yield [*parameters, "9 NatM_p_1_Fem_GP_1 0.3"]
        yield derived
        lines = ["RECRUITMENT_DIST_Bmark report:11", "Settle# settle_timing# G_pattern Area Time_w/in_seas recr_dist_F"]
        yield [*lines, "1 1 1 1 0 0.5", "2 1 1 2 0 0.5"]
        lines = ["MOVEMENT report:13", f"Seas GP Source_area Dest_area {numbers(AGES)}"]
        shares = {(1, 1): 0.9, (1, 2): 0.1, (2, 1): 0.05, (2, 2): 0.95}
        yield lines + [f"2 1 {a} {b} {numbers(share + 0 * AGES)}" for (a, b), share in shares.items()]

    def _series(self, years):
        (heading, header, *rows), *others = super()._series(years)
        yield [heading, f"{header} sel(B):_2", *(f"{row} {1.2 * float(row.split()[9]):.6g}" for row in rows)]
        yield from others

    def _at_age(self, years):
        selectivity, at_age, catch, biology, weights = super()._at_age(years)
        cells, lengths = list(product((1, 2), (1, 2))), 20.0 + 12 * AGES
        kept = 1 / (1 + np.exp(2.0 - AGES))
        for (name, share), (sex, season) in product({"sel": 1, "sel*ret": kept, "dead": (1 + kept) / 2}.items(), cells):
            for unit, weight in (("_nums", 1), ("*wt", self.body_weight(1, season - 1)[sex - 1])):
                values = numbers(self.selectivity[1] * share * weight)
                selectivity.append(f"{name}{unit} 2 {LAST} {season} {sex} {sex} {name}{unit} {values}")
        yield from (selectivity, at_age, catch, weights)
        rows = [f"{line} {20 + 12 * int(line.split()[3])} 6" for line in biology[2:]]
        yield [biology[0], f"{biology[1]} Len_Mid SD_Mid", *rows]
        lines = ["LEN_SELEX report:31", f"Factor Fleet Yr Sex Label {numbers(lengths)}"]
        for year, sex in product((FIRST - 3, FIRST, LAST), (1, 2)):
            keep = kept ** (1 + (year < LAST))
            for name, share in {"Lsel": 1 + 0 * keep, "Keep": keep, "Dead": (1 + keep) / 2}.items():
                lines.append(f"{name} 2 {year} {sex} {name} {numbers(share)}")
        yield lines
        rows = [f"{number} {numbers([low, *[1e-5 * low**3] * 2])}" for number, low in enumerate(lengths - 6, 1)]
        yield ["BIOLOGY report:42", "Bin Low Wt_F Wt_M", *rows]
        rows = [f"{sex} {FIRST} {season} 1 {numbers(lengths - 1)}" for sex, season in cells]
        yield ["MEAN_SIZE_TIMESERIES report:49", f"Morph Yr Seas SubSeas {numbers(AGES)}", *rows]

    def covar(self):
        ssb = {"SSB_Virgin": self.ssb0, f"SSB_{LAST}": self.history()[LAST]["ssb"]}
        sds = {"NatM_p_1_Fem_GP_1": 0.03, "SR_BH_steep": 0.05} | {label: CVS[label] * ssb[label] for label in ssb}
        lines = ["#V3.30.22.00", "2 4", "active-i active-j all-i all-j Par?-i Par?-j label-i label-j corr"]
        for i, (label, sd) in enumerate(sds.items(), 1):
            lines.append(f"{i} 0 {i} {i} Par Std {label} _ {sd:.6g}")
            lines += [f"{i} {j} {i} {j} Par Par {label} {other} 0.25" for j, other in enumerate(list(sds)[: i - 1], 1)]
        return "\n".join(lines) + "\n"


def era(year):
    return "VIRG" if year < FIRST else "TIME" if year <= LAST else "FORE"


if __name__ == "__main__":
    SMALL_REPORT.parent.mkdir(exist_ok=True)
    SMALL_REPORT.write_text(Model().report())
    STRUCTURED.mkdir(exist_ok=True)
    (STRUCTURED / "Report.sso").write_text(Structured().report())
    (STRUCTURED / "covar.sso").write_text(Structured().covar())
