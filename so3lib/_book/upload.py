"""A control for JupyterLab that takes a file of rotations and reports its fit."""

import ast
import io
import warnings
from contextlib import suppress
from html import escape
from itertools import product
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..fitting import Fit, fit, mean_rotation
from ..fitting.result import mean_rows
from ..inference import uncertainty
from ..io import read_rotations
from ..plots import FIT_SIZE, plot_fit
from ..style import COLORS
from ..text.summary import Summary
from ..validation import Array
from .advice import FROM_HEADER, reworded
from .preview import first_lines, first_rotations

_MOVING = ["".join(axes) for axes in product("ZYX", repeat=3) if axes[0] != axes[1] != axes[2]]
_COMMON = {
    "wxyz": "quaternion, scalar first",
    "xyzw": "quaternion, scalar last",
    "matrix-rows": "matrix, row by row",
    "matrix-columns": "matrix, column by column",
    "two-frame": "two perpendicular vectors",
    "rotvec": "axis times angle",
    "quaternion-vector": "Android's rotation vector",
    "ZYX": "yaw, pitch, roll",
    "xyz": "roll, pitch, yaw",
}
_EULER = dict.fromkeys(_MOVING, "angles about moving axes") | dict.fromkeys(
    map(str.lower, _MOVING), "angles about fixed axes"
)
_LAYOUTS = _COMMON | {name: words for name, words in _EULER.items() if name not in _COMMON}
# Outside JupyterLab, a table in a widget gets none, and its numbers would run together.
_PADDING = "<style>.widget-html-content .so3-table :is(td, th) { padding: .2em .5em }</style>"


