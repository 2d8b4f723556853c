"""One made-up stock in every format. R wrote the files and their results, from small/make.R."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mse_cli.files.problems import InputError
from mse_cli.files.r_data.reader import read_r
from mse_cli.importers.at_age import asap, flr, sam
from mse_cli.importers.at_age.taf import Supplied, read_taf
from mse_cli.importers.at_age.units import Units

SMALL = Path(__file__).parent / "small"
_, SSB, FBAR, CATCH = np.loadtxt(SMALL / "truth.csv", delimiter=",", skiprows=1).T
READERS = {"stock.rds": flr.read_flr, "fit.rds": sam.read_sam, "asap.rdat": asap.read_asap, "taf": read_taf}
MASSES = ["stock.wt", "catch.wt", "landings.wt", "discards.wt"]


@pytest.fixture
def changed(monkeypatch):
    """Read a file with some parts changed: by a factor, to other units, or by a function of the part."""

    def run(name, changes, **options):
        whole = read_r(SMALL / name)
        for route, change in changes.items():
            part = whole
            for key in route.rstrip("@").split("$"):
                part = part[key]
            if isinstance(change, str):
                part.value.attributes["units"].data = [change]
            elif callable(change):
                change(part)
            else:
                part.value.data = part.value.data * change
        for module in (flr, sam, asap):
            monkeypatch.setattr(module, "read_r", lambda path: whole)
        return READERS[name](SMALL / name, **options)

    return run


def setting(where, value=np.nan):
    return lambda part: part.array(2, 6).__setitem__(where, value)


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(SMALL / "taf", tmp_path / "taf"))


@pytest.mark.parametrize("name", READERS)
def test_every_format_gives_the_same_stock(name):
    read = READERS[name](SMALL / name)
    assert (read.years, read.ages, read.fbar_ages, read.plus_group) == (range(2001, 2013), range(1, 5), (2, 3), True)
    assert read.last_catch_year == (2011 if name in ("fit.rds", "taf") else 2012)
    assert_allclose(read.tables.ssb()[:-1], SSB[:-1], rtol=1e-5)
    assert_allclose(read.tables.total_f[:-1, 1:3].mean(axis=1), FBAR[:-1], rtol=1e-5)
    assert_allclose([read.tables.catch()[:-1], read.stated.catch[:-1]], [CATCH[:-1]] * 2, rtol=1e-5)
    assert_allclose(read.tables.landed_share[0, -1], [0.3, 0.8, 1, 1], rtol=1e-5)
    assert_allclose(read.tables.survival_residuals(plus_group=True), 0, atol=1e-4)
    if name == "taf":  # its last SSB depends on an F that the folder lacks
        assert read.warnings == ["SSB from the tables differs from the stated SSB by up to -3.3%, in 2012."]
    else:
        assert read.tables.ssb()[-1] == pytest.approx(SSB[-1], rel=1e-5)
        assert read.warnings == []
    pairs = read.pairs()
    assert (pairs.years[0], pairs.ssb[0], pairs.recruits[0]) == pytest.approx(
        (2001, SSB[0], read.tables.numbers[1, 0]), rel=1e-5
    )


def test_iterations_are_draws_and_only_what_varies_has_their_axis():
    read = flr.read_flr(SMALL / "stocks.RData", object_name="om")
    assert list(read.varying()) == ["numbers"]
    assert_allclose(read.draws.ssb(), np.outer([0.5, 1, 3], SSB))
    assert_allclose(read.tables.ssb(), SSB)
    assert flr.read_flr(SMALL / "stocks.RData", object_name="om", draws=False).draws is None


def test_the_wrong_object_is_refused_by_name():
    with pytest.raises(InputError, match=r"--object: om@stock, stocks\$annual, stocks\$seasonal"):
        flr.read_flr(SMALL / "stocks.RData")
    with pytest.raises(InputError, match=r"stocks\$seasonal@stock.n has 4 seasons"):
        flr.read_flr(SMALL / "stocks.RData", object_name="seasonal")
    with pytest.raises(InputError, match=r"no FLStock\. It holds: an object of class sam"):
        flr.read_flr(SMALL / "fit.rds")


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("stock.rds", {"harvest": "hr"}, 'harvest has the unit "hr"'),
        ("stock.rds", {"stock.n": np.nan}, "stock.n lacks values. Give the results of an assessment"),
        ("stock.rds", {"m": setting((1, 4))}, "m has no value for age 2 in 2005"),
        ("stock.rds", {"mat": 100}, "mat has 10 for age 1 in 2001. Give a number from 0 to 1"),
        ("stock.rds", {"range": 2}, "range needs a minfbar and a maxfbar among the ages 1 to 4"),
        ("stock.rds", {"stock.n": "millions"}, "labels do not fit its sums. Choose: --numbers-unit thousands"),
        ("stock.rds", {"catch": 30}, "No usual units fit"),
        ("fit.rds", {"pl$logN": 0.5, "sdrep$estY": 1}, "covY is not the covariance .* --no-draws"),
        ("fit.rds", {"sdrep$covY": np.nan}, "covY has missing values"),
        ("fit.rds", {"sdrep$covY": setting((0, 0), -1)}, "covY has a negative variance"),
        ("asap.rdat", {"options$isfecund": lambda part: part.numbers().fill(1)}, "SSB is in eggs"),
        ("asap.rdat", {"parms$nfleets": 2}, 'no part "FAA.directed.fleet3"'),
    ],
)
def test_what_cannot_be_carried_is_refused(changed, name, changes, message):
    with pytest.raises(InputError, match=message):
        changed(name, changes)


@pytest.mark.parametrize(
    "changes",
    [
        dict.fromkeys(MASSES, 1000),  # grams, labelled kg
        {"catch.wt": 1000},
        {"stock.n": 1e-3, "stock.n@": "10^6"},
        {"stock.n": 10, "stock.n@": "100"},
        {"catch": 1000, "catch@": "kg"},
        {"stock.n": "NA", "stock.wt": "NA", "catch": "NA"},
    ],
)
def test_other_units_give_the_same_stock(changed, changes):
    read = changed("stock.rds", changes)
    assert_allclose([read.tables.ssb(), read.tables.catch(), read.stated.catch], [SSB, CATCH, CATCH])


def test_a_stock_in_unlabelled_millions_needs_the_options(changed):
    changes = {"stock.n": 1e-3, "catch": 1e-3, "stock.n@": "NA", "catch@": "NA"}
    with pytest.raises(InputError, match="--numbers-unit millions --weight-unit kg"):
        changed("stock.rds", changes)
    read = changed("stock.rds", changes, units=Units("millions", "kg"))
    assert_allclose([read.tables.ssb(), read.stated.catch], [SSB, CATCH])
    with pytest.raises(InputError, match=r'--numbers-unit .*Did you mean "millions"'):
        changed("stock.rds", changes, units=Units("milions"))


def test_empty_years_are_left_out_and_a_missing_plus_group_is_inferred(changed):
    unmarked = {"range": lambda part: part.numbers().__setitem__(2, np.nan)}
    read = changed("stock.rds", {"mat": setting(np.s_[:, :2]), "stock.n": setting(np.s_[:, -1]), **unmarked})
    assert (read.years, read.plus_group) == (range(2003, 2012), True)
    assert_allclose(read.tables.ssb(), SSB[2:-1])
    assert "The years before 2003 are left out, for lack of values in mat." in read.notes


def test_sam_draws_have_the_fits_uncertainty():
    read = sam.read_sam(SMALL / "fit.rds")
    log_ssb = np.log(read.draws.ssb())
    assert log_ssb[:, -1].std() == pytest.approx(read.stated.log_ssb_sd[-1], rel=0.1)
    assert_allclose(log_ssb[:, -2], np.log(SSB[-2]))
    assert list(read.varying()) == ["numbers", "maturity", "f"]
    assert np.corrcoef(np.log([read.draws.numbers[:, -1, 0], read.draws.f[:, 1, -1, 1]]))[0, 1] == pytest.approx(
        -0.5, abs=0.08
    )
    few, other = (sam.read_sam(SMALL / "fit.rds", draws=5, seed=seed).draws.ssb()[:, -1] for seed in (1, 2))
    assert_allclose(np.log(few), log_ssb[:5, -1])
    assert (few != other).all()
    assert sam.read_sam(SMALL / "fit.rds", draws=0).draws is None


def test_sam_fleets_indices_and_curve():
    read = sam.read_sam(SMALL / "fit.rds", draws=0)
    survey, eggs = read.indices
    assert read.fleets == ["Trawl", "Nets"]
    assert (survey.name, survey.measures, survey.timing, eggs.measures) == ("Survey", "numbers_at_age", 0.5, "ssb")
    assert_allclose(survey.values[:, :2], read.tables.numbers[:, :2])
    assert_allclose([survey.selectivity, survey.sigma[0]], [[0.5, 1, 1, 1], [0.3, 0.3, np.nan, np.nan]])
    assert_allclose(eggs.values, SSB)
    assert any('"Tags" is left out' in note for note in read.notes)
    assert_allclose(
        [read.curve.a, read.curve.b, read.curve.sigma, *read.survival_sigma], [2e5, 1e5, 0.6, 0.1, 0.1, 0.1]
    )


@pytest.mark.parametrize("code", [0.5, 1])
def test_a_curve_follows_the_units(changed, code):
    def recruits(units, ssb):
        curve = changed("fit.rds", {"conf$stockRecruitmentModelCode": code}, units=units, draws=0).curve
        return curve.a * ssb * (np.exp(-curve.b * ssb) if curve.model == "ricker" else 1 / (curve.b + ssb))

    expected = 2 * 5e4 * (np.exp(-0.5) if code == 0.5 else 1 / 1.5)
    assert recruits(Units("ones", "g"), 5e4 / 1e6) == pytest.approx(expected / 1e3)


def test_a_gap_to_the_stated_results_is_a_warning(changed):
    assert (
        changed("asap.rdat", {"SSB": 1.01})
        .warnings[0]
        .startswith("SSB from the tables differs from the stated SSB by up to -1.0%")
    )


def test_asap_fleets_index_curve_and_weighted_f():
    read = asap.read_asap(SMALL / "asap.rdat")
    (index,) = read.indices
    assert read.fleets == ["fleet1", "fleet2"]
    assert_allclose(read.fbar(), read.stated.fbar, rtol=1e-5)
    assert (index.measures, index.timing, index.years, index.values.tolist()) == ("biomass", 0.5, [2003, 2005], [7, 9])
    assert_array_equal(index.selectivity, [0, 0.5, 1, 1])
    assert_allclose([read.curve.a, read.curve.b, read.curve.sigma], [6e4, 1e4, 0.4])


@pytest.mark.parametrize(
    ("files", "message", "supplied"),
    [
        (["natmort"], "--natural-mortality", {"natural_mortality": [0.5, 0.3, 0.2, 0.2]}),
        (["maturity"], "--maturity", {"maturity": [0.1, 0.5, 0.9, 0.99]}),
        (["summary"], "--fbar-ages", {"fbar_ages": (2, 3)}),
        (
            ["propf", "propm"],
            "--f-before-spawning and --m-before-spawning. A share of 0.25 would fit",
            {"f_before_spawning": [0.25], "m_before_spawning": [0.25]},
        ),
    ],
)
def test_an_option_supplies_what_a_folder_lacks(folder, files, message, supplied):
    whole = read_taf(folder)
    for name in files:
        (folder / f"{name}.csv").unlink()
    with pytest.raises(InputError, match=message):
        read_taf(folder)
    read = read_taf(folder, supplied=Supplied(**supplied))
    assert_allclose([read.tables.ssb(), read.fbar()], [whole.tables.ssb(), whole.fbar()])
    assert read.warnings == ([] if "summary" in files else whole.warnings)


def test_a_wrong_natural_mortality_is_noticed(folder):
    read = read_taf(folder, supplied=Supplied(natural_mortality=[0.6, 0.4, 0.3, 0.3]))
    assert "The numbers at age suggest an M 0.10 lower than --natural-mortality." in read.warnings
    with pytest.raises(InputError, match=r"There are 2 values\. Give one, or 4 for the ages 1 to 4"):
        read_taf(folder, supplied=Supplied(natural_mortality=[0.2, 0.2]))


def test_tables_in_subfolders_with_other_headers_and_orders_read_the_same(folder):
    whole = read_taf(folder)
    for file in list(folder.iterdir()):
        header, *rows = file.read_text().splitlines()
        text = "\r\n".join([header.replace("1,2,3,4+", "X1,X2,X3,X4."), *rows[::-1]])
        place = folder / ("output" if file.stem in ("natage", "fatage", "summary") else "data")
        place.mkdir(exist_ok=True)
        (place / file.name.upper()).write_text(text.replace(",", ";").replace(".", ",").replace("X4,", "X4."))
        file.unlink()
    assert_array_equal(read_taf(folder, decimal=",").tables.ssb(), whole.tables.ssb())


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("natage", "\n2004,", "\n2003,", "natage.csv:5  The year is missing, is not a whole number, or is repeated"),
        ("natage", "\n2001,", "\n1999,", "years must rise by one, but 2002 is found where 2000"),
        ("wstock", "\n2004,", "\n1990,", "wstock.csv has no value for age 1 in 2004"),
        ("maturity", "Year,1,", "Year,0-1,", 'column "0-1" is not headed by one age'),
        ("natage", "Year,1,", "Year,,", 'column "" is not headed by one age'),
    ],
)
def test_a_faulty_table_is_refused(folder, file, old, new, message):
    path = folder / f"{file}.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_taf(folder)
