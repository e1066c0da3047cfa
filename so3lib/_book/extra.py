"""Tell whether the `book` extra is installed, and how to install it."""

import json
import sys
from importlib import metadata
from importlib.util import find_spec

from so3lib._book import layout

FOR_CHAPTERS = ("anywidget", "ipywidgets", "mpmath", "sympy")
_FOR_BUILD = ("jupyter_book", "sphinx_proof", "sphinx-mathjax-offline", "markdownify", "ipykernel")
_FOR_COMMAND = {"book": _FOR_BUILD, "lab": ("jupyterlab", *_FOR_BUILD)}


def missing_modules(command: str) -> list[str]:
    return [name for name in (*_FOR_COMMAND[command], *FOR_CHAPTERS) if find_spec(name) is None]


def install_line() -> str:
    """Give the pip command that adds the extra from where this copy of so3lib came.

    It never asks an index for so3lib, since a package of that name there is not this one.
    """
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip install {_pip_arguments()}"


def _pip_arguments() -> str:
    if layout.CHECKOUT:
        return f'-e "{layout.CHECKOUT}[book]"'
    installed = metadata.distribution("so3lib")
    if origin := json.loads(installed.read_text("direct_url.json") or "{}"):
        url = origin["url"]
        if vcs := origin.get("vcs_info"):
            url = f"{vcs['vcs']}+{url}@{vcs['commit_id']}"
        return f'"so3lib[book] @ {url}"'
    requirements = (line.partition(";") for line in installed.requires or [])
    return " ".join(f'"{name.strip()}"' for name, _, marker in requirements if "book" in marker)
