"""Numbers, matrices, tables and figures that look alike in the site and in JupyterLab."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from numbers import Integral, Number
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..text.numbers import Text as Text
from ..text.numbers import number
from ..text.tables import NOT_TEX, Cell, Section, as_html, as_lines

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from .pictures import Pictures

Format = str | Callable[[Any], str] | None

_PIXELS_PER_INCH = 104
# Below this scale the labels are too small to read. A figure with no narrow form then scrolls.
_FEWEST_PIXELS_PER_INCH = 72
_NARROW_BELOW = 520  # pixels
_DARK_PAGE = ':is(html[data-theme="dark"], [data-jp-theme-light="false"], .vscode-dark)'
# Where a viewer drops this sheet, the first picture shows: the wide one, on white.
_FIGURE_RULES = f"""
.so3-figure {{ container-type: inline-size }}
@media screen {{
  {_DARK_PAGE} .so3-plot-light {{ display: none }}
  {_DARK_PAGE} .so3-plot-dark {{ display: inline !important }}
}}
@container (width < {_NARROW_BELOW}px) {{
  .so3-plot-wide:not(:only-child) {{ display: none }}
  .so3-plot-narrow {{ display: block !important }}
}}
"""


@dataclass(frozen=True, repr=False)
class Rich:
    """Plain text, with better forms of it for a notebook, keyed by MIME type."""

    text: str
    forms: Mapping[str, str]

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return {"text/plain": self.text, **self.forms}


def matrix(array: ArrayLike, digits: int = 3, *, name: str | None = None) -> Rich:
    r"""Typeset a matrix, or a vector as one row.

    Parameters
    ----------
    array : array_like
        One or two dimensions. Integers and fractions are shown exactly.
    digits : int
        Decimal places.
    name : str, optional
        TeX for the left-hand side, such as ``r"\bar X"``.

    Examples
    --------
    >>> from so3lib.figures import matrix
    >>> matrix([[1.0, -0.25], [0.0, 2.0]], 2)
     1.00  −0.25
     0.00   2.00
    """
    values = np.atleast_2d(np.asarray(array))
    if values.ndim != 2 or values.size == 0:
        raise ValueError(f"matrix shows one vector or matrix, not shape {values.shape}.")
    rows = [[_entry(value, digits) for value in row] for row in values]
    width = max(len(entry) for row in rows for entry in row)
    text = "\n".join(as_lines([[entry.rjust(width) for entry in row] for row in rows]))
    body = r" \\ ".join(" & ".join(row) for row in rows).replace("−", "-")
    tex = rf"\left(\begin{{array}}{{{'r' * values.shape[1]}}} {body} \end{{array}}\right)"
    return Rich(text, {"text/latex": f"$${name} = {tex}$$" if name else f"$${tex}$$"})


def _entry(value: Any, digits: int) -> str:
    if isinstance(value, Integral | Fraction):
        return str(value).replace("-", "−")
    return number(value, f".{digits}f")


def table(
    data: pd.DataFrame | pd.Series | Mapping[str, Any] | list[Mapping[str, Any]],
    formats: Format | Mapping[Any, Format] = None,
    *,
    caption: str | None = None,
) -> Rich:
    """Lay out a table, which scrolls sideways when the screen is too narrow for it.

    Parameters
    ----------
    data : pandas.DataFrame, pandas.Series, dict of columns, dict of single values, or list of rows
        An index is shown unless it only counts the rows. All text is shown as it is, never as
        HTML or TeX. A vector in a cell is shown in parentheses, a missing value as a dash.
    formats : str, function, or dict of these, optional
        The format of :func:`number`, for all columns or by column. For single values, by name.
    caption : str, optional

    Examples
    --------
    >>> from so3lib.figures import table
    >>> table({"sample": ["comets", "asteroids"], "φ₃": [-2.387, -1.165]}, {"φ₃": ".1f"})
    sample     φ₃
    comets     −2.4
    asteroids  −1.2
    """
    import pandas as pd

    if isinstance(data, Mapping) and any(
        isinstance(value, str) or np.isscalar(value) for value in data.values()
    ):
        data = pd.Series(data, dtype=object)
    by_row = isinstance(data, pd.Series)
    values = pd.DataFrame(data)
    index = values.index
    if isinstance(formats, Mapping):
        known = index if by_row else values.columns
        if unknown := [key for key in formats if key not in known]:
            raise ValueError(f"formats names {unknown}, but the table has only {list(known)}.")

    def text_of(value: Any, key: Any) -> str:
        return _text(value, formats.get(key) if isinstance(formats, Mapping) else formats)

    columns = [
        _column(
            "" if by_row and name == 0 else _label(name),
            [text_of(value, row if by_row else name) for row, value in column.items()],
            numeric=by_row or any(_is_numeric(value) for value in column),
        )
        for name, column in values.items()
    ]
    if index.name or not index.equals(pd.RangeIndex(len(values))):
        columns[:0] = [
            _column(_label(level.name or ""), [_text(label, None) for label in level], False)
            for level in map(index.get_level_values, range(index.nlevels))
        ]
    headings, *rows = zip(*columns) if columns else [()]
    lines = as_lines([[cell.text for cell in row] for row in (headings, *rows)])
    html = as_html([Section(rows)], headings if lines[0] else (), caption)
    return Rich("\n".join(lines).lstrip("\n"), {"text/html": html})


def _column(heading: str, texts: list[str], numeric: bool) -> list[Cell]:
    """Make a column's heading and cells. Only vectors and long phrases may wrap."""
    head = Cell(heading, "right" if numeric else "left")
    wraps = [", " in text or (not numeric and len(text) >= 24) for text in texts]
    return [head, *(Cell(text, head.align, wrap) for text, wrap in zip(texts, wraps))]


