"""A result as a few labelled rows, in plain text and in HTML."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import ArrayLike

Grid = list[list[str]]


def grid(values: ArrayLike, errors: ArrayLike | None = None, *, digits: int = 4) -> Grid:
    """Write a vector or matrix with one number of decimals, and "± error" after each entry.

    The largest entry gets `digits` digits, or more if the smallest error needs them to show two.
    """
    entries = np.atleast_2d(values)
    decimals = digits - 1 - _exponent(np.abs(entries).max())
    if errors is not None:
        decimals = min(max(decimals, 1 - _exponent(np.min(errors))), decimals + 8)

    def write(array: ArrayLike) -> Grid:
        spec = f"z,.{min(max(decimals, 0), 10)}f"
        return [[format(x, spec).replace("-", "−") for x in row] for row in np.atleast_2d(array)]

    if errors is None:
        return write(entries)
    return [[f"{x} ± {e}" for x, e in zip(*rows)] for rows in zip(write(entries), write(errors))]


def _exponent(size: float) -> int:
    return int(np.floor(np.log10(size))) if size > 0 else 0


@dataclass(frozen=True)
class Summary:
    """A title, rows that each hold a sentence or a grid of up to three columns, and notes."""

    title: str
    rows: dict[str, str | Grid]
    notes: Sequence[str] = ()

    def text(self) -> str:
        indent = max(map(len, self.rows))
        grids = [value for value in self.rows.values() if not isinstance(value, str)]
        width = max((len(cell) for rows in grids for row in rows for cell in row), default=0)
        lines = [self.title]
        for label, value in self.rows.items():
            if isinstance(value, str):
                parts = [value]
            else:
                parts = ["  ".join(cell.rjust(width) for cell in row) for row in value]
            lines += [f"  {'' if k else label:{indent}}  {part}" for k, part in enumerate(parts)]
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.notes)])

    def html(self) -> str:
        body = "".join(_html_rows(label, value) for label, value in self.rows.items())
        notes = "".join(
            f'<p style="max-width:46em;margin:0.4em 0;font-size:0.9em">'
            f"<b>Note.</b> {escape(note)}</p>"
            for note in self.notes
        )
        return (
            '<div class="so3-summary tex2jax_ignore mathjax_ignore">'
            f'<p style="margin:0.4em 0"><b>{escape(self.title)}</b></p>'
            '<div class="so3-table" style="overflow-x:auto" tabindex="0">'
            f'<table style="margin-left:0"><tbody>{body}</tbody></table></div>{notes}</div>'
        )


class Summarised(ABC):
    """A result that shows its summary: as text in a terminal, as HTML in a notebook."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def _html_rows(label: str, value: str | Grid) -> str:
    if isinstance(value, str):
        rows = [f'<td colspan="3" style="text-align:left">{escape(value)}</td>']
    else:
        cell = '<td style="text-align:right;white-space:nowrap">{}</td>'
        rows = ["".join(cell.format(escape(text)) for text in [*row, ""][:3]) for row in value]
    rows[0] = (
        f'<th scope="row" rowspan="{len(rows)}" style="text-align:left;vertical-align:top">'
        f"{escape(label)}</th>{rows[0]}"
    )
    rules = ["border-top:1px solid #8884", *[""] * (len(rows) - 1)]
    return "".join(
        f'<tr style="background:none;{rule}">{row}</tr>' for rule, row in zip(rules, rows)
    )
