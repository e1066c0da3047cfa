from fractions import Fraction
from itertools import permutations, product
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from so3lib import AccuracyError, normalizer
from so3lib.constant.series import _moment_table, log_tail, moment, truncated


def test_moments_against_an_exact_quadrature():
    heights, weights = np.polynomial.legendre.leggauss(8)
    turns = np.linspace(0, 2 * np.pi, 14, endpoint=False)
    angles = list(product(np.arccos(heights), turns, turns))
    matrices = Rotation.from_euler("zxz", np.array(angles)[:, [1, 0, 2]]).as_matrix()
    diagonals = matrices.diagonal(axis1=1, axis2=2)
    for powers in product(range(5), repeat=3):
        mean = np.average(np.prod(diagonals**powers, axis=1), weights=np.repeat(weights, 14**2))
        assert float(moment(*powers)) == pytest.approx(mean, abs=1e-14)


@given(st.tuples(*[st.integers(0, 19)] * 3), st.integers(0, 1))
def test_moments_are_symmetric_and_match_the_table(halves, parity):
    powers = tuple(2 * half + parity for half in halves)
    assert len({moment(*order) for order in permutations(powers)}) == 1
    assert _moment_table(40)[powers] == pytest.approx(float(moment(*powers)), rel=1e-14)


def test_numpy_integers_do_not_overflow():
    assert moment(*np.array([34, 34, 34])) == moment(34, 34, 34)


@pytest.mark.parametrize(("by", "size"), [("index", max), ("total", sum)])
def test_truncation_keeps_the_right_terms(by, size):
    phi = (3, -2, 1)
    terms = {
        powers: moment(*powers)
        * np.prod([Fraction(x**k, factorial(k)) for x, k in zip(phi, powers)])
        for powers in product(range(6), repeat=3)
        if size(powers) <= 5
    }
    c = sum(terms.values())
    value = truncated(phi, 5, by=by)
    assert value.log_c == pytest.approx(np.log(float(c)), abs=1e-14)
    slope = sum(term * powers[0] for powers, term in terms.items()) / phi[0]
    assert value.grad[0] == pytest.approx(float(slope / c), abs=1e-14)


@pytest.mark.parametrize("phi", [(0.5, 0, 0), (1, 0.7, 0.4), (0, 3, -1)])
def test_the_tail_bounds_what_truncation_drops_from_the_second_derivatives(phi):
    def second_derivatives(value):
        return np.exp(value.log_c) * (value.hess + np.outer(value.grad, value.grad))

    exact, cut = normalizer(phi, hessian=True), truncated(phi, 7, hessian=True)
    dropped = np.abs(second_derivatives(exact) - second_derivatives(cut)).max()
    assert np.log(dropped) < log_tail(np.array(phi), 7)


@pytest.mark.parametrize("phi", [[20, 20, -20], [500, 0, 0], [1e25, 1, 1]])
def test_the_series_refuses_what_it_cannot_do(phi):
    with pytest.raises(AccuracyError, match="contour"):
        normalizer(phi, method="series")


@pytest.mark.parametrize("degree", [-1, 2.5, 1000])
def test_bad_degrees(degree):
    with pytest.raises(ValueError, match="degree must be"):
        truncated([1, 1, 1], degree)
