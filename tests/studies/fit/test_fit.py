"""`mse fit`, from a scenario to fitted.yaml and its report."""

from pathlib import Path

import numpy as np
import pytest
from fit_scenarios import conditioned, fit_series, fitted, template
from numpy.testing import assert_allclose
from scenarios import changed, load, reference_points, rows_of, run, series, small, write

from mse_cli.files.problems import InputError
from mse_cli.simulation import checkpoints
from mse_cli.simulation.execution import Execution
from mse_cli.studies.fit import fit
from mse_cli.studies.fit.task import FitTask

R0, CURVE = "stock.recruitment.r0", "fleets.trawl.selectivity"
YEARS = 35
GRID = {"name": "m{natural_mortality}", "grid": {"stock.natural_mortality": [0.15, 0.25, 0.35]}}
BY_LENGTH = {
    "stock.length": {"curve": "von_bertalanffy", "l_infinity": 90, "k": 0.3},
    "stock.length_cv": 0.1,
    CURVE: {"curve": "logistic", "at_50": 50, "at_95": 70, "of": "length"},
}
AGE_0 = {
    "stock.ages.first": 0,
    "stock.weight": [0.1, 0.4, 1.1, 2.0, 3.0, 3.9, 4.7, 5.4, 5.9, 6.3, 6.8],
    "stock.maturity": [0, 0, 0.1, 0.5, 0.9, 1, 1, 1, 1, 1, 1],
    "stock.spawning_time": 0.4,
}
VARIANTS = {
    "plain": {},
    "no compositions": {"data.ages": None, "fit.estimate": [R0]},
    "m and steepness": {
        "stock.natural_mortality": {"by_year": {1990: 0.25, 2010: [0.3] + [0.25] * 9}},
        "fit.estimate": [R0, CURVE, "stock.natural_mortality", "stock.recruitment.steepness"],
        "fit.priors": {
            "stock.natural_mortality": {"median": 0.25, "sigma": 0.1},
            "stock.recruitment.steepness": {"median": 0.7, "sigma": 0.1},
        },
    },
    "initial state": {
        "stock.initial": {"depletion": 0.8},
        "errors.initial_numbers": {"sigma": 0.3},
        "fit.estimate": [R0, CURVE, "stock.initial.depletion", "stock.initial.multiplier"],
        "fit.priors": {"stock.initial.depletion": {"median": 0.8, "sigma": 0.03}},
    },
    "ricker by a and b": {
        "stock.recruitment": {"model": "ricker", "a": 400, "b": 4e-5, "lag": 2},
        "errors.recruitment.autocorrelation": 0.4,
        "f_ages": [3, 6],
    },
    "late spawning": {"stock.m_before_spawning": 0.5, "stock.f_before_spawning": 0.2, "reference_years": [2020, 2024]},
    "newborn": AGE_0,
    "age 0 fished": AGE_0 | {"stock.recruitment.settlement": {"season": 1}},
    "one key of a curve": {
        CURVE: {"curve": "logistic", "at_50": 3, "at_95": 5},
        "fit.estimate": [R0, f"{CURVE}.at_50"],
    },
    "free at age": {CURVE: [0.1, 0.2, 0.5, 0.8, 1, 1, 1, 1, 1, 1]},
    "by length": BY_LENGTH,
}


def replayed(results, **where):
    return run(changed(conditioned(results), replicates=40, output={"sample": "all"}, **where))


@pytest.mark.parametrize("changes", VARIANTS.values(), ids=VARIANTS)
def test_the_first_draw_of_fitted_yaml_repeats_the_fit(changes):
    results = fitted(template(changes))
    projected = replayed(results)
    assert results.warnings == projected.warnings == []
    for name in ("ssb", "f", "catch", "recruits"):
        rtol = 2e-3 if changes is BY_LENGTH else 1e-5  # the two sum over different lengths
        assert_allclose(series(projected, name)[0, :YEARS], fit_series(results, name), rtol=rtol)
    points = reference_points(run(changed(conditioned(results), draws=None)))
    for name in ("ssb0", "msy"):
        assert_allclose(results.tables["fits"].column(name), points[name], rtol=rtol)


def test_the_template_finds_the_values_that_made_its_data():
    estimates = {row["parameter"]: row for row in fitted(template()).tables["fit_parameters"].records()}
    for name, truth in {"r0": 3e6, "selectivity.trawl.at_50": 3.2, "selectivity.trawl.slope": 1.6}.items():
        assert abs(estimates[name]["value"] - truth) < 2 * estimates[name]["standard_error"] < 0.3 * truth


