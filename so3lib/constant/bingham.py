"""Between φ and the Bingham form of the distribution, which has no overflow and no cancellation.

Changing two signs of φ leaves c as it is, and can make λ₀ the largest entry of λ = Sφ. A unit
quaternion then has the density exp(−μ₁q₁² − μ₂q₂² − μ₃q₃²)/total, with the gaps μₐ = λ₀ − λₐ ≥ 0
and total = c·exp(−λ₀) (chapter 2, eq-bingham). Each method supplies the moments of that density,
and this module turns them into derivatives of log c. Its formulas serve floats and arrays alike.
"""

from collections.abc import Sequence
from math import copysign
from typing import Any, TypeAlias

import numpy as np

from ..validation import Array

Values: TypeAlias = Sequence[Any]  # of floats, or of arrays with one entry a point
# The total; the means of q₁², q₂², q₃²; and the rows of their covariance matrix, if asked for.
Moments: TypeAlias = tuple[Any, Values, Values]


def dominant_signs(x: float, y: float, z: float) -> Values:
    """The row of S that gives the largest λ at φ = (x, y, z).

    The rows are the triples of signs with product 1. So take the signs of φ, and if their product
    is −1, change that of the entry nearest to zero.
    """
    sx, sy, sz = copysign(1, x), copysign(1, y), copysign(1, z)
    x, y, z = abs(x), abs(y), abs(z)
    if z <= x and z <= y:
        return sx, sy, sx * sy
    return (sy * sz, sy, sz) if x <= y else (sx, sx * sz, sz)


def dominant_signs_of_block(phi: Array) -> Array:
    """`dominant_signs` for points in the columns of a (3, n) array."""
    signs = np.copysign(1.0, phi)
    x, y, z = np.abs(phi)
    last = (z <= x) & (z <= y)
    first = ~last & (x <= y)
    smallest = np.array([first, ~(first | last), last])
    product = signs[0] * signs[1] * signs[2]
    return signs * (1.0 + smallest * (product - 1.0))  # where(smallest, product, 1), but faster


def top_and_gaps(phi: Values, signs: Values = (1, 1, 1)) -> tuple[Any, Values]:
    """The largest λ, and the gaps μ₁, μ₂, μ₃ from it to the others."""
    x, y, z = phi[0] * signs[0], phi[1] * signs[1], phi[2] * signs[2]
    return x + (y + z), (2 * (y + z), 2 * (x + z), 2 * (x + y))


def phi_of_gaps(gaps: Values) -> Values:
    """The φ that has these gaps, when λ₀ is the largest λ."""
    mu1, mu2, mu3 = gaps
    return (mu2 + mu3 - mu1) / 4, (mu1 + mu3 - mu2) / 4, (mu1 + mu2 - mu3) / 4


def gradient(means: Values, signs: Values = (1, 1, 1)) -> Values:
    """∇log c, which is the mean of the diagonal of X (chapter 2, eq-cumulants).

    It follows from x₁₁ = 1 − 2(q₂² + q₃²) and its like (chapter 2, eq-quaternion-diagonal).
    """
    m1, m2, m3 = means
    s1, s2, s3 = signs
    return s1 * (1 - 2 * (m2 + m3)), s2 * (1 - 2 * (m1 + m3)), s3 * (1 - 2 * (m1 + m2))


def hessian(covariance: Values, signs: Values = (1, 1, 1)) -> Values:
    """The Hessian of log c, which is the covariance of that diagonal: nine entries, row by row."""
    (c11, c12, c13), (_, c22, c23), (_, _, c33) = covariance
    s1, s2, s3 = signs
    mixed = c23 + c13 + c12
    h11 = 4 * (c22 + 2 * c23 + c33)
    h22 = 4 * (c11 + 2 * c13 + c33)
    h33 = 4 * (c11 + 2 * c12 + c22)
    h12 = 4 * s1 * s2 * (mixed + c33)
    h13 = 4 * s1 * s3 * (mixed + c22)
    h23 = 4 * s2 * s3 * (mixed + c11)
    return h11, h12, h13, h12, h22, h23, h13, h23, h33


def from_integrals(total: float, first: Array, second: Array) -> Moments:
    """Moments from the integrals of 1, qₐ² and qₐ²q_b² (a, b = 1, 2, 3) against the density."""
    means = first / total
    covariance = second / total - np.outer(means, means)
    return total, means.tolist(), covariance.tolist()
