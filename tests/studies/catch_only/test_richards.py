import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from mse_cli.studies.catch_only.richards import Richards


def test_shape_and_rate_of_yellowfin_as_published():
    stock = Richards(0.4, 2.94, np.ones(1))
    assert (stock.m, stock.r) == pytest.approx((0.746193, -1.576), abs=1e-6)


@given(st.floats(0.05, 2), st.floats(2, 4))
def test_reference_points_are_at_the_top_of_the_production_curve(k, b):
    stock = Richards(k, b, np.array(500.0))
    top = minimize_scalar(lambda x: -stock.production(x), bounds=(1e-6, stock.carrying_capacity))
    assert (top.x, -top.fun, -top.fun / top.x) == pytest.approx((stock.biomass_msy, 500, stock.f_msy), rel=1e-5)


def test_an_exhausted_stock_stays_so_and_an_unfished_one_stays_at_capacity():
    stock = Richards(0.5, 3, np.array([1.0, 1000.0]))
    small, large = np.array(list(stock.biomass(np.array([0, 100.0, 0, 0])))).T
    assert np.isnan(small).tolist() == [False, False, True, True]
    assert large[:3] == pytest.approx(stock.carrying_capacity[1] - np.array([0, 0, 100]))
