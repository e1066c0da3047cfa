"""The default method: one fixed quadrature rule for a contour integral (chapter 6, eq-contour).

Let P(z) = (z + μ₁)(z + μ₂)(z + μ₃), and for a function f let

    ⟨f⟩ = (1/2πi) ∫ e^z z^(−1/2) P(z)^(−1/2) f(z) dz,  round the negative axis.

Then total = c·exp(−λ₀) = ⟨1⟩. A derivative in μₐ brings a factor −qₐ² into the mean over the
sphere, and a factor −1/2(z + μₐ) into the contour integral. So for a ≠ b,

    total·E[qₐ²]     = ½ ⟨1/(z + μₐ)⟩,
    total·E[qₐ²q_b²] = ¼ ⟨1/(z + μₐ)(z + μ_b)⟩,
    total·E[qₐ⁴]     = ¾ ⟨1/(z + μₐ)²⟩.

Each of these f is a polynomial over P or over P². For speed the rule is therefore applied only to
zᵏ/P and zᵏ/P², which takes one square root at each node, and the moments are put together from
the results.
"""

from typing import Any

import numpy as np

from ..validation import Array
from .bingham import Moments, Values

# (1/2πi) ∫ e^z f(z) dz ≈ Re Σ w f(z). tools/make_contour_rule.py prints these pairs (z, w).
NODES, WEIGHTS = np.array(
    [
        ((7.457447769217513 + 1.194159364219418j), (378.28761916814403 + 1267.3229952043823j)),
        ((7.0406766853273135 + 3.586516334965348j), (-688.3327986072105 - 581.3071300470154j)),
        ((6.193866114004787 + 5.991498821204798j), (408.4572751788845 + 51.50718302525839j)),
        ((4.888151986031342 + 8.419394253785553j), (-110.57523765133257 + 52.08403986609557j)),
        ((3.073346326074189 + 10.883998027206964j), (12.40700593985621 - 18.621621936586298j)),
        ((0.6656231037457284 + 13.405983959861853j), (-0.20665436186710706 + 2.3157625068503354j)),
        (
            (-2.4806872304074985 + 16.020446386762472j),
            (-0.03850163994402042 - 0.11297697191925941j),
        ),
        ((-6.650525627352798 + 18.7980704356805j), (0.0012962592035277226 + 0.001933066252745652j)),
        (
            (-12.577374220122008 + 21.933247570118375j),
            (-4.2857340849240595e-06 - 7.895259902048931e-06j),
        ),
    ]
).T

# P^(1/2) means the product of three principal roots. At a node, arg P lies between 0 and
# 3 arg z < 2π. Turned back by half of that range, P stays off the negative axis, and one principal
# root does the work of three. The weights undo the turn.
_TURN = np.angle(NODES) * 1.5
_POWERS = NODES ** np.arange(5)[:, None]  # zᵏ in row k, with a column for each node
# _CUBIC @ (the coefficients of P) is the turned P at each node.
_CUBIC = (_POWERS[:4] * np.exp(-1j * _TURN)).T.copy()
# ⟨zᵏ/P⟩ = Re _OVER_P[k] @ P^(−3/2) and ⟨zᵏ/P²⟩ = Re _OVER_P2[k] @ P^(−5/2), with the turned P.
_OVER_P = _POWERS[:4] * WEIGHTS / np.sqrt(NODES) * np.exp(-1.5j * _TURN)
_OVER_P2 = _POWERS * WEIGHTS / np.sqrt(NODES) * np.exp(-2.5j * _TURN)
# The same three tables in real and imaginary parts.
_CUBIC_PARTS = np.vstack([_CUBIC.real, _CUBIC.imag])
_OVER_P_PARTS = np.hstack([_OVER_P.real, _OVER_P.imag])
_OVER_P2_PARTS = np.hstack([_OVER_P2.real, _OVER_P2.imag])


def moments(gaps: Values, second: bool) -> Moments:
    """The moments at one point, with the covariance if `second` is true."""
    cubic = _CUBIC.dot(np.array(_coefficients(gaps, 1.0), complex))
    kernel = np.sqrt(cubic) / (cubic * cubic)  # P^(−3/2)
    over_p2 = _OVER_P2.dot(kernel / cubic).real.tolist() if second else ()
    return _from_powers(gaps, _OVER_P.dot(kernel).real.tolist(), over_p2)


