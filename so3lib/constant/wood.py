"""Wood's one-dimensional integral (chapter 6, "Wood's integral").

For a uniform quaternion, s = q₁² + q₂² is uniform on [0, 1]. With t = 1 − s, write

    q₁² = s cos²α,    q₂² = s sin²α,    q₃² = t sin²β,

where α and β are uniform angles. The density exp(−Σ μₐqₐ²) then has three factors,

    exp(−μ₁s) · exp(−(μ₂ − μ₁)s sin²α) · exp(−μ₃t sin²β).

The mean over each angle is a Bessel function, which leaves an integral over s.
"""

import numpy as np
from scipy.special import hyp1f1, i0e

from ..errors import AccuracyError
from ..validation import Array
from .bingham import Moments, Values, from_integrals

LARGEST_GAP = 1e10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def _circle_means(x: Array) -> tuple[Array, Array, Array]:
    """The means of sin²ᵏα · exp(−x sin²α) for k = 0, 1, 2."""
    # Differences of I₀ and I₁ give the last two as well, but cancel when x is large.
    return i0e(x / 2), hyp1f1(1.5, 2, -x) / 2, 3 * hyp1f1(2.5, 3, -x) / 8


def _rule(largest_gap: float) -> tuple[Array, Array, Array]:
    """Nodes s, their distances t from 1, and weights, for an integral over [0, 1].

    The mass may lie within 1/μ of an end, so the panels halve in width towards both ends.
    """
    edges = np.append(0.0, 0.5 ** np.arange(int(np.log2(2 + largest_gap)), 0, -1))
    half_widths = np.diff(edges)[:, None] / 2
    lower_half = (edges[:-1, None] + half_widths * (1 + _NODES)).ravel()
    s, t = np.append(lower_half, 1 - lower_half), np.append(1 - lower_half, lower_half)
    return s, t, np.tile((half_widths * _WEIGHTS).ravel(), 2)


def moments(gaps: Values, second: bool) -> Moments:
    """The moments at one point. The second moments cost nothing more, so they always come."""
    # Number the axes so that μ₁ ≤ μ₂ ≤ μ₃. Then none of the three factors can overflow.
    order = np.argsort(gaps)
    mu1, mu2, mu3 = np.sort(gaps)
    if mu3 > LARGEST_GAP:
        raise AccuracyError(
            f"Wood's integral is limited to |φᵢ| + |φⱼ| ≤ {LARGEST_GAP / 2:g}; use method='contour'"
        )
    s, t, weights = _rule(mu3)
    weights *= np.exp(-mu1 * s)

    # Means over α of the second factor times 1, sin²α and sin⁴α; likewise over β of the third.
    a0, a1, a2 = _circle_means((mu2 - mu1) * s)
    b0, b1, b2 = _circle_means(mu3 * t)
    # The same means with q₁², q₂² or q₃² in them, and then over both angles with two squares.
    q1, q2, q3 = s * (a0 - a1), s * a1, t * b1
    q11, q22, q33 = s * s * (a0 - 2 * a1 + a2) * b0, s * s * a2 * b0, a0 * t * t * b2
    q12, q13, q23 = s * s * (a1 - a2) * b0, q1 * q3, q2 * q3

    total = np.dot(a0 * b0, weights)
    squares = np.array([q1 * b0, q2 * b0, a0 * q3]) @ weights
    products = np.array([[q11, q12, q13], [q12, q22, q23], [q13, q23, q33]]) @ weights
    back = np.argsort(order)  # to the caller's numbering of the axes
    return from_integrals(total, squares[back], products[np.ix_(back, back)])
