"""Selection, paired differences, regret, and whether the intervals mean what they say."""

import numpy as np
import pytest
from pytest import approx
from scenarios import NOISE, changed, only_row, run, series, small, strategy

QUOTAS = [strategy("constant_catch", "C{catch}", family="quota", grid={"catch": [300, 500, 510, 900]})]
EFFORTS = [strategy("constant_f", "F{f}", grid={"f": [0.1, 0.2, 0.6]})]
SAFE = {"statistic": "min_ssb_over_ssb0", "at_least": 0.35}
MOST = {"statistic": "mean_catch", "prefer": "high"}
STOCK = {"statistic": "mean_ssb_over_ssb_msy", "prefer": "high"}


def selection(**settings):
    return run(small(strategies=QUOTAS + EFFORTS, selection=settings)).tables["selection"]


def test_requirements_come_before_the_ranking():
    table = selection(require=[SAFE], rank_by=[MOST])
    assert table.column("rank") == [5, 3, 2, None, 4, 1, None]
    assert table.column("strategy", chosen=True) == ["F0.2"]
    assert table.column("strategy", unmet="min_ssb_over_ssb0") == ["C900", "F0.6"]


@pytest.mark.parametrize(
    ("rank_by", "chosen"),
    [
        ([MOST, STOCK], ["C510", "F0.2"]),
        ([MOST | {"tie_within": 15}, STOCK], ["C500", "F0.2"]),
        ([MOST | {"tie_within": "0.5 * msy"}, STOCK], ["C300", "F0.1"]),
        ([MOST | {"tie_within": 15}], ["C510", "F0.2"]),
        ([MOST | {"prefer": "low"}], ["C300", "F0.1"]),
    ],
)
def test_the_best_of_each_family(rank_by, chosen):
    assert selection(within="family", require=[SAFE], rank_by=rank_by).column("strategy", chosen=True) == chosen


def test_none_is_chosen_where_none_meets_the_requirements():
    table = selection(require=[{"statistic": "mean_catch", "above": "2 * msy"}], rank_by=[MOST])
    assert table.column("chosen") == [False] * 7


def test_what_monte_carlo_error_cannot_tell_apart_is_marked():
    strategies = [strategy("constant_f", "F{f}", grid={"f": [0.05, 0.33, 0.3301]})]
    study = small({"years.last": 2020}, replicates=40, errors=NOISE, strategies=strategies)
    catch = only_row(run(study), "summary", strategy="F0.33")["mean_catch"]
    near = {"statistic": "mean_catch", "below": catch + 1}
    table = run(changed(study, selection={"require": [near], "rank_by": [STOCK | {"prefer": "low"}]})).tables
    assert table["selection"].column("borderline") == [None, "mean_catch", "mean_catch"]
    # Their paired difference in SSB is tiny, but has the same sign in every replicate.
    assert table["selection"].column("tied") == [False] * 3
    twins = changed(study, {"strategies.0.name": "F{number}", "strategies.0.grid.f": [0.05, 0.3, 0.3]})
    assert run(twins | {"selection": {"rank_by": [MOST]}}).tables["selection"].column("tied") == [
        False,
        False,
        True,
    ]


@pytest.fixture(scope="module")
def compared():
    models = [{"name": "rich", "weight": 3}, {"name": "poor", "stock": {"recruitment": {"r0": 4e5}}}]
    settings = {
        "statistics": ["mean_catch", "mean_f_over_f_msy"],
        "baseline": "F0.2",
        "operating_models": models,
    }
    return run(small(replicates=50, errors=NOISE, strategies=QUOTAS + EFFORTS, **settings))


def test_differences_are_paired(compared):
    gaps = np.array(
        [
            (series(compared, "catch", "F0.1", model) - series(compared, "catch", "F0.2", model)).mean(axis=1)
            for model in ("rich", "poor")
        ]
    )
    record = only_row(compared, "differences", operating_model="all", strategy="F0.1", statistic="mean_catch")
    error = np.hypot(*[0.75, 0.25] * gaps.std(axis=1, ddof=1)) / 50**0.5
    assert record["difference"] == approx(np.dot([0.75, 0.25], gaps.mean(axis=1)))
    assert record["standard_error"] == approx(error, rel=0.02)
    assert record["upper"] - record["lower"] == approx(2 * 1.96 * error, rel=0.03)
    assert "F0.2" not in compared.tables["differences"].column("strategy")


@pytest.mark.parametrize(
    ("statistic", "column", "sign"), [("mean_catch", "catch", 1), ("mean_f_over_f_msy", "f_over_f_msy", -1)]
)
def test_regret_is_the_gap_to_the_best_in_a_strategys_worst_model(compared, statistic, column, sign):
    names, models = compared.tables["summary"].column("strategy"), ["rich", "poor"]
    scores = sign * np.array([[series(compared, column, s, m).mean() for m in models] for s in names])
    for own, record in zip(scores, compared.tables["regret"].records(statistic=statistic), strict=True):
        worst = own.argmin()
        assert record["worst_operating_model"] == models[worst]
        assert record["best_strategy"] == names[scores[:, worst].argmax()]
        assert [record["value"], record["regret"]] == approx([sign * own[worst], scores[:, worst].max() - own[worst]])


def test_intervals_cover_the_large_sample_value_over_200_seeds():
    median = {"name": "median", "of": "ssb", "over_replicates": "median"}
    path = {"name": "variation of the mean", "of": "catch", "over_years": "cv", "first": "replicates"}
    study = small(
        {"years.last": 2006, "output.sample": 1},
        replicates=200,
        errors=NOISE,
        strategies=[strategy("constant_f", "F{f}", grid={"f": [0.25, 0.35]})],
        statistics=["mean_catch", "p_green", median, path],
        baseline="F0.35",
    )

    def estimates(**changes):
        tables = run(study | changes).tables
        single = [row[3:5] for row in tables["performance"].rows if row[1] == "F0.25"]
        return np.array(single + [row[4:6] for row in tables["differences"].rows]).T

    truth = estimates(seed=1000, replicates=100_000)[0]
    values, errors = np.stack([estimates(seed=seed) for seed in range(200)], axis=1)
    coverage = (np.abs(values - truth) <= 1.96 * errors).mean(axis=0)
    assert ((coverage >= 0.9) & (coverage <= 0.99)).all(), coverage
