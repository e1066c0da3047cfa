"""Keep a reader's `notebooks` folder up to date, without ever costing the reader an edit.

Each notebook carries a digest of its cells as they were built. One that still matches may be
replaced, however often it was run and saved.
"""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = "notebooks"
#: Where the site keeps them, for its download button.
IN_SITE = Path("_sources", "book")


class Delivery(NamedTuple):
    """The notebook to open first, and the names of those that were left as the reader has them."""

    front: Path | None
    kept: list[str]


def stamp(notebook: dict[str, Any], name: str, *, front: bool) -> None:
    notebook["metadata"]["so3lib"] = {"name": name, "front": front, "cells": _digest(notebook)}


def _digest(notebook: dict[str, Any]) -> str:
    cells = [
        (cell["cell_type"], "".join(cell["source"]), cell["metadata"].get("tags") or [])
        for cell in notebook["cells"]
        if "".join(cell["source"])  # running the last cell adds an empty one
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def _is_as_built(path: Path) -> bool:
    try:
        notebook = json.loads(path.read_bytes())
        built = notebook["metadata"]["so3lib"]
        same = (built["name"], built["cells"]) == (path.name, _digest(notebook))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False  # whatever it is, it is the reader's
    return same and not path.is_symlink()


def built_notebooks(site: Path) -> list[Path]:
    return sorted((site / IN_SITE).glob("*.ipynb"))


def deliver(site: Path, folder: Path) -> Delivery:
    """Copy the site's notebooks into `folder`, and remove unchanged ones that it no longer has."""
    folder.mkdir(exist_ok=True)
    built = {path.name: path.read_bytes() for path in built_notebooks(site)}
    front, kept = None, []
    for name, content in built.items():
        copy = folder / name
        if json.loads(content)["metadata"]["so3lib"]["front"]:
            front = copy
        if (copy.exists() or copy.is_symlink()) and not _is_as_built(copy):
            kept.append(name)
        elif not copy.exists() or copy.read_bytes() != content:
            # A half-written notebook would count as the reader's, and be kept for ever.
            draft = folder / f".{name}.new"
            draft.write_bytes(content)
            draft.replace(copy)
    for path in folder.glob("*.ipynb"):
        if built and path.name not in built and _is_as_built(path):
            path.unlink()
    return Delivery(front, kept)
