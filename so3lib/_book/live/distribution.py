"""The live figure of the distribution: where the three columns of a random rotation point."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from scipy.special import i0

from ...constant import normalizer
from ...data.paper import ASTEROIDS, COMETS
from ...distribution import MatrixFisher
from ...fitting import fit_mean
from ...validation import Array
from .base import LiveFigure
from .settings import Flag, Vector
from .sketch import COLUMN_COLORS, SUBSCRIPTS, Sketch


class DistributionFigure(LiveFigure):
    """Random frames on a globe that turns, with their columns' densities, for Θ = diag(φ).

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    phi : array_like of shape (3,), default (8, 4, 2)
        In any order and with any signs, each from −30 to 30.
    submodel : bool, default False
        Show the model on V₂(R³), in which φ₃ counts as 0.

    Examples
    --------
    >>> from so3lib.figures import DistributionFigure
    >>> DistributionFigure(phi=(6, 3, -2))
    DistributionFigure(phi=[6.0, 3.0, -2.0], submodel=False)
    """

    _module = "figures/distribution.js"
    _alt = (
        "Three globes, shaded by the density of the first, second and third column of a random "
        "rotation, and dotted with that column of many draws. The same one draw stands in each, "
        "as a frame of three arrows."
    )
    _still_size = (8.0, 3.2)

    phi = Vector([8.0, 4.0, 2.0], -30, 30)
    submodel = Flag(False)

    def _compute_constants(self) -> dict[str, Any]:
        return {data.name: fit_mean(data.mean, data.n).phi.tolist() for data in (COMETS, ASTEROIDS)}

    def _draw_still(self, figure: Figure) -> None:
        phi = np.array([*self.phi[:2], 0.0 if self.submodel else self.phi[2]])
        draws = MatrixFisher(np.diag(phi)).rvs(150, random_state=0)
        tilt, turn = np.meshgrid(np.linspace(0, np.pi / 2, 40), np.linspace(0, 2 * np.pi, 121))
        x, y, z = np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)
        circle = np.transpose([x[:, -1], y[:, -1]])
        for i, (axes, color) in enumerate(zip(figure.subplots(1, 3), COLUMN_COLORS, strict=True)):
            view = Sketch(axes, azimuth=0.72, elevation=0.55)
            density = column_density(phi, i, np.stack([x, y, z], axis=-1) @ view.basis)
            shades = LinearSegmentedColormap.from_list("", ["#f6f7f9", color])
            doublings = np.log2(density).clip(0.1, 6.9)
            axes.contourf(x, y, doublings, range(8), cmap=shades, vmin=0.5)
            axes.plot(*circle.T, color="0.7", linewidth=1)
            for k, axis in enumerate(np.eye(3)):
                ring = np.insert(circle, k, 0, axis=1)
                ring[ring @ view.basis[2] < 0] = np.nan
                view.line(ring, color="0.6", linewidth=0.5)
                view.line([0 * axis, axis], ":", color="0.4", linewidth=0.8)
                view.text(1.1 * axis, f"e{SUBSCRIPTS[k]}")
            tips = draws[:, :, i]
            view.line(tips[tips @ view.basis[2] > 0], ".", color="0.2", markersize=1.5)
            for k, column in enumerate(draws[0].T):
                view.arrow(column, "0.15" if k == i else "0.6")
            pull = f"{phi[i]:.3g}".replace("-", "−")
            axes.set_title(f"x{SUBSCRIPTS[i]}, pulled by φ{SUBSCRIPTS[i]} = {pull}")
        figure.supxlabel(
            "Dots are draws, and the arrows one whole frame. "
            "Darker bands begin at 2, 4, 8, … times the uniform density.",
            size=9,
        )


def column_density(phi: Array, i: int, points: Array) -> Array:
    """The density of column i at unit vectors, against the uniform measure on the sphere."""
    own, a, b = np.roll(phi, -i)
    u, v, w = np.moveaxis(np.roll(points, -i, axis=-1), -1, 0)
    # Given that column, the frame can only turn about it, and the turn integrates to I₀.
    square = a**2 * (1 - v**2) + b**2 * (1 - w**2) + 2 * a * b * u
    return np.exp(own * u - normalizer(phi).log_c) * i0(np.sqrt(square.clip(0)))
