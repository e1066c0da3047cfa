"""The names that the chapters import: live figures, plots, and helpers that show results.

Each name is imported when it is first used, so the plots work without the widget libraries.
"""

from typing import Any

from .._book import live as _live
from .._names import on_first_use

_HOMES = {
    "so3lib.style": ("COLORS", "use_style"),
    "so3lib.figures.display": ("matrix", "number", "show", "table"),
    "so3lib.plots": ("plot_fit", "plot_goodness_of_fit"),
    "so3lib._book.live.sketch": ("COLUMN_COLORS", "Sketch"),
    "so3lib._book.upload": ("RotationUpload",),
    "so3lib._book.live": tuple(_live.__all__),
}
_find = on_first_use(__name__, _HOMES)

__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    try:
        return _find(name)
    except ModuleNotFoundError as error:
        if error.name not in ("anywidget", "ipywidgets", "IPython", "traitlets"):
            raise
        from .._book.extra import install_line

        line = install_line("chapters")
        message = f"{name} needs the so3lib[chapters] extra. Install it with\n\n    {line}"
        raise ModuleNotFoundError(message, name=error.name) from None


def __dir__() -> list[str]:
    return sorted(__all__)
