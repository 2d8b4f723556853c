"""ICES's data-limited rules, against plain calculations from the data that a run recorded."""

from functools import cache
from statistics import fmean

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import WITH_LENGTHS, changed, decided, load, run, series, strategy

from mse_cli.assessment.mean_length import first_capture, mean_length
from mse_cli.files.problems import InputError

INDEX = {"index": "survey"}
LENGTHS = INDEX | {"l_infinity": 70}
STRATEGIES = [
    strategy("rfb", "rfb", multiplier=0.95, estimator=LENGTHS),
    strategy("rb", "rb", trigger=0.7, estimator=INDEX),
    strategy("chr", "chr", estimator=LENGTHS),
    strategy("two_over_three", "two_over_three", estimator=INDEX),
]
FIRST, MANAGED, BINS = 2001, 2013, np.arange(10, 81, 2)


def spied(document, expression, **settings):
    """The value of an expression on `seen` at each decision of a user's rule that keeps F at 0.3."""
    body = f"    builtins.spied.append({expression})\n    return Advice(f=0.3)"
    plugin = f"import builtins\nfrom mse_cli import Advice\ndef spy(seen):\n{body}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("builtins.spied", found := [], raising=False)
        results = run(document | {"strategies": [strategy("spy", **settings)]}, plugin=plugin)
    return results, found


@cache
def results():
    return run(WITH_LENGTHS | {"strategies": STRATEGIES})


@pytest.mark.parametrize(("rule", "cycle"), [("rfb", 2), ("rb", 2), ("chr", 1), ("two_over_three", 2)])
def test_each_rule_against_a_plain_calculation(rule, cycle):
    _, (past, *_) = spied(WITH_LENGTHS, "seen.lengths['trawl']", timing={"management_lag": 1})
    cases = set()
    for replicate in range(WITH_LENGTHS["replicates"]):
        index, catch = (
            dict(enumerate(series(results(), q, rule)[replicate], FIRST)) for q in ("index_survey", "catch")
        )
        known = range(FIRST, MANAGED - 1)
        pooled = past[-5:, :, replicate].sum(axis=0)
        lc = min(length for length, fish in zip(BINS, pooled, strict=True) if fish >= max(pooled) / 2)
        reference = 0.75 * lc + 0.25 * 70
        means = [np.average(BINS[lc <= BINS], weights=row[lc <= BINS]) for row in past[..., replicate]]
        rates = [catch[y] / index[y] for y, mean in zip(known, means, strict=True) if mean > reference]
        made = results().tables["decisions"].records(strategy=rule, replicate=replicate + 1)
        assert [one["year"] for one in made] == list(range(MANAGED, 2027, cycle))
        assert rule != "rfb" or made[0]["estimate_mean_length"] == pytest.approx(means[-1])
        last = catch[MANAGED - 1]
        for one in made:
            y = one["year"] - 1
            r = fmean([index[y - 2], index[y - 1]]) / fmean([index[y - 5], index[y - 4], index[y - 3]])
            b = min(1, index[y - 1] / (0.7 if rule == "rb" else 1.4 * min(index[year] for year in known)))
            raw = {
                "rfb": last * r * (one["estimate_mean_length"] or 0) / reference * b * 0.95,
                "rb": last * r * b * 0.5,
                "chr": index[y - 1] * fmean(rates) * b * 0.5,
                "two_over_three": last * r,
            }[rule]
            if rule == "two_over_three":
                b, last = 1, min(max(raw, 0.8 * last), 1.2 * last)
            else:
                last = min(max(raw, 0.7 * last), 1.2 * last) if b == 1 else raw
            assert (one["raw_tac"], one["tac"]) == pytest.approx((raw, last))
            cases |= {"limited"} if last != raw else {"lifted"} if not 0.7 < raw / one["previous_tac"] < 1.2 else set()
    assert cases == {"limited", "lifted"} - ({"lifted"} if rule == "two_over_three" else set())


def test_stated_timing_and_limits_replace_only_their_own_defaults():
    own = strategy("rb", estimator=INDEX, limits={"max_rise": 0.1})
    (found,) = load(WITH_LENGTHS | {"strategies": [own], "timing": {"cycle": 3}}).strategies
    assert (found.timing.cycle, found.timing.management_lag) == (3, 1)
    assert (found.limits.max_rise, found.limits.max_fall) == (0.1, 0.3)


