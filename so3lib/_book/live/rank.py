"""The live figure of the free derivatives, and of the rank that counts them."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...style import COLORS
from .base import LiveFigure
from .settings import Flag, Number

if TYPE_CHECKING:
    from ...operators import Operator

Powers = tuple[int, ...]

_TILE_ORDER = 3
_NAMES = ("M₁", "M₂", "M₃", "ℓ₁₂", "ℓ₁₃", "ℓ₂₃")
_SHADES = {
    "free": (COLORS["sky"], 0.7),
    "fixed directly": (COLORS["grey"], 0.2),
    "fixed by a combination": (COLORS["orange"], 0.4),
}


class RankFigure(LiveFigure):
    """The derivatives of c that some of its six equations in φ leave free.

    The equations are differentiated up to ``order`` and row reduced at a random point, modulo
    a prime. A derivative is fixed directly if it is a multiple of an equation's leading term, or
    by a combination if it takes a cancellation to reach it. The others form a staircase.

    Beside that count stands the rank, which the tests prove by Gröbner bases in exact arithmetic.
    It is infinite for fewer than two equations and for two of Muirhead's alone, 8 for Muirhead's
    three, and 5 for two or three ℓᵢⱼ alone, which a constant also solves. Any one of Muirhead's
    with any one ℓᵢⱼ gives 4, and implies the other four. By order 6 every count meets the rank.

    Each parameter is also an attribute, which follows the reader's moves in JupyterLab and
    moves the figure when set.

    Parameters
    ----------
    muirhead1, muirhead2, muirhead3 : bool, default True, True, False
        Switch on Muirhead's equation Mᵢ, which leads with ∂ᵢ²c.
    ell12, ell13, ell23 : bool, default False
        Switch on ℓᵢⱼ, which leads with ∂ᵢ∂ⱼc.
    order : int, default 6
        The highest derivative in the row reduction, from 2 to 7.

    Examples
    --------
    >>> from so3lib.figures import RankFigure
    >>> figure = RankFigure(muirhead3=True)
    >>> figure.ell12 = True
    >>> figure.order
    6
    """

    _module = "figures/rank.js"
    _alt = (
        "The derivatives of c up to order 3, as tiles in four triangles, one for each power of ∂₃. "
        "Each tile is coloured as free, fixed directly by an equation, or fixed by a combination."
    )
    _still_size = (8.0, 2.8)

    muirhead1 = Flag(True)
    muirhead2 = Flag(True)
    muirhead3 = Flag(False)
    ell12 = Flag(False)
    ell13 = Flag(False)
    ell23 = Flag(False)
    order = Number(6, 2, 7, integer=True)

    def _compute_constants(self) -> dict[str, Any]:
        return {"operators": {name: _terms(operator) for name, operator in _system().items()}}

    def _fates(self) -> dict[Powers, str]:
        """What fixes each tile's derivative, by the library's row reduction."""
        from ...operators import rank_bound

        chosen = [operator for name, operator in _system().items() if getattr(self, name)]
        leads = [max((d for _, _, d in _terms(operator)), key=sum) for operator in chosen]
        tiles = [d for d in product(range(_TILE_ORDER + 1), repeat=3) if sum(d) <= _TILE_ORDER]
        pivots = set()
        if chosen:
            free = {_terms(d)[0][2] for d in rank_bound(chosen, order=self.order).basis}
            pivots = {d for d in tiles if sum(d) <= self.order} - free

        def fate(d: Powers) -> str:
            for name, lower in ("fixed directly", leads), ("fixed by a combination", pivots):
                if any(np.less_equal(powers, d).all() for powers in lower):
                    return name
            return "free"

        return {d: fate(d) for d in tiles}

    def _draw_still(self, figure: Figure) -> None:
        axes = figure.subplots()
        for (a, b, c), fate in self._fates().items():
            x = a + sum(_TILE_ORDER + 1.3 - below for below in range(c))
            axes.bar(x, 0.92, width=0.95, bottom=b - 0.46, color=_SHADES[fate])
            factors = (f"∂{i}{['', '', '²', '³'][k]}" for i, k in zip("₁₂₃", (a, b, c)) if k)
            axes.text(x, b, "".join(factors) + "c", ha="center", va="center")
        on = [name for name, setting in zip(_NAMES, self._declared()) if getattr(self, setting)]
        axes.set_title(f"With {', '.join(on) or 'no equation'}, up to order {self.order}")
        key = [Patch(color=shade, label=fate) for fate, shade in _SHADES.items()]
        axes.legend(handles=key, frameon=False, loc="upper right")
        axes.margins(0.01)
        axes.set_axis_off()


def _system() -> dict[str, Operator]:
    # SymPy is slow to load, and no other figure needs it.
    from ...operators import ell_operators, muirhead_operators

    return muirhead_operators(3, 3) | ell_operators()


def _terms(operator: Operator) -> list[tuple[int, Powers, Powers]]:
    """Each term's coefficient, its powers of φ and its powers of ∂."""
    return [(int(value), powers[:3], powers[3:]) for powers, value in operator._terms.items()]
