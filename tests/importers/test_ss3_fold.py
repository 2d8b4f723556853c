"""The fold and the engine, against a plain model that keeps its seasons and areas."""

import numpy as np
import pytest
from importers.ss3_model import LAST, SHARES, Model

from mse_cli.files.problems import InputError

EXACT = {
    "two sexes": {},
    "one sex": {"sexes": 1},
    "one sex, females counted": {"sexes": 1, "ssb_share": 0.5},
    "one sex, females counted, late spawning": {"sexes": 1, "ssb_share": 0.7, "spawning_delay": 0.6},
    "uneven sexes": {"female_share": 0.7},
    "late spawning": {"spawning_delay": 0.4},
    "recruits of age 1": {"spawning_delay": 0.8, "recruit_age": 1},
    "discards": {"retained": 0.6},
    "ricker": {"function": 2, "curve": {"SR_Ricker_beta": 1.4}},
    "hockey stick": {"function": 5, "curve": {"SR_hockey_infl": 0.15, "SR_hockey_min_R": 0}},
    "alpha and beta": {"function": 10, "curve": {"SR_BH_ln(alpha)": 0.0, "SR_BH_ln(beta)": -7.7}},
    "no curve": {"function": 4, "curve": {"SR_SCAA_null": 1}},
    "seasons as years": {"year_length": 0.5},
}


def test_the_small_report_is_what_the_model_writes(small):
    for kept, fresh in zip(small.split(), Model().report().split(), strict=True):
        assert kept == fresh or float(kept) == pytest.approx(float(fresh), rel=1e-4)


@pytest.mark.parametrize("case", EXACT)
def test_an_annual_model_in_one_area_is_reproduced(folded, case):
    result = folded(Model(**EXACT[case]).report())
    assert list(result.gaps) == ["SSB0", "MSY", "SSBmsy", "Fmsy", *(f"SSB {LAST + i}" for i in range(6))]
    assert result.gaps == pytest.approx(dict.fromkeys(result.gaps, 0), abs=0.03)
    assert not result.warnings


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"seasons": 4}, "4 seasons are folded"),
        ({"areas": 2}, "2 areas are folded"),
        ({"seasons": 2, "spawning_season": 2, "recruit_age": 1}, "2 seasons are folded"),
    ],
)
def test_a_fold_is_named_and_keeps_ssb0_and_the_first_step(folded, settings, said):
    result = folded(Model(**settings).report())
    assert any(said in note for note in result.scenario["notes"])
    assert [result.gaps["SSB0"], result.gaps[f"SSB {LAST}"]] == pytest.approx([0, 0], abs=0.01)
    assert abs(result.gaps[f"SSB {LAST + 1}"]) < 0.1


def test_the_values_are_the_models_own(folded, small):
    model, scenario = Model(), folded(small).scenario
    years = model.history()
    assert scenario["stock"]["natural_mortality"]["male"] == pytest.approx(model.m[1], rel=1e-5)
    assert scenario["stock"]["initial"]["numbers"]["female"] == pytest.approx(
        1000 * years[LAST]["start"][0][0, 0], rel=1e-5
    )
    assert scenario["fleets"]["Longline"]["share"] == pytest.approx(SHARES[0], abs=1e-3)
    assert [fleet["share"] for fleet in scenario["fleets"].values()][2:] == [0]
    assert scenario["data"]["catch"][2010] == pytest.approx(np.sum(years[2010]["yield"]), rel=1e-5)
    assert scenario["data"]["ssb"][2010] == pytest.approx(years[2010]["ssb"], rel=1e-5)
    assert [index["of"] for index in scenario["data"]["indices"].values()] == ["Longline", "Survey"]
    deviations = [years[year]["deviation"] for year in years if year <= LAST]
    assert scenario["errors"]["recruitment"] == pytest.approx(
        {
            "sigma": 0.4,
            "autocorrelation": np.corrcoef(deviations[1:], deviations[:-1])[0, 1],
            "last_residual": deviations[-1],
        },
        abs=0.03,
    )
    levels = scenario["strategies"][0]["grid"]["catch"]
    assert np.divide(levels, scenario["data"]["catch"][LAST]) == pytest.approx([0.6, 0.8, 1, 1.2, 1.4], abs=0.01)


def test_the_assessments_answers_do_not_enter_the_scenario(folded, small):
    changed = folded(small.replace("\nDead_Catch_MSY ", "\nDead_Catch_MSY 1").replace("\nSSB_MSY ", "\nSSB_MSY 1"))
    assert changed.files == folded(small).files
    assert "MSY by -" in changed.warnings[0]


def test_without_a_forecast_the_first_projected_ssb_is_still_shown(folded):
    rows = folded(Model(end=LAST).report()).check.rows
    assert rows[-1][1:] == (
        f"SSB {LAST + 1}",
        None,
        pytest.approx(Model().history()[LAST + 1]["ssb"], 1e-3),
        None,
    )


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"retained": 0.6}, "include dead discards"),
        ({"year_length": 0.25}, "steps of 3 months"),
        ({"function": 6, "curve": {"SR_BH_flat_steep": 0.7}}, "flat-topped"),
    ],
)
def test_what_is_changed_is_named(folded, settings, said):
    assert any(said in note for note in folded(Model(**settings).report()).notes)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Z-M;_for_ages_unweighted_2_6", "Exploit(bio)", "an exploitation rate in biomass"),
        ("ages_unweighted_2_6", "ages_2_6", "weights it by numbers"),
        ("Retro_year: 2024", "Retro_year: 2020", "retrospective"),
        ("2 1 -1 1 1 0 1 0 Purse", "2 2 -1 1 1 0 1 0 Purse", "bycatch fleets"),
        ("1 0 1 0 Survey", "1 0 33 0 Survey", "are left out: Survey"),
        ("4 SR_sigmaR", "4 SR_BH_steep_BLK1repl_2010 0.6\n4 SR_sigmaR", "change with time"),
    ],
)
def test_settings_that_are_not_carried_over_are_named(folded, small, old, new, said):
    assert not folded(small).notes
    assert any(said in note for note in folded(small.replace(old, new)).notes)


def test_indices_follow_their_units_and_power(folded, small):
    report = small.replace("1 0 1 0 Longline", "1 0 0 0 Longline").replace("1 0 1 0 Survey", "1 0 30 0 Survey")
    scenario = folded(report.replace("5 SR_autocorr", "5 Q_power_Survey(3) -0.3\n5 SR_autocorr")).scenario
    indices = scenario["data"]["indices"]
    assert (indices["Survey"]["of"], indices["Survey"]["hyperstability"]) == ("ssb", 0.7)
    assert scenario["fleets"][indices["Longline"]["of"]]["catch_weight"] == 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Function: 3", "Function: 7", "survivorship curve"),
        ("Function: 3", "Function: 8", "Shepherd curve"),
        ("Function: 3", "Function: 9", "Ricker-power curve"),
        ("4 SR_sigmaR", "4 Herm_Infl_age 5\n4 SR_sigmaR", "hermaphroditism"),
        ("3 3 -1", "3 4 -1", "Survey is a predator"),
        ("SR_BH_steep 0.75", "SR_BH_steep 0.17", "steepness"),
    ],
)
def test_other_dynamics_are_refused_by_name(folded, small, old, new, said):
    with pytest.raises(InputError, match=said):
        folded(small.replace(old, new))
