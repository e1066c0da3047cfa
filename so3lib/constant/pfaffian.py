"""The Pfaffian system ∂ᵢG = PᵢG for G = (c, ∂₁c, ∂₂c, ∂₃c), and the Hessian that it implies."""

from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ..errors import format_point
from ..geometry import VERTICES, WALLS
from ..validation import Array, as_points

# Closer to a wall than this, its limiting formula is more accurate than the quotient.
_NEAR_WALL = 1e-4


def _as_point(values: ArrayLike, name: str) -> Array:
    point = as_points(values, name)
    if point.ndim != 1:
        raise ValueError(f"{name} must be one point, of shape (3,), not {point.shape}")
    return point


def pfaffian_matrices(phi: ArrayLike) -> Array:
    """The paper's P₁, P₂, P₃ at one point off the walls, as an array of shape (3, 4, 4).

    Examples
    --------
    >>> from so3lib.constant.pfaffian import pfaffian_matrices
    >>> pfaffian_matrices([3, 2, 1])[0, 1]
    array([ 1.   , -0.975,  0.4  ,  0.125])
    """
    point = _as_point(phi, "phi")
    if not (WALLS @ point).all():
        raise ValueError(
            f"φ = {format_point(point)} is on a wall φᵢ = ±φⱼ, where the Pfaffian system has a pole"
        )
    # Row j of Pᵢ gives ∂ᵢ∂ⱼc, and row 0 gives ∂ᵢc (chapter 5, thm-pfaffian).
    matrices = np.zeros((3, 4, 4))
    for i, j, k in permutations((1, 2, 3)):
        matrix, phi_i, phi_j = matrices[i - 1], point[i - 1], point[j - 1]
        denominator = (phi_i - phi_j) * (phi_i + phi_j)
        alpha, beta = phi_i / denominator, phi_j / denominator
        matrix[0, i] = 1
        # ∂ᵢ²c = c + the sum over j of (β ∂ⱼc − α ∂ᵢc) (chapter 5, eq-muirhead)
        matrix[i, 0] = 1
        matrix[i, i] -= alpha
        matrix[i, j] += beta
        # ∂ᵢ∂ⱼc = β ∂ᵢc − α ∂ⱼc + ∂ₖc (chapter 5, thm-ell)
        matrix[j, i], matrix[j, j], matrix[j, k] = beta, -alpha, 1
    return matrices


def ray_matrix(direction: ArrayLike, t: float) -> Array:
    """The matrix A − (2/t) diag(0, 1, 1, 1) of dG/dt along φ = t · direction.

    Examples
    --------
    >>> from so3lib.constant.pfaffian import ray_matrix
    >>> ray_matrix([3, 2, 1], 4)[1]
    array([ 3. , -0.5,  1. ,  2. ])
    """
    a, b, c = _as_point(direction, "direction")
    if t == 0 or not np.isfinite(t):
        raise ValueError(f"t must be finite and not 0, where the ray ODE has a pole; it is {t}")
    pole = -2 / t  # (chapter 5, cor-ray)
    return np.array([[0, a, b, c], [a, pole, c, b], [b, c, pole, a], [c, b, a, pole]])


def hessian_from_means(phi: Array, means: Array) -> Array:
    """The Hessian of log c from the four means mₐ = E[qₐ²] alone, on the walls too.

    It follows from the products E[qₐ²q_b²], which for λₐ ≠ λ_b are (mₐ − m_b) / 2(λₐ − λ_b)
    (chapter 7, eq-pair-identity). Each row of products adds up to mₐ, since Σ q_b² = 1.
    """
    differences = (VERTICES[:, None] - VERTICES) @ phi  # λₐ − λ_b
    apart = np.abs(differences) > _NEAR_WALL
    products = np.divide(means[:, None] - means, 2 * differences, out=np.zeros((4, 4)), where=apart)
    # Where λₐ = λ_b, symmetry gives E[qₐ⁴] = 3 E[qₐ²q_b²]. So of what a row still lacks, one share
    # goes to each tied entry and three go to the diagonal.
    tied = ~apart & ~np.eye(4, dtype=bool)
    shares = (means - products.sum(axis=1)) / (3 + tied.sum(axis=1))
    products += tied * (shares[:, None] + shares) / 2
    products += np.diag(means - products.sum(axis=1))
    # diag X = Σ qₐ²Sₐ. Measuring it from the dominant vertex leaves its covariance the same, and
    # avoids cancellation at high concentration.
    offsets = VERTICES - VERTICES[np.argmax(means)]
    return offsets.T @ (products - np.outer(means, means)) @ offsets
