"""Strategies that run side by side, as in a search, give what each gives alone."""

import pytest
from scenarios import NOISE, WITH_LENGTHS, changed, history, load, strategy

from mse_cli.management.rules import RULES
from mse_cli.simulation.execution import Execution
from mse_cli.studies.projection.blocks import blocks
from mse_cli.studies.projection.evaluation import evaluate, request_for
from mse_cli.studies.projection.setup import set_up

INDEX = {"model": "index", "index": "survey"}
# Each rule with every number in it scaled by x.
FORMS = [
    lambda x: strategy("constant_f", f=f"{x} * f_msy"),
    lambda x: strategy("constant_catch", catch=900 * x, close_above_f=0.5 * x),
    lambda x: strategy("quasi_constant_catch", catch=800 * x, ssb_limit=2e3 * x, ssb_trigger=5e3 * x, fraction=x / 2),
    lambda x: strategy("constant_escapement", fraction=x / 2, ssb_limit=f"{x} * ssb_msy"),
    lambda x: strategy("status_dependent", f_limit=0.5 * x, f_target=0.3 * x, ssb_limit=1e3 * x, ssb_trigger=5e3 * x),
    lambda x: strategy("hockey_stick", f=0.4 * x, ssb_trigger=f"{x} * ssb0", ssb_limit=1e3 * x, minimum=x / 4),
    lambda x: strategy("hockey_stick", harvest_rate=0.3 * x, ssb_trigger=5e3 * x, timing={"cycle": 2}),
    lambda x: strategy("hockey_stick", catch=900 * x, trigger=x, limit=x / 2, estimator=INDEX),
    lambda x: strategy("index_target", target=x, catch=700 * x, power=0.9 * x, estimator=INDEX),
    lambda x: strategy("slope_and_target", target=x, slope_gain=x, target_gain_down=x, estimator=INDEX),
    lambda x: strategy("rfb", multiplier=x, trigger_factor=x, estimator={"index": "survey", "l_infinity": 70}),
    lambda x: strategy("rb", multiplier=x, trigger=x, estimator={"index": "survey"}, limits={"max_rise": x / 4}),
    lambda x: strategy("chr", multiplier=x, catch_per_index=500 * x, estimator={"index": "survey"}),
    lambda x: strategy("two_over_three", multiplier=x, estimator={"index": "survey"}),
    lambda x: strategy(
        "schedule",
        catch={2003: 300, 2006: 1500},
        limits={"max_rise": x, "max_fall": x / 4, "only_above": 3e3 * x, "floor": 400 * x, "cap": f"{x} * msy"},
    ),
    lambda x: strategy("constant_effort", effort=x, measures={"effort_cap": 1.2}),
    lambda x: strategy("constant_by_fleet", catch={"trawl": 700}, limits={"min_change": x / 4, "min_change_tonnes": x}),
]
STATISTICS = ["mean_catch", "prob3", {"name": "median", "of": "ssb", "over_replicates": "median"}]
DRAWS = {"values": {"stock.natural_mortality": [0.2, 0.25, 0.3]}}


def figures(strategies, statistics=STATISTICS, plugin=None, **settings):
    """Each strategy's figures run together and alone, and how many ran side by side."""
    named = [each | {"name": f"s{number}"} for number, each in enumerate(strategies)]
    shorter = {"years.last": 2010, "stock.initial.equilibrium_f": 0.2, "history": history("f", [0.2, 0.3])}
    document = changed(WITH_LENGTHS, shorter, replicates=70, errors=NOISE, **settings)
    setup = set_up(load(document | {"strategies": named, "statistics": statistics}, plugin=plugin))
    requests = [request_for(setup, statistic) for statistic in setup.scenario.statistics]

    def of(group):
        evaluation = evaluate(setup, group, requests, Execution(1), seed=3, replicates=70)
        estimates = [evaluation.estimate(each.name, request.key) for each in group for request in requests]
        return [figure for estimate in estimates for figure in (estimate.value, estimate.standard_error)]

    group = setup.scenario.strategies
    at_once = sum(len(b.strategies) for b in blocks(setup.models, group, 3, 70, requests, None) if b.at_once)
    return of(group), [figure for each in group for figure in of([each])], at_once


def test_every_rule_is_covered_here():
    assert {form(1)["rule"] for form in FORMS} == set(RULES.entries)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"when_unattainable": "close_for_good", "max_f": 0.6},
        {"draws": DRAWS},
        {"draws": DRAWS | {"order": "in_turn"}},
    ],
)
def test_together_is_the_same_as_alone(settings):
    together, alone, at_once = figures([form(x) for x in (0.6, 0.9, 1.3) for form in FORMS], **settings)
    assert at_once == 3 * len(FORMS)
    assert together == alone


def test_a_statistic_on_each_strategys_own_parameter():
    statistics = [{"name": "over", "of": "f", "relative_to": "strategy.f"}]
    together, alone, at_once = figures([form(x) for x in (0.6, 1.3) for form in (FORMS[0], FORMS[5])], statistics)
    assert at_once == 4
    assert together == alone


def test_strategies_of_other_forms_and_users_rules_run_in_turn():
    plugin = "from mse_cli import Advice\ndef own(seen, f: float):\n    return Advice(f=max(f, 0.2))\n"
    strategies = [
        strategy("own", f=0.1),
        strategy("own", f=0.3),
        strategy("constant_f", f=0.3),
        strategy("constant_f", f="f_msy"),
        strategy("constant_f", f="f_01"),
        strategy("constant_f", f=0.3, as_tac=True),
        strategy("constant_f", f=0.3, timing={"cycle": 3}),
        strategy("constant_f", f=0.3, limits={"cap": 500}),
        strategy("constant_f", f=0.3, limits={"floor": 500}),
    ]
    together, alone, at_once = figures(strategies, plugin=plugin)
    assert at_once == 0
    assert together == alone
