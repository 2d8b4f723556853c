"""The stock-recruit curve, and the deviations about it."""

import math
import re

import numpy as np

from mse_cli.files.commented_yaml import Block, Commented

from .fold import Fold
from .report import Report
from .sections import Row, as_number

THOUSAND = 1000.0
RICKER, BEVERTON_HOLT, NO_CURVE, HOCKEY_STICK, FLAT_TOPPED, ALPHA_BETA = 2, 3, 4, 5, 6, 10
OTHER_CURVES = {7: "the survivorship curve", 8: "the Shepherd curve", 9: "the Ricker-power curve"}
FEWEST_FOR_AUTOCORRELATION = 10


def curve(fold: Fold, notes: list[str]) -> Block:
    """The keys of `stock.recruitment`."""
    report = fold.report
    recruits = fold.by_sex(fold.virgin)[:, fold.first_age]
    virgin = report.quantity("Recr_Virgin")
    if virgin is None:
        raise report.lacks("Recr_Virgin in DERIVED_QUANTITIES")
    # Fish that settle within a season are listed as if they had been there, and dying, from its start.
    fish_per_recruit = THOUSAND * float(recruits.sum()) / virgin
    r0 = fish_per_recruit * (report.quantity("R0_for_SRR_bench", "Recr_unfished") or virgin)
    keys = _form(report, r0, fish_per_recruit, notes)
    own_ssb0, unfished = report.quantity("SSB_for_SRR_bench"), report.quantity("SSB_unfished")
    if "r0" in keys and own_ssb0 and unfished and not math.isclose(own_ssb0, unfished, rel_tol=1e-4):
        keys["ssb0"] = Commented(own_ssb0, "The curve was fitted with other biology than the benchmarks'.")
    if fold.sexes == 2:
        keys["female_share"] = float(recruits[0] / recruits.sum())
    if any(re.match(r"sr_(?!regime).*_(blk|env|dev|trend)", label) for label in report.parameters):
        notes.append("The stock-recruit parameters change with time. Only R0 follows the benchmark years.")
    return keys


def _form(report: Report, r0: float, fish_per_recruit: float, notes: list[str]) -> Block:
    form = _function(report)
    if form == FLAT_TOPPED:
        notes.append("The flat-topped Beverton-Holt curve is read as the plain one, which rises above SSB0.")
    if form in (BEVERTON_HOLT, FLAT_TOPPED):
        steepness = report.parameter("SR_BH_steep", "SR_BH_flat_steep")
        return Block(model="beverton_holt", r0=r0, steepness=steepness)
    if form == NO_CURVE:
        notes.append("The assessment has no stock-recruit curve, so recruitment never falls with SSB.")
        return Block(model="beverton_holt", r0=r0, steepness=1.0)
    if form == RICKER:  # R = R0 s exp(β (1 − s)), where s = SSB / SSB0
        beta = report.parameter("SR_Ricker_beta", "SR_Ricker")
        return Block(model="ricker", r0=r0, steepness=float(0.2 * np.exp(0.8 * beta)))
    if form == ALPHA_BETA:  # R = α SSB / (1 + β SSB)
        alpha, beta = np.exp([report.parameter("SR_BH_ln(alpha)"), report.parameter("SR_BH_ln(beta)")])
        return Block(model="beverton_holt", a=float(fish_per_recruit * alpha / beta), b=float(1 / beta))
    if form == HOCKEY_STICK and report.parameter("SR_hockey_min_R") == 0:
        ssb0 = report.quantity("SSB_for_SRR_bench", "SSB_unfished", "SSB_Virgin", "SPB_Virgin") or 0.0
        return Block(model="hockey_stick", a=r0, b=report.parameter("SR_hockey_infl") * ssb0)
    name = "a hockey stick with a floor" if form == HOCKEY_STICK else OTHER_CURVES.get(form, "an unknown curve")
    raise report.refuse(
        f"The assessment uses {name} (stock-recruit function {form}), which mse does not have, and another "
        "curve would give other reference points. "
        "Import a run with Beverton-Holt, Ricker or a plain hockey stick."
    )


def _function(report: Report) -> int:
    head = report.sections.preamble("SPAWN_RECRUIT", "Virg")
    found = re.search(r"^(\d{1,2}) +# +SR_Function|Function: +(\d{1,2})\b", head, re.MULTILINE)
    if not found:
        raise report.lacks("the number of its stock-recruit function")
    return int(found[1] or found[2])


def deviations(report: Report, notes: list[str]) -> Commented:
    """`errors.recruitment`. Stock Synthesis's sigmaR is the marginal one, as ours is."""
    table = report.sections.table("SPAWN_RECRUIT", r"(Yr|year) +Spawn", r"\d|S/Rcurve|Virg|Init")
    rows = {row.whole("yr"): row for row in table if row.words[0].isdecimal()}
    last_year = report.series.last_year
    if last_year not in rows:
        raise report.lacks(f"the row of SPAWN_RECRUIT for {last_year}")
    main = np.array([row.number("dev") for row in rows.values() if row.word("era") == "Main"])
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
        comment += " The autocorrelation is theirs, at a lag of one year."
    else:
        notes.append("Too few recruitment deviations were estimated to give an autocorrelation, so it is 0.")
    if (residual := as_number(rows[last_year].word("dev"))) is not None:
        keys["last_residual"] = residual
    _note_regime(rows.get(last_year + 1, rows[last_year]), notes)
    return Commented(keys, comment)


def _note_regime(row: Row, notes: list[str]) -> None:
    on_curve, shifted = as_number(row.word("exp_recr")), as_number(row.word("with_regime"))
    if on_curve and shifted and not math.isclose(shifted, on_curve, rel_tol=0.005):
        notes.append(
            f"The assessment expects {shifted / on_curve:.3g} times the curve's recruitment "
            f"in {row.whole('yr')}. "
            "The scenario follows the curve; stock.recruitment.multiplier shifts it."
        )
