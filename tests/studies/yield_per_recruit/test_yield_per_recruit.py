import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from mse_cli.studies.yield_per_recruit.equations import percent_change, relative_yield

fractions = st.floats(0.02, 0.98)


def test_the_albacore_value():
    assert relative_yield(0.68, 0.27, 2.0) == pytest.approx(0.0218713, abs=5e-8)


@given(fractions, fractions, st.floats(0.3, 6))
def test_equals_the_integral_of_catch_over_age(e, c, m_over_k):
    k = 0.3
    m = m_over_k * k
    f = m * e / (1 - e)
    first_capture = -np.log(1 - c) / k

    def catch(age):
        survivors = np.exp(-m * age - f * (age - first_capture))
        return f * survivors * (1 - np.exp(-k * age)) ** 3

    integral, _ = quad(catch, first_capture, first_capture + 60 / (f + m), epsabs=0, epsrel=1e-11)
    assert relative_yield(e, c, m_over_k) == pytest.approx(integral, rel=1e-8, abs=0)


@given(fractions, fractions, st.floats(0.3, 6))
def test_equals_the_sum_as_the_paper_prints_it(e, c, m_over_k):
    terms = [u * (1 - c) ** n / (1 + n * (1 - e) / m_over_k) for n, u in enumerate([1, -3, 3, -1])]
    printed = e * (1 - c) ** m_over_k * sum(terms)
    assert relative_yield(e, c, m_over_k) == pytest.approx(printed, rel=1e-8, abs=0)


@pytest.mark.parametrize(("delta_e", "delta_c"), [(0.3, 0), (-0.7, 0), (0, 0.8), (0, -0.25)])
def test_a_change_onto_or_past_a_bound_is_infeasible(delta_e, delta_c):
    assert np.isnan(percent_change(np.array(0.7), np.array(0.2), np.array(2.0), delta_e, delta_c))
