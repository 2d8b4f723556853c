"""ssb_lim, ssb_pa and ssb_trigger, which are stated and never derived."""

import pytest
from scenarios import NOISE, load, only_row, reference_points, rows_of, run, small, strategy

from mse_cli.files.problems import InputError

POINTS = {"ssb_lim": 3000.0, "ssb_pa": 3400.0, "ssb_trigger": 4000.0}


def results(lim, pa, trigger, **more):
    tested = strategy(
        "hockey_stick", f=0.4, ssb_limit=lim, ssb_trigger=trigger, limits={"max_fall": 0.1, "only_above": pa}
    )
    statistics = [{"name": "low", "of": "ssb", "below": pa}, "mean_catch"]
    return run(small(replicates=20, errors=NOISE, strategies=[tested], statistics=statistics, **more))


def test_a_name_does_what_its_number_does():
    named, numbered = results(*POINTS, reference_points=POINTS), results(*POINTS.values())
    for table in ("summary", "decisions", "rule_shapes"):
        assert rows_of(named)[table] == rows_of(numbered)[table]
    assert reference_points(named, source="stated") == POINTS


def test_the_ices_risks_use_a_stated_ssb_lim():
    def risk(statistic, **more):
        return only_row(run(small(replicates=20, errors=NOISE, statistics=[statistic], **more)), "summary")["prob3"]

    stated = risk("ices", reference_points={"ssb_lim": 3500})
    assert stated == risk({"standard": "ices", "below": 3500}) > risk("ices")
    assert risk({"standard": "ices", "below": 1}, reference_points={"ssb_lim": 3500}) == 0


def test_every_model_must_state_a_point_that_is_used():
    models = [{"name": "a", "reference_points": {"ssb_lim": 3000}}, {"name": "b"}]
    with pytest.raises(InputError, match='ssb_lim is used, but is not stated by "b"'):
        run(small(operating_models=models, statistics=["prob3"]))


def test_they_are_in_tonnes():
    with pytest.raises(InputError, match="other units"):
        load(small({"strategies.0.f": "ssb_lim"}, reference_points=POINTS))
