"""Advice with each estimator and kind of control, from the API to the folder."""

import numpy as np
import pytest
from scenarios import TWO_FLEETS, WITH_LENGTHS, changed, only_row, small, strategy, write

import mse_cli

YEARS = range(2001, 2015)
SURVEY = {year: 1 + 0.02 * (year % 7) for year in YEARS}
CPUE = {year: 1.4 - 0.05 * (year - 2001) for year in YEARS[::2]}
LENGTH = {year: 40.0 + year % 5 for year in YEARS}
DATA = {"data.indices.cpue": {"of": "trawl", "every": 2}, "data.indices.survey.lag": 2}
BOTH = {"survey": 3, "cpue": 1}


def advised(mse, folder, tested):
    document = changed(WITH_LENGTHS, DATA, strategies=[tested])
    lines = [f"{year},700,{SURVEY[year]},{CPUE.get(year, '')},{LENGTH[year]}" for year in YEARS]
    data = write("\n".join(["year,catch,survey,cpue,mean_length", *lines]), folder, "real.csv")
    mse_cli.run(document, folder / "mse", report=False)
    result = mse("advise", write(document, folder), "--data", data, "--tested", folder / "mse", "--out", folder / "out")
    assert result.exit_code == 0, result.output
    return mse_cli.open_results(folder / "out"), result.stdout


def line(results, quantity, column):
    records = results.tables["advice_fit"].records(quantity=quantity)
    return {record["year"]: record[column] for record in records if record[column] is not None}


def test_weighted_indices_are_drawn_in_the_years_that_the_estimate_took(mse, tmp_path):
    tested = strategy("slope_and_target", target=1, estimator={"model": "index", "index": BOTH})
    results, _ = advised(mse, tmp_path, tested)
    survey, cpue = (line(results, f"index_{name}", "fitted") for name in BOTH)
    assert (list(survey), list(cpue)) == ([2010, 2011, 2012], [2011, 2012, 2013])
    advice = only_row(results, "advice")
    assert survey[2012] ** 0.75 * cpue[2013] ** 0.25 == pytest.approx(advice["estimate_level"])
    slopes = [np.diff(np.log([*line(results, f"index_{name}", "trend").values()]))[0] for name in BOTH]
    assert np.average(slopes, weights=[3, 1]) == pytest.approx(advice["estimate_slope"])


def test_the_rfb_rule_shows_its_factors_before_the_tac(mse, tmp_path):
    tested = strategy("rfb", multiplier=0.95, estimator={"index": "survey", "reference_length": 50})
    results, terminal = advised(mse, tmp_path, tested)
    means = line(results, "index_survey", "trend")
    assert means[2012] / means[2008] == pytest.approx(only_row(results, "advice")["estimate_ratio"])
    assert line(results, "mean_length", "observed") == LENGTH
    assert set(line(results, "mean_length", "reference").values()) == {50}
    for text in (terminal, (tmp_path / "out/report.html").read_text(), results._repr_html_()):
        places = [text.index(words) for words in ("r: the trend", "f: mean length", "b: the biomass", "TAC before")]
        assert places == sorted(places) and "0.880" in text


def test_the_mean_length_estimator_draws_its_lengths(mse, tmp_path):
    tested = strategy("index_target", target=44, catch=700, estimator={"model": "mean_length", "mean_years": 2})
    results, _ = advised(mse, tmp_path, tested)
    assert line(results, "mean_length", "fitted") == {2013: 43.5, 2014: 43.5}
    assert "Mean length (cm)" in (tmp_path / "out/report.html").read_text()


def by_fleet(seen):
    return mse_cli.Advice(f={"trawl": seen.ssb / 20_000, "line": 0.1})


@pytest.mark.parametrize(
    ("tested", "words"),
    [
        (strategy("hockey_stick", effort=1, ssb_trigger=5000), "The effort of 0.02 is outside"),
        (strategy("by_fleet"), 'The F for "trawl" of 0.005 is outside'),
    ],
)
def test_effort_and_advice_by_fleet_can_be_outside_anything_tested(tmp_path, tested, words):
    scenario = mse_cli.load(small(fleets=TWO_FLEETS, strategies=[tested]), plugins=by_fleet)

    def warnings(ssb):
        return mse_cli.advise(
            scenario, write(f"year,catch,ssb\n2000,500,{ssb}\n2001,,{ssb}\n", tmp_path, "d.csv")
        ).warnings

    (warning,) = warnings(100)
    assert words in warning and not warnings(4000)


def test_advice_takes_a_dict_and_is_a_result_like_any_other(tmp_path):
    tested = strategy("index_target", target=1, catch=700, estimator={"model": "index", "index": "survey"})
    document = changed(WITH_LENGTHS, strategies=[tested | {"measures": {"effort_cap": 2}}])
    results = mse_cli.advise(document, write("year,catch,survey\n2011,700,1\n2012,700,1\n", tmp_path, "real.csv"))
    assert type(results) is type(mse_cli.run(small())) and not results.failures
    results.save(tmp_path / "out")
    assert "advice.csv" in results.files and "effort_cap: 2" in (tmp_path / "out/report.html").read_text()
    for shown in (results, mse_cli.open_results(tmp_path / "out")):
        assert "Advice for 2013: a TAC of 700" in shown._repr_html_()
    failed = mse_cli.advise(document, write("year,catch,survey\n2011,700,0\n2012,700,0\n", tmp_path, "real.csv"))
    with pytest.raises(RuntimeError, match="failed for tested"):
        failed.raise_failures()
