"""The paper's three ways to find a start for HGD, from the signed singular values g of the mean.

HGD needs none of them, because g already lies in the chamber of the estimate (chapter 7,
thm-data-chamber).
"""

from functools import lru_cache
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ..constant import normalizer
from ..errors import AccuracyError
from ..geometry import VERTICES, barycentric, chamber_symmetry, into_chamber_zero, padded
from ..validation import Array, as_finite
from . import hgd, series
from .solution import require_mle


def _as_mean_values(g: ArrayLike) -> Array:
    values = as_finite(g, "g")
    if values.shape not in ((3,), (2,)):
        raise ValueError(f"g must have shape (3,), or (2,) for V₂(R³), not {values.shape}")
    require_mle(into_chamber_zero(values).tolist())
    return values


@lru_cache(maxsize=2)
def _table(free: int) -> tuple[Array, Array]:
    # Each axis has its own offset, so that no point of the grid is on a wall.
    sizes = [0.25 * 1.25 ** (np.arange(31) + axis / 3) for axis in range(free)]
    axes = np.meshgrid(*(np.concatenate([-size, size]) for size in sizes))
    points = np.stack(axes, axis=-1).reshape(-1, free)
    return points, normalizer(padded(points)).log_c


def grid_start(g: ArrayLike) -> Array:
    """The point of highest likelihood in a table of log c, which is the same for all data.

    Examples
    --------
    >>> grid_start([0.774, 0.318, 0.210]).round(2)
    array([ 5.68,  3.14, -2.7 ])
    """
    values = _as_mean_values(g)
    points, log_c = _table(len(values))
    return points[np.argmax(points @ values - log_c)].copy()


def chamber_start(g: ArrayLike) -> tuple[Array, int]:
    """Run HGD in one chamber after another; give the first start that succeeds, and the tries.

    There are 24 chambers on SO(3). The plane φ₃ = 0 of V₂(R³) has 8.

    Examples
    --------
    >>> chamber_start([0.318, 0.774, 0.210])
    (array([2., 3., 1.]), 3)
    """
    values = _as_mean_values(g)
    free = len(values)
    inner = np.array([3.0, 2.0, 1.0])[:free]
    symmetries = [chamber_symmetry(order) for order in permutations(range(4))]
    if free == 2:  # only those that keep the plane φ₃ = 0
        symmetries = [symmetry[:2, :2] for symmetry in symmetries if symmetry[2, 2]]
    for tries, symmetry in enumerate(symmetries, start=1):
        try:
            hgd.descend(symmetry @ values, inner)
        except AccuracyError:
            continue
        return symmetry.T @ inner, tries
    raise AccuracyError("HGD succeeded in no chamber; use method='newton'")


def approximate_start(g: ArrayLike, *, degree: int | None = None) -> Array:
    """An approximate MLE: of the series truncated at `degree`, or else in closed form.

    The closed form, λₐ = −1/2mₐ, treats the quaternion's coordinates as independent and normal.
    On V₂(R³) it treats the two axes as independent.

    Examples
    --------
    >>> approximate_start([0.774, 0.318, 0.210], degree=10).round(2)
    array([ 4.79,  2.2 , -1.49])
    """
    values = _as_mean_values(g)
    if degree is not None:
        return series.solve_at_degree(values, degree).iterates[-1]
    if len(values) == 2:
        return values * (3 - values**2) / (1 - values**2)
    eigenvalues = -0.5 / barycentric(values)
    return eigenvalues @ VERTICES / 4