def test_the_index_goes_on_with_its_q_and_its_residuals():
    results = fitted(template())
    rows = [row for row in results.tables["fit_residuals"].records(data="index") if row["observed"]]
    logs = np.log([row["observed"] / row["fitted"] for row in rows])
    index = conditioned(results)["data"]["indices"]["cpue"]
    assert index["error"]["sigma"] == pytest.approx(np.sqrt(np.mean(logs**2)), abs=1e-4)
    assert index["q"] == pytest.approx(results.tables["fit_parameters"].column("value", parameter="q.cpue")[0])
    assert index["q"] == pytest.approx(1 / 2e4, rel=0.3)


@pytest.mark.parametrize("name", ["plain", "initial state"])
def test_fitted_yaml_can_be_fitted_again(name):
    first = fitted(template(VARIANTS[name]))
    again = fitted(changed(conditioned(first), draws=None))
    assert again.warnings == []
    assert_allclose(fit_series(again, "ssb"), fit_series(first, "ssb"), rtol=1e-4)


def test_two_fleets_go_on_as_in_the_last_years():
    whole = load(template()).operating_models[0].history
    history = [{"year": p.year, "catch": {"trawl": 0.75 * p.catch, "line": 0.25 * p.catch}} for p in whole]
    changes = {"fleets.line.selectivity": [0, 0, 0.2, 0.5] + [1] * 6, "allocation": "catch", "history": history}
    results = fitted(template(changes))
    assert conditioned(results)["fleets"]["line"]["share"] == pytest.approx(0.25, abs=1e-3)
    assert_allclose(series(replayed(results), "catch_line")[0, :YEARS], [0.25 * p.catch for p in whole], rtol=2e-3)


def test_a_blank_catch_is_estimated(tmp_path):
    source = template()["history"]["file"]
    lines = [line.split(",") for line in Path(source).read_text().splitlines()]
    true, lines[21][1] = float(lines[21][1]), ""
    path = write("\n".join(map(",".join, lines)), tmp_path, "gap.csv")
    results = fitted(template({"history.file": str(path)}))
    assert "A catch is blank in 2010" in results.warnings[0]
    assert fit_series(results, "catch")[20] == pytest.approx(true, rel=0.3)


def test_each_model_of_a_grid_is_refitted_and_weighed_or_dropped():
    document = template({"fit.weight_by": "likelihood", "fit.peels": 2}, operating_models=GRID)
    results = fitted(document)
    assert rows_of(fitted(document, threads=2)) == rows_of(results)
    objective, weight, mase = (np.array(results.tables["fits"].column(c)) for c in ("objective", "weight", "mase"))
    assert_allclose(weight, 3 * np.exp(-objective) / np.exp(-objective).sum(), rtol=1e-5)
    projected = replayed(results)
    assert projected.warnings == []
    for model in ("m0.15", "m0.35"):
        ssb = fit_series(results, "ssb", operating_model=model)
        assert_allclose(series(projected, "ssb", model=model)[0, :YEARS], ssb, rtol=1e-5)
    fewer = fitted(changed(document, {"fit.weight_by": "mase", "fit.drop": {"mase": float(np.sort(mase)[1:].mean())}}))
    kept = conditioned(fewer)["operating_models"]
    assert_allclose([model["weight"] for model in kept], (w := 1 / np.delete(mase, mase.argmax())) / w.mean(), 1e-5)
    assert "left out of fitted.yaml" in fewer.warnings[0] == conditioned(fewer)["notes"][0]


def test_an_overlay_reaches_every_fitted_model(tmp_path):
    write(fitted(template(operating_models=GRID)).documents()["fitted.yaml"].decode(), tmp_path, "fitted.yaml")
    poor = {"by_year": {1990: 1, 2025: 0.5}}
    results = run({"extends": str(tmp_path / "fitted.yaml"), "stock": {"recruitment": {"multiplier": poor}}})
    base = run({"extends": str(tmp_path / "fitted.yaml")})
    assert results.warnings == []
    ratio = series(results, "recruits", model="m0.35") / series(base, "recruits", model="m0.35")
    assert_allclose(ratio[:, YEARS - 1 : YEARS + 1], [[1, 0.5]] * 5)


def test_the_draws_stay_within_the_limit(monkeypatch):
    monkeypatch.setattr("mse_cli.scenario.limits.DRAWN_VALUES", 3000)
    results = fitted(template(operating_models=GRID))
    draws = [model.draws for model in load(conditioned(results)).operating_models]
    assert f"There are {draws[0].count} draws, not 20" in results.warnings[0]
    assert 2700 < sum(each.size for each in draws) <= 3000


