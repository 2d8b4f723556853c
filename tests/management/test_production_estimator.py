"""The production estimator in a run: several indices, the second try, and starts from the last fit."""

import numpy as np
import pytest
from scenarios import NOISE, decided, history, load, run, small, strategy

from mse_cli.files.problems import InputError
from mse_cli.management import production

INDICES = {"cpue": {"of": "trawl", "error": {"sigma": 0.1}}, "survey": {"of": "ssb", "error": {"sigma": 0.2}}}


def fitted(name="tested", f=0.1, **estimator):
    return strategy("constant_f", name, f=f, estimator={"model": "production", "index": "cpue", **estimator})


def scenario(*strategies, **changes):
    past = history("f", [0.4] * 10 + [0.1] * 10)
    return small({"years.last": 2024}, data={"indices": INDICES}, history=past, strategies=list(strategies), **changes)


@pytest.mark.parametrize(
    ("settings", "warm"),
    [
        ({}, True),
        ({"warm_start": False}, False),
        ({"process_sigma": 0.05}, False),
        ({"process_sigma": 0.05, "warm_start": True}, True),
    ],
)
def test_which_fits_start_from_the_last(monkeypatch, settings, warm):
    fit, starts = production.fit_production, []
    monkeypatch.setattr(production, "fit_production", lambda *given: starts.append(given[3]) or fit(*given))
    run(scenario(fitted(**settings)))
    assert len(starts) > 1 and any(last is not None for last in starts) == warm


def test_weights_move_the_fit_between_the_indices_and_the_first_is_recorded():
    choices = {"cpue": "cpue", "survey": "survey", "named": {"cpue": 7}}
    choices |= {"both": {"survey": 1, "cpue": 1}, "faint": {"survey": 1e-9, "cpue": 1}}
    results = run(scenario(*(fitted(name, index=index, observation_sigma=0.1) for name, index in choices.items())))
    ssb, index = (
        {name: decided(results, step, name)[0, 0] for name in choices} for step in ("estimate_ssb", "last_index")
    )
    assert ssb["named"] == ssb["cpue"] == pytest.approx(ssb["faint"], rel=1e-3)
    assert ssb["cpue"] != pytest.approx(ssb["both"], rel=0.01) != ssb["survey"]
    assert index["both"] == index["survey"] != index["cpue"]


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ({"cpue": 1, "survy": 1}, 'mean "survey"'),
        ({}, "names no index"),
        ({"cpue": 0}, "index.cpue"),
        (["cpue"], "index"),
    ],
)
def test_a_bad_choice_of_indices_is_named(index, message):
    with pytest.raises(InputError, match=message):
        load(scenario(fitted(index=index)))


def test_the_kalman_filter_refuses_several_indices():
    with pytest.raises(InputError, match="kalman takes only one index"):
        run(scenario(fitted(index={"cpue": 1, "survey": 1}, method="kalman", process_sigma=0.1)))


def test_the_record_shows_the_process_error_that_a_fit_used():
    results = run(scenario(fitted("without"), fitted("with", process_sigma=0.07)))
    assert np.isnan(decided(results, "estimate_process_sigma", "without")).all()
    assert decided(results, "estimate_process_sigma", "with") == pytest.approx(0.07)


def test_each_fit_is_given_the_last_one_of_its_own_strategy(monkeypatch):
    calls, fit_production = [], production.fit_production

    def watched(*arguments):
        calls.append((arguments[-1], fit_production(*arguments)))
        return calls[-1][1]

    monkeypatch.setattr(production, "fit_production", watched)
    run(scenario(fitted("one"), fitted("other", 0.2)))
    assert [given is None for given, _ in calls] == [True, False, False, False] * 2
    assert all(given is None or given is calls[i - 1][1] for i, (given, _) in enumerate(calls))


def test_a_replicate_does_not_depend_on_threads_its_block_or_other_strategies():
    alone = run(scenario(fitted(), errors=NOISE, replicates=3))
    among = run(scenario(fitted("other", 0.3), fitted(), errors=NOISE, replicates=300), threads=2)
    np.testing.assert_array_equal(decided(alone, "tac", "tested"), decided(among, "tac", "tested")[:3])
