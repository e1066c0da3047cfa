"""The live figure of an orbit, its frame, and its density under the fitted models."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...data import load_asteroids, load_comets, orbit_frames
from ...data.paper import ASTEROIDS, COMETS, PrintedSample
from ...distribution import MatrixFisher
from ...fitting import fit_mean
from ...style import COLORS
from ...validation import Array
from .base import LiveFigure
from .settings import Choice, Flag, Number
from .sketch import COLUMN_COLORS, SUBSCRIPTS, Sketch

_ELEMENTS = ["i", "node", "peri", "e"]


class OrbitFigure(LiveFigure):
    """An orbit and its frame, with its density under the models of the paper's two samples.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    i : float, default 20
        The inclination, from 0 to 180 degrees.
    node, peri : float, default 75 and 80
        The longitude of the ascending node Ω and the argument of perihelion ω, from 0 to 360.
    e : float, default 0.35
        The eccentricity, from 0 to 0.97. It shapes the ellipse and leaves the frame alone.
    sample : {"comets", "asteroids"}
        Whose model the map over Ω and ω shows.
    submodel : bool, default False
        Whether that map shows the fit on V₂(R³) instead of SO(3).

    Examples
    --------
    >>> from so3lib import orbit_frames
    >>> from so3lib.figures import OrbitFigure
    >>> figure = OrbitFigure(i=90, node=0, peri=0)
    >>> orbit_frames(figure.trait_values())[0].round() + 0
    array([[ 1.,  0.,  0.],
           [ 0., -1.,  0.],
           [ 0.,  0., -1.]])
    """

    _module = "figures/orbit.js"
    _alt = (
        "Left: an ellipse round the Sun, tilted to the ecliptic, with the three axes of its frame. "
        "Right: the density of that frame against the inclination, which falls much faster in the "
        "asteroids' models than in the comets'."
    )

    i = Number(20.0, 0, 180)
    node = Number(75.0, 0, 360)
    peri = Number(80.0, 0, 360)
    e = Number(0.35, 0, 0.97)
    sample = Choice("comets", "asteroids")
    submodel = Flag(False)

    def _compute_constants(self) -> dict[str, Any]:
        models = {
            sample.name: [{"columns": m.theta.T.tolist(), "logC": m.log_c} for m in _models(sample)]
            for sample in (COMETS, ASTEROIDS)
        }
        return {"models": models, "orbits": _famous_orbits()}

    def _draw_still(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        frame = orbit_frames({"i": self.i, "node": self.node, "peri": self.peri})[0]
        angles = np.linspace(0, 2 * np.pi, 240)
        cos, sin = np.cos(angles), np.sin(angles)
        curve = ellipse(frame, 1.25 * (1 - self.e) / (1 + self.e), self.e)

        view = Sketch(left, azimuth=0.5, elevation=0.62)
        view.polygon(1.3 * np.transpose([cos, sin, 0 * cos]), color="0.94")
        view.text([-0.4, 0.97, 0], "ecliptic", color="0.4")
        view.polygon(curve, color=COLORS["sky"], alpha=0.2)
        view.line(curve, "--", color="0.6", linewidth=1)
        view.line(np.where(curve[:, 2:] > -1e-12, curve, np.nan), color="0.15")
        for column, color, subscript in zip(frame.T, COLUMN_COLORS, SUBSCRIPTS, strict=True):
            view.arrow(column, color)
            view.text(1.13 * column, f"x{subscript}", color=color, size=11)
        draw_sun(view)
        left.set(title="The orbit and its frame", xlim=(-1.35, 1.35), ylim=(-1.25, 1.25))

        tilts = np.linspace(0, 180, 91)
        frames = orbit_frames({"i": tilts, "node": self.node, "peri": self.peri})
        for sample, color in ((COMETS, COLORS["purple"]), (ASTEROIDS, COLORS["red"])):
            full, reduced = _models(sample)
            right.plot(tilts, full.pdf(frames), color=color, label=f"{sample.name}, SO(3)")
            label = f"{sample.name}, V₂(R³)"
            right.plot(tilts, reduced.pdf(frames[..., :2]), "--", color=color, lw=1, label=label)
            right.plot(self.i, full.pdf(frame), "o", color=color)
        right.axhline(1, color="0.7", linewidth=0.8)
        right.set(title="Its density as i changes", xlabel="inclination i, in degrees")
        right.set(ylabel="density (uniform = 1)", yscale="log", ylim=(1e-5, 3e2), xlim=(0, 180))
        right.minorticks_off()
        right.spines[["top", "right"]].set_visible(False)
        right.legend(frameon=False, loc="upper right")


def ellipse(frame: Array, q: float, e: float) -> Array:
    """Points round the orbit with this frame, perihelion distance and eccentricity."""
    angles = np.linspace(0, 2 * np.pi, 240)
    in_plane = np.transpose([np.cos(angles) - e, 0 * angles, np.sqrt(1 - e**2) * np.sin(angles)])
    return q / (1 - e) * in_plane @ frame.T


def draw_sun(view: Sketch) -> None:
    view.line([0, 0, 0], "o", color="#ffc428", markersize=9, zorder=5)


def _models(sample: PrintedSample) -> list[MatrixFisher]:
    """The fits on SO(3) and on V₂(R³)."""
    return [fit_mean(sample.mean[:, :columns], sample.n).distribution for columns in (3, 2)]


@cache
def _famous_orbits() -> dict[str, dict[str, float]]:
    asteroids, comets = (load().set_index("name") for load in (load_asteroids, load_comets))
    rows = {
        "Eros": asteroids.loc["(433) Eros"],
        "Phaethon": asteroids.loc["(3200) Phaethon"],
        "Comet Encke": comets.loc["2P/Encke"],
        "Comet Halley": comets.loc["1P/Halley"],
    }
    return {
        label: {name: float(row.to_dict()[name]) for name in _ELEMENTS}
        for label, row in rows.items()
    }
