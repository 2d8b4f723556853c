"""Published assessments, against their own results."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mse_cli.files.problems import InputError
from mse_cli.importers.at_age.asap import read_asap
from mse_cli.importers.at_age.flr import read_flr
from mse_cli.importers.at_age.sam import read_sam
from mse_cli.importers.at_age.taf import Supplied, read_taf
from mse_cli.importers.at_age.units import Units

TEN_STOCKS = "data/assessments/flstock/ices-ten-stocks/icesStocks.rda"
SPAWNING_IN_JUNE = Supplied(f_before_spawning=[0.4167], m_before_spawning=[0.4167])
READERS = {
    "sam/cod-2015/fit.expected.Rdata": read_sam,
    "sam/cod.27.47d20/fit.rds": read_sam,
    "sam/her-nsas/fit.expected.Rdata": read_sam,
    "asap/yellowtail-original/NEFSC_YT_ORIGINAL.RDAT.gz": read_asap,
    "asap/yellowtail-simplified/NEFSC_YT_SIMPLIFIED.RDAT": read_asap,
    "taf/cod.27.47d20": read_taf,
    "taf/had.27.5a": partial(read_taf, supplied=Supplied(natural_mortality=[0.2])),
    "wham/yellowtail-snema": partial(read_taf, supplied=SPAWNING_IN_JUNE),
}


@pytest.mark.parametrize("name", READERS)
def test_ssb_and_f_match_the_assessments_own_in_every_year(test_data, name):
    read = READERS[name](test_data(f"data/assessments/{name}"))
    caught = slice(read.years.index(read.last_catch_year) + 1)
    assert_allclose(read.tables.ssb(), read.stated.ssb, rtol=0.002)
    assert_allclose(read.fbar()[caught], read.stated.fbar[caught], rtol=0.002)
    assert read.warnings == []
    if name.startswith("sam"):
        assert np.log(read.draws.ssb()[:, -1]).std() == pytest.approx(read.stated.log_ssb_sd[-1], rel=0.1)


@pytest.mark.parametrize(("stock", "file"), [("ple.27.420", "ple4.RData"), ("her.27.3a47d", "stk.rds")])
def test_an_flstock_gives_the_ssb_f_and_recruits_that_flr_does(test_data, stock, file):
    read = read_flr(test_data(f"data/assessments/flstock/{stock}/{file}"))
    theirs = np.genfromtxt(test_data(f"crosscheck/eqsim/{stock}/sr_pairs.csv"), delimiter=",", skip_header=1)
    pairs = read.pairs(lag=1)
    assert_allclose(np.transpose([pairs.years, pairs.recruits, pairs.ssb, read.fbar()[: len(theirs)]]), theirs[:, :4])


def test_an_flstock_made_from_a_sam_fit_has_its_f_and_numbers(test_data):
    stock = read_flr(test_data("data/assessments/flstock/cod.27.47d20/stk.rds"))
    fit = read_sam(test_data("data/assessments/sam/cod.27.47d20/fit.rds"), draws=0)
    assert_allclose(stock.fbar(), fit.stated.fbar[-len(stock.years) :])
    assert_allclose(stock.tables.numbers, fit.tables.numbers[-len(stock.years) :])


def test_the_iterations_of_a_stock_inside_an_operating_model(test_data):
    read = read_flr(test_data("data/assessments/flstock/anchovy-200-iterations/ane.RData"), object_name="om")
    assert (list(read.varying()), read.draws.ssb().shape, read.years[-1]) == (["numbers", "f"], (200, 22), 2021)
    assert np.median(read.draws.catch(), axis=0)[-1] == pytest.approx(read.stated.catch[-1], rel=0.002)


@pytest.mark.parametrize("name", ["codCS", "codEB", "codIS", "codNS", "codWB", "saiFO", "solKA", "saiNS"])
def test_wrong_and_missing_labels_still_give_thousands_and_kg(test_data, name):
    read = read_flr(test_data(TEN_STOCKS), object_name=name)
    assert any(note.startswith("Numbers are read as thousands and weights as kg") for note in read.notes)
    assert np.median(read.tables.catch() / read.stated.catch) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("name", "last_catch"), [("saiIC", 48_103.2), ("codWS", 1_630.7)])
def test_stocks_in_millions_are_refused_until_the_options_say_so(test_data, name, last_catch):
    with pytest.raises(InputError, match="--numbers-unit millions --weight-unit kg"):
        read_flr(test_data(TEN_STOCKS), object_name=name)
    read = read_flr(test_data(TEN_STOCKS), object_name=name, units=Units("millions", "kg"))
    assert read.stated.catch[-1] == pytest.approx(last_catch, abs=0.1)
