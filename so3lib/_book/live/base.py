"""One figure for every viewer: a widget in Jupyter, a script in a web page, a picture elsewhere."""

from __future__ import annotations

import base64
import copy
import html
import io
import json
from typing import Any, ClassVar

import anywidget
import matplotlib.style
import traitlets
from matplotlib.figure import Figure

from .assemble import assemble, stylesheet
from .settings import Setting

_HOST = "kit/figure.js"


class LiveFigure(anywidget.AnyWidget):
    """Base class of the live figures.

    A subclass declares its settings, names its JavaScript module, describes itself for readers
    who cannot see it, and draws a still of its current state.
    """

    _module: ClassVar[str]
    _alt: ClassVar[str]
    _still_size: ClassVar[tuple[float, float]] = (8.0, 3.4)

    _esm = traitlets.Unicode().tag(sync=True)
    _css = traitlets.Unicode().tag(sync=True)
    _initial = traitlets.Dict().tag(sync=True)
    _rules = traitlets.Dict().tag(sync=True)
    _class_name = traitlets.Unicode().tag(sync=True)
    _constants = traitlets.Dict().tag(sync=True)
    # That of ipywidgets 7 would show the widget alone, without its other two forms.
    _ipython_display_ = None

    def __init__(self, **settings: Any) -> None:
        declared = self._declared()
        if unknown := settings.keys() - declared.keys() - {"layout"}:
            raise TypeError(
                f"{type(self).__name__} has no setting {min(unknown)!r}; "
                f"its settings are {', '.join(declared)}"
            )
        self._script = assemble(_HOST, self._module)
        super().__init__(
            _esm=f"{self._script}export default {self._entry('widget')};\n",
            _css=stylesheet(self._module),
            _rules={name: trait.rule() for name, trait in declared.items()},
            _class_name=type(self).__name__,
            _constants=self._compute_constants(),
            **settings,
        )
        self._initial = self._settings()

    def reset(self) -> None:
        """Return to the settings that the figure was made with, as its Reset button does."""
        with self.hold_sync(), self.hold_trait_notifications():
            for name, value in copy.deepcopy(self._initial).items():
                setattr(self, name, value)

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"{type(self).__name__}({settings})"

    def _compute_constants(self) -> dict[str, Any]:
        """Return fixed data that the script needs from Python, in a form that JSON can hold."""
        return {}

    def _draw_still(self, figure: Figure) -> None:
        """Draw the current state on an empty matplotlib figure."""
        raise NotImplementedError

    @classmethod
    def _declared(cls) -> dict[str, Setting]:
        # class_traits() would sort them by name, and lose the order in which they are declared.
        members = (item for owner in reversed(cls.__mro__) for item in vars(owner).items())
        return {name: trait for name, trait in members if isinstance(trait, Setting)}

    def _settings(self) -> dict[str, Any]:
        return {name: copy.deepcopy(getattr(self, name)) for name in self._declared()}

    def _entry(self, function: str, *arguments: str) -> str:
        listed = ", ".join((f'modules["{self._module}"]', *arguments))
        return f'modules["{_HOST}"].{function}({listed})'

    def _png(self) -> bytes:
        buffer = io.BytesIO()
        # The still has its own white ground, so it must not inherit the reader's style.
        with matplotlib.style.context(["default", "tableau-colorblind10", {"font.size": 9}]):
            figure = Figure(figsize=self._still_size, layout="constrained")
            self._draw_still(figure)
            figure.savefig(buffer, format="png", dpi=110, metadata={"Software": None})
        return buffer.getvalue()

    def _html(self, png: str) -> str:
        names = "_initial", "_rules", "_class_name", "_constants"
        fixed = {name: getattr(self, name) for name in names}
        state = json.dumps(self._settings() | fixed, allow_nan=False).replace("<", r"\u003c")
        start = self._entry("standAlone", "document.currentScript.parentElement", state)
        return (
            f'<div class="so3-host"><style class="nohighlight">{self._css}</style>'
            f'<img class="so3-still" alt="{html.escape(self._alt)}" '
            f'src="data:image/png;base64,{png}">'
            f'<script>(() => {{\n"use strict";\n{self._script}{start};\n}})();'
            "</script></div>"
        )

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = super()._repr_mimebundle_(**kwargs) or ({}, {})
        png = base64.b64encode(self._png()).decode("ascii")
        data |= {"text/html": self._html(png), "image/png": png}
        return data, metadata | {"image/png": {"alt": self._alt}}
