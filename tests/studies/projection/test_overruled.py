"""Settings that would be replaced or misread in silence are refused."""

import pytest
from scenarios import changed, load, run, series, small, strategy

from mse_cli.files.problems import InputError

M = "stock.natural_mortality"
DRAWN = small(draws={"values": {M: [0.2, 0.3]}})
CHANGING = {"by_year": {2001: 0.25, 2005: 0.6}}


@pytest.mark.parametrize(
    "models",
    [[{"name": "base"}, {"name": "high", "stock": {"natural_mortality": 0.6}}], {"grid": {M: [0.2, 0.6]}}],
)
def test_models_cannot_differ_in_what_their_shared_draws_replace(models):
    with pytest.raises(InputError, match=f"differ in {M}"):
        load(changed(DRAWN, operating_models=models))


def test_a_model_without_the_draws_keeps_its_own_value():
    high = {"name": "high", "stock": {"natural_mortality": 0.6}, "draws": None}
    results = run(changed(DRAWN, operating_models=[{"name": "base"}, high]))
    assert (series(results, "ssb", model="high") == series(run(small({M: 0.6})), "ssb")).all()


def test_an_option_cannot_set_a_drawn_value():
    with pytest.raises(InputError, match="is drawn"):
        load(DRAWN, {M: "0.4"})
    assert load(DRAWN, {M: "0.4", "draws": "null"}).operating_models[0].stock.natural_mortality == 0.4


def test_a_draw_cannot_erase_a_series_but_can_set_one_of_its_years():
    with pytest.raises(InputError, match="every year"):
        load(changed(DRAWN, {M: CHANGING}))
    drawn = run(small({M: CHANGING}, draws={"values": {f"{M}.by_year.2005": [0.4]}}))
    assert series(drawn, "ssb") == pytest.approx(series(run(small({M: {"by_year": {2001: 0.25, 2005: 0.4}}})), "ssb"))


def test_a_requirement_cannot_be_a_percentage():
    rank_by = [{"statistic": "prob3", "prefer": "low"}]
    selection = {"require": [{"statistic": "prob3", "at_most": 5}], "rank_by": rank_by}
    with pytest.raises(InputError, match=r"write 0\.05"):
        load(small(statistics=["prob3"], selection=selection))


def test_years_inside_a_sex_are_named_as_the_fault():
    with pytest.raises(InputError, match="Put by_year outside"):
        load(small({"stock.sexes": 2, M: {"female": CHANGING, "male": 0.3}}))


def test_a_schedule_that_changes_with_its_cycle_is_no_slip():
    plan = strategy("schedule", catch={2001: 100, 2004: 200}, timing={"cycle": 3})
    assert not [warning for warning in run(small(strategies=[plan])).warnings if "cycle" in warning]
