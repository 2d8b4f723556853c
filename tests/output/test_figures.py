import json
import re
from collections import Counter

import altair
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenarios import CONFIGS, NOISE, run, small, strategy

import mse_cli
from mse_cli.output.figures.contours import segments
from mse_cli.output.figures.figure import rounded
from mse_cli.output.folder import SavedResults
from mse_cli.output.names import spoken
from mse_cli.output.rounding import shown
from mse_cli.studies.kinds import presentation
from mse_cli.studies.projection.figures.trajectories import SSB, past
from mse_cli.studies.projection.scope import ProjectionScope


def figures(results):
    shows = presentation(results.scenario.study)
    return shows.figures(shows.scope.whole(SavedResults.of(results)))


@pytest.mark.parametrize("config", [None, "albacore_chang2001", "catch_only_example"])
def test_figures_keep_to_the_vega_lite_schema(config):
    """Vega-Lite ignores a misspelt key. A title that is a signal is outside its schema, but passed on to Vega."""
    scenario = small(
        {"errors": NOISE, "data": {"ssb": {2000: 4500}}},
        operating_models=[{"name": "a"}, {"name": "b"}],
        strategies=[
            strategy("constant_f", "flat", f=0.1),
            strategy("hockey_stick", f=0.2, ssb_limit=1000, ssb_trigger=4000),
        ],
    )
    results = mse_cli.run(mse_cli.load(CONFIGS / f"{config}.yaml")) if config else run(scenario)
    for figure in figures(results).values():
        text = json.dumps(figure.drawn() | {"datasets": {}})
        spec = json.loads(re.sub(r'"title": \{"signal": ("[^"]*")\}', r'"title": \1', text))
        (altair.FacetChart if "facet" in spec else altair.LayerChart).validate(spec)


def test_one_extreme_future_does_not_stretch_an_axis():
    results = run(small({"errors.recruitment": {"sigma": 2}}, replicates=100))
    figure = figures(results)["ssb"]
    highest = max(row["p95"] for row in results.tables["trajectories"].records(quantity="ssb"))
    assert highest < figure.values["tops"][0][0] < 1.1 * highest


def test_an_isopleth_of_distance_is_a_circle():
    x, y = np.linspace(-1, 1, 41), np.linspace(-2, 2, 61)
    pieces = np.array(list(segments(x, y, np.hypot(x[:, None] - 0.1, y), 0.7)))
    assert np.hypot(pieces[..., 0] - 0.1, pieces[..., 1]) == pytest.approx(0.7, abs=1e-3)
    assert np.linalg.norm(pieces[:, 0] - pieces[:, 1], axis=1).sum() == pytest.approx(2 * np.pi * 0.7, rel=1e-3)


@pytest.mark.parametrize(("level", "cut_off"), [(0.4, {(1, 0), (0, 1)}), (0.6, {(0, 0), (1, 1)})])
def test_a_saddle_cuts_off_the_corners_on_the_other_side_from_its_middle(level, cut_off):
    ends = np.array([0.0, 1.0])
    assert {tuple(np.mean(piece, axis=0).round()) for piece in segments(ends, ends, np.eye(2), level)} == cut_off


def test_the_shaded_region_has_the_cells_that_the_study_counted():
    results = mse_cli.run(mse_cli.load(CONFIGS / "albacore_chang2001.yaml"))
    rows = figures(results)["acceptable_region"].data["rows"]
    for panel, cells in enumerate(results.tables["acceptable_region"].column("cells")):
        shaded = [row for row in rows if row["panel"] == panel and row["part"] == "cell"]
        assert sum((row["x2"] - row["x"]) * (row["y2"] - row["y"]) for row in shaded) == pytest.approx(cells * 0.01**2)


def test_the_weighted_view_follows_the_weights():
    models = [
        {"name": name, "weight": weight, "data": {"ssb": {2000: ssb}}}
        for name, weight, ssb in (("a", 1, 1000), ("b", 3, 2000), ("test", 0, 9000))
    ]
    scope = ProjectionScope.whole(SavedResults.of(run(small(operating_models=models))))
    assert Counter(model for model, _ in scope.replicates("all", 100)) == {"a": 25, "b": 75}
    assert past(scope, "all", SSB, 0) == {2000: 1750}
    assert past(scope, "test", SSB, 0) == {2000: 9000}


@given(st.lists(st.floats(1e-9, 1e20) | st.none(), max_size=20))
def test_rounding_is_finer_than_a_figure_shows(values):
    top = max(filter(None, values), default=0)
    for before, after in zip(values, rounded(values), strict=True):
        assert after is None if before is None else abs(after - before) <= 5.1e-4 * top


def test_wording():
    names = ["p_below_ssb_msy", "mean_f_over_f_msy", "fleet_cv", "My own_name"]
    assert list(map(spoken, names)) == ["P(below SSBmsy)", "Mean F / Fmsy", "Fleet CV", "My own_name"]
    assert [shown(v) for v in (108920.3, -0.25, 2e-5, 0.0, None)] == ["108,920", "−0.250", "2e-05", "0.000", ""]
