"""A result depends on the seed and on its own model and strategy, and on nothing else."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scenarios import (
    NOISE,
    TWO_FLEETS,
    changed,
    decided,
    history,
    rows_of,
    run,
    series,
    small,
    strategy,
    write,
)

RAMP = strategy("hockey_stick", "ramp", f="f_msy", ssb_trigger="0.5 * ssb0", as_tac=True)
FOLLOW = strategy("index_target", "follow", target=1, catch=600, estimator={"model": "index", "index": "cpue"})
STUDY = small(
    replicates=20,
    fleets=TWO_FLEETS,
    allocation="catch",
    errors=NOISE | {"initial_numbers": {"sigma": 0.2}, "reported_catch": {"sigma": 0.1}},
    history=history("catch", [600, 700, 650]),
    data={"indices": {"cpue": {"of": "line", "error": {"sigma": 0.2, "autocorrelation": 0.4}}}},
    strategies=[RAMP, FOLLOW],
)
MODELS = [{"name": "base"}, {"name": "frail", "weight": 2, "stock": {"natural_mortality": 0.2}}]


def part(results, position, name):
    """The rows of one model (position 0) or strategy (position 1)."""
    tables = ("performance", "trajectories", "sample", "decisions", "kobe_matrix", "diagnostics")
    rows = {table: [r for r in rows_of(results)[table] if r[position] == name] for table in tables}
    assert all(rows.values())
    return rows


def test_threads_give_the_same_bytes_over_several_blocks(mse, tmp_path):
    statistics = ["default", "ices", {"name": "low", "of": "ssb", "over_replicates": "p10"}]
    study = changed(STUDY, replicates=8300, operating_models=MODELS, output=None, statistics=statistics)
    path = write(changed(study, {"years.last": 2006}, baseline="ramp"), tmp_path)
    files = []
    for threads in (1, 2, 7):
        folder = tmp_path / f"on {threads}"
        assert mse("run", path, "--threads", threads, "--out", folder, "--no-report").exit_code == 0
        files.append({file.name: file.read_bytes() for file in folder.glob("*.csv")})
    assert len(files[0]) > 10
    assert files[0] == files[1] == files[2]


def test_later_blocks_have_draws_of_their_own():
    noisy = small({"years.last": 2002}, replicates=4400, errors=NOISE)
    recruits = series(run(noisy), "recruits")[:, 1]
    assert len(set(recruits)) == 4400
    assert_array_equal(series(run(changed(noisy, replicates=4100)), "recruits")[:, 1], recruits[:4100])


@pytest.mark.parametrize(("first_age", "spawning_time"), [(1, 0), (0, 0), (0, 0.5), (2, 0.5)])
@pytest.mark.parametrize("past", [0, 3])
def test_other_strategies_change_nothing(first_age, spawning_time, past):
    stock = {"stock.ages": {"first": first_age, "last": first_age + 5}, "stock.spawning_time": spawning_time}
    study = changed(STUDY, stock, history=STUDY["history"][:past])
    lagged = RAMP | {"name": "lagged", "timing": {"data_lag": 2, "management_lag": 1}}
    others = [
        strategy("constant_catch", "ruin", catch=4000, when_unattainable="close_for_good"),
        RAMP | {"name": "slow", "timing": {"data_lag": 7}},
    ]
    together = run(changed(study, strategies=[*others, lagged, FOLLOW, RAMP]))
    for alone in (RAMP, FOLLOW, lagged):
        name = alone["name"]
        assert part(run(changed(study, strategies=[alone])), 1, name) == part(together, 1, name)


def test_many_strategies_meet_the_same_draws():
    grid = strategy("constant_f", "F{number}", grid={"f": [0.2] * 40})
    results = run(changed(STUDY, replicates=3, strategies=[grid]))
    assert_array_equal(series(results, "ssb", "F1"), series(results, "ssb", "F40"))


def test_other_models_change_nothing():
    two = run(changed(STUDY, operating_models=MODELS))
    three = run(changed(STUDY, operating_models=[{"name": "twin"}, *reversed(MODELS)]))
    assert part(two, 0, "frail") == part(three, 0, "frail")
    assert (series(three, "recruits", "ramp", "twin") != series(three, "recruits", "ramp", "base")).all()


def test_a_later_last_year_changes_no_earlier_year():
    short, long = run(STUDY), run(changed(STUDY, {"years.last": 2030}))
    for name in ("ramp", "follow"):
        assert_array_equal(series(short, "ssb", name), series(long, "ssb", name)[:, :10])


def test_another_source_of_error_leaves_the_others_draws():
    more = run(changed(STUDY, {"errors.f_estimate": {"sigma": 1}, "data.indices.new": {"of": "ssb"}}))
    assert more.tables["sample"].columns[-1] == "index_new"
    assert [row[:-1] for row in rows_of(more)["sample"]] == rows_of(run(STUDY))["sample"]


def test_a_robustness_test_shares_draws_and_stays_out_of_all():
    twin = {"name": "twin", "weight": 0, "same_draws_as": "frail", "stock": {"natural_mortality": 0.2}}
    results = run(changed(STUDY, operating_models=[twin, *MODELS]))
    assert_array_equal(series(results, "ssb", "follow", "twin"), series(results, "ssb", "follow", "frail"))
    without = rows_of(run(changed(STUDY, operating_models=MODELS)))
    for table in ("summary", "performance", "trajectories", "kobe_matrix", "diagnostics", "distributions"):
        assert [row for row in rows_of(results)[table] if row[0] != "twin"] == without[table]


def test_cycles_meet_the_same_recruitment_and_data_errors():
    flat = {
        "stock.recruitment": {"model": "hockey_stick", "a": 1e6, "b": 1e-6},
        "data.indices.cpue.of": "ssb",
    }
    cycles = [
        s | {"name": f"{s['name']} {cycle}", "timing": {"cycle": cycle}} for s in (RAMP, FOLLOW) for cycle in (1, 3)
    ]
    results = run(changed(STUDY, flat, strategies=cycles))

    def errors(cycle):
        ramp, follow = f"ramp {cycle}", f"follow {cycle}"
        return np.array(
            [
                decided(results, "estimate_ssb", ramp) / series(results, "ssb", ramp)[:, 3::cycle],
                decided(results, "last_index", follow) / series(results, "ssb", follow)[:, 2:-1:cycle],
                decided(results, "last_catch", follow) / series(results, "catch", follow)[:, 2:-1:cycle],
                series(results, "catch", follow)[:, 3::cycle] / decided(results, "tac", follow),
            ]
        )

    assert_array_equal(series(results, "recruits", "ramp 1"), series(results, "recruits", "follow 3"))
    assert_allclose(errors(3), errors(1)[..., ::3], rtol=1e-12)
