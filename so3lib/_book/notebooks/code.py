"""The code cells of a notebook: the check that opens it, and the page's own with their outputs."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from nbformat import NotebookNode, v4

from ..extra import FOR_CHAPTERS, notebook_line, repository

_WIDGET = "application/vnd.jupyter.widget-view+json"

# A folder of that name beside the notebook, such as a clone, has a spec but no origin.
_CHECK = """\
# Check that so3lib is installed.
from importlib.util import find_spec

for needed in {names}:
    if not getattr(find_spec(needed), "origin", None):
        raise ModuleNotFoundError(
            f"{{needed}} is not installed. Run the line below in a new cell. "
            "{caveat}Then restart the kernel, reload this page, and run all cells.\\n\\n"
            {line!r}
        )"""
_OWN_COPY = "so3lib is not on PyPI, so put in the path to your copy of the project. "

_GO_TO_FILES = """

# The code below names files that lie beside the page's source.
import os

if os.path.isdir({folder!r}):
    os.chdir({folder!r})"""


def opening_cell(cells: Iterable[NotebookNode], source: Path, root: Path) -> NotebookNode:
    """The first code cell, for the page at `source` in the book at `root`."""
    code = _CHECK.format(
        names=json.dumps(["so3lib", *FOR_CHAPTERS]),
        caveat="" if repository() else _OWN_COPY,
        line=notebook_line(),
    )
    if _names_a_file(cells, source.parent):
        code += _GO_TO_FILES.format(folder=f"../{source.parent.relative_to(root).as_posix()}")
    return v4.new_code_cell(code, id="check", metadata={"jupyter": {"source_hidden": True}})


def _names_a_file(cells: Iterable[NotebookNode], folder: Path) -> bool:
    """Whether the code reads or imports something that a reader has put beside the page."""
    code = "\n".join(cell.source for cell in cells)
    names = {*re.findall(r"""["']([^"'\n/]+)(?=[/"'])""", code)}
    names |= {f"{name}.py" for name in re.findall(r"^(?:from|import) (\w+)", code, re.MULTILINE)}
    return any(path.name in names for path in folder.iterdir())


def title(source: str) -> str | None:
    """The comment that opens a cell's code, and can stand for the cell while it is folded."""
    found = re.match(r"\s*# (.+)", source)
    return found[1] if found else None


def finished(cell: NotebookNode, number: int) -> NotebookNode:
    """A cell that the build ran, with its code folded where the page hides it.

    Outputs are never folded: JupyterLab would show their first line of HTML, and open them at the
    next run. One that the page removes is shown too, so that a change to its code has an effect.
    """
    tags = {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}
    source = cell.source
    metadata: dict[str, object] = {}
    if tags & {"hide-input", "hide-cell", "remove-input", "remove-cell"}:
        metadata["jupyter"] = {"source_hidden": True}
        # A folded cell shows its first line.
        if not (source.startswith("%%") or ("hide-cell" in tags and title(source))):
            source = f"# Show the code\n{source}"
    if "raises-exception" in tags:
        metadata["tags"] = ["raises-exception"]
    result = v4.new_code_cell(
        source, id=f"code-{number}", metadata=metadata, execution_count=cell.execution_count
    )
    result.outputs = [] if "remove-cell" in tags else cell.outputs
    drop_widgets(result)
    return result


def drop_widgets(cell: NotebookNode) -> None:
    """A widget ends with its kernel. Leave its HTML form, which needs none, or else a hint."""
    for output in cell.get("outputs", []):
        forms = output.get("data", {})
        if forms.pop(_WIDGET, None) and "text/html" not in forms:
            forms["text/plain"] = "Run all cells, and the control appears here."
