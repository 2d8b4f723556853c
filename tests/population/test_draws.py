"""Parameter draws, and values that come from tables."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scenarios import (
    NOISE,
    TWO_FLEETS,
    changed,
    history,
    reference_points,
    rows_of,
    run,
    series,
    small,
    strategy,
)

RAMP = strategy("hockey_stick", f="f_msy", ssb_trigger="0.6 * ssb0", limits={"cap": "0.9 * msy"})
STUDY = small({"stock.sexes": 2}, replicates=70, fleets=TWO_FLEETS, errors=NOISE, strategies=[RAMP])
DRAWS = {
    "biology": {"stock.natural_mortality": [0.2, 0.3, 0.4], "stock.recruitment.steepness": [0.6, 0.9, 0.7]},
    "recruitment alone": {"stock.recruitment.r0": [5e5, 1e6, 2e6], "stock.recruitment.multiplier": [1, 2, 3]},
    "sex ratio": {"stock.recruitment.female_share": [0.3, 0.5, 0.6]},
    "start": {"stock.initial.equilibrium_f": [0, 0.1, 0.3]},
    "weights": {"stock.weight": [[1, 2, 3, 4, 5, 6], [1, 1, 2, 2, 3, 3], [2, 3, 4, 5, 5, 5]]},
    "fleets": {"fleets.line.share": [0, 0.3, 0.9], "fleets.trawl.selectivity": [1, 0.5, 0.8]},
    "stated points": {"reference_points.f_msy": [0.1, 0.2, 0.3], "reference_points.ssb0": [4e3, 5e3, 6e3]},
}


@pytest.mark.parametrize("allocation", ["f", "catch"])
@pytest.mark.parametrize("name", DRAWS)
def test_each_replicate_is_the_run_of_its_draw(name, allocation):
    study = changed(STUDY, {"stock.spawning_time": 0.5 * (allocation == "f")}, allocation=allocation)
    results = run(changed(study, draws={"values": DRAWS[name], "order": "in_turn"}))
    alone = [run(changed(study, {key: values[i] for key, values in DRAWS[name].items()})) for i in range(3)]
    for column in results.tables["sample"].columns[4:]:
        for i, expected in enumerate(alone):
            assert_allclose(series(results, column)[i::3], series(expected, column)[i::3], rtol=1e-8)
    assert reference_points(results)["msy"] == approx(np.mean([reference_points(a)["msy"] for a in alone]))
    for ratio in ("ssb_over_ssb0", "catch_line"):
        assert_allclose(results.tables["trajectories"].column("mean", quantity=ratio), series(results, ratio).mean(0))


def test_random_draws_are_even_and_do_not_depend_on_the_number_of_replicates():
    draws = {"values": {"stock.initial.depletion": [0.2, 0.4, 0.6, 0.8]}}

    def drawn(replicates):
        results = run(small({"years.last": 2001}, draws=draws, replicates=replicates))
        return series(results, "ssb_over_ssb0")[:, 0].round(6)

    values, counts = np.unique(drawn(2000), return_counts=True)
    assert list(values) == [0.2, 0.4, 0.6, 0.8]
    assert_allclose(counts, 500, atol=4 * (2000 * 0.25 * 0.75) ** 0.5)
    assert list(drawn(300)) == list(drawn(2000)[:300])


def test_a_point_that_only_the_draws_state_is_reported():
    results = run(small(draws={"values": {"reference_points.f_spr40": [0.1, 0.3]}}))
    assert reference_points(results, source="stated") == approx({"f_spr40": 0.2})


@pytest.fixture(params=["csv", "xlsx"])
def table(request, tmp_path):
    """Writes columns to a file, and gives its path."""

    def write(name, **columns):
        path, rows = (
            tmp_path / f"{name}.{request.param}",
            [list(columns), *zip(*columns.values(), strict=True)],
        )
        if request.param == "csv":
            path.write_text("".join(",".join(map(str, row)).replace("None", "") + "\n" for row in rows))
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        return str(path)

    return write


def test_columns_give_the_same_results_as_values_written_out(table):
    weight, selectivity = [0.4, 1.1, 2.0, 2.9, 3.6, 4.4], [0.1, 0.5, 1, 1, 1, 1]
    years, catch, cpue = range(1999, 2004), [300, 400, 500, 600, 700], [2.0, None, 1.5, None, 1.2]
    by_age = table("by_age", age=range(7, 0, -1), weight=[9, *weight[::-1]])
    in_order = table("in_order", selectivity=selectivity)
    past = table("past", year=years, catch=catch, cpue=cpue, regime=[1, None, None, 0.5, None])
    plan = table("plan", year=[2004, 2008], tac=[500, 250])
    follow = strategy("index_target", "follow", target=1, estimator={"model": "index", "index": "cpue"})
    written = {
        "stock.weight": weight,
        "stock.recruitment.multiplier": {"by_year": {1999: 1, 2002: 0.5}},
        "fleets.trawl.selectivity": selectivity,
        "history": history("catch", catch[2:]),
        "data.catch": dict(zip(years, catch, strict=True)),
        "data.indices.cpue": {"of": "trawl", "observed": {1999: 2.0, 2001: 1.5, 2003: 1.2}},
        "strategies": [follow, strategy("schedule", catch={2004: 500, 2008: 250})],
    }
    read = {
        "stock.weight": {"file": by_age, "column": "weight"},
        "stock.recruitment.multiplier": {"by_year": {"file": past, "column": "regime"}},
        "fleets.trawl.selectivity": {"file": in_order, "column": "selectivity"},
        "history": {"file": past, "catch": "catch"},
        "data.catch": {"file": past, "column": "catch"},
        "data.indices.cpue": {"of": "trawl", "observed": {"file": past, "column": "cpue"}},
        "strategies": [follow, strategy("schedule", catch={"file": plan, "column": "tac"})],
    }
    assert rows_of(run(small(read))) == rows_of(run(small(written)))


def test_a_table_of_draws(table):
    numbers = [[9e5, 6e5, 4e5, 2e5, 1e5, 2e5], [5e5, 5e5, 3e5, 3e5, 2e5, 1e5]]
    columns = {f"n{age}": values for age, values in enumerate(zip(*numbers, strict=True))}
    read = {
        "file": table("mcmc", m=[0.2, 0.3], **columns),
        "columns": {"stock.natural_mortality": "m", "stock.initial.numbers": list(columns)},
    }
    written = {"values": {"stock.natural_mortality": [0.2, 0.3], "stock.initial.numbers": numbers}}
    results = run(small(draws=read, replicates=20))
    assert set(series(results, "recruits")[:, 0]) == {9e5, 5e5}
    assert rows_of(results) == rows_of(run(small(draws=written, replicates=20)))
