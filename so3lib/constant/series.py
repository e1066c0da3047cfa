"""The power series of c (chapter 4, eq-series-c).

Its coefficients come from the moments E(k, l, m) of the uniform distribution:

    c(φ) = Σ E(k, l, m) φ₁ᵏ φ₂ˡ φ₃ᵐ / (k! l! m!).
"""

from fractions import Fraction
from functools import lru_cache
from math import comb, prod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp, pdtrc

from ..errors import AccuracyError, format_point
from ..validation import Array, as_points
from .result import Normalizer

DEGREES = (10, 20, 40, 80, 120)
ACCURACY = 1e-9
_ROUNDING = 32 * np.finfo(float).eps


def moment(k: int, l: int, m: int) -> Fraction:
    """E(k, l, m), the exact mean of x₁₁ᵏ x₂₂ˡ x₃₃ᵐ under the uniform distribution on SO(3).

    Examples
    --------
    >>> from so3lib.constant.series import moment
    >>> moment(2, 2, 2), moment(1, 0, 0)
    (Fraction(8, 105), Fraction(0, 1))
    """
    if not all(isinstance(power, int | np.integer) and power >= 0 for power in (k, l, m)):
        raise ValueError(f"k, l and m must be whole numbers from 0 up, not {(k, l, m)}")
    if not k % 2 == l % 2 == m % 2:  # (chapter 4, lem-parity)
        return Fraction(0)
    k, l, m = int(k), int(l), int(m)
    terms = (  # (chapter 4, eq-moments)
        comb(l, j) * _wallis(k + m + 1, j) * _wallis(k + l - j, j) * _wallis(m + l - j, j)
        for j in range(0, l + 1, 2)
    )
    return sum(terms, Fraction(0))


def _wallis(a: int, b: int) -> Fraction:
    """The paper's I[a, b] = (a − 1)!! (b − 1)!! / (a + b)!!."""
    return Fraction(
        prod(range(a - 1, 0, -2)) * prod(range(b - 1, 0, -2)), prod(range(a + b, 0, -2))
    )


@lru_cache(maxsize=8)
def _moment_table(degree: int) -> Array:
    """`moment` for all indices up to degree. Its terms are positive, so floats lose nothing."""
    wallis = {
        j: np.array([float(_wallis(a, j)) for a in range(2 * degree + 2)])
        for j in range(0, degree + 1, 2)
    }
    table = np.zeros((degree + 1,) * 3)
    for l in range(degree + 1):
        # All k and m of the parity of l at once, with k down the rows and m along them.
        same_parity = slice(l % 2, degree + 1, 2)
        k, m = np.ogrid[same_parity, same_parity]
        for j in range(0, l + 1, 2):
            sides = wallis[j][k + l - j] * wallis[j][m + l - j]
            table[same_parity, l, same_parity] += float(comb(l, j)) * wallis[j][k + m + 1] * sides
    return table


def _derivatives(phi: Array, table: Array) -> tuple[float, Array, Array]:
    """The polynomial Σ table[k, l, m] φ₁ᵏ φ₂ˡ φ₃ᵐ / (k! l! m!), its gradient and its Hessian."""
    # powers[i, n, k] is the n-th derivative of φᵢᵏ/k!. Each derivative moves the row on by one.
    powers = np.zeros((3, 3, len(table)))
    powers[:, 0, 0] = 1
    powers[:, 0, 1:] = np.cumprod(phi[:, None] / np.arange(1, len(table)), axis=1)
    for n in 1, 2:
        powers[:, n, 1:] = powers[:, n - 1, :-1]
    # Sum over m, then l, then k. d[1, 0, 1] is ∂₁∂₃ of the polynomial, and so on.
    d = np.tensordot(powers[0], powers[1] @ (table @ powers[2].T), axes=1)
    gradient = [d[1, 0, 0], d[0, 1, 0], d[0, 0, 1]]
    hessian = [
        [d[2, 0, 0], d[1, 1, 0], d[1, 0, 1]],
        [d[1, 1, 0], d[0, 2, 0], d[0, 1, 1]],
        [d[1, 0, 1], d[0, 1, 1], d[0, 0, 2]],
    ]
    return d[0, 0, 0], np.array(gradient), np.array(hessian)


