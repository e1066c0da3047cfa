"""The live figure of the holonomic gradient descent on the circle."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from scipy.special import i0, i1

from .base import LiveFigure
from .settings import Number

_LARGEST = 8.0


class CircleFigure(LiveFigure):
    """HGD on the circle: its iterates, and the carried C and C′ against the Bessel functions.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    mean : float, default 0.8
        The sample mean along the known direction, from 0.05 to 0.93.
    start : float, default 0.2
        The first κ, and the only one at which C is evaluated; from 0.1 to 8.
    step_size : float, default 1.5
        The multiple of the gradient that each step adds to κ, from 0.2 to 20. As in
        `so3lib.circle.hgd`, no step lowers κ by more than half.

    Examples
    --------
    >>> figure = CircleFigure(mean=0.6)
    >>> figure.start = 5
    >>> figure
    CircleFigure(mean=0.6, start=5.0, step_size=1.5)
    """

    _module = "figures/circle.js"
    _alt = (
        "Left: gradient steps on the log-likelihood of the concentration κ. Right: the "
        "normalising constant C and its derivative at each step, on the Bessel functions I₀ and I₁."
    )

    mean = Number(0.8, 0.05, 0.93)
    start = Number(0.2, 0.1, _LARGEST)
    step_size = Number(1.5, 0.2, 20.0)

    def _draw_still(self, figure: Figure) -> None:
        iterates = [self.start]
        while len(iterates) <= 200:
            kappa = iterates[-1]
            gradient = self.mean - i1(kappa) / i0(kappa)
            kappa = max(kappa / 2, kappa - 4, kappa + self.step_size * gradient)
            if kappa > _LARGEST:
                break
            iterates.append(kappa)
        steps, grid = np.array(iterates), np.linspace(0.05, _LARGEST, 200)

        left, right = figure.subplots(1, 2)
        left.plot(grid, grid * self.mean - np.log(i0(grid)), color="0.5")
        left.plot(steps, steps * self.mean - np.log(i0(steps)), "o-", markersize=4, linewidth=1)
        left.set(title="The iterates", xlabel="concentration κ", ylabel="log-likelihood L(κ)")
        for function, color, label in ((i0, "C0", "C = I₀"), (i1, "C1", "C′ = I₁")):
            right.semilogy(grid, function(grid), color=color, linewidth=1, label=label)
            right.plot(steps, function(steps), "o", color=color, markersize=4)
        right.set(title="C and C′ at the iterates", xlabel="concentration κ", ylabel="value")
        right.legend(frameon=False)
