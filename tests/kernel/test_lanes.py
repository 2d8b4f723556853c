"""The inline exp, and the vector instructions that it makes possible."""

import platform

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose

from mse_cli.kernel.compiler import OPTIONS
from mse_cli.kernel.lanes import LANES
from mse_cli.kernel.tiles import LARGEST_Z, load, store, survival_and_death
from tools.bench.kernel import vector_instructions


@numba.njit(**OPTIONS)
def inline(z):
    source, results = z.reshape(1, -1), np.empty((2, len(z)))
    for tile in range(-(-len(z) // LANES)):
        survival, death = survival_and_death(load(source, 0, tile))
        store(results, 0, tile, survival)
        store(results, 1, tile, death)
    return results


def test_exp_is_right_to_1e_13_over_the_whole_range():
    seams = np.log(2) * np.arange(0.5, LARGEST_Z / np.log(2), 0.5)  # where the power of two changes
    spread = [np.linspace(0, LARGEST_Z, 200_001), np.geomspace(1e-300, LARGEST_Z, 200_001)]
    z = np.concatenate([*spread, seams, np.nextafter(seams, 0), np.nextafter(seams, np.inf)])
    survival, death = inline(z)
    assert_allclose(survival, np.exp(-z), rtol=1e-13)
    assert_allclose(death, -np.expm1(-z), rtol=1e-13)


def test_beyond_the_range_all_die():
    survival, death = inline(np.array([LARGEST_Z + 1, 1e4, 1e300, np.inf]))
    assert ((survival >= 0) & (survival < 1e-300)).all() and (death == 1).all()


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64", "arm64", "aarch64"), reason="reads assembly")
def test_the_year_step_is_vectorised_and_never_calls_exp():
    packed, calls = vector_instructions()
    assert packed > 50 and calls == 0  # the polynomial alone has 15 multiplications
