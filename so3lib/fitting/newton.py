"""Newton's method on the contour integral.

On both spaces the density is exp(−θ·T)/total, with parameters θ ≥ 0 and statistics T ≥ 0:

    SO(3):    θ = (μ₁, μ₂, μ₃), the gaps,    T = (q₁², q₂², q₃²);
    V₂(R³):   θ = (φ₁, φ₂),                  T = (1 − x₁₁, 1 − x₂₂).

The log-likelihood of one observation is −θ·observed − log total, where `observed` is the sample
mean of T (chapter 3, thm-existence). It is largest where expected = E[T] equals observed.

An expected value falls like 1/θ, on which Newton's method is slow. So it is applied to
1/expected = 1/observed, which is nearly linear at any concentration. The derivative of E[T] by θ is
−Cov T (chapter 2, eq-cumulants), so that, entry by entry on the right,

    Cov T · step = expected · (expected/observed − 1).

The code uses Python floats, since on three numbers a call to NumPy costs more than the arithmetic.
"""

from collections.abc import Callable, Sequence
from math import log
from operator import add, mul

from ..constant import bingham, contour
from ..constant.bingham import Moments, Values
from ..errors import AccuracyError, format_point
from .solution import Solution

_MAX_STEPS = 30
# The relative misfit from which one more step, which squares it, reaches rounding level.
_LAST_MISFIT = 1e-7


def solve(g: Sequence[float]) -> Solution:
    """The estimate of φ from the sorted signed singular values g of the mean, three or two."""
    if len(g) == 2:
        # Start each axis as if it had a von Mises–Fisher distribution of its own.
        start = [mean * (3 - mean * mean) / ((1 - mean) * (1 + mean)) for mean in g]
        return Solution(*_climb(_moments_on_two_frames, (1 - g[0], 1 - g[1]), start))
    g1, g2, g3 = g
    # The sample means mₐ of qₐ² (chapter 3, eq-barycentric).
    m0 = (1 + g1 + g2 + g3) / 4
    observed = (1 + g1 - g2 - g3) / 4, (1 - g1 + g2 - g3) / 4, (1 - g1 - g2 + g3) / 4
    # Start as if the qₐ were independent and normal, so that λₐ = −1/2mₐ.
    start = [max(0.0, 0.5 / m - 0.5 / m0) for m in observed]
    iterates, loglik = _climb(contour.moments, observed, start)
    return Solution(list(map(bingham.phi_of_gaps, iterates)), loglik)


def _climb(
    moments: Callable[[Values, bool], Moments], observed: Values, theta: Values
) -> tuple[list[Values], float]:
    """The iterates of θ from the one given to the estimate, and the log-likelihood there."""
    iterates = [theta]
    for _ in range(_MAX_STEPS):
        total, expected, covariance = moments(theta, True)
        misfit, right_side = 0.0, []
        for k in range(len(theta)):
            relative = expected[k] / observed[k] - 1
            misfit += abs(relative)
            right_side.append(expected[k] * relative)
        step = _solve_symmetric(covariance, right_side)
        iterates.append([entry if entry > 0 else 0.0 for entry in map(add, theta, step)])
        if misfit < _LAST_MISFIT:
            # The likelihood is flat at its maximum, so the last step does not change it.
            return iterates, -sum(map(mul, theta, observed)) - log(total)
        theta = iterates[-1]
    raise AccuracyError(f"Newton's method did not converge for the means {format_point(observed)}")


def _moments_on_two_frames(phi: Values, second: bool) -> Moments:
    """The moments of 1 − x₁₁ = 2(q₂² + q₃²) and 1 − x₂₂ = 2(q₁² + q₃²), at φ₃ = 0."""
    phi1, phi2 = phi
    gaps = 2 * phi2, 2 * phi1, 2 * (phi1 + phi2)
    total, (m1, m2, m3), covariance = contour.moments(gaps, second)
    (c11, c12, c13), (_, c22, c23), (_, _, c33) = covariance
    h11 = 4 * (c22 + 2 * c23 + c33)
    h22 = 4 * (c11 + 2 * c13 + c33)
    h12 = 4 * (c12 + c13 + c23 + c33)
    return total, (2 * (m2 + m3), 2 * (m1 + m3)), ((h11, h12), (h12, h22))


def _solve_symmetric(matrix: Values, right_side: Values) -> Values:
    """The x with Ax = b for a symmetric 2×2 or 3×3 matrix, by Cramer's rule."""
    if len(matrix) == 2:
        (a11, a12), (_, a22) = matrix
        b1, b2 = right_side
        determinant = a11 * a22 - a12 * a12
        return (a22 * b1 - a12 * b2) / determinant, (a11 * b2 - a12 * b1) / determinant
    (a11, a12, a13), (_, a22, a23), (_, _, a33) = matrix
    b1, b2, b3 = right_side
    # The cofactors, which are the entries of the inverse times the determinant.
    c11, c22, c33 = a22 * a33 - a23 * a23, a11 * a33 - a13 * a13, a11 * a22 - a12 * a12
    c12, c13, c23 = a13 * a23 - a33 * a12, a12 * a23 - a22 * a13, a12 * a13 - a11 * a23
    determinant = a11 * c11 + a12 * c12 + a13 * c13
    return (
        (c11 * b1 + c12 * b2 + c13 * b3) / determinant,
        (c12 * b1 + c22 * b2 + c23 * b3) / determinant,
        (c13 * b1 + c23 * b2 + c33 * b3) / determinant,
    )
