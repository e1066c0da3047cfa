import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from so3lib import MatrixFisher, normalizer
from so3lib._book.live.distribution import column_density


def sphere_rule(size=48):
    """Gauss's rule in the height, times equal steps round the axis."""
    heights, weights = np.polynomial.legendre.leggauss(size)
    z, turn = np.meshgrid(heights, np.arange(2 * size) * np.pi / size)
    points = [np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z]
    return np.reshape(points, (3, -1)), np.tile(weights, 2 * size) * np.pi / size


POINTS, WEIGHTS = sphere_rule()


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.floats(-20, 20), min_size=3, max_size=3), st.integers(0, 2))
def test_a_column_density_has_mass_one_and_the_mean_of_the_normalizer(phi, i):
    masses = column_density(np.array(phi), i, POINTS.T) * WEIGHTS / (4 * np.pi)
    assert masses.sum() == pytest.approx(1, abs=1e-10)
    np.testing.assert_allclose(POINTS @ masses, np.diag(normalizer(phi).grad)[i], atol=1e-10)


def test_a_column_density_is_as_lopsided_as_the_samples():
    phi = np.array([7.0, 4.0, -3.0])
    samples = MatrixFisher(np.diag(phi)).rvs(40_000, random_state=0)
    for i in range(3):
        masses = column_density(phi, i, POINTS.T) * WEIGHTS / (4 * np.pi)
        np.testing.assert_allclose(POINTS**2 @ masses, (samples[..., i] ** 2).mean(0), atol=0.01)
