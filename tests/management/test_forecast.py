"""The ICES short-cut MSE: the forecast, limits that lapse below the trigger, and banking and borrowing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenarios import CONFIGS, SMALL, changed, decided, history, load, run, series, small, strategy, write
from scipy.optimize import brentq

from mse_cli.files.problems import InputError
from mse_cli.management.banking import Account
from mse_cli.scenario.keys.strategy import Limits
from mse_cli.simulation.execution import Execution
from mse_cli.simulation.forecast import errors_at_age
from mse_cli.simulation.streams import Streams
from mse_cli.simulation.variation import Variation
from mse_cli.studies.projection.evaluation import evaluate, request_for
from mse_cli.studies.projection.setup import set_up

FORECAST = {"model": "shortcut_forecast"}
ERRORS = {
    "recruitment": {"sigma": 0.6},
    "numbers_estimate": {"sigma": 0.25, "autocorrelation": 0.5, "age_correlation": 0.7},
}
TRIGGER, TARGET, M = 3500.0, 0.3, 0.25
LIMITS = {"max_rise": 0.25, "max_fall": 0.2, "only_above": "ssb_trigger"}
LIMITS |= {"banking": 0.1, "borrowing": 0.15, "transfers_above": "ssb_trigger"}
WEIGHT, MATURITY = np.array(SMALL["stock"]["weight"]) / 1000, np.array(SMALL["stock"]["maturity"])
SELECTIVITY = np.array(SMALL["fleets"]["trawl"]["selectivity"])
START = np.array([900e3, 600e3, 400e3, 250e3, 150e3, 250e3])
PAST = [600.0, 700.0, 650.0]


def variation_of(document):
    scenario = load(document)
    return Variation(set_up(scenario).models[0], Streams(scenario.seed, "all", range(scenario.replicates)))


def ices(estimator=None, dotted=None):
    rule = {"f": TARGET, "ssb_trigger": "ssb_trigger", "limits": LIMITS, "timing": {"management_lag": 1}}
    tested = strategy("hockey_stick", estimator=FORECAST | (estimator or {}), **rule)
    changes = {"years.last": 2018, "stock.initial": {"numbers": START}, "replicates": 6} | (dotted or {})
    points = {"ssb_trigger": TRIGGER}
    return small(changes, errors=ERRORS, history=history("catch", PAST), reference_points=points, strategies=[tested])


def plain_loop(recruits, error, weight, intermediate, spawning_time):
    """One replicate. `error` and `weight` are years × ages. Returns the forecast SSB, the TAC and the catch."""

    def catch(n, f, w):
        z = M + f * SELECTIVITY
        return (n * w * f * SELECTIVITY / z * (1 - np.exp(-z))).sum()

    def f_for(n, tonnes, w):
        return brentq(lambda f: catch(n, f, w) - tonnes, 0, 5, xtol=1e-14)

    def next_year(n, f, arriving):
        left = n * np.exp(-M - f * SELECTIVITY)
        return np.array([arriving, *left[:-2], left[-2] + left[-1]])

    numbers, f, catches, ssb, tacs, rho = [START], [], [], [], [PAST[-1]], [0.0]
    for t in range(len(recruits)):
        if t < len(PAST):
            catches.append(PAST[t])
        else:  # decided in t − 1, on data to t − 2
            assumed, w = np.exp(np.log(recruits[max(t - 5, 0) : t - 1]).mean()), weight[max(t - 4, 0) : t - 1].mean(0)
            seen = np.array([assumed, *(numbers[t - 1] * error[t - 1])[1:]])
            between = f_for(seen, catches[-1], w) if intermediate == "tac" else f[t - 2]
            seen = next_year(seen, between, assumed)
            ssb.append((seen * w * MATURITY * np.exp(-spawning_time * (M + between * SELECTIVITY))).sum())
            tac, healthy = catch(seen, TARGET * min(1, ssb[-1] / TRIGGER), w), ssb[-1] >= TRIGGER
            tacs.append(np.clip(tac, 0.8 * tacs[-1], 1.25 * tacs[-1]) if healthy else tac)
            rho.append(healthy * (0.15 if (t - len(PAST)) % 2 else -0.1))
            catches.append(tacs[-1] * (1 + rho[-1]) - rho[-2] * tacs[-2])
        f.append(f_for(numbers[t], catches[t], weight[t]))
        numbers.append(next_year(numbers[t], f[t], recruits[min(t + 1, len(recruits) - 1)]))
    return ssb, tacs[1:], catches


@pytest.mark.parametrize(("intermediate", "spawning_time"), [("tac", 0), ("status_quo", 0), ("tac", 0.4)])
def test_the_short_cut_mse_matches_a_plain_loop(intermediate, spawning_time):
    scales = np.array([1.0, 0.9, 1.15])
    changes = {
        "stock.weight": {"by_year": {2001 + i: 1000 * WEIGHT * scale for i, scale in enumerate(scales)}},
        "stock.spawning_time": spawning_time,
        "resample": {"biology": [2001, 2003]},
    }
    document = ices({"intermediate": intermediate, "recruit_years": 4}, changes)
    results, variation = run(document), variation_of(document)
    picks = variation.streams.choose("resampled biology", 3, 18)
    picks[:3] = np.arange(3)[:, None]
    recruits, error = series(results, "recruits"), errors_at_age(variation)
    for i in range(6):
        weight = scales[picks[:, i], None] * WEIGHT
        ssb, tac, catch = plain_loop(recruits[i], error[..., i], weight, intermediate, spawning_time)
        assert_allclose(decided(results, "estimate_ssb")[i], ssb, rtol=1e-7)
        assert_allclose(decided(results, "tac")[i], tac, rtol=1e-7)
        assert_allclose(series(results, "catch")[i], catch, rtol=1e-7)
    below, limited = decided(results, "estimate_ssb") < TRIGGER, decided(results, "tac") != decided(results, "raw_tac")
    assert below.any() and limited.any() and not (below & limited).any()


def test_the_error_has_its_stated_moments():
    sigma = np.array([0.5, 0.3, 0.2, 0.2, 0.2, 0.3])
    error = {"sigma": sigma, "bias": 1.1, "autocorrelation": 0.6, "age_correlation": 0.8}
    values = errors_at_age(variation_of(small(replicates=8000, errors={"numbers_estimate": error})))
    x = np.log(values)
    assert_allclose(values.mean(axis=(0, 2)), 1.1, rtol=0.015)
    assert_allclose(x.std(axis=(0, 2)), sigma, rtol=0.02)
    for years, ages in ((1, 0), (0, 1), (2, 3)):
        assert np.corrcoef(x[3, 1], x[3 + years, 1 + ages])[0, 1] == pytest.approx(0.6**years * 0.8**ages, abs=0.03)


FLEET = SMALL["fleets"]["trawl"]
STRUCTURES = {
    "plain": {},
    "seasons, areas and sexes": {
        "seasons": 2,
        "areas": ["north", "south"],
        "stock.sexes": 2,
        "stock.spawning_time": 0.6,
        "stock.movement": {"north": {"south": 0.2}, "south": {"north": 0.1}},
        "fleets": {"trawl": FLEET | {"area": "north"}, "line": FLEET | {"area": "south"}},
        "allocation": "catch",
    },
    "discards and a fixed fleet": {
        "fleets": {"trawl": FLEET | {"retention": [0, 0.5, 1, 1, 1, 1]}, "bycatch": FLEET | {"fixed": {"f": 0.03}}},
        "tac_on": "landings",
    },
    "ages in seasons": {"seasons": 2, "stock.ages.step": "season", "stock.spawning_time": [0, 0.5]},
    "born in the year": {"stock.ages": {"first": 0, "last": 5}, "stock.spawning_time": 0.5},
    "draws": {"replicates": 4, "draws": {"values": {"stock.natural_mortality": [0.25, 0.35]}, "order": "in_turn"}},
}


@pytest.mark.parametrize("changes", STRUCTURES.values(), ids=STRUCTURES)
@pytest.mark.parametrize("timing", [{}, {"management_lag": 1, "data_lag": 2}], ids=["no lag", "two years between"])
def test_with_nothing_misjudged_the_tac_gives_the_rules_f(changes, timing):
    """Recruitment is constant, and the catch before management is not the one in equilibrium."""
    tested = strategy("hockey_stick", f=0.35, ssb_trigger=100, estimator=FORECAST, timing=timing)
    document = small(changes | {"stock.recruitment.steepness": 1}, history=history("f", [0.1] * 4), strategies=[tested])
    results = run(document)
    assert_allclose(series(results, "f")[:, 4:], 0.35, rtol=1e-6)
    assert_allclose(decided(results, "estimate_ssb")[:, -1], series(results, "ssb")[:, -1], rtol=1e-6)


def test_management_can_start_in_the_first_year():
    tested = strategy("constant_f", f=0.2, estimator=FORECAST, timing={"management_lag": 1})
    assert_allclose(series(run(small(strategies=[tested])), "f"), 0.2, rtol=1e-6)


def test_a_forecast_cannot_see_recruits_after_its_data():
    def first_ssb(recruits):
        document = changed(ices(), {"history.2.recruits": recruits})
        return decided(run(document), "estimate_ssb")[:, 0]

    assert_allclose(first_ssb(5e5), first_ssb(5e6), rtol=1e-10)


def test_strategies_side_by_side_give_what_each_gives_alone():
    document = changed(ices(), {"strategies.0.grid": {"f": [0.2, 0.3], "limits.banking": [0.05, 0.1]}})
    document = changed(document, {"strategies.0.name": "s{number}", "strategies.0.f": None})
    setup = set_up(load(document))
    requests, tested = [request_for(setup, setup.scenario.statistics[0])], setup.scenario.strategies

    def catches(group):
        found = evaluate(setup, group, requests, Execution(1), seed=1, replicates=6)
        return [found.estimate(one.name, "mean_catch").value for one in group]

    together = catches(tested)
    assert len(set(together)) == 4
    assert_allclose(together, [catches([one])[0] for one in tested], rtol=1e-12)


def test_a_debt_outlasts_a_closure_and_never_makes_a_catch_negative():
    account = Account(Limits(banking=0.1, borrowing=0.2))
    quotas = [account.quota(np.array([tac]), True)[0] for tac in (100.0, 100.0, 0.0, 5.0, 100.0)]
    assert_allclose(quotas, [90, 130, 0, 0, 75])


def test_the_rules_shape_is_drawn_against_forecast_ssb():
    shape = run(ices()).tables["rule_shapes"]
    assert_allclose(shape.column("advice"), TARGET * np.minimum(1, np.array(shape.column("level")) / TRIGGER), 1e-6)
    assert max(shape.column("level")) > TRIGGER


def test_advice_on_a_table_is_refused_by_name(mse, tmp_path):
    data = write("year,catch,ssb\n2001,600,4000\n2002,700,4000\n", tmp_path, "data.csv")
    result = mse("advise", write(ices(), tmp_path), "--data", data)
    assert result.exit_code == 2 and "shortcut_forecast needs numbers at age" in result.output


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"errors.numbers_estimate": None}, "sees the true numbers at age"),
        ({"strategies.0.estimator": None}, "errors.numbers_estimate has no effect"),
        ({"errors.numbers_estimate.sigma": [0.1, 0.2]}, "has 2 values"),
        ({"strategies.0.limits": {"transfers_above": 100}}, "has no effect without banking"),
        ({"reference_points": None}, "ssb_trigger is used, but is not stated"),
    ],
)
def test_slips_are_named(changes, words):
    try:
        said = run(changed(ices(), changes)).warnings
    except InputError as error:
        said = [str(error)]
    assert any(words in line for line in said)


def test_the_template_is_tuned_to_prob3(mse, tmp_path):
    result = mse("tune", CONFIGS / "templates" / "ices_advice_rule.yaml", "--out", tmp_path, "--no-report")
    assert result.exit_code == 0 and (tmp_path / "tuned.yaml").exists(), result.output