def test_a_users_rule_of_the_same_name_replaces_ours_and_its_defaults():
    plugin = "from mse_cli import Advice\ndef rfb(seen, catch: float):\n    return Advice(catch=max(catch, 0))"
    own = [strategy("rfb", f"own {catch}", catch=catch) for catch in (10, 20)]
    made = run(WITH_LENGTHS | {"strategies": [*own, STRATEGIES[1]]}, plugin=plugin)
    assert decided(made, "tac", "own 10")[0].tolist() == [10] * 14
    assert_allclose(decided(made, "tac", "rb"), decided(results(), "tac", "rb"))


def test_a_users_rule_replaces_any_rule_that_the_first_release_lacked():
    plugin = "from mse_cli import Advice\ndef constant_effort(seen):\n    return Advice(catch=7)"
    made = run(WITH_LENGTHS | {"strategies": [strategy("constant_effort")]}, plugin=plugin)
    assert set(decided(made, "tac")[0]) == {7}


def test_the_mean_length_of_large_samples_is_that_of_the_catch_at_age():
    changes = {"errors": None, "stock.length_cv": 1e-4, "stock.initial.equilibrium_f": 0.3, "history": None}
    changes["data.lengths.trawl"] = {"sample_size": 10_000, "bins": {"first": 10, "last": 80}, "first_capture": 35}
    _, found = spied(changed(WITH_LENGTHS, changes), "seen.mean_length['trawl']")
    selectivity, lengths = np.array([0.2, 0.8, 1, 1, 0.8, 0.6]), np.array([20, 33, 43, 50, 55, 59])
    z = 0.25 + 0.3 * selectivity
    numbers = np.exp(z - z.cumsum()) / np.where(np.arange(6) == 5, -np.expm1(-z), 1)
    caught = numbers * selectivity / z * -np.expm1(-z)
    assert found[-1].mean() == pytest.approx(np.average(lengths[2:], weights=caught[2:]), abs=0.03)


def test_the_length_at_first_capture_pools_the_last_five_samples():
    counts = np.array([[900, 0, 0]] + [[4, 5, 10], [np.nan] * 3] * 5)[..., None]
    assert first_capture(counts, [20, 30, 40]) == 30
    assert_allclose(mean_length(counts[:3], [20, 30, 40], np.array([30]))[:, 0], [np.nan, 110 / 3, np.nan])


def test_any_rule_can_follow_the_mean_length():
    follow = strategy("index_target", target=45, catch=500, estimator={"model": "mean_length"})
    made = run(WITH_LENGTHS | {"strategies": [follow]})
    _, (first, *_) = spied(WITH_LENGTHS, "seen.mean_length['trawl'][-1]")
    assert_allclose(decided(made, "tac")[:, 0], 500 * first / 45)
    curve = made.tables["rule_shapes"]
    assert_allclose(curve.column("advice"), 500 * np.array(curve.column("level")) / 45)


def test_a_users_rule_sees_compositions_and_catch_by_fleet():
    line = {"selectivity": [0, 0.1, 0.4, 0.8, 1, 1], "share": 0.3}
    changes = {"fleets.trawl.share": 0.7, "fleets.line": line, "data.ages.line": {"sample_size": 50, "every": 2}}
    changes |= {"data.lengths.trawl.lag": 1, "data.catch_lag": 2}
    wanted = "(seen.catch_by_fleet['line'], seen.ages['line'], seen.lengths['trawl'], seen.length_bins['trawl'])"
    made, ((catch, ages, lengths, bins), *_) = spied(changed(WITH_LENGTHS, changes), wanted)
    assert_allclose(catch[:-2].T, series(made, "catch_line")[:, :10])
    assert np.isnan(catch[-2:]).all()
    assert_allclose(ages.sum(axis=1)[:, 0], [50, np.nan] * 6)
    assert_allclose(lengths.sum(axis=1)[:, 0], [100] * 11 + [np.nan])
    assert bins.tolist() == BINS.tolist()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"strategies.0.estimator": INDEX}, "l_infinity or reference_length"),
        ({"strategies.0.estimator": None}, "estimator.index is missing"),
        ({"strategies.0.estimator.l_infinity": 700}, "in cm"),
        ({"strategies.0.estimator.reference_length": 40}, "Keep one"),
        ({"data.lengths": None}, "Add data.lengths"),
        ({"data.lengths.trawl.first_capture": 350}, "in cm"),
        ({"data.lengths.trawl.bins.width": 3}, "whole widths"),
        ({"history": None}, "first_capture"),
    ],
)
def test_what_a_rule_lacks_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        run(changed(WITH_LENGTHS | {"strategies": STRATEGIES[:1]}, changes))
