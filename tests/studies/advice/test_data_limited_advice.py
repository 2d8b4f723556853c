"""The data-limited rules, lags and mean lengths on real data.

The plaice figures (ple.27.7e) are those of the vignette of S. H. Fischer's R package cat3advice, of 23 April 2025.
"""

import pytest
from scenarios import WITH_LENGTHS, changed, load, run, strategy, write

from mse_cli.files.problems import InputError
from mse_cli.files.table_reader import read_table
from mse_cli.studies.advice import apply_strategy
from mse_cli.studies.advice.real_data import RealData
from mse_cli.studies.projection.setup import set_up

PLAICE = """year,catch,survey,mean_length,tac
2007,1269,0.2803372,,
2016,2631,1.3579990,33.31876,
2017,2949,1.3323659,32.69434,
2018,2513,1.1327596,32.65741,
2019,2091,0.8407277,33.98752,
2020,1888,0.5996326,32.15979,
2021,1615,1.0284297,31.91974,
2022,,,,1742
"""
LATER = changed(WITH_LENGTHS, {"years": {"first": 2023, "last": 2030}, "history": None})
RFB = strategy("rfb", multiplier=0.95, estimator={"index": "survey", "reference_length": 34.425})


def advice(folder, document, tested, table):
    scenario = load(document | {"strategies": [tested]})
    data = RealData(read_table(write(table, folder, "real.csv")))
    return apply_strategy(set_up(scenario), scenario.strategies[0], data, None, None)[:2]


@pytest.mark.parametrize(
    ("tested", "expected"),
    [
        (RFB, {"raw_tac": 1134, "estimate_ratio": 0.73871806}),
        (strategy("rb", estimator={"index": "survey"}), {"raw_tac": 643}),
        (
            strategy("chr", estimator={"index": "survey", "reference_length": 33}),
            {"raw_tac": 1138, "estimate_catch_per_index": 2212.2702},
        ),
    ],
)
def test_the_worked_example_of_plaice(tmp_path, tested, expected):
    steps, _ = advice(tmp_path, LATER, tested, PLAICE)
    assert (steps["year"], steps["tac"], steps["estimate_safeguard"]) == pytest.approx((2023, 1219.4, 1))
    assert {step: round(steps[step]) if step == "raw_tac" else steps[step] for step in expected} == pytest.approx(
        expected
    )


def test_the_tuned_chr_rule_of_plaice_is_not_limited_below_its_trigger(tmp_path):
    table = "year,catch,survey,tac\n2007,1269,0.2803372,\n2022,1724,0.7578545,\n2023,1417,0.6750191,\n2024,,,1056.5\n"
    estimator = {"index": "survey", "mean_years": 2}
    tuned = strategy("chr", estimator=estimator, catch_per_index=1395.32308, trigger_factor=3.7, multiplier=1)
    steps, _ = advice(tmp_path, LATER, tuned, table)
    assert steps["estimate_safeguard"] == pytest.approx(0.6907094)
    assert steps["tac"] / (1 - 0.2643168 * 0.5) == pytest.approx(795.62347)  # with the discards that survive


def test_length_frequencies_give_the_mean_and_the_length_at_first_capture(tmp_path):
    sample = {"sample_size": 100, "bins": [20, 25, 30, 35], "observed": {2020: [1, 6, 10, 2], 2021: [2, 5, 10, 5]}}
    tested = changed(RFB, estimator={"index": "survey", "l_infinity": 58})
    table = PLAICE.replace("mean_length", "other")
    steps, _ = advice(tmp_path, changed(LATER, {"data.lengths.trawl": sample}), tested, table)
    assert (steps["estimate_mean_length"], steps["estimate_reference_length"]) == (30, 0.75 * 25 + 0.25 * 58)


def test_a_mean_length_in_millimetres_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"is 319\.197 in 2021.*in cm"):
        advice(tmp_path, LATER, RFB, PLAICE.replace("31.91974", "319.1974"))


def test_an_old_mean_length_gives_no_advice_and_says_why(tmp_path):
    steps, warnings = advice(tmp_path, LATER, RFB, PLAICE.replace("31.91974", ""))
    assert steps["failed"] and any("data.lengths.trawl ends in 2020" in warning for warning in warnings)


def test_a_gap_in_the_years_of_the_trend_is_warned_of(tmp_path):
    _, warnings = advice(tmp_path, LATER, RFB, PLAICE.replace("1.1327596", ""))
    assert any('"survey" has no value for 2018' in warning for warning in warnings)


def test_data_that_come_earlier_than_tested_are_left_out_with_a_warning(tmp_path):
    steps, warnings = advice(tmp_path, changed(LATER, {"data.indices.survey.lag": 1}), RFB, PLAICE)
    assert steps["estimate_level"] == 0.5996326
    assert any('"survey" of 2021 is not used' in warning for warning in warnings)


@pytest.mark.parametrize(
    "tested",
    [
        strategy("rb", multiplier=1, estimator={"index": {"survey": 2, "cpue": 1}}),
        strategy("constant_f", f="f_msy", estimator={"model": "production", "index": {"survey": 2, "cpue": 1}}),
    ],
)
def test_lagged_and_sparse_data_give_a_simulations_decisions(tmp_path, tested):
    changes = {"replicates": 1, "data.catch_lag": 1, "data.indices.survey.every": 2}
    document = changed(WITH_LENGTHS, changes | {"data.indices.cpue": {"of": "trawl", "lag": 2}}, strategies=[tested])
    tables = run(document).tables
    years, columns = tables["sample"].records(), {"catch": 1, "index_survey": 0, "index_cpue": 2}
    for made in tables["decisions"].records()[2:4]:
        rows = [
            [y["year"], *(y[c] if y["year"] <= made["data_year"] - lag else None for c, lag in columns.items())]
            for y in years
        ]
        lines = [",".join(str(cell or "") for cell in [*row, made["previous_tac"]]) for row in rows]
        steps, warnings = advice(tmp_path, document, tested, "\n".join(["year,catch,survey,cpue,tac", *lines]))
        assert not made["failed"] and not warnings
        assert (steps["year"], steps["raw_tac"]) == pytest.approx((made["year"], made["raw_tac"]), rel=1e-3)
