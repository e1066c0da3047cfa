"""A control for JupyterLab that takes a file of rotations and reports its fit."""

import io
import warnings
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ..fitting import Fit, fit
from ..inference import uncertainty
from ..io import layouts, read_rotations
from ..plots import FIT_SIZE, plot_fit
from ..style import COLORS

_LAYOUTS = (*layouts.WIDTHS, "ZYX", "ZXZ")
_FROM_HEADER = "as the header says"


class RotationUpload(widgets.VBox):
    """Choose a file, and see its fit, standard errors and picture. It needs a running kernel.

    The controls below the button are the arguments of `read_rotations`. Changing one reads the
    file again. Errors and warnings appear as plain messages.

    Attributes
    ----------
    rotations : array of shape (n, 3, 3), or None
        What was read, even if it has no fit.
    fit : Fit or None
    messages : list of str
        The errors and warnings on display.

    Examples
    --------
    >>> upload = RotationUpload()
    >>> upload.load(b"Q1,Q2,Q3,Q4\\n1,0,0,0\\n", "mine.csv")
    >>> upload.fit is None and "wxyz" in upload.messages[0]
    True
    """

    def __init__(self) -> None:
        self.rotations: Any = None
        self.fit: Fit | None = None
        self.messages: list[str] = []
        self._file: tuple[bytes, str] | None = None

        self._button = widgets.FileUpload(description="Choose a file", layout={"width": "12em"})
        text = {"continuous_update": False, "placeholder": _FROM_HEADER}
        self._options = {
            "layout": widgets.Combobox(options=_LAYOUTS, **text),
            "columns": widgets.Text(**text | {"placeholder": "names or positions: 4, 5, 6, 7"}),
            "degrees": widgets.Dropdown(
                options=[(_FROM_HEADER, None), ("True", True), ("False: radians", False)]
            ),
            "drop_invalid": widgets.Checkbox(),
        }
        for name, control in self._options.items():
            control.description = name
            control.observe(lambda _: self._refresh(), "value")
        self._button.observe(self._receive, "value")
        self._report = widgets.HTML()
        self._picture = widgets.Image(layout={"width": "720px", "max_width": "100%"})
        self._picture.layout.display = "none"
        super().__init__([self._button, *self._options.values(), self._report, self._picture])

    def load(self, content: bytes, name: str = "the file") -> None:
        """Take the bytes of a file, as the button does."""
        self._file = content, name
        self._refresh()

    def _receive(self, change: dict[str, Any]) -> None:
        for file in change["new"]:
            self.load(bytes(file["content"]), file["name"])

    def _arguments(self) -> dict[str, Any]:
        values = {name: control.value for name, control in self._options.items()}
        words = [word.strip() for word in values["columns"].split(",") if word.strip()]
        return values | {
            "layout": values["layout"].strip(" '\"") or None,
            "columns": [int(word) if word.isdecimal() else word for word in words] or None,
        }

    def _refresh(self) -> None:
        if self._file is None:
            return
        content, name = self._file
        self.rotations = self.fit = None
        self._picture.layout.display = "none"
        self._report.value = _paragraph(f"Reading {name} …", "grey")
        errors, summary = [], ""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                self.rotations = read_rotations(content, **self._arguments())
                self.fit = fit(self.rotations)
                summary = uncertainty(self.fit)._repr_html_()
                self._draw(self.fit)
            except ValueError as error:
                errors.append(str(error))
        notes = [str(warning.message) for warning in caught]
        self.messages = errors + notes
        count = "not read" if self.rotations is None else f"{len(self.rotations):,} rotations"
        self._report.value = (
            '<div role="status" style="line-height:1.4">'
            + _paragraph(f"{name}: {count}", "grey")
            + "".join(_paragraph(error, "red") for error in errors)
            + "".join(_paragraph(note, "orange") for note in notes)
            + f'</div><div class="jp-RenderedHTMLCommon" style="line-height:1.4">{summary}</div>'
        )

    def _draw(self, result: Fit) -> None:
        buffer = io.BytesIO()
        plot_fit(result, figure=Figure(FIT_SIZE, layout="constrained")).savefig(buffer, dpi=160)
        self._picture.value = buffer.getvalue()
        self._picture.layout.display = None


def _paragraph(text: str, color: str) -> str:
    # JupyterLab typesets $…$ in an HTML widget, but not inside <pre>.
    return (
        f'<pre style="border-left:4px solid {COLORS[color]};margin:0.6em 0;padding:0.2em 0.7em;'
        f'max-width:52em;font:inherit;white-space:pre-wrap">{escape(text)}</pre>'
    )