def truncated(
    phi: ArrayLike, degree: int, *, by: Literal["index", "total"] = "index", hessian: bool = False
) -> Normalizer:
    """The series cut at a fixed degree, for teaching: nothing here checks the accuracy.

    Parameters
    ----------
    phi : array_like, shape (..., 3)
    degree : int
        From 0 to 120.
    by : {"index", "total"}
        Keep the terms with each of k, l, m at most `degree`, or with k + l + m at most `degree`.
    hessian : bool

    Returns
    -------
    Normalizer
        The logarithm of the polynomial, and the derivatives of that logarithm.

    Raises
    ------
    AccuracyError
        Where the polynomial overflows or is not positive.

    Examples
    --------
    >>> from so3lib.constant.series import truncated
    >>> round(truncated([3, 2, 1], 4).log_c, 3), round(truncated([3, 2, 1], 20).log_c, 3)
    (2.362, 2.474)
    """
    points = as_points(phi)
    if not (isinstance(degree, int | np.integer) and 0 <= degree <= DEGREES[-1]):
        raise ValueError(f"degree must be a whole number from 0 to {DEGREES[-1]}, not {degree!r}")
    if by not in ("index", "total"):
        raise ValueError(f"by must be 'index' or 'total', not {by!r}")
    table = _moment_table(int(degree))
    if by == "total":
        k, l, m = np.ogrid[: degree + 1, : degree + 1, : degree + 1]
        table = table * (k + l + m <= degree)
    shape = points.shape[:-1]
    log_c, grad, hess = np.empty(shape), np.empty((*shape, 3)), np.empty((*shape, 3, 3))
    for index in np.ndindex(shape):
        with np.errstate(over="ignore", invalid="ignore"):
            c, first, second = _derivatives(points[index], table)
        if not 0 < c < np.inf:
            raise AccuracyError(
                f"the series of degree {degree} sums to {c:.3g} at φ = "
                f"{format_point(points[index])}, which has no finite logarithm; raise the degree, "
                "or use method='contour'"
            )
        log_c[index], grad[index] = np.log(c), first / c
        hess[index] = second / c - np.outer(grad[index], grad[index])
    return Normalizer(log_c if shape else float(log_c), grad, hess if hessian else None)


def log_tail(phi: Array, degree: int) -> float:
    """The log of a bound on what truncation drops from c and from its first two derivatives."""
    # Since |E(k, l, m)| ≤ 1, the terms with k > N add up to at most exp(Σ|φ|) times the chance
    # that a Poisson variable of mean |φ₁| exceeds N. Two derivatives lower N by 2.
    sizes = np.abs(phi)
    with np.errstate(divide="ignore"):
        return float(sizes.sum() + logsumexp(np.log(pdtrc(degree - 2, sizes))))


def evaluate(phi: Array, hessian: bool) -> Normalizer:
    """The series at one point, to a degree at which its tail is negligible."""
    for degree in DEGREES:
        # c ≤ exp(Σ|φ|), so a degree that fails here cannot pass below.
        tail = log_tail(phi, degree)
        if tail > np.abs(phi).sum() + np.log(_ROUNDING):
            continue
        # Rounding is in proportion to the sum of the terms' sizes (chapter 4, "Cancellation").
        magnitude = truncated(np.abs(phi), degree).log_c
        if tail > magnitude + np.log(_ROUNDING):
            continue
        result = truncated(phi, degree, hessian=hessian)
        cancellation = np.exp(magnitude - result.log_c)
        scale = 1.0 if result.hess is None else min(1.0, np.abs(result.hess).max())
        if 4 * _ROUNDING * cancellation > ACCURACY * scale:
            raise AccuracyError(
                f"the terms of the series cancel at φ = {format_point(phi)}: their sizes add up to "
                f"{cancellation:.0e} times their sum or more; use method='contour'"
            )
        return result
    raise AccuracyError(
        f"the series needs a degree above {DEGREES[-1]} at φ = {format_point(phi)}; "
        "use method='contour'"
    )
