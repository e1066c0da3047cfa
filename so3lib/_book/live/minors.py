"""The live figure of the ray ODE in any dimension."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...style import COLORS
from ...validation import Array
from .base import LiveFigure
from .settings import Flag, Number, Vector

_SIZE_COLORS = [COLORS[name] for name in ("grey", "blue", "green", "purple", "red", "black")]


class MinorsFigure(LiveFigure):
    """The means of the principal minors along the ray tφ, on V_r(Rᵖ), O(p) or SO(p).

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    phi : sequence of float, default (6, 4, 2)
        One to five values from −20 to 20. Their number is r, the number of columns.
    p : int, default 5
        The number of rows, up to 30. If it is below r, the figure shows r rows.
    special : bool, default False
        Show SO(r), whatever ``p`` is.
    t : float, default 1
        The position on the ray, from 0 to 1.

    Examples
    --------
    >>> from so3lib.figures import MinorsFigure
    >>> figure = MinorsFigure(phi=[9, 7, 4, 2, -1], special=True)
    >>> figure.t = 0.5
    >>> figure
    MinorsFigure(phi=[9.0, 7.0, 4.0, 2.0, -1.0], p=5, special=True, t=0.5)
    """

    _module = "figures/minors.js"
    _alt = (
        "Left: the subsets of the columns, each joined to its neighbours and shaded by the mean of "
        "its minor. Right: those means along the ray, from t = 0 to 1."
    )

    phi = Vector([6.0, 4.0, 2.0], -20.0, 20.0, lengths=(1, 5))
    p = Number(5, 1, 30, integer=True)
    special = Flag(False)
    t = Number(1.0, 0.0, 1.0)

    def _minors(self, times: Array) -> Array:
        """G_S/c for each time and subset, by the series that js/numerics/minors.js sums."""
        r = len(self.phi)
        p = r if self.special else max(r, self.p)
        sizes = np.array([subset.bit_count() for subset in range(2**r)])
        neighbours = np.arange(2**r)[:, None] ^ 2 ** np.arange(r)
        shift = np.abs(self.phi).sum()
        terms = [1.0 * ((sizes == 0) | (self.special & (sizes == p)))]
        for n in range(1, 40 + int(6 * shift)):
            fed = terms[-1][neighbours] @ self.phi + shift * terms[-1]
            terms.append(fed / (n + sizes * (p - sizes)))
        total = times[:, None] ** np.arange(len(terms)) @ np.array(terms)
        return np.asarray(total / total[:, :1])

    def _draw_still(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        times = np.linspace(0, 1, 101)
        minors = self._minors(np.append(times, self.t))
        self._draw_cube(left, minors[-1])
        for subset, curve in enumerate(minors[:-1].T):
            size = subset.bit_count()
            label = f"size {size}" if subset == 2**size - 1 else None
            right.plot(times, curve, color=_SIZE_COLORS[size], linewidth=1.2, label=label)
        right.axvline(self.t, color=COLORS["grey"], linestyle="--", linewidth=1)
        right.set(title="The whole ray", xlabel="position t on the ray", ylabel="mean minor")
        right.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))

    def _draw_cube(self, axes: Axes, minors: Array) -> None:
        r = len(self.phi)
        places = {}
        for size in range(r + 1):
            layer = list(combinations(range(r), size))
            for k, columns in enumerate(layer):
                subset = sum(1 << column for column in columns)
                places[subset] = size, (len(layer) - 1) / 2 - k
                name = "".join(str(column + 1) for column in columns) or "∅"
                mean = minors[subset]
                shade = COLORS["orange" if mean < 0 else "sky"], min(1, abs(mean))
                text = f"{name}\n{mean:z.2f}".replace("-", "−") if r < 5 else name
                for face in ("white", shade):
                    box = {"facecolor": face, "edgecolor": COLORS["grey"], "pad": 2}
                    axes.text(*places[subset], text, ha="center", va="center", size=8, bbox=box)
        for subset, place in places.items():
            for column in range(r):
                if not subset >> column & 1:
                    ends = zip(place, places[subset | 1 << column])
                    axes.plot(*ends, color="0.75", linewidth=0.8)
        axes.margins(0.12)
        axes.set_title(f"The mean of each subset's minor at t = {self.t:g}")
        axes.set_axis_off()
