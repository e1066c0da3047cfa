"""The θ-path explorer: a path through the chambers, and the Pfaffian system carried along it."""

from __future__ import annotations

import string
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...constant import normalizer
from ...constant.transport import RELIABLE_ERROR, transport
from .base import LiveFigure
from .settings import Choice, Number, Polyline

_TOLERANCE = 1e-14
_MOST_WAYPOINTS = 12
_CROSSING = [[9, 3.5, 2], [7, 13.5, 2]]
_EXAMPLES: dict[str, tuple[list[Any], str | None]] = {
    "Safe outward": ([[5, 3.5, 2], [9.5, 4.5, 2], [13, 9, 2]], None),
    "Grazing a wall": ([[6, 3.5, 2], [8, 7.999, 2], [13, 8, 2]], None),
    "Crossing a wall": (_CROSSING, None),
    "Inward": ([[14, 12, 2], [3.5, 2.6, 2]], None),
    "Closed loop": ([[8, 3.5, 2], [12.5, 3.5, 2], [11, 8, 2], [8, 3.5, 2]], None),
    "Ray from the origin": ([[0, 0, 0], [13, 8, 3]], None),
    "Repaired crossing": (_CROSSING, "detour"),
}


class PathExplorer(LiveFigure):
    """A path of φ to drag through the chambers, with the error and steps of `so3lib.transport`.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set. The three go straight into `so3lib.transport`, whose method the
    figure runs in the browser. The true value comes from the contour method, whose own error
    sets a floor of about 1e-13 to the error shown.

    The map is the slice of constant φ₃ through the selected point. Points at another height are
    labelled with it, and only the 3-D view shows them among their own walls.

    Parameters
    ----------
    waypoints : array_like, shape (k, 3)
        From 2 to 12 points, with entries from −60 to 60. Kept as a list of lists: assign a new
        one to change the path.
    repair : {None, "detour", "restart"}
    tolerance : float, default 1e-14
        The relative error allowed in one step, from 1e-16 to 1e-2.

    Examples
    --------
    >>> import so3lib
    >>> explorer = PathExplorer()
    >>> explorer.waypoints = [[3, 2, 1], [2, 3.3, 1]]
    >>> so3lib.transport(explorer.waypoints, repair=explorer.repair).status
    'wall'
    """

    _module = "figures/explorer.js"
    _alt = (
        "Left: a path of lettered points on a map of the chambers, whose walls are straight "
        "lines. Right: the error of the carried log c, and the step size, along that path."
    )
    _still_size = (8.0, 3.8)

    waypoints = Polyline(_EXAMPLES["Safe outward"][0], -60, 60, most=_MOST_WAYPOINTS)
    repair = Choice(None, "detour", "restart")
    tolerance = Number(_TOLERANCE, 1e-16, 1e-2)

    def _compute_constants(self) -> dict[str, Any]:
        examples = {
            name: {"waypoints": waypoints, "repair": repair, "tolerance": _TOLERANCE}
            for name, (waypoints, repair) in _EXAMPLES.items()
        }
        return {"examples": examples, "most_waypoints": _MOST_WAYPOINTS}

    def _draw_still(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic([["map", "error"], ["map", "step"]])
        points = np.array(self.waypoints)
        result = transport(points, repair=self.repair, tolerance=self.tolerance)
        trace, height = result.trace, points[-1, 2]

        chart = axes["map"]
        for start, slope in [((0, 0), 1), ((0, 0), -1), ((0, height), 0), ((0, -height), 0)]:
            chart.axline(start, slope=slope, color="0.6", linewidth=0.8)
        for side in (height, -height):
            chart.axvline(side, color="0.6", linewidth=0.8)
        chart.plot(*points.T[:2], "o:", color="C0")
        chart.plot(*trace.phi.T[:2], color="C0", linewidth=2)
        for letter, point in zip(string.ascii_uppercase, points[:, :2]):
            chart.annotate(letter, point, xytext=(6, -11), textcoords="offset points")
        size = 1.15 * max(1.0, np.abs(points).max())
        limits = (min(-0.4 * size, 1.15 * points[:, :2].min()), size)
        chart.set(xlim=limits, ylim=limits, xlabel="φ₁", ylabel="φ₂", aspect="equal")
        chart.set_title(f"The path, and the walls at φ₃ = {height:g}")

        error = np.abs(trace.log_c - normalizer(trace.phi).log_c).clip(2e-16)
        axes["error"].semilogy(trace.distance, error, label="true error")
        axes["error"].semilogy(trace.distance, trace.error, "--", label="bound")
        axes["error"].axhline(RELIABLE_ERROR, color="0.6", linewidth=0.8)
        axes["error"].set(ylim=(1e-16, 1e3), ylabel="error of log c")
        axes["error"].set_title(f"Status of the transport: {result.status}")
        axes["error"].legend(frameon=False, ncols=2, loc="upper left")

        moved = trace.step > 0
        axes["step"].sharex(axes["error"])
        axes["step"].set(ylim=(trace.step[moved].min(initial=0.02) / 2, 10), yscale="log")
        axes["step"].plot(trace.distance[moved], trace.step[moved], ".-")
        axes["step"].set(xlabel="distance along the path", ylabel="step length")
