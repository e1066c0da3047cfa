"""The data and the fitted distribution in one picture."""

from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import MaxNLocator
from scipy.special import i0e

from .fitting import Fit
from .geometry import completed, padded
from .inference import GoodnessOfFit, goodness_of_fit
from .inference.canonical import Canonical
from .inference.design import require_fit
from .inference.goodness import PROBABILITIES
from .inference.repeats import RandomState
from .inference.residuals import NAMES, tilt_survival, tilts
from .style import COLORS, STYLE
from .text.numbers import number
from .validation import Array

FIT_SIZE = (7.2, 5.4)  # inches
_DATA, _MODEL = COLORS["blue"], COLORS["red"]
_SIMULATED = "#CDD2D9"
_MOST_DOTS = 2000
_AXES = ("x₁", "x₂", "x₃")
_TYPE_SIZES = dict.fromkeys(["axes.labelsize", "axes.titlesize"], 10) | dict.fromkeys(
    ["xtick.labelsize", "ytick.labelsize"], 9
)


class _ShownOnce(Figure):
    def _repr_html_(self) -> str | None:
        # A notebook would show the figure as the cell's value, and again because it is open.
        if "inline" in mpl.get_backend():
            pyplot.close(self)
        return super()._repr_html_()


@contextmanager
def _styled(figure: Figure | None, size: tuple[float, float]) -> Iterator[Figure]:
    with mpl.rc_context(STYLE | _TYPE_SIZES):
        yield figure or pyplot.figure(figsize=size, FigureClass=_ShownOnce)


def plot_fit(fit: Fit, *, figure: Figure | None = None) -> Figure:
    """Draw the data over the fitted distribution.

    The top row has an equal-area map for each column of X, centred on the mean rotation's column,
    with up to 2,000 of the samples. The bottom row has the turns away from the mean rotation about
    the three principal axes, each on its own scale. A fit from `fit_mean` is drawn
    without data.

    Parameters
    ----------
    fit : Fit
    figure : matplotlib.figure.Figure, optional
        An empty figure to draw on, in place of a new one from pyplot.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from matplotlib import pyplot
    >>> from so3lib import fit, load_comets, orbit_frames
    >>> figure = plot_fit(fit(orbit_frames(load_comets())))
    >>> len(figure.axes)
    6
    >>> pyplot.close(figure)
    """
    require_fit(fit)
    rng = np.random.default_rng(0)
    draws = fit.distribution.rvs(100_000, rng)
    samples, weights = _weighted_samples(fit)
    canonical, dots = Canonical(fit), _dots(samples, weights, rng)
    fitted, observed = _turns(canonical, draws), _turns(canonical, samples)
    with _styled(figure, FIT_SIZE) as figure:
        maps, histograms = figure.subplots(2, 3, height_ratios=[1.35, 1])
        for k in range(3):
            _draw_map(maps[k], fit, k, completed(draws[:4000]), completed(dots))
            _draw_histogram(histograms[k], fitted[k], observed[k], weights)
            histograms[k].set_xlabel(f"turn about axis {k + 1} (°)")
        histograms[0].set_ylabel("density")
        keys = [
            Line2D([], [], color=_DATA, marker="o", markersize=4, linestyle="", label="data"),
            Line2D([], [], color=_MODEL, label="fit, and its densest 50%"),
            Line2D([], [], color=_MODEL, linestyle="--", label="its densest 95%"),
        ]
        figure.legend(handles=keys[0 if len(dots) else 1 :], loc="outside lower center", ncols=3)
        figure.suptitle(f"{fit.space}, n = {number(fit.n)}, φ = {number(fit.phi, '.4g')}")
    return figure


def _weighted_samples(fit: Fit) -> tuple[Array, Array]:
    """The samples that count, and weights that sum to 1."""
    samples = np.empty((0, *fit.mean.shape)) if fit.samples is None else fit.samples
    weights = np.ones(len(samples)) if fit.weights is None else fit.weights
    return samples[weights > 0], weights[weights > 0] / weights.sum()


def _dots(samples: Array, weights: Array, rng: np.random.Generator) -> Array:
    """All of a few samples; of many, a selection that is as dense as their weight."""
    if len(samples) <= _MOST_DOTS:
        return samples
    return samples[rng.choice(len(samples), _MOST_DOTS, p=weights)]


