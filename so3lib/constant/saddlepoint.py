"""Kume and Wood's saddlepoint approximation. It is off by several percent and cannot be refined.

The integrand of the contour method is exp K(z), with K(z) = z − ½ Σ log(z + μₐ). It is replaced by
a Gaussian at the point where K′ = 0 (chapter 6, "The saddlepoint approximation").
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import VERTICES
from ..validation import Array, as_points


def saddle(gaps: Array) -> Array:
    """The z in [1/2, 2] with Σ 1/(z + μₐ) = 2, for all four gaps along the last axis."""
    z = np.full(gaps.shape[:-1], 0.5)
    # The sum is convex and decreasing, so Newton's method climbs to the root from the left.
    for _ in range(8):
        inverse = 1 / (z[..., None] + gaps)
        z = z + (inverse.sum(axis=-1) - 2) / (inverse**2).sum(axis=-1)
    return z


def saddlepoint(phi: ArrayLike, *, order: int = 3) -> Any:
    """An approximation to log c at points of shape (..., 3).

    `order` is 1 for the plain approximation, 2 for the correction factor 1 + T, and 3 for the
    factor exp(T), as Kume and Wood (2005) number them.

    Examples
    --------
    >>> from so3lib.constant.saddlepoint import saddlepoint
    >>> round(float(saddlepoint([3, 2, 1])), 2)
    2.44
    """
    if order not in (1, 2, 3):
        raise ValueError(f"order must be 1, 2 or 3, not {order!r}")
    eigenvalues = as_points(phi) @ VERTICES.T
    top = eigenvalues.max(axis=-1)
    gaps = top[..., None] - eigenvalues
    z = saddle(gaps)
    inverse = 1 / (z[..., None] + gaps)
    # The second, third and fourth derivatives of K.
    k2 = (inverse**2).sum(axis=-1) / 2
    k3 = -(inverse**3).sum(axis=-1)
    k4 = 3 * (inverse**4).sum(axis=-1)
    plain = top + z + (np.log(inverse).sum(axis=-1) - np.log(2 * np.pi * k2)) / 2
    if order == 1:
        return plain
    correction = k4 / (8 * k2**2) - 5 * k3**2 / (24 * k2**3)  # T
    return plain + (np.log1p(correction) if order == 2 else correction)