class RotationUpload(widgets.VBox):
    """Choose a file, and see its first rows as read, a report in degrees, and a picture.

    The controls below the button are the arguments of `read_rotations`. Changing one reads the
    file again, and choosing another file clears them. Errors and warnings appear as plain
    messages. The controls need a running kernel; without one, the report stands alone.

    Attributes
    ----------
    rotations : array of shape (n, 3, 3), or None
        What was read, even if it has no fit.
    rows : array of int, or None
        The row of the table, from 0, that each rotation came from.
    fit : Fit or None
    messages : list of str
        The errors and warnings on display.

    Examples
    --------
    >>> from so3lib.figures import RotationUpload
    >>> upload = RotationUpload()
    >>> upload.load(b"Q1,Q2,Q3,Q4\\n1,0,0,0\\n", "mine.csv")
    >>> upload.fit is None and "wxyz" in upload.messages[0]
    True
    """

    def __init__(self) -> None:
        self.rotations: Any = None
        self.rows: Any = None
        self.fit: Fit | None = None
        self.messages: list[str] = []
        self._file: tuple[bytes, str] | None = None

        self._button = widgets.FileUpload(description="Choose a file", layout={"width": "12em"})
        listed = [(f"{name}: {words}", name) for name, words in _LAYOUTS.items()]
        self._options = {
            "layout": widgets.Dropdown(options=[(FROM_HEADER, ""), *listed]),
            "columns": widgets.Text(
                continuous_update=False, placeholder="names, or positions from 0"
            ),
            # A list goes blank when its value is None, so "" stands for that.
            "degrees": widgets.Dropdown(
                options=[(FROM_HEADER, ""), ("True", True), ("False: radians", False)]
            ),
            "drop_invalid": widgets.Checkbox(),
        }
        for name, control in self._options.items():
            control.description = name
            control.layout.width = "26em"
            control.observe(lambda _: self._refresh(), "value")
        self._button.observe(self._receive, "value")
        self._report = widgets.HTML()
        self._picture = widgets.Image(layout={"width": "720px", "max_width": "100%"})
        self._picture.layout.display = "none"
        super().__init__([self._button, *self._options.values(), self._report, self._picture])

    def load(self, content: bytes, name: str = "the file") -> None:
        """Take the bytes of a file, as the button does."""
        if self._file:  # The controls were set for the last file, and could misread this one.
            self._file = None
            for control in self._options.values():
                control.value = False if isinstance(control, widgets.Checkbox) else ""
        self._file = content, name
        self._refresh()

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        forms = super()._repr_mimebundle_(**kwargs) or {}
        return forms | {"text/html": self._report.value} if self._file else forms

    def _receive(self, change: dict[str, Any]) -> None:
        files = change["new"]
        if isinstance(files, dict):  # ipywidgets 7, which Colab has, keys the files by name
            files = [file | {"name": name} for name, file in files.items()]
        for file in files:
            self.load(bytes(file["content"]), file["name"])

    def _arguments(self) -> dict[str, Any]:
        values = {name: control.value for name, control in self._options.items()}
        return values | {
            "layout": values["layout"] or None,
            "columns": _columns(values["columns"]) or None,
            "degrees": None if values["degrees"] == "" else values["degrees"],
        }

    def _refresh(self) -> None:
        if self._file is None:
            return
        content, name = self._file
        self.rotations = self.rows = self.fit = None
        self._picture.layout.display = "none"
        self._report.value = _paragraph(f"Reading {name} …", "grey")
        errors, count, as_read, summary = [], "not read", "", ""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                self.rotations, kept = read_rotations(
                    content, return_mask=True, **self._arguments()
                )
                self.rows = np.flatnonzero(kept)
                count = _count(kept)
                as_read = first_rotations(self.rotations, self.rows)
                self.fit = fit(self.rotations)
                summary = uncertainty(self.fit)._repr_html_()
                self._draw(self.fit)
            except ValueError as error:
                errors.append(reworded(error))
                if self.rotations is not None:
                    summary = _mean_alone(self.rotations)
        notes = [reworded(warning.message) for warning in caught]
        self.messages = errors + notes
        self._report.value = (
            f'{_PADDING}<div role="status" style="line-height:1.4">'
            + _paragraph(f"{name}: {count}", "grey")
            + "".join(_paragraph(error, "red") for error in errors)
            + "".join(_paragraph(note, "orange") for note in notes)
            + '</div><div class="jp-RenderedHTMLCommon" style="line-height:1.4">'
            + f"{first_lines(content)}{as_read}{summary}</div>"
        )

    def _draw(self, result: Fit) -> None:
        buffer = io.BytesIO()
        plot_fit(result, figure=Figure(FIT_SIZE, layout="constrained")).savefig(buffer, dpi=160)
        self._picture.value = buffer.getvalue()
        self._picture.layout.display = None


def _count(kept: NDArray[np.bool_]) -> str:
    """An empty row gives no warning, so the count shows the gap."""
    count = f"{kept.sum():,} rotation{'s' * int(kept.sum() != 1)}"
    return count if kept.all() else f"{count}, from {len(kept):,} rows"


def _mean_alone(rotations: Array) -> str:
    with suppress(ValueError):
        return Summary("Without a fit", mean_rows(mean_rotation(rotations)), ()).html()
    return ""


def _columns(text: str) -> list[Any]:
    """A list pasted from a message, or names and positions typed with commas between them."""
    with suppress(SyntaxError, TypeError, ValueError):
        if isinstance(pasted := ast.literal_eval(text.strip().removeprefix("columns=")), list):
            return pasted
    words = [word.strip() for word in text.split(",") if word.strip()]
    return [int(word) if word.isdecimal() else word for word in words]


def _paragraph(text: str, color: str) -> str:
    # JupyterLab typesets $…$ in an HTML widget, but not inside <pre>.
    return (
        f'<pre style="border-left:4px solid {COLORS[color]};margin:0.6em 0;padding:0.2em 0.7em;'
        "max-width:52em;font:inherit;white-space:pre-wrap;word-break:normal;"
        f'overflow-wrap:anywhere">{escape(text)}</pre>'
    )
