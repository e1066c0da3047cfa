"""The one matplotlib style of the book."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
from cycler import cycler

#: Okabe and Ito's colour-blind-safe palette by name, with a grey and a black for guides.
COLORS: Mapping[str, str] = MappingProxyType(
    {
        "blue": "#0072B2",
        "orange": "#E69F00",
        "green": "#009E73",
        "red": "#D55E00",
        "purple": "#CC79A7",
        "sky": "#56B4E9",
        "yellow": "#F0E442",
        "grey": "#767C85",
        "black": "#22262B",
    }
)

#: What `show` turns them into on a dark page, as in the live figures. Grey is thin black.
DARK_COLORS: Mapping[str, str] = MappingProxyType(
    {
        "blue": "#5BB3EC",
        "orange": "#F0B23C",
        "green": "#3CC79B",
        "red": "#FF8551",
        "purple": "#E09BC2",
        "sky": "#9AD4F5",
        "yellow": "#F0E442",
        "black": "#E3E8EE",
    }
)

_CYCLE = ("blue", "orange", "green", "red", "purple", "sky", "grey")

# The ground is white, so that a saved figure reads anywhere.
STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 3.6),
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "figure.titlesize": 12,
    "font.size": 11,
    "text.color": COLORS["black"],
    "axes.facecolor": "white",
    "axes.edgecolor": COLORS["grey"],
    "axes.labelcolor": COLORS["black"],
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "axes.prop_cycle": cycler(color=[COLORS[name] for name in _CYCLE]),
    "xtick.color": COLORS["grey"],
    "ytick.color": COLORS["grey"],
    "xtick.labelcolor": COLORS["black"],
    "ytick.labelcolor": COLORS["black"],
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "grid.color": "#E3E6EA",
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Make the book's style matplotlib's default.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> from so3lib.figures import COLORS, use_style
    >>> with mpl.rc_context():
    ...     use_style()
    ...     mpl.colors.to_hex("C0").upper() == COLORS["blue"]
    True
    """
    mpl.rcParams.update(STYLE)
