"""Tell whether an extra is installed, and how to install it.

No line asks an index for so3lib, since a package of that name there is not this one.
"""

import json
import os
import re
import sys
from importlib import metadata
from importlib.util import find_spec

from so3lib._book import layout

FOR_CHAPTERS = ("anywidget", "ipywidgets", "mpmath", "sympy")
_FOR_BUILD = (
    *("jupyter_book", "sphinx_proof", "sphinx-mathjax-offline", "markdownify"),
    *("ipykernel", "filelock", "psutil"),
)
_FOR_COMMAND = {"book": _FOR_BUILD, "lab": ("jupyterlab", *_FOR_BUILD)}
_REPOSITORY = "SO3LIB_REPOSITORY"
# With no user name or password, and nothing that a shell would read.
_GIT_URL = re.compile(r"(https?|git|file)://[\w./:~%+-]+")


class AddressError(ValueError):
    """The address of the repository cannot be published."""


def missing_modules(command: str) -> list[str]:
    return [name for name in (*_FOR_COMMAND[command], *FOR_CHAPTERS) if find_spec(name) is None]


def repository() -> str | None:
    """The git URL from which the site's readers can get the project, if the build was told it."""
    url = os.environ.get(_REPOSITORY, "").strip()
    if url and not _GIT_URL.fullmatch(url):
        raise AddressError(
            f"{_REPOSITORY} is published in the site. It must be a git URL that starts with "
            "https:// (or file://, for a trial), with no spaces, user name or password."
        )
    return url or None


def notebook_line() -> str:
    """Give the line that a notebook runs to install what the chapters need."""
    url = repository()
    source = f"so3lib[chapters] @ git+{url}" if url else "./path/to/so3lib[chapters]"
    return f'%pip install --only-binary=numpy,scipy "{source}"'


def install_line(extra: str = "book") -> str:
    """Give the pip command that adds an extra from where this copy of so3lib came."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip install {_pip_arguments(extra)}"


def _pip_arguments(extra: str) -> str:
    if layout.CHECKOUT:
        return f'-e "{layout.CHECKOUT}[{extra}]"'
    installed = metadata.distribution("so3lib")
    if origin := json.loads(installed.read_text("direct_url.json") or "{}"):
        url = origin["url"]
        if vcs := origin.get("vcs_info"):
            url = f"{vcs['vcs']}+{url}@{vcs['commit_id']}"
        return f'"so3lib[{extra}] @ {url}"'
    requirements = (line.partition(";") for line in installed.requires or [])
    return " ".join(f'"{name.strip()}"' for name, _, marker in requirements if extra in marker)
