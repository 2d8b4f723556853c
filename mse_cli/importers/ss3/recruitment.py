"""The stock-recruit curve, and the deviations about it."""

import math
import re

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented

from .fold import Fold
from .report import Report
from .sections import Row

THOUSAND = 1000.0
RICKER, BEVERTON_HOLT, NO_CURVE, HOCKEY_STICK, FLAT_TOPPED, ALPHA_BETA = 2, 3, 4, 5, 6, 10
SURVIVORSHIP, SHEPHERD, RICKER_POWER = 7, 8, 9
OTHER_CURVES = {7: "the survivorship curve", 8: "the Shepherd curve", 9: "the Ricker-power curve"}
FEWEST_FOR_AUTOCORRELATION = 10


def folded_curve(fold: Fold, notes: list[str]) -> Block:
    """The keys of `stock.recruitment` in a fold, which has one curve: that of the benchmarks."""
    report, form = fold.report, function(fold.report)
    if form in OTHER_CURVES or (form == HOCKEY_STICK and report.parameter("SR_hockey_min_R") > 0):
        name = OTHER_CURVES.get(form, "a hockey stick with a floor")
        raise report.refuse(
            f"The assessment uses {name} (function {form}), which a folded model cannot represent. Remove --fold."
        )
    recruits = fold.by_sex(fold.virgin)[:, fold.first_age]
    # Fish that settle within a season are listed as if they had been there, and dying, from its start.
    fish_per_recruit = THOUSAND * float(recruits.sum()) / virgin_recruits(report)
    r0 = report.quantity("R0_for_SRR_bench", "Recr_unfished") or virgin_recruits(report)
    ssb0 = report.quantity("SSB_for_SRR_bench", "SSB_unfished", "SSB_Virgin", "SPB_Virgin") or 0.0
    keys = curve(report, r0, ssb0, fish_per_recruit, notes)
    if keys.pop("flat_above_ssb0", None):
        notes.append("The flat-topped Beverton-Holt curve is read as the plain one, which rises above SSB0.")
    unfished = report.quantity("SSB_unfished")
    if "r0" in keys and unfished and not math.isclose(ssb0, unfished, rel_tol=1e-4):
        keys["ssb0"] = Commented(ssb0, "The curve was fitted with biology that differs from that of the benchmarks.")
    if fold.sexes == 2:
        keys["female_share"] = float(recruits[0] / recruits.sum())
    if varies(report):
        notes.append("The stock-recruit parameters change with time. Only R0 follows the benchmark years.")
    return keys


def virgin_recruits(report: Report) -> float:
    if (recruits := report.quantity("Recr_Virgin")) is None:
        raise report.lacks("Recr_Virgin in DERIVED_QUANTITIES")
    return recruits


def varies(report: Report) -> bool:
    return any(re.match(r"sr_(?!regime).*_(blk|env|dev|trend)", label) for label in report.parameters)


def curve(report: Report, r0: float, ssb0: float, fish_per_recruit: float, notes: list[str]) -> Block:
    """The curve's own keys, for an R0 in the report's units. Below, s is SSB / SSB0."""
    form, parameter, r0 = function(report), report.parameter, fish_per_recruit * r0
    if form in (BEVERTON_HOLT, FLAT_TOPPED):
        flat = {"flat_above_ssb0": True} if form == FLAT_TOPPED else {}
        return Block(model="beverton_holt", r0=r0, steepness=parameter("SR_BH_steep", "SR_BH_flat_steep"), **flat)
    if form == NO_CURVE:
        notes.append("The assessment has no stock-recruit curve, so recruitment never falls with SSB.")
        return Block(model="beverton_holt", r0=r0, steepness=1.0)
    if form == RICKER:  # R = R0 s exp(β (1 − s))
        beta = parameter("SR_Ricker_beta", "SR_Ricker")
        return Block(model="ricker", r0=r0, steepness=float(0.2 * np.exp(0.8 * beta)))
    if form == ALPHA_BETA:  # R = α SSB / (1 + β SSB)
        alpha, beta = np.exp([parameter("SR_BH_ln(alpha)"), parameter("SR_BH_ln(beta)")])
        return Block(model="beverton_holt", a=float(fish_per_recruit * alpha / beta), b=float(1 / beta))
    if form == HOCKEY_STICK:
        floor = {"floor": parameter("SR_hockey_min_R")} if parameter("SR_hockey_min_R") else {}
        return Block(model="hockey_stick", a=r0, b=parameter("SR_hockey_infl") * ssb0, **floor)
    if form == SURVIVORSHIP:
        return Block(
            model="survivorship", r0=r0, z_fraction=parameter("SR_surv_zfrac"), shape=parameter("SR_surv_Beta")
        )
    if form == SHEPHERD:  # its parameter from 0.2 to 1 is stretched to the highest steepness that the shape allows
        shape, stated = parameter("SR_Shepherd_c"), parameter("SR_steepness", "SR_Shepherd_steep", "SR_BH_steep")
        steepness = 0.2 + (stated - 0.2) / 0.8 * (float(np.power(0.2, 1 - shape)) - 0.2)
        return Block(model="shepherd", r0=r0, steepness=steepness, shape=shape)
    if form == RICKER_POWER:
        steepness, shape = parameter("SR_RkrPower_steep"), parameter("SR_RkrPower_gamma")
        return Block(model="ricker_power", r0=r0, steepness=steepness, shape=shape, flat_above_ssb0=True)
    raise report.refuse(f"The assessment uses an unknown curve, stock-recruit function {form}. Import another run.")


