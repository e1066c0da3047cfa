"""Exact power series of c, and the search for operators that annihilate a series."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations
from math import factorial, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import QQ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from so3lib.operators.rank import derivative_powers
from so3lib.operators.systems import determinant, frame_shape
from so3lib.operators.weyl import (
    Operator,
    Powers,
    Series,
    as_list,
    exponents,
    variables,
    whole_number,
)


def _zonal_polynomials(weight: int, count: int) -> dict[Powers, dict[Powers, Fraction]]:
    """The zonal polynomials of one degree, as coefficients of symmetric sums of monomials.

    James's recurrence gives each up to a factor; together they add up to (y₁ + y₂ + ...)^weight.
    With ρ(κ) = Σ kᵢ(kᵢ − i), the coefficient of a partition λ in the polynomial of κ is

        c(κ, λ) = Σ (μᵢ − μⱼ) c(κ, μ) / (ρ(κ) − ρ(λ)),

    over all μ made from λ by moving some of a part j to an earlier part i. Below, κ is `top`, λ is
    `parts` and μ is `raised`; `rest` is what the polynomials still to come must add up to.
    """
    descending = combinations_with_replacement(range(weight, -1, -1), count)
    partitions = [parts for parts in descending if sum(parts) == weight]
    rho = {parts: sum(k * (k - i) for i, k in enumerate(parts, 1)) for parts in partitions}
    rest = {parts: Fraction(factorial(weight), prod(map(factorial, parts))) for parts in partitions}
    zonals = {}
    for position, top in enumerate(partitions):
        zonal = zonals[top] = {top: rest[top]}
        for parts in partitions[position + 1 :]:
            total = Fraction(0)
            for i, j in combinations(range(count), 2):
                for moved in range(1, parts[j] + 1):
                    raised = list(parts)
                    raised[i], raised[j] = parts[i] + moved, parts[j] - moved
                    higher = tuple(sorted(raised, reverse=True))
                    total += (raised[i] - raised[j]) * zonal.get(higher, 0)
            if total:
                zonal[parts] = total / (rho[top] - rho[parts])
                rest[parts] -= zonal[parts]
    return zonals


def _hypergeometric(b: Fraction, theta: NDArray[np.object_], degree: int) -> Any:
    """₀F₁(b; ΘᵀΘ/4) up to a total degree in Θ, by zonal polynomials.

    The sum is first taken in the eigenvalues y of ΘᵀΘ.
    """
    count = theta.shape[1]
    terms: dict[Powers, Fraction] = defaultdict(Fraction)
    for weight in range(degree // 2 + 1):
        for top, zonal in _zonal_polynomials(weight, count).items():
            rising = prod(b - Fraction(i, 2) + j for i, k in enumerate(top) for j in range(k))
            for parts, value in zonal.items():
                for powers in set(permutations(parts)):
                    terms[powers] += value / (rising * factorial(weight) * 4**weight)
    ring = PolyRing(f"y:{count}", QQ)
    eigenvalue_form = ring.from_dict({p: QQ(v.numerator, v.denominator) for p, v in terms.items()})

    # The elementary symmetric functions of the eigenvalues are sums of principal minors.
    gram = theta.T @ theta
    elementary = [
        sum(determinant(gram[np.ix_(rows, rows)]) for rows in combinations(range(count), k + 1))
        for k in range(count)
    ]
    return sum(
        Fraction(int(value.numerator), int(value.denominator))
        * prod(e**power for e, power in zip(elementary, powers, strict=True))
        for powers, value in eigenvalue_form.symmetrize()[0].items()
    )


def _parameter(p: int, r: int, diagonal: bool) -> NDArray[np.object_]:
    p, r = frame_shape(p, r)
    return variables(r)[0] * np.eye(r, dtype=int) if diagonal else variables(p, r)[0]


def stiefel_series(p: int, r: int, degree: int, *, diagonal: bool = False) -> Series:
    """The series of ₀F₁(p/2; ΘᵀΘ/4), which is c on the Stiefel manifold of r-frames.

    It is built from zonal polynomials, with no use of the operators or of E(k, l, m).

    Parameters
    ----------
    p, r : int
        The shape of Θ, with r ≤ p.
    degree : int
        The highest total degree. The number of terms grows quickly with it.
    diagonal : bool
        Expand in the singular values φ, not in all entries of Θ.

    Returns
    -------
    Series

    Examples
    --------
    >>> from so3lib.operators import stiefel_series
    >>> stiefel_series(2, 1, 4, diagonal=True)  # the Bessel function I₀
    1/64*phi1**4 + 1/4*phi1**2 + 1 + O(degree 5)
    """
    theta = _parameter(p, r, diagonal)
    degree = whole_number(degree, "degree", 0)
    return Series(_hypergeometric(Fraction(p, 2), theta, degree), degree)


def rotation_series(p: int, degree: int, *, diagonal: bool = False) -> Series:
    """The series of c on SO(p): ₀F₁(p/2; Y) + det Θ · ₀F₁(p/2 + 1; Y)/p!, with Y = ΘᵀΘ/4.

    The book's appendix on the paper's algebra proves the formula from Muirhead's equations. To
    test those equations, use :func:`integrated_series`, which does not rest on them.

    Parameters
    ----------
    p : int
        The size of Θ.
    degree : int
        The highest total degree. The number of terms grows quickly with it.
    diagonal : bool
        Expand in the signed singular values φ, not in all entries of Θ.

    Returns
    -------
    Series

    Examples
    --------
    >>> from so3lib.operators import rotation_series
    >>> rotation_series(3, 3, diagonal=True)
    1/6*phi1**2 + 1/6*phi1*phi2*phi3 + 1/6*phi2**2 + 1/6*phi3**2 + 1 + O(degree 4)
    """
    even = stiefel_series(p, p, degree, diagonal=diagonal).polynomial
    theta = _parameter(p, p, diagonal)
    odd = determinant(theta) * _hypergeometric(Fraction(p + 2, 2), theta, degree - p)
    return Series(even + Fraction(1, factorial(p)) * odd, degree)


def find_annihilators(
    series: Series, derivatives: Iterable[Operator | int], degree: int
) -> list[Operator]:
    """Search for operators that annihilate a series, by undetermined coefficients.

    The results are candidates: they annihilate the terms that are known, which proves nothing
    about the later ones.

    Parameters
    ----------
    series : Series
        The function to annihilate.
    derivatives : list of Operator
        The derivatives that may appear; 1 stands for the function itself.
    degree : int
        The highest degree of the polynomials that multiply them.

    Returns
    -------
    list of Operator
        A basis of the operators of that form, with whole coefficients.

    Examples
    --------
    >>> from so3lib.operators import find_annihilators, stiefel_series, variables
    >>> _, (d,) = variables(1)
    >>> find_annihilators(stiefel_series(2, 1, 12, diagonal=True), [1, d, d**2], 1)
    [phi1*d1**2 - phi1 + d1]
    """
    if not isinstance(series, Series):
        raise ValueError("series must be a Series, such as rotation_series gives.")
    unknowns = variables(*series.polynomial._shape)[0].ravel()
    one = unknowns[0] ** 0
    trials = as_list(
        prod(x**power for x, power in zip(unknowns, powers, strict=True)) * one._monomial(orders)
        for orders in derivative_powers([one], derivatives)
        for powers in exponents(len(unknowns), whole_number(degree, "degree", 0))
    )
    images = [trial(series) for trial in trials]
    known = min(image.degree for image in images)
    equations: dict[Powers, dict[int, Any]] = defaultdict(dict)
    for column, image in enumerate(images):
        for powers, value in Series(image.polynomial, known).polynomial._terms.items():
            equations[powers][column] = value
    if len(equations) <= len(trials):
        raise ValueError(
            f"The series gives {len(equations)} equations for {len(trials)} unknown coefficients, "
            "too few to rule out accidents. Expand it to a higher degree."
        )
    matrix = DomainMatrix(dict(enumerate(equations.values())), (len(equations), len(trials)), QQ)
    found = []
    for solution in matrix.nullspace().to_list():
        terms = sum(value * trial._terms for value, trial in zip(solution, trials, strict=True))
        found.append(trials[0]._like(terms.monic().clear_denoms()[1]))
    return found
