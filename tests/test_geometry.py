from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.spatial.transform import Rotation

from so3lib import chamber, normalizer, signed_svd
from so3lib.geometry import (
    VERTICES,
    chamber_symmetry,
    frame_svd,
    product_coefficient,
    quaternions,
    vertex_order,
)
from tests.strategies import points

# Small whole numbers make singular matrices and repeated singular values common.
entries = st.integers(-2, 2).map(float)
batches = st.integers(1, 5).flatmap(lambda p: arrays(float, (2, 3, p, p), elements=entries))


@given(batches, st.sampled_from(["last", "first"]), st.sampled_from([1e-200, 1, 1e200]))
def test_signed_svd_factors_into_rotations(theta, sign_on, scale):
    left, phi, right = signed_svd(theta * scale, sign_on=sign_on)
    np.testing.assert_allclose(left * (phi / scale)[..., None, :] @ right, theta, atol=1e-12)
    for factor in (left, right):
        assert np.abs(factor @ factor.swapaxes(-1, -2) - np.eye(phi.shape[-1])).max() < 1e-12
        np.testing.assert_allclose(np.linalg.det(factor), 1)
    assert (np.diff(np.abs(phi)) <= 0).all()
    assert ((phi[..., :-1] if sign_on == "last" else phi[..., 1:]) >= 0).all()


@given(st.sampled_from([2, 3]).flatmap(lambda r: arrays(float, (3, r), elements=entries)))
def test_frame_svd_matches_signed_svd_of_the_padded_matrix(matrix):
    left, phi, right = frame_svd(matrix)
    square = np.pad(matrix, [(0, 0), (0, 3 - matrix.shape[1])])
    np.testing.assert_allclose(phi, signed_svd(square).phi, atol=1e-12)
    np.testing.assert_allclose(left * phi @ right, matrix, atol=1e-12)
    assert np.linalg.det(left) > 0


@pytest.mark.parametrize(
    ("theta", "cause"),
    [(np.ones((3, 2)), "square"), ([1, 2], "square"), ([[1, np.nan], [0, 1]], r"theta\[0, 1\]")],
)
def test_signed_svd_names_bad_input(theta, cause):
    with pytest.raises(ValueError, match=cause):
        signed_svd(theta)


def test_quaternions_and_their_rotations_agree_with_scipy():
    turns = Rotation.random(200, random_state=0)
    q = np.roll(turns.as_quat(canonical=True), 1, axis=1).T
    np.testing.assert_allclose(quaternions(turns.as_matrix()), q, atol=1e-14)
    matrices = sum(
        np.multiply.outer(q[a] * q[b], product_coefficient(a, b))
        for a, b in combinations_with_replacement(range(4), 2)
    )
    np.testing.assert_allclose(matrices, turns.as_matrix(), atol=1e-14)


def test_chambers_are_the_orderings_of_lambda():
    for number, order in enumerate(permutations(range(4))):
        eigenvalues = np.empty(4)
        eigenvalues[list(order)] = [6, 1, -3, -4]
        assert chamber(eigenvalues @ VERTICES / 4) == number


def test_walls_are_exact():
    assert chamber([[0, 0, 0], [1, -1, 3], [5, 2, 2], [-4, 1, 4]]).tolist() == [-1] * 4
    assert chamber([1e8, np.nextafter(1e-8, 1), 1e-8]) == 0
    assert chamber([1e8, 1e-8, np.nextafter(1e-8, 1)]) > 0


@given(points(1e8))
def test_symmetry_folds_into_chamber_zero(phi):
    x, y, z = chamber_symmetry(vertex_order(phi)) @ phi
    assert x >= y >= abs(z)


def test_the_mean_lies_in_the_chamber_of_phi():
    phi = np.random.default_rng(0).normal(scale=10, size=(5000, 3))
    np.testing.assert_array_equal(chamber(normalizer(phi).grad), chamber(phi))
