"""Statistics and Kobe matrices against plain NumPy on sample.csv."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import NOISE, TWO_FLEETS, history, only_row, reference_points, run, series, small, strategy

OVER_YEARS = {
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "sum": np.sum,
    "first": lambda x: x[0],
    "last": lambda x: x[-1],
    "variance": lambda x: np.var(x, ddof=1),
    "sd": lambda x: np.std(x, ddof=1),
    "cv": lambda x: np.std(x, ddof=1) / np.mean(x),
    "aav": lambda x: 100 * np.abs(np.diff(x)).sum() / x.sum(),
    "mean_change": lambda x: np.abs(x[1:] / x[:-1] - 1).mean(),
    "p12.5": lambda x: np.percentile(x, 12.5),
}
OVER_REPLICATES = {"mean": np.mean, "median": np.median, "p90": lambda x: np.percentile(x, 90)}
ORDERS = list(itertools.product(OVER_YEARS, OVER_REPLICATES, ["years", "replicates"]))
STUDY = small(
    {"years.last": 2014},
    replicates=120,
    fleets=TWO_FLEETS,
    errors=NOISE | {"recruitment": {"sigma": 0.9, "autocorrelation": 0.6}, "implementation": {"sigma": 0.4}},
    history=history("f", [0.3, 0.4]),
    strategies=[strategy("hockey_stick", f="1.4 * f_msy", ssb_trigger="0.7 * ssb_msy")],
)
MODELS = [{"name": "rich", "weight": 3}, {"name": "poor", "stock": {"recruitment": {"r0": 6e5}}}]


def test_every_pair_of_reductions_in_either_order():
    statistics = [
        {"name": " ".join(order), "of": "catch", "years": [2002, 2011]}
        | dict(zip(["over_years", "over_replicates", "first"], order, strict=True))
        for order in ORDERS
    ]
    results = run(STUDY | {"statistics": statistics})
    catch, summary = series(results, "catch")[:, 1:11], only_row(results, "summary")
    for years, replicates, first in ORDERS:
        if first == "years":
            expected = OVER_REPLICATES[replicates]([OVER_YEARS[years](row) for row in catch])
        else:
            expected = OVER_YEARS[years](np.array([OVER_REPLICATES[replicates](year) for year in catch.T]))
        assert summary[f"{years} {replicates} {first}"] == approx(expected, rel=1e-10)


def test_the_statistics_of_iotc_and_ices():
    results = run(STUDY | {"statistics": ["iotc", "ices"]})
    points = reference_points(results)

    def managed(column):
        return series(results, column)[:, 2:]

    ssb, f, catch = managed("ssb"), managed("f"), managed("catch")
    low = ssb < 0.4 * points["ssb_msy"]
    by_replicate = {
        "mean_ssb_over_ssb0": ssb / points["ssb0"],
        "min_ssb_over_ssb0": ssb.min(axis=1, keepdims=True) / points["ssb0"],
        "mean_ssb_over_ssb_msy": ssb / points["ssb_msy"],
        "mean_f_over_f_target": f / points["f_msy"],
        "mean_f_over_f_msy": f / points["f_msy"],
        "p_green": (ssb >= points["ssb_msy"]) & (f <= points["f_msy"]),
        "p_red": (ssb < points["ssb_msy"]) & (f > points["f_msy"]),
        "p_above_20_percent_ssb0": ssb > 0.2 * points["ssb0"],
        "p_above_ssb_limit": ~low,
        "mean_catch": catch,
        "mean_catch_over_msy": catch / points["msy"],
        "catch_change": np.abs(catch[:, 1:] / catch[:, :-1] - 1),
        "catch_variance": catch.var(axis=1, ddof=1, keepdims=True),
        "p_shutdown": catch < 0.1 * points["msy"],
        "prob1": low,
        "prob2": low.any(axis=1, keepdims=True),
        "prob3": low[:, [low.mean(axis=0).argmax()]],
    }
    for fleet in TWO_FLEETS:
        by_replicate[f"mean_catch_{fleet}"] = managed(f"catch_{fleet}")
        by_replicate[f"mean_catch_rate_{fleet}"] = managed(f"catch_{fleet}") / managed(f"f_{fleet}")
    assert set(results.tables["summary"].columns) == {"strategy", *by_replicate}
    for name, values in by_replicate.items():
        record, means = only_row(results, "performance", statistic=name), values.mean(axis=1)
        assert means.std() > 0
        assert record["value"] == approx(means.mean(), rel=1e-10), name
        if name != "prob3":
            assert record["standard_error"] == approx(means.std(ddof=1) / 120**0.5, rel=0.01), name
            spread = only_row(results, "distributions", statistic=name)
            assert [spread["p10"], spread["p75"]] == approx(np.percentile(means, [10, 75]))


def test_conditions_ratios_and_changes_to_standard_statistics():
    statistics = [
        {"name": "band", "of": "ssb", "relative_to": "ssb_msy", "above": 0.5, "at_most": 1},
        {"name": "always", "of": "catch_line", "at_least": 40, "over_years": "min"},
        {"name": "own", "of": "f", "relative_to": "0.5 * strategy.f"},
        {"name": "spr", "of": "f", "below": "f_spr30"},
        {"name": "risk", "standard": "prob2", "below": 1500, "years": [2010, 2014]},
        {"name": "mean path", "of": "ssb", "below": 2300, "first": "replicates", "condition_last": True},
    ]
    results = run(STUDY | {"statistics": statistics})
    points = reference_points(results)
    ssb, f, line = (series(results, column)[:, 2:] for column in ("ssb", "f", "catch_line"))
    expected = {
        "strategy": "tested",
        "band": ((ssb > 0.5 * points["ssb_msy"]) & (ssb <= points["ssb_msy"])).mean(),
        "always": (line >= 40).all(axis=1).mean(),
        "own": f.mean() / (0.7 * points["f_msy"]),
        "spr": (f < points["f_spr30"]).mean(),
        "risk": (ssb[:, -5:] < 1500).any(axis=1).mean(),
        "mean path": (ssb.mean(axis=0) < 2300).mean(),
    }
    assert only_row(results, "summary") == approx(expected)
    assert all(0 < value < 1 for name, value in expected.items() if name not in ("strategy", "own"))


def test_a_value_on_a_bound_is_at_least_and_at_most_it():
    bounds = [{"name": bound, "of": "f", bound: 0.2} for bound in ("above", "at_least", "below", "at_most")]
    assert run(small(statistics=bounds)).tables["summary"].rows[0][1:] == (0, 1, 0, 1)


def test_the_point_one_one_is_green():
    points = reference_points(run(small()))
    at_msy = {"stock.initial.equilibrium_f": points["f_msy"], "strategies.0.f": "f_msy"}
    assert only_row(run(small(at_msy)), "summary")["p_green"] == 1


@pytest.fixture(scope="module")
def weighted():
    median = {"of": "ssb", "over_replicates": "median"}
    statistics = [
        {"name": f"{name} {how}", "over_models": how, **settings}
        for name, settings in {
            "median": median,
            "mean": {"of": "ssb"},
            "worst": {"standard": "prob3"},
        }.items()
        for how in ("pooled", "averaged")
    ]
    kobe = {
        "periods": [[2005, 2009], [2014, 2014]],
        "objectives": [{"name": "good catch", "of": "catch", "above": 500}],
        "statistics": [{"name": "median catch", "of": "catch", "over_replicates": "median"}],
    }
    return run(STUDY | {"operating_models": MODELS, "statistics": statistics, "kobe": kobe})


def both(results, column):
    return np.array([series(results, column, model=name) for name in ("rich", "poor")])


def assert_pooled_quantile(value, samples, probability):
    """With weights of 3 and 1, the share of replicates below the value is the probability, to within one."""
    assert np.dot([0.75, 0.25], (samples < value).mean(axis=1)) == approx(probability, abs=1 / 120)


def test_models_are_pooled_or_averaged_by_weight(weighted):
    summary, ssb = only_row(weighted, "summary"), both(weighted, "ssb")[..., 2:].mean(axis=2)
    assert summary["mean pooled"] == approx(summary["mean averaged"]) == np.dot([0.75, 0.25], ssb.mean(axis=1))
    assert summary["median averaged"] == approx(np.dot([0.75, 0.25], np.median(ssb, axis=1)))
    assert_pooled_quantile(summary["median pooled"], ssb, 0.5)
    risk = (both(weighted, "ssb_over_ssb_msy")[..., 2:] < 0.4).mean(axis=1)
    assert summary["worst pooled"] == approx(np.dot([0.75, 0.25], risk).max())
    assert summary["worst averaged"] == approx(np.dot([0.75, 0.25], risk.max(axis=1)))
    error = only_row(weighted, "performance", operating_model="all", statistic="mean pooled")["standard_error"]
    assert error == approx(np.hypot(*[0.75, 0.25] * ssb.std(axis=1, ddof=1)) / 120**0.5, rel=0.01)


def test_trajectories_are_the_means_and_quantiles_of_the_sample(weighted):
    table = weighted.tables["trajectories"]
    for quantity in set(table.column("quantity")):
        values = both(weighted, quantity)
        ours = [row[4:] for row in table.rows if (row[0], row[3]) == ("poor", quantity)]
        expected = [values[1].mean(axis=0), *np.percentile(values[1], [5, 10, 25, 50, 75, 90, 95], axis=0)]
        assert_allclose(ours, np.transpose(expected), rtol=1e-10)
        last = only_row(weighted, "trajectories", operating_model="all", quantity=quantity, year=2014)
        assert last["mean"] == approx(np.dot([0.75, 0.25], values[..., -1].mean(axis=1)))
        assert_pooled_quantile(last["p10"], values[..., -1], 0.1)


def test_kobe_matrices(weighted):
    stocked, gentle = both(weighted, "ssb_over_ssb_msy") >= 1, both(weighted, "f_over_f_msy") <= 1
    holds = {"ssb_above_msy": stocked, "f_below_msy": gentle, "good catch": both(weighted, "catch") > 500}
    holds |= {"green": stocked & gentle, "yellow": ~stocked & gentle}
    holds |= {"orange": stocked & ~gentle, "red": ~stocked & ~gentle}
    weights = {"all": np.array([0.75, 0.25]), "rich": np.array([1, 0]), "poor": np.array([0, 1])}
    rows = weighted.tables["kobe_matrix"].rows
    assert len({row[:5] for row in rows}) == len(rows) == 3 * 7 * (14 + 1)
    for model, _, objective, first, last, probability, error in rows:
        shares = holds[objective][..., first - 2001 : last - 2000].mean(axis=2)
        assert probability == approx(weights[model] @ shares.mean(axis=1))
        assert error == approx(np.hypot(*weights[model] * shares.std(axis=1)) / 120**0.5, rel=0.01)
    median = only_row(weighted, "kobe_statistics", operating_model="rich", first_year=2005)["value"]
    assert median == approx(np.median(both(weighted, "catch")[0, :, 4:9].mean(axis=1)))


def test_statistics_over_several_blocks_use_every_replicate():
    statistics = ["mean_ssb", "prob3", {"name": "low", "of": "ssb", "over_replicates": "p10"}]
    study = STUDY | {"years": {"first": 2001, "last": 2004}, "replicates": 4500, "statistics": statistics}
    results = run(study | {"reference_points": {"ssb_msy": 6000}})
    ssb = series(results, "ssb")[:, 2:]
    expected = [ssb.mean(), (ssb < 2400).mean(axis=0).max(), np.percentile(ssb.mean(axis=1), 10)]
    assert results.tables["performance"].column("value") == approx(expected, rel=1e-10)
    error = results.tables["performance"].column("standard_error")[0]
    assert error == approx(ssb.mean(axis=1).std() / 4500**0.5, rel=1e-3)
