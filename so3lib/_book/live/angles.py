"""The live figure of the asteroids' three angles, by inclination and orbit class."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...data import load_asteroids, orbit_frames
from ...fitting import fit
from ...style import COLORS
from ...validation import Array
from .base import LiveFigure
from .settings import Choice, Vector

_ANGLES = {"Ω + ω": (1, 1), "Ω − ω": (1, -1), "2ω": (0, 2)}  # the multiples of Ω and ω in each
_CLASSES = ("Amor", "Apollo", "Aten")
_EDGES = (0, 5, 10, 15, 20, 30, 40, 180)
_BINS = 18
_WAVES = 6
_CHANCE = -np.log(0.05)  # n times the squared length that uniform angles pass once in twenty


def _fitted_moments(theta: Array, inclinations: Array) -> Array:
    """The mean of exp(ik·angle) under the fit, given the inclination: by orbit, angle and k.

    It is interpolated between whole degrees.
    """
    grid = np.arange(181)
    turn = np.linspace(0, 360, 24, endpoint=False)
    i, node, peri = (axis.ravel() for axis in np.meshgrid(grid, turn, turn, indexing="ij"))
    exponent = np.tensordot(orbit_frames({"i": i, "node": node, "peri": peri}), theta)
    # Given i, the uniform distribution is uniform in Ω and ω, so the density needs no other factor.
    spectrum = np.fft.ifft2(np.exp(exponent).reshape(len(grid), len(turn), len(turn)))
    of_node, of_peri = np.multiply.outer(np.transpose([*_ANGLES.values()]), range(1, _WAVES + 1))
    moments = spectrum[:, of_node, of_peri] / spectrum[:, :1, :1]
    return np.apply_along_axis(lambda values: np.interp(inclinations, grid, values), 0, moments)


@functools.cache
def _cells() -> list[dict[str, Any]]:
    """Sums over the asteroids of each class, period and band of inclination."""
    orbits = load_asteroids()
    angles = orbits[["node", "peri"]].to_numpy() @ np.transpose([*_ANGLES.values()]) % 360
    fitted = _fitted_moments(fit(orbit_frames(orbits)).theta, orbits.i.to_numpy())
    early = (orbits.year < 2009) | ((orbits.year == 2009) & (orbits.half_month <= "U"))
    keys = [
        orbits.orbit_class.where(orbits.orbit_class.isin(_CLASSES), "other"),
        np.where(early, "early", "late"),
        np.digitize(orbits.i, _EDGES[1:-1], right=True),
    ]
    groups: dict[Any, Any] = orbits.groupby(keys).indices

    def pairs(values: Array) -> Any:
        return np.stack([values.real, values.imag], axis=-1).round(3).tolist()

    return [
        {
            "orbit_class": orbit_class,
            "found": str(found),
            "band": int(band),
            "n": len(rows),
            "counts": [np.histogram(each, _BINS, (0, 360))[0].tolist() for each in angles[rows].T],
            "data": pairs(np.exp(1j * np.radians(angles[rows])).sum(axis=0)),
            "fit": pairs(fitted[rows].sum(axis=0)),
        }
        for (orbit_class, found, band), rows in groups.items()
    ]


class AnglesFigure(LiveFigure):
    """The angles Ω + ω, Ω − ω and 2ω of the embedded asteroids, with the Fisher fit on top.

    The fit is always the one to the whole catalogue. It is conditioned on the inclination of each
    chosen orbit, and averaged over those orbits. It knows nothing of class or date.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    inclination : two floats, default (0, 180)
        The ends of the range, in degrees. It is widened to whole bands, whose edges are 0, 5, 10,
        15, 20, 30, 40 and 180.
    orbit_class : {"all", "Amor", "Apollo", "Aten"}
        "all" includes the few asteroids of other classes.
    found : {"all", "early", "late"}
        "early" is the paper's sample as chapter 8 rebuilds it, and "late" is the rest.

    Examples
    --------
    >>> from so3lib.figures import AnglesFigure
    >>> figure = AnglesFigure(inclination=[0, 5])
    >>> figure.orbit_class = "Amor"
    >>> figure
    AnglesFigure(inclination=[0.0, 5.0], orbit_class='Amor', found='all')
    """

    _module = "figures/angles.js"
    _alt = (
        "For each of the asteroids' angles Ω + ω, Ω − ω and 2ω, a histogram with the fitted curve, "
        "and below it the strength of the preference in each band of inclination, for data and fit."
    )
    _still_size = (8.0, 4.4)

    inclination = Vector([0.0, 180.0], 0.0, 180.0)
    orbit_class = Choice("all", *_CLASSES)
    found = Choice("all", "early", "late")

    def _compute_constants(self) -> dict[str, Any]:
        return {"angles": [*_ANGLES], "edges": _EDGES, "chance": _CHANCE, "cells": _cells()}

    def _bands(self) -> range:
        low, high = sorted(self.inclination)
        first = sum(edge <= low for edge in _EDGES[1:-1])
        return range(first, max(first, sum(edge < high for edge in _EDGES[1:-1])) + 1)

    def _means(self, bands: range) -> tuple[int, Array, Array, Array]:
        """For the chosen orbits in these bands: n, histograms, mean vectors, fitted moments."""
        cells = [
            cell
            for cell in _cells()
            if cell["band"] in bands
            and self.orbit_class in ("all", cell["orbit_class"])
            and self.found in ("all", cell["found"])
        ]
        n, counts, data, fitted = (
            np.sum([cell[name] for cell in cells], axis=0)
            for name in ("n", "counts", "data", "fit")
        )
        return n, counts * _BINS / n, data @ [1, 1j] / n, fitted @ [1, 1j] / n

    def _draw_still(self, figure: Figure) -> None:
        bands, every = self._bands(), range(len(_EDGES) - 1)
        n, heights, _, moments = self._means(bands)
        sizes, _, data, fitted = map(np.array, zip(*(self._means(range(k, k + 1)) for k in every)))
        turn, middles = np.linspace(0, 360, 73), np.add(every, 0.5)
        waves = np.exp(-1j * np.outer(range(1, _WAVES + 1), np.radians(turn)))
        blue, red, grey = COLORS["blue"], COLORS["red"], {"color": "0.88"}
        tops, bottoms = figure.subplots(2, 3, sharey="row")
        for k, (name, top, bottom) in enumerate(zip(_ANGLES, tops, bottoms)):
            top.axhspan(*(1 + 2 * np.sqrt((_BINS - 1) / n) * np.array([-1, 1])), **grey)
            top.stairs(heights[k], np.linspace(0, 360, _BINS + 1), baseline=None, color=blue)
            top.plot(turn, 1 + 2 * (moments[k] @ waves).real, color=red)
            top.set(xlabel=f"{name} (°)", xticks=range(0, 361, 90))
            bottom.stairs(np.sqrt(_CHANCE / sizes), fill=True, label="chance", **grey)
            bottom.plot(middles, abs(data[:, k]), "o-", color=blue, label="data")
            bottom.plot(middles, abs(fitted[:, k, 0]), color=red, label="fit")
            bottom.set_xticks(range(len(_EDGES)), map(str, _EDGES))
            bottom.set_xlabel("inclination (°)")
        tops[0].set_ylabel("count ÷ even share")
        bottoms[0].set_ylabel("mean resultant length")
        tops[1].set_title(
            f"{n:,} orbits inclined by {_EDGES[bands.start]}° to {_EDGES[bands.stop]}°"
        )
        figure.legend(*bottoms[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
