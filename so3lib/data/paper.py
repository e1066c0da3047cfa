"""The two sample means that the paper prints, to its three decimals.

The source is section 4 of Sei, Shibata, Takemura, Ohara and Takayama (2013), "Properties and
applications of Fisher distribution on the rotation group". It does not list the orbits themselves.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class PrintedSample:
    """A sample of orbit frames, known only by its mean and its size.

    Attributes
    ----------
    name : str
    mean : array, shape (3, 3)
        Read-only. Its first two columns are the mean of the same sample on V₂(R³).
    n : int

    Examples
    --------
    >>> from so3lib import fit_mean
    >>> from so3lib.data.paper import COMETS
    >>> COMETS
    PrintedSample('comets', n=85)
    >>> fit_mean(COMETS.mean, COMETS.n).phi.round(2)
    array([ 5.62,  3.08, -2.39])
    """

    name: str
    mean: NDArray[np.float64]
    n: int

    def __post_init__(self) -> None:
        mean = np.array(self.mean, dtype=float)
        mean.setflags(write=False)
        object.__setattr__(self, "mean", mean)

    def __repr__(self) -> str:
        return f"PrintedSample({self.name!r}, n={self.n})"


#: 151 near-Earth comets, of which a tight cluster of 67 counts once.
COMETS = PrintedSample(
    "comets",
    np.array([[0.257, 0.044, 0.189], [0.158, -0.052, -0.146], [0.079, 0.765, 0.004]]),
    85,
)

#: The near-Earth asteroids.
ASTEROIDS = PrintedSample(
    "asteroids",
    np.array([[0.074, 0.012, 0.016], [0.018, 0.003, -0.074], [-0.001, 0.949, 0.002]]),
    6496,
)
