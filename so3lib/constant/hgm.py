"""The holonomic gradient method: start from the series, and follow the ODE along the ray tφ.

The paper's ray ODE (chapter 5, cor-ray) is solved for the unknowns yₐ = c·E[qₐ²], in which its
matrix A is diag(λ) (chapter 7, eq-natural-system). Differentiating it by λₐ adds an ODE for
zₐ_b = c·E[qₐ²q_b²], and so gives a Hessian that has no trouble on the walls. Both unknowns are
divided by exp(tλ₀), so that they only decay like a power of t:

    y_b′  = −μ_b y_b  + (½ Σ y − 2y_b)/t,
    zₐ_b′ = −μ_b zₐ_b + ((½ + δₐ_b) yₐ − 3zₐ_b)/t.
"""

import numpy as np
from scipy.integrate import solve_ivp

from ..errors import AccuracyError
from ..geometry import VERTICES, barycentric
from ..validation import Array
from . import series
from .bingham import Moments, Values, from_integrals

# The number of steps grows in proportion to the largest gap.
LARGEST_GAP = 2e4


def _pole_terms(state: Array) -> Array:
    """The terms of the ODE that are divided by t. The state is y, then z row by row."""
    y, z = state[:4], state[4:].reshape(4, 4)
    return np.append(y.sum() / 2 - 2 * y, (1 / 2 + np.eye(4)) * y[:, None] - 3 * z)


# The same linear map as a matrix, which is quicker to apply.
_POLE_MATRIX = np.column_stack([_pole_terms(unit) for unit in np.eye(20)])


def _from_series(phi: Array) -> tuple[Array, Array]:
    """y and z near the origin, by qₐ² = (1 + Sₐ·diag X)/4 (chapter 3, eq-barycentric)."""
    value = series.evaluate(phi, hessian=True)
    assert value.hess is not None
    means = barycentric(value.grad)
    products = VERTICES @ value.hess @ VERTICES.T / 16 + np.outer(means, means)
    return np.exp(value.log_c) * means, np.exp(value.log_c) * products


def moments(gaps: Values, second: bool) -> Moments:
    """The moments at one point, with the covariance if `second` is true."""
    mu = np.array([0.0, *gaps])
    if mu.max() > LARGEST_GAP:
        raise AccuracyError(
            f"the ray ODE is limited to |φᵢ| + |φⱼ| ≤ {LARGEST_GAP / 2:g}, since its cost grows "
            "with φ; use method='contour'"
        )
    phi, top = -mu @ VERTICES / 4, mu.mean()  # top is λ₀, since the four λ add up to 0
    begin = 1 / max(1.0, np.abs(phi).max())
    y, z = _from_series(begin * phi)
    state = (np.append(y, z) if second else y) * np.exp(-begin * top)
    # The equations for y do not involve z, so they can be solved alone.
    pole_matrix = _POLE_MATRIX[: len(state), : len(state)].copy()
    decay = np.tile(mu, len(state) // 4)

    if begin < 1:
        solution = solve_ivp(
            lambda t, state: pole_matrix @ state / t - decay * state,
            (begin, 1.0),
            state,
            method="DOP853",
            rtol=1e-13,
            atol=1e-40,
        )
        if not solution.success:
            raise AccuracyError(f"the ray ODE failed ({solution.message}); use method='contour'")
        state = solution.y[:, -1]
    y, z = state[:4], state[4:].reshape(-1, 4)
    total = y.sum()
    if second:
        return from_integrals(total, y[1:], z[1:, 1:])
    return total, (y[1:] / total).tolist(), ()