def by_year(report: Report) -> dict[int, Row]:
    """The rows of SPAWN_RECRUIT. A year's recruits are those spawned in it."""
    table = report.sections.table("SPAWN_RECRUIT", r"(Yr|year) +Spawn", r"-?\d|S/Rcurve|Virg|Init")
    rows = {row.whole("yr"): row for row in table if row.words[0].isdecimal()}
    if report.series.last_year not in rows:
        raise report.lacks(f"the row of SPAWN_RECRUIT for {report.series.last_year}")
    return rows


def over_curve(row: Row, column: str) -> float:
    """Recruits as a multiple of the curve's: `with_regime` for those expected, `pred_recr` for those predicted."""
    on_curve, recruits = row.optional("exp_recr"), row.optional(column)
    return recruits / on_curve if on_curve and recruits else 1.0


def function(report: Report) -> int:
    head = report.sections.preamble("SPAWN_RECRUIT", "Virg")
    found = re.search(r"^(\d{1,2}) +# +SR_Function|Function: +(\d{1,2})\b", head, re.MULTILINE)
    if not found:
        raise report.lacks("the number of its stock-recruit function")
    return int(found[1] or found[2])


def deviations(report: Report, notes: list[str], lag: int = 0) -> Commented:
    """`errors.recruitment`. Stock Synthesis's sigmaR is the marginal one, as ours is."""
    rows = by_year(report)
    main = np.array([row.optional("dev") or 0.0 for row in rows.values() if row.word("era") == "Main"])
    keys = {"sigma": report.parameter("SR_sigmaR")}
    comment = "sigma is the assessment's sigmaR."
    if len(main) > 1:
        comment += f" Its {len(main)} main deviations have a standard deviation of {main.std(ddof=1):.2f}."
    if stated := report.parameters.get("sr_autocorr"):
        keys["autocorrelation"] = stated
        comment += " The autocorrelation is its SR_autocorr."
    elif len(main) >= FEWEST_FOR_AUTOCORRELATION and main.std() > 1e-6:
        centred = main - main.mean()
        keys["autocorrelation"] = round(float(centred[1:] @ centred[:-1] / (centred @ centred)), 3)
        comment += " The autocorrelation is computed from these deviations, at a lag of one year."
    else:
        notes.append("Too few recruitment deviations were estimated to give an autocorrelation, so it is 0.")
    last = rows.get(report.series.last_year - lag)
    if last and (residual := last.optional("dev")) is not None:
        keys["last_residual"] = residual
    return Commented(keys, comment)


def note_regime(report: Report, notes: list[str]) -> None:
    rows, last_year = by_year(report), report.series.last_year
    row = rows.get(last_year + 1, rows[last_year])
    if not math.isclose(shift := over_curve(row, "with_regime"), 1, rel_tol=0.005):
        notes.append(
            f"The assessment expects {shift:.3g} times the curve's recruitment in {row.whole('yr')}. The scenario "
            "follows the curve. To shift it, set stock.recruitment.multiplier."
        )
