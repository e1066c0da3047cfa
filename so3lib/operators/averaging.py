"""The series of c straight from its integral, with no operator and no special function.

A uniform frame is a product of rotations of coordinate planes through independent angles, so the
integral is a chain of means over one angle each. It is the check on everything else here.
"""

from collections import defaultdict
from functools import cache
from itertools import product
from math import comb, factorial, prod
from typing import Any

from sympy import QQ

from so3lib.operators.systems import frame_shape
from so3lib.operators.weyl import Powers, Series, _from_terms, exponents, whole_number

Rows = tuple[Powers, ...]  # the powers of the entries of Θ in a monomial, row by row


@cache
def _angle_mean(cosines: int, sines: int, weight: int) -> Any:
    """The mean of a product of cosines and sines, if the angle has the density |sin|^weight."""
    if cosines % 2 or sines % 2:
        return QQ.zero
    above = prod(range(1, cosines, 2)) * prod(range(weight + 1, weight + sines, 2))
    return QQ(above, prod(range(weight + 2, weight + cosines + sines + 1, 2)))


def _turned(upper: Powers, lower: Powers, weight: int) -> dict[Rows, Any]:
    """The mean of a monomial in two rows u and v, which become u cos + v sin and v cos − u sin."""
    mean: dict[Rows, Any] = defaultdict(int)
    degree = sum(upper) + sum(lower)
    # The binomial theorem: in each column, so many factors move down, and so many up.
    for down, up in product(*(product(*(range(n + 1) for n in row)) for row in (upper, lower))):
        sines = sum(down) + sum(up)
        if angle := _angle_mean(degree - sines, sines, weight):
            ways = (-1) ** sum(up) * prod(map(comb, upper + lower, down + up))
            first = tuple(n - d + u for n, d, u in zip(upper, down, up, strict=True))
            second = tuple(n + d - u for n, d, u in zip(lower, down, up, strict=True))
            mean[first, second] += ways * angle
    return mean


def _averaged(terms: dict[Rows, Any], row: int, weight: int) -> dict[Rows, Any]:
    """The mean of a polynomial in Θ over the rotations of ``row`` and the next."""
    turned = cache(_turned)
    mean: dict[Rows, Any] = defaultdict(int)
    for rows, value in terms.items():
        for pair, share in turned(rows[row], rows[row + 1], weight).items():
            mean[rows[:row] + pair + rows[row + 2 :]] += value * share
    return {rows: value for rows, value in mean.items() if value}


def integrated_series(p: int, r: int, degree: int, *, special: bool = False) -> Series:
    """The series of c in all entries of Θ, by integrating exp(tr ΘᵀX) term by term.

    It uses neither the operators nor ₀F₁, so it can test both.

    Parameters
    ----------
    p, r : int
        The shape of Θ, with r ≤ p. The case r = p is the orthogonal group O(p).
    degree : int
        The highest total degree. The number of terms grows quickly with it.
    special : bool
        Integrate over SO(p). This needs r = p.

    Returns
    -------
    Series

    Examples
    --------
    >>> from so3lib.operators import integrated_series
    >>> integrated_series(3, 1, 2)  # the sphere
    1/6*theta11**2 + 1/6*theta21**2 + 1/6*theta31**2 + 1 + O(degree 3)
    """
    p, r = frame_shape(p, r)
    degree = whole_number(degree, "degree", 0)
    if special and r != p:
        raise ValueError(f"special=True means SO(p), which needs r = p, not p = {p} and r = {r}.")
    # Start from the integrand at X = I. On O(p) the last column also has a random sign.
    terms = {}
    for powers in exponents(r, degree):
        if r < p or special or powers[-1] % 2 == 0:
            rows = tuple(tuple(n * (i == j) for j, n in enumerate(powers)) for i in range(p))
            terms[rows] = QQ(1, prod(map(factorial, powers)))
    # Spherical coordinates make each column uniform in the space that the earlier ones leave.
    for column in reversed(range(r)):
        for row in range(column, p - 1):
            terms = _averaged(terms, row, weight=p - row - 2)
    no_derivative = (0,) * (p * r)
    flat = {sum(rows, ()) + no_derivative: value for rows, value in terms.items()}
    return Series(_from_terms(flat, (p, r)), degree)
