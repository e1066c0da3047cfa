"""The live figure of the truncated series against the holonomic gradient descent."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...constant import normalizer, taylor
from ...constant.series import truncated
from ...data.paper import ASTEROIDS, COMETS
from ...errors import AccuracyError
from ...fitting import fit_mean
from ...style import COLORS
from ...validation import Array
from .base import LiveFigure
from .settings import Choice, Number

_LARGEST = 30.0


class SeriesFigure(LiveFigure):
    """The errors of the truncated series and of HGD, and the maximum that the series loses.

    The data are those whose exact estimate is φ, and errors are measured against the contour
    integral. The series' estimate is graded by its distance from φ in standard errors: enough
    below 0.1, rough below 1, and misleading from there on.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and moves
    the figure when set.

    Parameters
    ----------
    degree : int, default 20
        Where the series is cut, from 4 to 50.
    concentration : float, default 10
        φ₁, from 1 to 30.
    shape : {"asteroids", "comets"}
        The sample of the paper that gives the ratios φ₁ : φ₂ : φ₃, and the sample size.
    by : {"index", "total"}
        Whether the degree bounds each of k, l, m or their sum, as in `so3lib.fit_mean`.

    Examples
    --------
    >>> from so3lib.figures import SeriesFigure
    >>> figure = SeriesFigure(degree=12, shape="comets")
    >>> figure.degree += 8
    >>> figure.degree, figure.concentration
    (20, 10.0)
    """

    _module = "figures/series.js"
    _alt = (
        "Left: the error of the truncated series rises steeply with the concentration, while that "
        "of the differential equation stays at rounding level. Right: the truncated "
        "log-likelihood leaves the true one and rises without limit."
    )

    degree = Number(20, 4, 50, integer=True)
    concentration = Number(10.0, 1.0, _LARGEST)
    shape = Choice("asteroids", "comets")
    by = Choice("index", "total")

    def _compute_constants(self) -> dict[str, Any]:
        samples = (COMETS, ASTEROIDS)
        return {
            "estimates": {s.name: fit_mean(s.mean, s.n).phi.tolist() for s in samples},
            "sizes": {s.name: s.n for s in samples},
        }

    def _series(self, points: Array) -> Array:
        """The truncated log c, with NaN for a gap where the polynomial is not positive."""
        values = np.empty(len(points))
        for row, point in enumerate(points):
            try:
                values[row] = truncated(point, self.degree, by=self.by).log_c
            except AccuracyError:
                values[row] = np.nan
        return values

    def _draw_still(self, figure: Figure) -> None:
        estimate = np.array(self._constants["estimates"][self.shape])
        direction = estimate / estimate[0]
        label = f"series of degree {self.degree}"
        left, right = figure.subplots(1, 2)

        end = _LARGEST * direction
        start = taylor.from_series(end)
        states = [start, *taylor.walk(start, taylor.plan(start.phi, end))]
        points = np.array([state.phi for state in states])
        for values, color, name in (
            (self._series(points), "orange", label),
            (np.array([state.log_c for state in states]), "blue", "HGD’s differential equation"),
        ):
            errors = np.abs(values - normalizer(points).log_c).clip(1e-16)
            left.semilogy(points[:, 0], errors, color=COLORS[color], label=name)
        left.set(title="The error of each method", xlabel="concentration φ₁")
        left.set(ylabel="error in log c", ylim=(1e-16, 1e3))

        line = np.linspace(0, 2 * self.concentration, 40)[:, None] * direction
        linear = line @ normalizer(self.concentration * direction).grad
        exact = linear - normalizer(line).log_c
        span = max(exact.max() - exact[-1], 0.05)
        right.plot(line[:, 0], exact, color="0.75", linewidth=4, label="true likelihood")
        right.plot(line[:, 0], linear - self._series(line), color=COLORS["orange"])
        right.set(title="The likelihood along the ray", xlabel="φ₁", ylabel="log-likelihood L")
        right.set_ylim(exact.max() - 1.6 * span, exact.max() + 1.2 * span)
        for axes in (left, right):
            axes.axvline(self.concentration, color=COLORS["green"], linestyle="--", linewidth=1)
            axes.spines[["top", "right"]].set_visible(False)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