def test_a_diagnosis_is_named_and_follows_the_scenario():
    unseen = {"share": 0, "selectivity": {"curve": "logistic", "at_50": 3, "slope": 1}}
    results = fitted(template({"fleets.survey": unseen, "fit.estimate": [R0, "fleets.survey.selectivity.at_50"]}))
    assert "do not determine selectivity.survey.at_50" in results.warnings[0]
    assert results.warnings == conditioned(results)["notes"] == results.tables["fit_diagnoses"].column("message")


def test_a_fit_that_does_not_converge_fails_the_command(mse, tmp_path, monkeypatch):
    monkeypatch.setattr("mse_cli.assessment.catch_at_age.fitting.TOLERANCE", 300.0)
    monkeypatch.setattr("mse_cli.assessment.catch_at_age.problem.LOOSE_TOLERANCE", 300.0)
    result = mse("fit", write(template(), tmp_path), "--out", tmp_path / "out")
    assert result.exit_code == 1 and "did not converge" in result.stderr
    assert not (tmp_path / "out/fitted.yaml").exists()
    assert "No model is fit for use" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_result_folder_has_every_diagnostic_and_can_be_run_again(mse, tmp_path):
    out, again = tmp_path / "out", tmp_path / "again"
    assert mse("fit", write(template({"fit.peels": 2}), tmp_path), "--out", out).exit_code == 0
    page = (out / "report.html").read_text(encoding="utf-8")
    for words in ("Fits to the indices", "Residuals of the compositions", "Retrospective", "MASE", "Profile over R0"):
        assert words in page
    assert mse("report", out).exit_code == 0 and (out / "report.html").read_text(encoding="utf-8") == page
    assert mse("run", out / "scenario.yaml", "--out", again, "--no-report").exit_code == 0
    for name in ("fit_series.csv", "fit_profile.csv"):
        assert (again / name).read_bytes() == (out / name).read_bytes()


def test_a_fit_resumes_from_its_finished_models(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "WORTH_SAVING", 0)
    scenario = load(template())
    first = fit(scenario, Execution(1, store=checkpoints.Checkpoints(tmp_path, "a", False)))
    monkeypatch.delattr(FitTask, "run")
    second = fit(scenario, Execution(1, store=checkpoints.Checkpoints(tmp_path, "a", True)))
    assert rows_of(second) == rows_of(first) and second.documents() == first.documents()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seasons": 4}, "cannot take seasons"),
        ({"stock.sexes": 2}, "cannot take two sexes"),
        ({"fleets.trawl.retention": 0.9}, "cannot take discards"),
        ({"stock.recruitment.model": "shepherd", "stock.recruitment.shape": 1}, "cannot take this curve"),
        ({"draws": {"values": {"stock.natural_mortality": [0.25, 0.3]}}}, "cannot take draws"),
        ({CURVE: {"by_year": {1990: 1, 2000: 0.5}}}, "cannot be estimated as it is written"),
        ({"fleets.line.selectivity": 1}, "needs each fleet's catch"),
        ({"data.indices.cpue.error": None}, 'index "cpue" has no sigma for 1996'),
        ({"data": None}, "Catches alone"),
        ({"fit": None}, "has no fit"),
        ({"fit.estimate": ["stock.recruitment.R0"]}, 'Did you mean "stock.recruitment.r0"'),
        ({"fit.priors": {"stock.natural_mortality": {"median": 0.2, "sigma": 0.1}}}, "is not estimated"),
        ({"data.ages.trawl.observed": {2000: [1, 2]}, "data.ages.trawl.sample_size": 9}, "one value each"),
        ({"data.ages.trawl.ageing_error": {"matrix": [[1.0]]}}, "needs 10 rows of 10"),
        ({"data.ages.seine": {"sample_size": 9}}, "is not a fleet"),
        ({"data.lengths.trawl": {"sample_size": 9, "bins": [1, 2]}}, "needs stock.length"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(changes, words):
    with pytest.raises(InputError, match=words):
        fitted(template(changes))


def test_a_table_of_ages_is_read_by_its_headers(tmp_path):
    def read(text):
        path = write(text, tmp_path, "ages.csv")
        return load(small({"data.ages.trawl.observed.file": str(path)})).operating_models[0].data.ages["trawl"]

    ages = read("Year;X3.;n;X2\n1999;0,5;40;1,5\n2000;NA;NA;NA\n")
    assert (ages.bins, ages.observed, ages.size_in(2005)) == ([2, 3], {1999: [1.5, 0.5]}, 40)
    with pytest.raises(InputError, match=r'ages.csv:2  "3" is blank in 1999'):
        read("year,n,2,3\n1999,40,5,\n2000,40,5,6\n")
