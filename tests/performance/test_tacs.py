import numpy as np
import pytest
from scenarios import decided, history, only_row, run, series, small, strategy

from mse_cli.output.results import Table
from mse_cli.output.run_comparison import compare_runs


def test_the_tac_and_its_statistics_follow_the_limits():
    """From 400 t towards 250 t, by at most 20% every second year: 320, 256, and then 250."""
    rule = strategy("constant_catch", catch=250, limits={"max_fall": 0.2}, timing={"cycle": 2})
    names = ["first_tac", "tac_change", "max_tac_change", "p_limit_binds"]
    results = run(small(history=history("catch", [400, 400]), strategies=[rule], statistics=names))
    rows = results.tables["trajectories"].records(quantity="tac")
    assert [row["year"] for row in rows] == list(range(2003, 2011))
    assert [row["p50"] for row in rows] == pytest.approx([320, 320, 256, 256, 250, 250, 250, 250])
    assert results.tables["summary"].rows[0][1:] == pytest.approx((320, (20 + 20 + 600 / 256) / 4, 20, 0.5))
    counts = only_row(results, "diagnostics")
    assert (counts["decisions"], counts["held_up"], counts["held_down"]) == (4, 2, 0)
    assert not any("not the rule" in warning for warning in results.warnings)


def test_a_rule_that_sets_f_has_no_tac_and_its_catch_stands_in():
    results = run(small(statistics=["mean_tac", "mean_catch"]))
    assert not results.tables["trajectories"].records(quantity="tac")
    assert only_row(results, "summary")["mean_tac"] == only_row(results, "summary")["mean_catch"]


def test_the_index_is_the_one_that_the_rule_saw():
    index = {"of": "trawl", "error": {"sigma": 0.3}, "observed": {2001: 2.0, 2003: 1.5}}
    rule = strategy("hockey_stick", estimator={"model": "index", "index": "cpue"}, catch=400, limit=0.1, trigger=1)
    scenario = small(history=history("catch", [400] * 3), strategies=[rule], data={"indices": {"cpue": index}})
    results = run(scenario | {"replicates": 4})
    seen = series(results, "index_cpue")
    np.testing.assert_allclose(seen[:, 2:-1], decided(results, "last_index"))
    assert seen[:, -1].std() > 0.05
    assert results.tables["trajectories"].column("year", quantity="index_cpue")[:3] == [2001, 2003, 2004]
    with pytest.raises(ValueError, match="covers 2002, in which index_cpue was not observed"):
        run(scenario | {"statistics": [{"name": "level", "of": "index_cpue", "years": [2001, 2005]}]})


def test_a_run_agrees_with_one_that_was_saved_without_the_tac():
    tables = run(small(strategies=[strategy("constant_catch", catch=250)])).tables
    new = tables["trajectories"]
    old = Table(new.columns, new.keys, [row for row in new.rows if row[3] != "tac"])
    assert not compare_runs(tables, {"trajectories": old}, 0, 0).absent
    assert compare_runs({"trajectories": old}, {"trajectories": new}, 0, 0).absent