def moments_of_block(gaps: Values, second: bool) -> Moments:
    """`moments` at many points, in real arithmetic, which NumPy runs several times faster."""
    coefficients = np.array(_coefficients(gaps, np.ones_like(gaps[0])))
    x, y = (_CUBIC_PARTS @ coefficients).reshape(2, len(NODES), -1)  # P = x + iy
    square = x * x + y * y
    size = np.sqrt(square)
    # With r = |P|, the root of P is (r + P)/√(2(r + x)). The conjugate of P^(−3/2) is therefore
    #     P^(3/2)/r³ = [(2x − r)(r + x) + i(2x + r)y] / r³√(2(r + x)),
    # which is computed in place, since new arrays would cost more than the arithmetic.
    size_plus_x, twice_x = size + x, x + x
    denominator = np.sqrt(size_plus_x + size_plus_x)
    denominator *= square
    denominator *= size
    real, imaginary = kernel = np.empty((2, *x.shape))
    np.multiply(twice_x - size, size_plus_x, out=real)
    np.multiply(twice_x + size, y, out=imaginary)
    kernel /= denominator
    over_p2: Values = ()
    if second:
        # Multiplying by P/r² gives the conjugate of P^(−5/2).
        divided = np.array([real * x - imaginary * y, real * y + imaginary * x]) / square
        over_p2 = _apply_rule(_OVER_P2_PARTS, divided)
    return _from_powers(gaps, _apply_rule(_OVER_P_PARTS, kernel), over_p2)


def _coefficients(gaps: Values, one: Any) -> Values:
    """Those of 1, z, z² and z³ in P."""
    mu1, mu2, mu3 = gaps
    return mu1 * mu2 * mu3, mu1 * mu2 + (mu1 + mu2) * mu3, mu1 + mu2 + mu3, one


def _apply_rule(table: Array, conjugate: Array) -> Values:
    """Re Σ w·f over the nodes, from the parts of w and of the conjugate of f."""
    return list(table @ conjugate.reshape(2 * len(NODES), -1))


def _from_powers(gaps: Values, over_p: Values, over_p2: Values) -> Moments:
    """The three formulas at the top, from the integrals ⟨zᵏ/P⟩ and, if given, ⟨zᵏ/P²⟩."""
    mu1, mu2, mu3 = gaps
    z0, z1, z2, z3 = over_p
    # Multiply out the numerators, one factor at a time. Each name lists the factors z + μₐ that
    # are left below the line: over_1 = ⟨1/(z + μ₁)⟩ = ⟨(z + μ₂)(z + μ₃)/P⟩, and z_over_12 is
    # ⟨z/(z + μ₁)(z + μ₂)⟩.
    over_23, over_13, over_12 = z1 + mu1 * z0, z1 + mu2 * z0, z1 + mu3 * z0
    z_over_13, z_over_12 = z2 + mu2 * z1, z2 + mu3 * z1
    over_1 = z_over_12 + mu2 * over_12
    over_2 = z_over_12 + mu1 * over_12
    over_3 = z_over_13 + mu1 * over_13
    z_over_1 = z3 + mu3 * z2 + mu2 * z_over_12
    total = z_over_1 + mu1 * over_1

    half = 0.5 / total
    m1, m2, m3 = means = half * over_1, half * over_2, half * over_3
    if not over_p2:
        return total, means, ()
    quarter = 0.5 * half
    c11 = 3 * quarter * _over_square(over_p2, mu2, mu3) - m1 * m1
    c22 = 3 * quarter * _over_square(over_p2, mu1, mu3) - m2 * m2
    c33 = 3 * quarter * _over_square(over_p2, mu1, mu2) - m3 * m3
    c12 = quarter * over_12 - m1 * m2
    c13 = quarter * over_13 - m1 * m3
    c23 = quarter * over_23 - m2 * m3
    return total, means, ((c11, c12, c13), (c12, c22, c23), (c13, c23, c33))


def _over_square(over_p2: Values, mu_b: Any, mu_c: Any) -> Any:
    """⟨1/(z + μₐ)²⟩ from the other two gaps. It is ⟨(z² + uz + v)²/P²⟩, multiplied out."""
    z0, z1, z2, z3, z4 = over_p2
    u, v = mu_b + mu_c, mu_b * mu_c
    return z4 + u * (2 * z3 + u * z2) + v * (2 * (z2 + u * z1) + v * z0)
