"""The θ-path explorer: a path through the chambers, and the Pfaffian system carried along it."""

from __future__ import annotations

import string
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...constant import normalizer
from ...constant.transport import RELIABLE_ERROR, transport
from ...data.paper import ASTEROIDS
from ...fitting import fit_mean
from ...geometry import chamber, padded
from ...validation import Array
from .base import LiveFigure
from .settings import Choice, Number, Polyline

_TOLERANCE = 1e-14
_AXES = "φ₁", "φ₂", "φ₃"
_OUTCOMES = {
    "ok": "Reliable",
    "inaccurate": "Not reliable",
    "wall": "Stopped at a wall",
    "too long": "Cut short: too many steps",
}
_CROSSING = [[9, 3.5, 2], [7, 13.5, 2]]
_EXAMPLES: dict[str, tuple[list[Any], str | None]] = {
    "Outward": ([[5, 3.5, 2], [9.5, 4.5, 2], [13, 9, 2]], None),
    "Near a wall": ([[6, 3.5, 2], [8, 7.999, 2], [13, 8, 2]], None),
    "Into a wall": (_CROSSING, None),
    "Detour": (_CROSSING, "detour"),
    "Inward": ([[14, 12, 2], [3.5, 2.6, 2]], None),
    "Loop": ([[8, 3.5, 2], [12.5, 3.5, 2], [11, 8, 2], [8, 3.5, 2]], None),
    "Ray": ([[0, 0, 0], [13, 8, 3]], None),
}


class _Path(Polyline):
    """A polyline, or the iterates of a fit: these may be one point, or have no φ₃ on V₂(R³)."""

    def validate(self, obj: Any, value: Any) -> list[Any]:
        points = self.real_array(value, "rows of 3 numbers")
        if points.shape[1:] == (2,):
            value = points = padded(points)
        return super().validate(obj, points.repeat(2, 0) if points.shape == (1, 3) else value)


class PathExplorer(LiveFigure):
    """A path of φ to drag through the chambers, with the error and steps of `so3lib.transport`.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set. The three go straight into `so3lib.transport`, whose method the
    figure runs in the browser. The true value comes from the contour method, whose own error
    sets a floor of about 1e-13 to the error shown.

    The map is the slice through the selected point, in the plane that shows the path most truly.
    It fits itself to the path, with unequal scales if need be. With the map in focus, the keys
    + and − zoom on the selected point, and 0 fits the path again. Each unit of φ costs a step
    or two, and the figure cuts a path short, saying so, at about 12,000.

    Parameters
    ----------
    waypoints : array_like, shape (k, 3)
        Up to 250 points, with entries from −1e5 to 1e5: for instance, the ``iterates`` of a fit.
        Rows of two get φ₃ = 0. Kept as a list of lists: assign a new one to change the path.
    repair : {None, "detour", "restart"}
    tolerance : float, default 1e-14
        The relative error allowed in one step, from 1e-16 to 1e-2.

    Examples
    --------
    >>> import numpy as np
    >>> import so3lib
    >>> from so3lib.figures import PathExplorer
    >>> explorer = PathExplorer()
    >>> explorer.waypoints = [[3, 2, 1], [2, 3.3, 1]]
    >>> so3lib.transport(explorer.waypoints, repair=explorer.repair).status
    'wall'
    >>> fit = so3lib.fit_mean(np.diag([0.9, 0.3, 0.25]), n=50, method="hgd")
    >>> PathExplorer(waypoints=fit.iterates).waypoints == fit.iterates.tolist()
    True
    """

    _module = "figures/explorer.js"
    _alt = (
        "Left: a path of lettered points on a map of the chambers, whose walls are straight "
        "lines. Right: the error of the carried log c along that path, and its bound."
    )
    _still_size = (8.0, 3.8)

    waypoints = _Path(_EXAMPLES["Outward"][0], -1e5, 1e5, most=250)
    repair = Choice(None, "detour", "restart")
    tolerance = Number(_TOLERANCE, 1e-16, 1e-2)

    def _compute_constants(self) -> dict[str, Any]:
        iterates = fit_mean(ASTEROIDS.mean, ASTEROIDS.n, method="hgd").iterates
        paths = _EXAMPLES | {"Asteroid fit": (iterates.round(6).tolist(), None)}
        examples = {
            name: {"waypoints": waypoints, "repair": repair, "tolerance": _TOLERANCE}
            for name, (waypoints, repair) in paths.items()
        }
        return {"examples": examples}

    def _draw_still(self, figure: Figure) -> None:
        chart, errors = figure.subplots(1, 2, width_ratios=[5, 4])
        points = np.array(self.waypoints)
        result = transport(points, repair=self.repair, tolerance=self.tolerance)
        trace = result.trace
        _draw_map(chart, points, trace.phi)

        error = np.abs(trace.log_c - normalizer(trace.phi).log_c).clip(2e-16, 500)
        errors.semilogy(trace.distance, error, label="true error")
        errors.semilogy(trace.distance, trace.error.clip(max=1e4), "--", label="bound")
        errors.axhline(RELIABLE_ERROR, color="0.6", linewidth=0.8)
        if result.status in ("wall", "too long"):
            length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
            errors.axvspan(trace.distance[-1], length, color="0.9", label="not reached")
        errors.set(ylim=(1e-16, 1e3), xlabel="distance along the path", ylabel="error of log c")
        errors.set_title(_OUTCOMES[result.status])
        errors.legend(frameon=False, loc="best")


def _best_plane(points: Array) -> list[int]:
    """The axes across, up and out of the map, as js/figures/explorer/framing.js chooses them."""
    moves = np.ptp(points, axis=0)
    samples = np.vstack([points[:-1] + t * np.diff(points, axis=0) for t in (0, 0.1, 0.5)])
    own = chamber(samples)

    def fault(axes: list[int]) -> float:
        if moves[axes[:2]].max() < moves[axes[2]] / 50:
            return np.inf
        seen = chamber(np.where(np.arange(3) == axes[2], points[-1], samples))
        return float(np.sum((own >= 0) & (own != seen)))

    return min([[0, 1, 2], [0, 2, 1], [1, 2, 0]], key=fault)


def _draw_map(chart: Axes, points: Array, travelled: Array) -> None:
    *plane, out = _best_plane(points)
    flat, height = points[:, plane], points[-1, out]
    chart.plot(*flat.T, "o:", color="C0", markersize=5 if len(flat) < 30 else 2)
    if np.ptp(flat, axis=0).max() > np.abs(flat).max() / 8:
        chart.update_datalim([(0, 0)])
    chart.margins(0.15)
    chart.set(xlim=chart.get_xlim(), ylim=chart.get_ylim())
    chart.plot(*travelled[:, plane].T, color="C0", linewidth=2)
    wall: dict[str, Any] = {"color": "0.6", "linewidth": 0.8, "zorder": 0}
    for sign in (1, -1):
        chart.axline((0, 0), slope=sign, **wall)
        chart.axhline(sign * height, **wall)
        chart.axvline(sign * height, **wall)

    places = chart.transLimits.transform(flat)
    named: list[Array] = []
    for letter, point, place in zip(string.ascii_uppercase, flat, places):
        if all(np.linalg.norm(place - other) > 0.06 for other in named):
            named.append(place)
            chart.annotate(letter, point, xytext=(6, -11), textcoords="offset points")
    chart.set(xlabel=_AXES[plane[0]], ylabel=_AXES[plane[1]])
    chart.set_title(f"The path, and the walls at {_AXES[out]} = {height:.4g}".replace("-", "−"))
