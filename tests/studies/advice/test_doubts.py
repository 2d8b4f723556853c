"""Advice names doubtful data, and says nothing of sound data."""

import pytest
from scenarios import load, small, strategy, write

from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table
from mse_cli.studies.advice import apply_strategy
from mse_cli.studies.advice.real_data import RealData
from mse_cli.studies.projection.setup import set_up

OBSERVED = {1996: 1.31, 1997: 1.2, 1998: 1.04, 1999: 0.9, 2000: 0.8}
RULE = strategy("index_target", target=1, catch=600, estimator={"model": "index", "index": "survey"})
CUT = strategy("status_dependent", f_limit=0.15, f_target=0.05, ssb_limit=1, ssb_trigger=2, cut_after_overfishing=True)


@pytest.fixture(scope="module")
def setup():
    data = {"catch": dict.fromkeys(OBSERVED, 500), "indices": {"survey": {"of": "ssb", "observed": OBSERVED}}}
    return set_up(load(small(data=data, strategies=[RULE, CUT | {"name": "cut", "timing": {"data_lag": 1}}])))


@pytest.fixture
def ask(setup, tmp_path):
    def run(text, position=0):
        data = RealData(read_table(write(text, tmp_path, "real.csv"), expect=["year", "catch"]))
        return apply_strategy(setup, setup.scenario.strategies[position], data, None, None)[:2]

    return run


def table(index, catch=500, header="year,catch,survey,tac"):
    return header + "".join(f"\n{year},{catch},{value},550" for year, value in index.items())


def times(factor, shift=0):
    return {year + shift: value * factor for year, value in OBSERVED.items()}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (table(times(40)), "is 40 times the scenario's values for the same years (1996 to 2000)"),
        (table(times(0.8)), "is 0.8 times"),
        (table(times(1000, shift=10)), "about 1,000 times"),
        (table(OBSERVED | {1999: 1.3}), "by more than 5% in 1999."),
        (table(OBSERVED | {2001: 0, 2002: 0}), "is 0 in 2001, 2002"),
        (table(OBSERVED | {2001: "", 2002: 0.7}), "no value for 2001"),
        (table(OBSERVED | {2001: "", 2002: ""}), "ends in 2000, 2 years before"),
        (table(OBSERVED) + "\n2001,,0.7,", "not used for 2001"),
        (table(OBSERVED, catch=500_000), "The catch is 1,000 times"),
        (table(OBSERVED) + "\n2001,500,0.7,", "last TAC is that of 2000"),
        (table(OBSERVED, header="year,catch,survey,tac,quota") + ",7", "not read: quota"),
    ],
)
def test_doubtful_data_are_named(ask, text, said):
    (warning,) = ask(text)[1]
    assert said in warning


LONG = "year,data,qname\n" + "".join(f"{y},500,catch\n{y},{x},survey\n{y},550,tac\n" for y, x in OBSERVED.items())


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        LONG.replace("data,qname", "value,what"),
        table(OBSERVED, header="Year,Catch (t),Survey (kg/h),TAC [t]"),
        table(OBSERVED, header="year,catch,survey,tac,ssb,quota"),
        ",1996,1997,1998,1999,2000\ncatch,500,500,500,500,500\nsurvey,1.31,1.2,1.04,0.9,0.8\ntac,,,,,550",
    ],
)
def test_sound_data_in_any_shape_give_the_same_advice_and_no_warning(ask, text):
    steps, warnings = ask(text)
    assert steps["tac"] == pytest.approx(600 * (1.04 + 0.9 + 0.8) / 3) and steps["previous_tac"] == 550
    assert not warnings


def test_a_catch_in_another_unit_is_refused(ask):
    with pytest.raises(InputError, match='is in "kg"'):
        ask(table(OBSERVED, header="year,catch (kg),survey,tac"))


def test_a_blank_f_is_refused_as_an_absent_one_is(ask):
    assert ask("year,catch,ssb,f\n2000,500,90,0.1", 1)[0]["f"] == 0.15
    for text in ("ssb,f\n1999,500,90,0.1\n2000,500,90,", "ssb,f\n2000,500,90,NA", "ssb\n2000,500,90"):
        with pytest.raises(InputError, match="needs the F of 2000"):
            ask("year,catch," + text, 1)
