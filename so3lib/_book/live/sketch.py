"""Flat drawings of space for stills and chapters, from the same viewpoints as the live figures."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...style import COLORS
from ...validation import Array

COLUMN_COLORS = (COLORS["blue"], COLORS["orange"], COLORS["green"])
SUBSCRIPTS = "₁₂₃"


class Sketch:
    """An orthographic view on matplotlib axes, third axis up. Angles are in radians.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from so3lib.figures import Sketch
    >>> view = Sketch(Figure().subplots(), azimuth=0.3, elevation=0.4)
    >>> view.arrow([0, 0, 1], "green")
    >>> view.flat([0, 0, 1]).round(2).tolist()
    [0.0, 0.92]
    """

    def __init__(self, axes: Axes, azimuth: float, elevation: float) -> None:
        right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
        level = np.array([np.cos(azimuth), np.sin(azimuth), 0])
        toward = np.cos(elevation) * level + [0, 0, np.sin(elevation)]
        #: Its rows point to the right, upward and toward the reader.
        self.basis = np.array([right, np.cross(toward, right), toward])
        self.axes = axes
        axes.set_aspect("equal")
        axes.set_axis_off()

    def flat(self, points: ArrayLike) -> Array:
        return self.basis[:2] @ np.transpose(points)

    def line(self, points: ArrayLike, *formats: str, **style: Any) -> None:
        self.axes.plot(*self.flat(points), *formats, **style)

    def polygon(self, points: ArrayLike, **style: Any) -> None:
        self.axes.fill(*self.flat(points), linewidth=0, **style)

    def text(self, point: ArrayLike, text: str, **style: Any) -> None:
        x, y = self.flat(point)
        self.axes.text(x, y, text, **{"ha": "center", "va": "center"} | style)

    def arrow(self, tip: ArrayLike, color: str) -> None:
        x, y = self.flat(tip)
        style = {"arrowstyle": "-|>", "color": color, "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", (x, y), (0, 0), arrowprops=style)