def _turns(canonical: Canonical, samples: Array) -> Array:
    """Each sample's turn from the mode about the three principal axes, in degrees."""
    q = canonical.quaternions(samples)
    return np.degrees(2 * np.array([np.arctan2(q[1], q[0]), *np.arcsin(q[2:].clip(-1, 1))]))


def _draw_histogram(axes: Axes, fitted: Array, observed: Array, weights: Array) -> None:
    reach = np.quantile(np.abs(fitted), 0.999)
    if len(observed):
        reach = max(reach, np.quantile(np.abs(observed), 0.995))
        edges = np.linspace(-reach, reach, 2 * int(np.clip(1.5 * np.cbrt(len(observed)), 4, 21)))
        heights = np.histogram(observed, edges, weights=weights)[0] / np.diff(edges)
        axes.stairs(heights, edges, fill=True, color=_DATA, alpha=0.45)
    edges = np.linspace(-reach, reach, 42)
    # The fitted density is even, so each draw serves twice.
    heights = np.histogram([fitted, -fitted], edges)[0] / np.diff(edges) / (2 * len(fitted))
    axes.plot((edges[1:] + edges[:-1]) / 2, heights, color=_MODEL)
    axes.set(xlim=(-reach, reach), yticks=[])
    ticks = _round_angles(reach)
    axes.set_xticks(ticks, [number(tick, ".3g") for tick in ticks])


def _round_angles(reach: float) -> list[float]:
    if reach > 90:
        return [-90.0, 0.0, 90.0]
    ticks = np.array(MaxNLocator(8, steps=[1, 2, 4, 5, 10]).tick_values(-reach, reach))
    step = ticks[ticks <= 0.85 * reach].max()
    return [-step, 0.0, step]


