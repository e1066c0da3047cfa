"""A test of the fit against samples simulated from it (chapter 10, "Does the model fit?")."""

from dataclasses import dataclass

import numpy as np

from ..errors import NoMLEError
from ..fitting import Fit, fit_mean
from ..text.summary import Summarised, Summary
from ..validation import Array
from .canonical import Canonical
from .design import Design, Weighting, samples_of
from .region import read_only
from .repeats import RandomState, generator, repeats
from .residuals import NAMES, residuals

#: The probabilities at which the data's distribution functions are compared with the model's.
PROBABILITIES = np.arange(1, 100) / 100
# By this size the statistic has its limiting law, so larger simulations would only cost time.
_LARGEST_SIMULATION = 1000


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Summarised):
    """The result of `goodness_of_fit`. `plot_goodness_of_fit` draws it.

    Attributes
    ----------
    statistic : float
    pvalue : float
        The share of the samples, simulated and real, with a statistic at least as large. It is
        never below 1/(simulations + 1).
    simulated : array
        The statistic of each simulated sample.
    departures : array, shape (3, 99)
        For the tilt, twist and bearing: the share of the data below each percentile of the
        fitted distribution, minus the share that the model expects.
    simulated_departures : array, shape (simulations, 3, 99)
    fit : Fit
    notes : tuple of str

    Examples
    --------
    >>> from so3lib import fit, load_asteroids, orbit_frames
    >>> result = goodness_of_fit(fit(orbit_frames(load_asteroids())), 99, random_state=0)
    >>> result.pvalue, bool(result.statistic > 100 * result.simulated.max())
    (0.01, True)
    """

    statistic: float
    pvalue: float
    simulated: Array
    departures: Array
    simulated_departures: Array
    fit: Fit
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        parts = _distances(self.departures)
        shares = zip(NAMES, parts / parts.sum())
        floor = "" if self.statistic <= self.simulated.max() else ", the least that they can give"
        return Summary(
            f"Goodness of fit on {self.fit.space}, against {len(self.simulated):,} simulations",
            {
                "p-value": f"{self.pvalue:.3g}{floor}",
                "statistic": f"{self.statistic:,.2f}",
                "simulated": f"95% are below {np.quantile(self.simulated, 0.95):.2f}",
                "made up of": ", ".join(f"{name} {share:.0%}" for name, share in shares),
            },
            self.notes,
        )


def goodness_of_fit(
    fit: Fit,
    simulations: int = 499,
    *,
    weighting: Weighting = None,
    random_state: RandomState = None,
    progress: bool = True,
) -> GoodnessOfFit:
    """Test whether the data are an independent sample from a Fisher distribution.

    Each rotation is described by three angles: the tilt of the first principal axis from its
    mean direction, the twist about that axis, and the bearing of the tilt. The statistic adds
    up how far each is from its fitted distribution, by Anderson and Darling's distance for the
    first two and Watson's for the bearing. The p-value comes from simulated samples, each
    measured against its own refit.

    The statistic uses every row, but a simulated sample has at most 1,000, so the time hardly
    grows with the data.

    Parameters
    ----------
    fit : Fit
        From `fit`, so that it has the samples.
    simulations : int
    weighting
        See `uncertainty`.
    random_state, progress
        See `bootstrap`.

    Returns
    -------
    GoodnessOfFit

    Examples
    --------
    >>> from so3lib import MatrixFisher, fit
    >>> tight, loose = (MatrixFisher(k * np.eye(3)).rvs(200, random_state=k) for k in (50, 2))
    >>> goodness_of_fit(fit(tight), 99, random_state=0).pvalue > 0.05
    True
    >>> goodness_of_fit(fit(np.concatenate([tight, loose])), 99, random_state=0).pvalue
    0.01
    """
    samples = samples_of(fit, "the goodness-of-fit test")
    design, rng = Design(fit, weighting), generator(random_state)
    size = min(round(design.size), _LARGEST_SIMULATION)
    if size < 5:
        raise ValueError(f"the test needs at least 5 observations, and these are worth {size}")
    curves = []
    for _ in repeats(simulations, "simulations", progress):
        draws = fit.distribution.rvs(size, rng)
        try:
            # The mean of the draws. Summing their small offsets keeps more digits.
            refit = fit_mean(fit.mean + (draws - fit.mean).mean(axis=0), size)
        except NoMLEError:
            raise NoMLEError(
                "the fit is too concentrated to simulate in double precision; the data hardly "
                "vary in one direction"
            ) from None
        curves.append(_departures(refit, draws, np.full(size, 1 / size)))
    observed = _departures(fit, samples, design.shares)
    # Departures shrink like 1/√n, so scale the simulated ones to the size of the data.
    expected = np.array(curves) * np.sqrt(size / design.size)
    statistic = float(design.size * _distances(observed).sum())
    simulated = design.size * _distances(expected).sum(axis=-1)
    notes = design.notes
    if np.ptp(design.masses) > 1e-9 * design.masses.max():
        notes.append("The p-value is approximate, more so if the weights depend on the rotations.")
    return GoodnessOfFit(
        statistic,
        float(1 + np.sum(simulated >= statistic)) / (1 + simulations),
        read_only(simulated),
        read_only(observed),
        read_only(expected),
        fit,
        tuple(notes),
    )


def _departures(fit: Fit, samples: Array, shares: Array) -> Array:
    """For the tilt, twist and bearing: the share of samples below each percentile p, minus p."""
    canonical, cells = Canonical(fit), len(PROBABILITIES) + 1
    counts = np.zeros((3, cells))
    for first in range(0, len(samples), 8192):
        rows = slice(first, first + 8192)
        places = (residuals(canonical, samples[rows]) * cells).astype(int).clip(0, cells - 1)
        counts += [np.bincount(place, shares[rows], cells) for place in places]
    return counts.cumsum(axis=1)[:, :-1] - PROBABILITIES


def _distances(departures: Array) -> Array:
    """The parts of the statistic that come from the tilt, twist and bearing, divided by n.

    For departures D(p), Anderson and Darling's distance is the mean of D²/p(1 − p) over p, and
    Watson's is the variance of D.
    """
    tilt_and_twist, bearing = departures[..., :2, :], departures[..., 2:, :]
    anderson_darling = (tilt_and_twist**2 / (PROBABILITIES * (1 - PROBABILITIES))).mean(axis=-1)
    # The bearing is an angle on a circle, so where its percentiles start is arbitrary. Another
    # start adds a constant to D, which leaves the variance alone if it is taken round the whole
    # circle, with D(0) = 0 included.
    watson = np.insert(bearing, 0, 0.0, axis=-1).var(axis=-1)
    # The mean of p(1 − p) is 1/6, so the factor 6 weighs all three angles alike.
    return np.concatenate([anderson_darling, 6 * watson], axis=-1)
