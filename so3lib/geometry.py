"""The sign-preserving SVD, the tetrahedron of means, and the 24 chambers."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .validation import Array, as_finite, as_points

# S: the diagonals of the four diagonal rotations. λ = Sφ, and m = (1 + Sg)/4.
VERTICES: Array = np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
# One row for each pair a < b, so that PAIRS @ λ lists the differences λₐ − λ_b.
PAIRS: Array = np.array([np.eye(4)[a] - np.eye(4)[b] for a in range(4) for b in range(a + 1, 4)])
# The same differences straight from φ, as 2(φᵢ ± φⱼ): exactly zero on a wall.
WALLS: Array = PAIRS @ VERTICES
for _table in (VERTICES, PAIRS, WALLS):
    _table.setflags(write=False)


class SignedSVD(NamedTuple):
    """The factors of theta = Q diag(phi) R."""

    Q: Array
    phi: Array
    R: Array


def signed_svd(theta: ArrayLike, *, sign_on: Literal["last", "first"] = "last") -> SignedSVD:
    """Write square matrices as Q diag(phi) R, where Q and R are rotations.

    Parameters
    ----------
    theta : array_like, shape (..., p, p)
    sign_on : {"last", "first"}
        Which singular value carries the sign of the determinant: the smallest or the largest.

    Returns
    -------
    Q, phi, R
        Shapes (..., p, p), (..., p) and (..., p, p). ``abs(phi)`` decreases.

    Examples
    --------
    >>> Q, phi, R = signed_svd(np.diag([1.0, -3.0, 2.0]))
    >>> phi
    array([ 3.,  2., -1.])
    """
    if sign_on not in ("last", "first"):
        raise ValueError(f"sign_on must be 'last' or 'first', not {sign_on!r}")
    matrices = as_finite(theta, "theta")
    if matrices.ndim < 2 or not 0 < matrices.shape[-1] == matrices.shape[-2]:
        raise ValueError(f"theta must be square, of shape (..., p, p), not {matrices.shape}")
    left, values, right = np.linalg.svd(matrices)
    # The factors' determinants are ±1 even where that of theta is zero or underflows.
    left_sign, right_sign = np.sign(np.linalg.det(left)), np.sign(np.linalg.det(right))
    index = -1 if sign_on == "last" else 0
    left[..., index] *= left_sign[..., None]
    right[..., index, :] *= right_sign[..., None]
    values[..., index] *= left_sign * right_sign
    return SignedSVD(left, values + 0.0, right)  # adding 0.0 turns −0.0 into 0.0


def frame_svd(matrix: Array) -> SignedSVD:
    """The signed SVD of one checked 3×3 or 3×2 matrix, with three values in both cases.

    For 3×2 the last value is 0, and R has shape (3, 2) with a last row of zeros.
    """
    left, values, right = np.linalg.svd(matrix)
    if matrix.shape[1] == 2:
        values, right = np.append(values, 0.0), np.vstack([right, [0.0, 0.0]])
    elif _is_reflection(right):
        right[2] *= -1
        values[2] = 0.0 - values[2]
    if _is_reflection(left):
        left[:, 2] *= -1
        values[2] = 0.0 - values[2]
    return SignedSVD(left, values, right)


def _is_reflection(matrix: Array) -> bool:
    # Written out, because np.linalg.det would take a tenth of the time of a whole fit.
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    return bool(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0)


def completed(frames: Array) -> Array:
    """Rotations as they are, and two-frames with x₁ × x₂ as a third column."""
    if frames.shape[-1] == 3:
        return frames
    return np.concatenate([frames, np.cross(frames[..., 0], frames[..., 1])[..., None]], axis=-1)


def padded(phi: Array) -> Array:
    """Three values of φ as they are, and two with φ₃ = 0, which is the submodel V₂(R³)."""
    return phi if phi.shape[-1] == 3 else np.insert(phi, 2, 0.0, axis=-1)


def barycentric(g: Array) -> Array:
    """m = (1 + Sg)/4: the weights of the vertices in g, which are the means of the four qₐ²."""
    return (1 + VERTICES @ g) / 4


def chamber(phi: ArrayLike) -> int | NDArray[np.int_]:
    """Number the chamber of each point from 0 to 23, or give −1 on a wall φᵢ = ±φⱼ.

    The number is the lexicographic rank of the permutation that sorts λ = Sφ in decreasing
    order. Chamber 0 is φ₁ > φ₂ > abs(φ₃), where `signed_svd` puts its values.

    Examples
    --------
    >>> chamber([[3, 2, -1], [2, 3, 1], [2, 2, 1]])
    array([ 0,  2, -1])
    """
    points = as_points(phi)
    order = vertex_order(points)
    later_and_smaller = np.triu(order[..., :, None] > order[..., None, :]).sum(axis=-1)
    on_wall = (np.abs(points) == np.roll(np.abs(points), 1, axis=-1)).any(axis=-1)
    number = np.where(on_wall, -1, later_and_smaller @ [6, 2, 1, 0])
    return int(number) if number.ndim == 0 else number


def vertex_order(phi: Array) -> NDArray[np.intp]:
    """The indices that sort λ = Sφ in decreasing order, right even one rounding from a wall."""
    wins = np.sign(phi @ (WALLS.T / 2)) @ PAIRS
    return np.argsort(-wins, axis=-1, kind="stable")


def chamber_symmetry(order: ArrayLike) -> Array:
    """The signed permutation of φ that takes the chamber with this vertex order to chamber 0."""
    return VERTICES.T @ VERTICES[np.asarray(order)] / 4
