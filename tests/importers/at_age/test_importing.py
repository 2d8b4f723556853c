"""`mse import flr|sam|asap|taf`, from the file to a tuned rule."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mse_cli import import_assessment, load, run
from mse_cli.assessment.stock_recruit import fit_curves
from mse_cli.files.problems import InputError
from mse_cli.files.r_data.reader import read_r
from mse_cli.files.r_data.values import RValue
from mse_cli.files.yaml_writer import dump_yaml
from mse_cli.importers.at_age import flr
from mse_cli.importers.at_age.taf import read_taf
from tools.bench.eqsim import ORACLES, eqsim_points, import_arguments, points_overlay

SMALL = Path(__file__).parent / "small"
YEARS, SSB, FBAR, CATCH = np.loadtxt(SMALL / "truth.csv", delimiter=",", skiprows=1).T
FILES = {"flr": "stock.rds", "sam": "fit.rds", "asap": "asap.rdat", "taf": "taf"}
TEN_STOCKS = "flstock/ices-ten-stocks/icesStocks.rda"
REAL = {
    "sam/cod-2015/fit.expected.Rdata": "sam",
    "sam/cod.27.47d20/fit.rds": "sam",
    "sam/her-nsas/fit.expected.Rdata": "sam --recruitment-lag 1",
    "asap/yellowtail-original/NEFSC_YT_ORIGINAL.RDAT.gz": "asap",
    "asap/yellowtail-simplified/NEFSC_YT_SIMPLIFIED.RDAT": "asap",
    "taf/cod.27.47d20": "taf",
    "taf/had.27.5a": "taf --natural-mortality 0.2",
    "wham/yellowtail-snema": "taf --f-before-spawning 0.4167 --m-before-spawning 0.4167",
    "flstock/ple.27.420/ple4.RData": "flr",
    "flstock/her.27.3a47d/stk.rds": "flr --recruitment-lag 1",
    "flstock/cod.27.47d20/stk.rds": "flr",
    "flstock/anchovy-200-iterations/ane.RData": "flr --object om",
}
RULE = {
    "extends": "stock.yaml",
    "replicates": 10,
    "output": {"sample": 2},
    "strategies": [{"name": "rule", "estimator": {"model": "shortcut_forecast"}, "rule": "constant_f", "f": 0.1}],
    "timing": {"management_lag": 1},
    "statistics": [{"name": "level", "of": "f", "over_years": "median", "over_replicates": "median"}],
    "tuning": [{"strategy": "rule", "parameter": "f", "range": [0.01, 0.5], "statistic": "level", "target": 0.15}],
}


@pytest.fixture
def imported(tmp_path):
    """The result gains `model`, `gaps` in percent, and `run`, which gives a table of the scenario with changes."""

    def go(format, paths=None, **options):
        out = tmp_path / "stock.yaml"
        result = import_assessment(format, paths or SMALL / FILES[format], out, force=True, **options)
        result.model, result.gaps = load(out).operating_models[0], {row[1]: row[4] for row in result.check.rows}
        result.run = lambda table, **changes: run(load(out, {"replicates": 4} | changes)).tables[table]
        return result

    return go


def works_at_once(mse, folder, monkeypatch):
    monkeypatch.chdir(folder)
    Path("rule.yaml").write_text(dump_yaml(RULE))
    for command in (
        "check stock.yaml",
        "run stock.yaml --replicates 4 --no-report",
        "reference-points stock.yaml --replicates 4 --set long_term.years=12 --set long_term.last_years=3 --no-report",
        "tune rule.yaml --no-report",
    ):
        result = mse(*command.split())
        assert result.exit_code == 0, command + result.stderr
        assert "draws replace" not in result.stderr


@pytest.mark.parametrize("format", FILES)
def test_each_command_writes_a_scenario_that_works_at_once(mse, tmp_path, monkeypatch, format):
    result = mse("import", format, SMALL / FILES[format], "--out", tmp_path / "stock.yaml")
    gap = "SSB in 2012 by -3.3%. The file has no F for that year"  # the small TAF folder lacks it
    assert (result.exit_code, result.stderr.count("differs from its assessment")) == (0, format == "taf")
    assert (gap in " ".join(result.stderr.split())) == (format == "taf")
    assert "Numbers are read as thousands and weights as kg" in result.stdout
    works_at_once(mse, tmp_path, monkeypatch)


@pytest.mark.parametrize("format", FILES)
def test_from_the_first_year_the_engine_gives_the_history_that_r_computed(imported, format):
    result = imported(format, from_year=2001, draws=False)
    assert result.model.draws is None
    assert sum(result.model.history[0].catch.values()) == pytest.approx(CATCH[0], rel=1e-4)
    rows = result.run("trajectories", **{"errors.survival": None})
    for quantity, truth in {"ssb": SSB, "f": FBAR, "catch": CATCH}.items():
        assert_allclose(rows.column("mean", quantity=quantity, strategy="f_msy")[:11], truth[:11], rtol=1e-4)


def test_the_first_draw_is_the_fit_to_all_pairs_and_the_rest_spread_about_it(imported):
    draws = imported("taf", curves=["ricker"]).model.draws.values
    fit = fit_curves(read_taf(SMALL / "taf").pairs(), ["ricker"])
    a, sigma = np.array(draws["stock.recruitment.a"]), np.array(draws["errors.recruitment.sigma"])
    assert (a[0], sigma[0]) == pytest.approx((1000 * fit.a[0], fit.sigma[0]), rel=1e-5)
    read, b = read_taf(SMALL / "taf"), np.array(draws["stock.recruitment.b"])
    residuals = np.log(1000 * read.tables.numbers[-1, 0] / (a * SSB[-2] * np.exp(-b * SSB[-2])))
    assert_allclose(draws["errors.recruitment.last_residual"], np.clip(residuals, -3 * sigma, 3 * sigma), atol=1e-4)
    assert len(a) > 900 and np.percentile(a, 10) < a[0] < np.percentile(a, 90)


def test_the_assessments_own_curve_is_used_unless_curves_are_named(imported):
    own = imported("asap").model
    curve = own.stock.recruitment
    assert (curve.model, curve.a, curve.b, own.errors.recruitment.sigma) == ("beverton_holt", 6e7, 1e4, 0.4)
    assert own.draws is None
    assert imported("asap", curves=["hockey_stick"]).model.stock.recruitment.model == "hockey_stick"


def test_sams_draws_keep_the_spread_that_r_computed(imported):
    result = imported("sam")
    assert abs(result.gaps["sd of log SSB in 2012"]) < 10
    assert result.model.errors.survival.sigma == pytest.approx(0.1)
    assert (result.model.resample.biology, result.model.resample.selectivity) == ((2002, 2011), (2002, 2011))
    survey = result.model.data.indices["Eggs"]
    assert (survey.of, survey.q, survey.error.sigma) == ("ssb", pytest.approx(1), 0)


def test_each_iteration_keeps_its_numbers_with_a_curve_fitted_to_its_own_pairs(imported):
    draws = imported("flr", SMALL / "stocks.RData", object="om", curves=["hockey_stick"]).model.draws.values
    scale = np.array(draws["stock.initial.numbers"])[:, 0] / draws["stock.initial.numbers"][0][0]
    plateau = np.array(draws["stock.recruitment.a"]) / draws["stock.recruitment.a"][0]
    for times in (0.5, 1, 3):
        assert np.isclose(scale, times).mean() == pytest.approx(1 / 3, abs=0.01)
        assert np.median(plateau[np.isclose(scale, times)]) == pytest.approx(times, rel=0.1)


def test_a_known_catch_replaces_the_last_years_f_in_every_draw(imported):
    rows = imported("sam").run("sample", catch_since={2012: 9000})
    assert_allclose(rows.column("catch", year=2012), 9000)


def test_shares_of_the_catch_are_those_of_the_recent_years(imported):
    result = imported("asap", allocation="catch", recent_years=1, from_year=2011)
    past, fleets = result.model.history[-1].catch, result.model.fleets
    assert fleets["fleet1"].share == pytest.approx(past["fleet1"] / CATCH[-1], rel=1e-4)


def test_several_paths_are_a_weighted_grid_whose_report_shows_the_fit(mse, tmp_path):
    paths = [shutil.copytree(SMALL / "taf", tmp_path / name) for name in ("low", "high")]
    weights = (paths[1] / "wstock.csv").read_text().splitlines()
    (paths[1] / "wstock.csv").write_text("\n".join([*weights[:-1], "2012,1,2,3,4"]))
    result = mse("import", "taf", *paths, "--weights", "3,1", "--fbar-ages", "2-3", "--out", tmp_path / "grid.yaml")
    assert "high differs from its assessment in SSB in 2012 by +68.7%" in " ".join(result.stderr.split())
    models = load(tmp_path / "grid.yaml").operating_models
    assert [(model.name, model.weight) for model in models] == [("low", 3), ("high", 1)]
    assert mse("run", tmp_path / "grid.yaml", "--replicates", 4, "--out", tmp_path / "out").exit_code == 0
    assert "The stock-recruit fit" in (tmp_path / "out" / "report.html").read_text()


def test_the_fit_is_tabled_with_pairs_at_the_stated_lag(imported):
    result = imported("flr", recruitment_lag=2, curves=["hockey_stick"])
    pairs, recruits = result.run("stock_recruit_pairs"), flr.read_flr(SMALL / "stock.rds").tables.numbers[:, 0]
    assert_allclose([pairs.column("ssb"), pairs.column("recruits")], [SSB[:-2], 1000 * recruits[2:]], rtol=1e-5)
    top = result.run("stock_recruit_fit").records(curve="all")[-1]
    expected = np.percentile(result.model.draws.values["stock.recruitment.a"], [5, 50, 95])
    assert_allclose([top["p05"], top["median"], top["p95"]], expected)


@pytest.mark.parametrize(
    "text", ["Blim,MSY Btrigger,Fmsy\n2e4,3e4,0.3", "value,point\n2e4,Blim\n3e4,Btrigger\n0.3,Fmsy"]
)
def test_a_table_of_reference_points_is_carried(imported, tmp_path, text):
    folder = shutil.copytree(SMALL / "taf", tmp_path / "taf")
    (folder / "refpts.csv").write_text(text)
    assert imported("taf", folder).model.reference_points == {"ssb_lim": 2e4, "ssb_trigger": 3e4, "f_msy": 0.3}
    (folder / "refpts.csv").write_text("point,tonnes\nBlim,2e4")
    with pytest.raises(InputError, match="no reference point that can be read"):
        imported("taf", folder)


def test_an_flstocks_reference_points_follow_its_units(imported, monkeypatch):
    stock = read_r(SMALL / "stock.rds")
    stock.value.attributes["refpts"] = RValue(
        "numbers", np.array([20, 0.3]), {"names": RValue("text", ["Blim", "Fmsy"])}
    )
    monkeypatch.setattr(flr, "read_r", lambda path: stock)
    result = imported("flr", numbers_unit="millions", weight_unit="kg", draws=False)
    assert result.model.reference_points == {"ssb_lim": 2e4, "f_msy": 0.3}


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("flr", {"fold": True}, "--fold.*no such option"),
        ("sam", {"maturity": 1.0}, "--maturity.*no such option"),
        ("taf", {"object": "cod"}, "--object.*no such option"),
        ("flr", {"curves": ["riker"]}, 'Did you mean "ricker"'),
        ("flr", {"from_year": 1990}, "covers 2001 to 2012"),
        ("flr", {"recruitment_lag": 0}, "must be from 1"),
        ("flr", {"recruitment_lag": 9}, "at least 5 years"),
        ("flr", {"recent_years": 0}, "must be from 1 to 50"),
        ("asap", {"recruitment_lag": 2}, "name them with --curves"),
    ],
)
def test_options_that_cannot_hold_are_refused(imported, tmp_path, format, options, message):
    with pytest.raises(InputError, match=message):
        imported(format, **options)
    assert not list(tmp_path.iterdir())


def assert_close(rows, format):
    gaps = {quantity: gap for quantity, gap in rows if not quantity.startswith("Catch")}
    assert {"SSB", "F", *["sd"] * (format == "sam")} <= {quantity.split()[0] for quantity in gaps}
    assert {name: gap for name, gap in gaps.items() if not abs(gap) <= (10 if name.startswith("sd") else 0.2)} == {}


@pytest.mark.parametrize("name", REAL)
def test_real_files_match_their_assessments_and_work_at_once(test_data, mse, tmp_path, monkeypatch, name):
    format, *options = REAL[name].split()
    result = mse("import", format, test_data(f"data/assessments/{name}"), *options, "--out", tmp_path / "stock.yaml")
    lines = [line for line in result.stdout.splitlines() if line.endswith("%") and "  " in line]
    assert_close([(line.split("  ")[0], float(line.split()[-1][:-1])) for line in lines], format)
    works_at_once(mse, tmp_path, monkeypatch)


@pytest.mark.parametrize(
    "name", ["codCS", "codEB", "codIS", "codNS", "codWB", "saiFO", "solKA", "saiNS", "saiIC", "codWS"]
)
def test_ten_ices_stocks_match_their_assessments(test_data, imported, name):
    units = {"numbers_unit": "millions", "weight_unit": "kg"} if name in ("saiIC", "codWS") else {}
    result = imported("flr", test_data(f"data/assessments/{TEN_STOCKS}"), object=name, **units)
    assert_close(result.gaps.items(), "flr")


def test_a_replay_that_process_error_spoils_is_warned_of(test_data, imported):
    result = imported("sam", test_data("data/assessments/sam/cod-2015/fit.expected.Rdata"), from_year=2000, draws=False)
    assert result.gaps["SSB in 2000"] == pytest.approx(0, abs=0.01)
    assert any(
        "SSB in 2015 by" in warning and "cannot reproduce its past years" in warning for warning in result.warnings
    )


@pytest.mark.parametrize("stock", ["ple.27.420", "her.27.3a47d"])
def test_from_the_flstock_the_points_agree_with_eqsim(test_data, imported, tmp_path, stock):
    folder, data = test_data(f"{ORACLES}/{stock}"), test_data("data/assessments").parents[1]
    file, lag = import_arguments(data, stock)
    imported("flr", file, recruitment_lag=lag)
    (tmp_path / "points.yaml").write_text(dump_yaml(points_overlay(data, stock)))
    found = {row[1]: row[2] for row in run(load(tmp_path / "points.yaml")).tables["reference_points"].rows}
    # The SSB at Fmsy magnifies the gap in Fmsy. The manual gives its figure.
    expected = {name: value for name, value in eqsim_points(folder).items() if name != "ssb_msy"}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.05)
