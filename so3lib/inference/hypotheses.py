"""Tests that need only the sample mean.

Rayleigh's asks whether the data are uniform (chapter 8, "Are the orbits uniform?"), and the
likelihood ratio whether Θ needs its third column (chapter 8, "Which model?").
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from ..fitting import fit_mean
from ..fitting.solution import margin, require_mle
from ..geometry import frame_svd
from ..validation import as_matrix, as_sample_size


@dataclass(frozen=True)
class ChiSquareTest:
    """A test statistic, with its p-value from the χ² distribution on `df` degrees of freedom.

    The `notes` say what `wald_test` assumed of the sample, and when not to trust its p-value.

    Examples
    --------
    >>> rayleigh_test(np.zeros((3, 2)), 50)
    ChiSquareTest(statistic=0.0, pvalue=1.0, df=6, notes=())
    """

    statistic: float
    pvalue: float
    df: int
    notes: tuple[str, ...] = ()


def chi_square_test(statistic: float, df: int, notes: Iterable[str] = ()) -> ChiSquareTest:
    return ChiSquareTest(float(statistic), float(chdtrc(df, statistic)), df, tuple(notes))


def rayleigh_test(mean: ArrayLike, n: float) -> ChiSquareTest:
    """Test uniformity on SO(3) or V₂(R³) by the statistic 3n·tr(X̄ᵀX̄).

    Examples
    --------
    >>> test = rayleigh_test(0.2 * np.eye(3), 50)
    >>> round(test.statistic, 1), test.df, round(test.pvalue, 3)
    (18.0, 9, 0.035)
    """
    matrix = as_matrix(mean, "mean")
    g = frame_svd(matrix).phi[: matrix.shape[1]].tolist()
    # The test needs no MLE, so the boundary is allowed, and so is rounding just past it.
    if margin(g) < -1e-3:
        require_mle(g)
    return chi_square_test(3 * as_sample_size(n) * np.sum(matrix**2), matrix.size)


def likelihood_ratio_test(mean: ArrayLike, n: float) -> ChiSquareTest:
    """Test the submodel V₂(R³), in which the third column of Θ is zero, against SO(3).

    Examples
    --------
    >>> comets = [[0.257, 0.044, 0.189], [0.158, -0.052, -0.146], [0.079, 0.765, 0.004]]
    >>> test = likelihood_ratio_test(comets, 85)
    >>> round(test.statistic, 1), round(test.pvalue, 4)
    (18.7, 0.0003)
    """
    matrix = as_matrix(mean, "mean")
    if matrix.shape != (3, 3):
        raise ValueError("mean must have shape (3, 3): the test is about the third column")
    gain = fit_mean(matrix, n).loglik - fit_mean(matrix[:, :2], n).loglik
    return chi_square_test(max(0.0, 2 * gain), 3)
