"""The live figure of the terms of the series."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import factorial

from ...constant import normalizer
from ...constant.series import _moment_table
from ...data.paper import ASTEROIDS, COMETS
from ...fitting import fit_mean
from ...style import COLORS
from ...validation import Array
from .base import LiveFigure
from .settings import Choice, Number, Vector

_LAST_INDEX = 80  # as in js/numerics/series.js


class TermsFigure(LiveFigure):
    """The terms (k, l, m) of the series for c: their sizes, their signs, and what a cut leaves out.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and moves
    the figure when set.

    Parameters
    ----------
    phi : sequence of float, default (8, 6, −4)
        Three values from −20 to 20, in any order.
    degree : int, default 20
        Where the series is cut, from 0 to 70.
    by : {"index", "total"}
        Whether the degree bounds each of k, l, m or their sum, as in `so3lib.fit_mean`.

    Examples
    --------
    >>> from so3lib.figures import TermsFigure
    >>> figure = TermsFigure(phi=[10, 10, -10], by="total")
    >>> figure.degree = 60
    >>> figure
    TermsFigure(phi=[10.0, 10.0, -10.0], degree=60, by='total')
    """

    _module = "figures/terms.js"
    _alt = (
        "Left: the terms of the series as dots on the lattice of k and l, largest a little short "
        "of the sizes of φ₁ and φ₂, with even and odd terms alternating. Right: the terms of each "
        "total degree as bars, which point down where the terms are negative."
    )

    phi = Vector([8.0, 6.0, -4.0], -20.0, 20.0)
    degree = Number(20, 0, 70, integer=True)
    by = Choice("index", "total")

    def _compute_constants(self) -> dict[str, Any]:
        samples = (COMETS, ASTEROIDS)
        return {"estimates": {s.name: fit_mean(s.mean, s.n).phi.round(1).tolist() for s in samples}}

    def _terms(self) -> tuple[Array, Array]:
        """Every term by (k, l, m), and the same with zeros for those that the cut leaves out."""
        index = np.arange(_LAST_INDEX + 1)
        x, y, z = np.ix_(*np.power.outer(self.phi, index) / factorial(index))
        k, l, m = np.ix_(index, index, index)
        degrees = k + l + m if self.by == "total" else np.maximum(np.maximum(k, l), m)
        terms = _moment_table(_LAST_INDEX) * x * y * z
        return terms, terms * (degrees <= self.degree)

    def _draw_still(self, figure: Figure) -> None:
        whole, kept = self._terms()
        c = np.exp(normalizer(self.phi).log_c)
        sizes = np.abs(self.phi)
        end, last = (max(23, int(s + 4 * np.sqrt(s))) for s in (sizes.max(), sizes.sum()))
        odd_color = "orange" if np.prod(self.phi) < 0 else "green"
        even, odd = kept.copy(), kept.copy()
        even[1::2] = odd[::2] = 0
        left, right = figure.subplots(1, 2, width_ratios=[2, 3])
        totals = np.indices(whole.shape).sum(axis=0).ravel()
        area = (210 / end) ** 2 / np.abs(whole.sum(axis=2)).max()
        for terms, color, name in (
            (whole, "grey", f"left out: {(whole - kept).sum() / c:z,.3g} c"),
            (even, "blue", f"even: {even.sum() / c:z,.6g} c"),
            (odd, odd_color, f"odd: {odd.sum() / c:z,.6g} c"),
        ):
            columns = np.abs(terms.sum(axis=2))
            shown = np.nonzero(columns > 1e-6 * c)
            left.scatter(*shown, np.maximum(area * columns[shown], 1.5), COLORS[color], lw=0)
            layers = np.bincount(totals, terms.ravel())[:last] / c
            right.bar(range(last), layers, color=COLORS[color], label=name.replace("-", "−"))
        edge = self.degree + 0.5
        cut = [(-1, edge), (edge, edge), (edge, -1)]
        if self.by == "total":
            cut = [(-1, edge + 1), (edge + 1, -1)]
        left.plot(*zip(*cut), "--", color=COLORS["red"], label=f"cut at degree {self.degree}")
        left.set(title="The terms, summed over m", xlabel="index k", ylabel="index l")
        left.set(xlim=(-1, end), ylim=(-1, end), aspect="equal")
        right.set(title="The same terms, by total degree", xlabel="k + l + m")
        right.set(ylabel="in units of c")
        figure.legend(loc="outside lower center", ncols=4, frameon=False)
