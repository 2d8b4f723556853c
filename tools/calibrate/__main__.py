"""Repeat the fits of the calibrated inputs: python -m tools.calibrate [STUDY ...]

It prints the fitted values beside the shipped ones, and changes no file. Exit code 1 means that the fit does not
support the shipped values.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

import numpy as np

from mse_cli.arrays import Array

from .fitting import Inputs

STUDIES = ("bigeye_tong2013", "yellowfin_li2016", "bigeye_three_om", "bigeye_full_mse")
# Their targets admit many values, and the shipped ones are not the optimum of this fit. They must fit about as well.
NOT_UNIQUE = ("bigeye_tong2013", "bigeye_full_mse")
AS_GOOD_WITHIN = 4  # in the sum of squared misfits: one target at twice its allowed misfit
SAME_WITHIN = 0.02  # relative; an optimum may be flat, so machines end at slightly different points
ROUNDING = 0.005  # of the shipped values


def _listed(values: Array) -> str:
    return ", ".join(np.format_float_positional(value, 4, fractional=False, trim="-") for value in values.round(4))


def supported(fitted: Inputs, shipped: Inputs, unique: bool) -> bool:
    """Print both, and the verdict."""
    print(f"{'target':48}{'paper':>12}{'fitted':>12}{'shipped':>12}")
    for new, old in zip(fitted.targets, shipped.targets, strict=True):
        numbers = "".join(f"{x:12,.{0 if x > 100 else 3}f}" for x in (new.theirs, new.ours, old.ours))
        print(f"{new.label:48}{numbers}")
    best, reached = (sum(target.misfit**2 for target in inputs.targets) for inputs in (fitted, shipped))
    print(f"{'sum of squared misfits':60}{best:12.2f}{reached:12.2f}")
    differing = []
    for name, ours in fitted.values.items():
        theirs = shipped.values[name]
        print(f"\n{name}\n  fitted:  {_listed(ours)}\n  shipped: {_listed(theirs)}")
        if (apart := ~np.isclose(ours, theirs, rtol=SAME_WITHIN, atol=ROUNDING)).any():
            differing.append(f"{name}, by up to {np.abs(ours[apart] / theirs[apart] - 1).max():.0%}")
    if not differing:
        print(f"\nThe shipped values agree with the fit, to {SAME_WITHIN:.0%} and rounding.\n")
        return True
    print(f"\nThe fit DIFFERS from the shipped values: {'; '.join(differing)}.")
    as_good = not unique and reached <= best + AS_GOOD_WITHIN
    print("They meet the targets about as well, so the targets do not determine them.\n" if as_good else "")
    return as_good


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"by default all: {', '.join(STUDIES)}")
    names = parser.parse_args(arguments).studies or STUDIES
    if unknown := [name for name in names if name not in STUDIES]:
        parser.error(f"{unknown[0]} has no calibration. Choose from: {', '.join(STUDIES)}")
    verdicts = []
    for name in names:
        print(f"== configs/{name}.yaml ==\n", flush=True)
        study = import_module(f"{__package__}.{name}")
        verdicts.append(supported(study.fitted(), study.shipped(), unique=name not in NOT_UNIQUE))
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
