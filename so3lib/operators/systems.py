"""The systems of operators in the paper's Lemmas 3 and 4 and Theorem 1.

Those in Θ come from the constraints on X and the invariance of c (chapter 5, lem-annihilators).
Those in φ are what is left of them on the diagonal (chapter 5, "Down to the diagonal").
"""

from itertools import combinations, combinations_with_replacement, permutations
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy.combinatorics import Permutation

from so3lib.operators.weyl import MAX_SIDE, Operator, variables, whole_number


def frame_shape(p: int, r: int) -> tuple[int, int]:
    """Check that r orthonormal vectors fit in p dimensions."""
    p = whole_number(p, "p", 1, MAX_SIDE)
    return p, whole_number(r, "r", 1, p)


def determinant(matrix: NDArray[np.object_]) -> Any:
    """The determinant of a matrix of operators that commute with each other."""
    return sum(
        Permutation(columns).signature() * prod(matrix[i, j] for i, j in enumerate(columns))
        for columns in permutations(range(len(matrix)))
    )


def _orthonormality(name: str, gram: NDArray[np.object_]) -> dict[str, Operator]:
    pairs = combinations_with_replacement(range(len(gram)), 2)
    return {f"{name}{i + 1}{j + 1}": gram[i, j] - int(i == j) for i, j in pairs}


def _invariance(name: str, products: NDArray[np.object_]) -> dict[str, Operator]:
    pairs = combinations(range(len(products)), 2)
    return {f"{name}{i + 1}{j + 1}": products[i, j] - products[j, i] for i, j in pairs}


def stiefel_operators(p: int, r: int) -> dict[str, Operator]:
    """The operators in Θ that annihilate c on the Stiefel manifold of r-frames (Lemma 4).

    Parameters
    ----------
    p, r : int
        The shape of Θ, with r ≤ p. The case r = p is the orthogonal group O(p).

    Returns
    -------
    dict of Operator
        ``"columns12"`` and its like say that XᵀX = I. ``"left12"`` and ``"right12"`` say that c
        does not change when rows, or columns, 1 and 2 of Θ are rotated.

    Examples
    --------
    >>> from so3lib.operators import stiefel_operators
    >>> stiefel_operators(3, 2)["left12"]
    theta11*d21 + theta12*d22 - theta21*d11 - theta22*d12
    """
    theta, d = variables(*frame_shape(p, r))
    return (
        _orthonormality("columns", d.T @ d)
        | _invariance("left", theta @ d.T)
        | _invariance("right", theta.T @ d)
    )


def rotation_operators(p: int) -> dict[str, Operator]:
    """The operators in Θ that annihilate c on SO(p) (Lemma 3).

    Parameters
    ----------
    p : int
        The size of Θ.

    Returns
    -------
    dict of Operator
        Those of :func:`stiefel_operators` for O(p), with ``"rows12"`` and its like for
        XXᵀ = I, and ``"det"`` for det X = 1.

    Examples
    --------
    >>> from so3lib.operators import rotation_operators
    >>> rotation_operators(2)["det"]
    d11*d22 - d12*d21 - 1
    """
    _, d = variables(*frame_shape(p, p))
    return _orthonormality("rows", d @ d.T) | {"det": determinant(d) - 1} | stiefel_operators(p, p)


def muirhead_operators(p: int, r: int) -> dict[str, Operator]:
    """Muirhead's operators in φ for ₀F₁(p/2; diag(φ)²/4), cleared of denominators.

    Parameters
    ----------
    p, r : int
        The shape of Θ, with r ≤ p. There are r variables and r operators.

    Returns
    -------
    dict of Operator
        ``"muirhead1"``, ``"muirhead2"``, ...; the i-th one gives the second derivative in φᵢ.

    Examples
    --------
    >>> from so3lib.operators import muirhead_operators
    >>> muirhead_operators(2, 1)  # Bessel's equation, for the circle
    {'muirhead1': phi1*d1**2 - phi1 + d1}
    """
    p, r = frame_shape(p, r)
    phi, d = variables(r)
    # Each equation (chapter 5, "Other spaces") times its denominators: φᵢ² − φⱼ², and φᵢ if p > r.
    system = {}
    for i in range(r):
        denominators = {j: phi[i] ** 2 - phi[j] ** 2 for j in range(r) if j != i}
        operator = prod(denominators.values()) * (d[i] ** 2 - 1)
        for j in denominators:
            others = prod(factor for k, factor in denominators.items() if k != j)
            operator += others * (phi[i] * d[i] - phi[j] * d[j])
        if p > r:
            operator = phi[i] * operator + (p - r) * prod(denominators.values()) * d[i]
        system[f"muirhead{i + 1}"] = operator
    return system


def ell_operators() -> dict[str, Operator]:
    """The operators ℓᵢⱼ in φ, which annihilate c on SO(3) but not on O(3) (Theorem 1).

    Returns
    -------
    dict of Operator
        ``"ell12"``, ``"ell13"`` and ``"ell23"``.

    Examples
    --------
    >>> from so3lib.operators import ell_operators
    >>> ell_operators()["ell12"].order
    2
    """
    phi, d = variables(3)
    system = {}
    for i, j, k in (0, 1, 2), (0, 2, 1), (1, 2, 0):  # (chapter 5, thm-ell)
        second_order = (phi[i] ** 2 - phi[j] ** 2) * (d[i] * d[j] - d[k])
        system[f"ell{i + 1}{j + 1}"] = second_order - (phi[j] * d[i] - phi[i] * d[j])
    return system