def _draw_map(axes: Axes, fit: Fit, column: int, draws: Array, dots: Array) -> None:
    order = [(column + step) % 3 for step in (1, 2, 0)]
    basis = completed(fit.distribution.mode())[:, order]  # right, up and the centre
    fitted, observed = (_equal_area(x[:, :, column] @ basis) for x in (draws, dots))
    reach = min(2.02, 1.08 * np.abs([*fitted, *observed]).max())
    size = float(np.clip(900 / max(len(dots), 1), 2, 14))
    axes.scatter(observed[:, 0], observed[:, 1], s=size, color=_DATA, alpha=0.6, linewidths=0)

    theta = padded(fit.theta)[:, order]
    levels = np.quantile(_log_density(theta, draws[:, :, column]), [0.05, 0.5])
    x, y = np.meshgrid(*[np.linspace(-reach, reach, 201)] * 2)
    # The inverse of `_equal_area`, on a grid.
    depth = np.sqrt(np.maximum(1 - (x * x + y * y) / 4, 0))
    points = np.stack([x * depth, y * depth, 2 * depth**2 - 1], axis=-1) @ basis.T
    heights = np.ma.masked_where(depth == 0, _log_density(theta, points))
    inside = heights.filled(-np.inf) > levels[0]
    # The cells of the grid with all four corners inside the outer contour.
    thick = inside[1:, 1:] & inside[:-1, :-1] & inside[1:, :-1] & inside[:-1, 1:]
    if np.ptp(levels) > 1e-6 and thick.sum() > 0.3 * inside.sum():
        styles = ["dashed", "solid"]
        axes.contour(x, y, heights, levels, colors=_MODEL, linestyles=styles, linewidths=1.4)
    else:  # too flat or too thin to have an outline
        axes.scatter(fitted[:, 0], fitted[:, 1], s=1, color=_MODEL, alpha=0.3, zorder=0.5)

    axes.add_patch(Circle((0, 0), 2, fill=False, color=COLORS["grey"], linewidth=0.6))
    angles = _round_angles(np.degrees(2 * np.arcsin(min(reach / 2, 1))))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(2 * np.sin(np.radians(angles) / 2), [number(a, ".3g") for a in angles])
    axes.tick_params(axis="y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel=f"towards {_AXES[order[0]]} (°)", ylabel=f"towards {_AXES[order[1]]} (°)")
    axes.set_title(f"{_AXES[column]} near {number(basis[:, 2], '.2f')}", fontsize=9)


def _equal_area(directions: Array) -> Array:
    """Lambert's projection about the third coordinate axis, onto the disc of radius 2."""
    x, y, z = directions.T
    radius, bearing = 2 * np.sin(np.arctan2(np.hypot(x, y), z) / 2), np.arctan2(y, x)
    return np.column_stack([radius * np.cos(bearing), radius * np.sin(bearing)])


def _log_density(theta: Array, directions: Array) -> Array:
    """The log-density of the last column x₃ of X, up to a constant.

    Given x₃, the rest of the exponent is θ₁·x₁ + θ₂·(x₃ × x₁) = x₁·(θ₁ + θ₂ × x₃). As x₁ turns
    about x₃ its exponential has the mean I₀(κ), for the length κ of that vector's part across x₃.
    """
    across = np.cross(directions, np.cross(theta[:, 0], directions) - theta[:, 1])
    kappa = np.linalg.norm(across, axis=-1)
    return directions @ theta[:, 2] + kappa + np.log(i0e(kappa))


def plot_goodness_of_fit(
    result: GoodnessOfFit | Fit, *, random_state: RandomState = 0, figure: Figure | None = None
) -> Figure:
    """Show where the data depart from the fit, against samples simulated from it.

    The first panel compares the tails of the tilt. The others show, for the three angles of
    `goodness_of_fit`, the excess of the data below each percentile of the fit. At each percentile
    the band holds 95% of the simulations, so a brief excursion means little.

    Parameters
    ----------
    result : GoodnessOfFit, or a Fit to test first
    random_state : int or numpy.random.Generator, optional
        For that test.
    figure : matplotlib.figure.Figure, optional
        An empty figure to draw on, in place of a new one from pyplot.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from matplotlib import pyplot
    >>> from so3lib import fit, load_asteroids, orbit_frames
    >>> test = goodness_of_fit(fit(orbit_frames(load_asteroids())), 99, random_state=0)
    >>> figure = plot_goodness_of_fit(test)
    >>> figure.get_suptitle()
    'Goodness of fit: p = 0.01 from 99 simulations'
    >>> pyplot.close(figure)
    """
    if not isinstance(result, GoodnessOfFit):
        result = goodness_of_fit(result, random_state=random_state)
    low, high = 100 * np.quantile(result.simulated_departures, [0.025, 0.975], axis=0)
    with _styled(figure, (7.2, 5.0)) as figure:
        tail, *panels = figure.subplots(2, 2).flat
        _draw_tail(tail, result.fit)
        for k, axes in enumerate(panels):
            axes.fill_between(100 * PROBABILITIES, low[k], high[k], color=_SIMULATED, linewidth=0)
            axes.axhline(0, color=_MODEL, linestyle="--", linewidth=1.2)
            axes.plot(100 * PROBABILITIES, 100 * result.departures[k], color=_DATA)
            axes.set(xlim=(0, 100), xlabel=f"fitted percentile of the {NAMES[k]}")
            axes.set_ylabel("excess below it (%)")
        keys = [*tail.get_lines(), Patch(color=_SIMULATED, label="95% of simulations")]
        figure.legend(handles=keys, loc="outside lower center", ncols=3)
        figure.suptitle(
            f"Goodness of fit: p = {result.pvalue:.2g} from {len(result.simulated):,} simulations"
        )
    return figure


def _draw_tail(axes: Axes, fit: Fit) -> None:
    canonical, (samples, weights) = Canonical(fit), _weighted_samples(fit)
    observed = np.degrees(tilts(canonical.quaternions(samples)))
    order = np.argsort(-observed)
    # At most 1,500 of the samples, evenly spaced on the logarithmic axis.
    ranks = np.unique(np.geomspace(1, len(order), 1500).round().astype(int)) - 1
    above = np.cumsum(weights[order])[ranks]
    axes.step([*observed[order[ranks]], 0], [*above, 1], where="post", color=_DATA, label="data")
    angles, fitted = tilt_survival(canonical)
    floor = 0.5 * max(above[0], 0.1 / len(order))
    axes.plot(np.degrees(angles), fitted.clip(floor / 10), "--", color=_MODEL, label="fit")
    reach = max(observed.max(), np.degrees(angles[fitted > floor].max()))
    axes.set(yscale="log", xlim=(0, min(180, 1.03 * reach)), ylim=(floor, 1.3))
    axes.set(xlabel="tilt of the first principal axis (°)", ylabel="share tilted further")