def _label(name: Any) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _is_numeric(value: Any) -> bool:
    if isinstance(value, list | tuple | np.ndarray):
        return all(_is_numeric(entry) for entry in np.ravel(value))
    return isinstance(value, Number) and not isinstance(value, bool)


def _text(value: Any, spec: Format) -> str:
    import pandas as pd

    if np.ndim(value) == 0 and pd.isna(value):
        return "–"
    if callable(spec):
        return spec(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return number(value, spec) if _is_numeric(value) else str(value)


def show(figure: Figure, *, caption: str, alt: str) -> None:
    """Show a matplotlib figure in a notebook, with a caption and alt text, and close it.

    On a dark page it has a dark ground; colour maps keep their colours. On a phone, a plain grid
    of panels is stacked, so a caption should say "first" and "second", not "left" and "right".

    Parameters
    ----------
    figure : matplotlib.figure.Figure
    caption : str
        What to see in the figure, as plain text.
    alt : str
        What is drawn, for a reader who cannot see it.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from so3lib.figures import show
    >>> figure = Figure()
    >>> lines = figure.subplots().plot([0, 1, 4, 9])
    >>> show(figure, caption="Squares grow ever faster.", alt="A rising curve.")
    Figure: Squares grow ever faster.
    """
    from IPython.display import display
    from matplotlib import pyplot

    from .narrow import narrowed
    from .pictures import pictures

    if not alt.strip():
        raise ValueError("alt is empty. Say in a sentence what the figure shows.")
    pyplot.close(figure)  # first, or its narrow copy would be open as well
    layouts = {"wide": figure, "narrow": narrowed(figure)}
    drawn = {name: pictures(each) for name, each in layouts.items() if each}
    html = (
        f'<figure class="so3-figure {NOT_TEX}" style="margin:0.5em 0">'
        f'<style class="nohighlight">{_FIGURE_RULES}</style>'  # or a search would edit the rules
        '<div style="overflow-x:auto;text-align:center">'
        + "".join(_images(layout, pair, alt) for layout, pair in drawn.items())
        + '</div><figcaption style="max-width:46em;margin:0.5em auto 0;font-size:0.9em;'
        f'text-align:left">{escape(caption)}</figcaption></figure>'
    )
    forms = {"text/html": html, "image/png": _base64(drawn["wide"].light)}
    display(Rich(f"Figure: {caption}", forms))


def _images(layout: str, pair: Pictures, alt: str) -> str:
    """One layout's light and dark pictures, all hidden but the wide and light one."""
    size = f"width:{pair.inches * _PIXELS_PER_INCH:.0f}px;max-width:100%;height:auto"
    least = f"min-width:{min(pair.inches * _FEWEST_PIXELS_PER_INCH, _NARROW_BELOW):.0f}px"
    images = "".join(
        f'<img class="so3-plot-{theme}" alt="{escape(alt)}" style="{size};{least};{more}" '
        f'src="data:image/png;base64,{_base64(png)}">'
        for theme, png, more in [("light", pair.light, ""), ("dark", pair.dark, "display:none")]
    )
    hidden = "" if layout == "wide" else ' style="display:none"'
    return f'<div class="so3-plot-{layout}"{hidden}>{images}</div>'


def _base64(png: bytes) -> str:
    return base64.b64encode(png).decode("ascii")
