"""`make calibrate`. Only the quickest fit is repeated here."""

import re
from importlib import import_module

import numpy as np
import pytest

from tools.calibrate.__main__ import STUDIES, main, supported
from tools.calibrate.fitting import CONFIGS, Inputs, Target


def test_every_study_with_a_calibrated_input_is_covered():
    pages = (CONFIGS.parent / "docs" / "studies").glob("*.md")
    labelled = {page.stem for page in pages if re.search(r"\| calibrated \|$", page.read_text("utf-8"), re.MULTILINE)}
    assert labelled == set(STUDIES)


def test_the_yellowfin_fit_finds_the_shipped_values(capsys):
    assert main(["yellowfin_li2016"]) == 0
    assert "shipped: 0.225" in capsys.readouterr().out


@pytest.mark.parametrize("study", ["bigeye_tong2013", "bigeye_full_mse"])
def test_the_shipped_values_are_near_their_targets(study):
    targets = import_module(f"tools.calibrate.{study}").shipped().targets
    assert np.mean([target.misfit**2 for target in targets]) < 1


@pytest.mark.parametrize(("catch", "unique", "passes"), [(101, True, False), (101, False, True), (110, False, False)])
def test_other_values_pass_only_if_they_fit_as_well_and_are_always_shown(capsys, catch, unique, passes):
    fitted = Inputs({"F": np.array([0.3])}, [Target("catch", 100, 100, 0.03)])
    shipped = Inputs({"F": np.array([0.2])}, [Target("catch", catch, 100, 0.03)])
    assert supported(fitted, shipped, unique) == passes
    assert "DIFFERS from the shipped values: F, by up to 50%" in capsys.readouterr().out
