"""The code cells of a notebook: the check that opens it, and the page's own with their outputs."""

import json
import re
from pathlib import Path

from nbformat import NotebookNode, v4

from ..extra import FOR_CHAPTERS

_WIDGET = "application/vnd.jupyter.widget-view+json"

_CHECK = f"""\
# Check that so3lib is installed.
from importlib.util import find_spec

for needed in {json.dumps(["so3lib", *FOR_CHAPTERS])}:
    if find_spec(needed) is None:
        raise ModuleNotFoundError(
            f"This notebook needs so3lib with its book extra ({{needed}} is missing). "
            "so3lib is not on PyPI: get a copy of the project, and run this in a "
            'cell, with the path to your copy:  %pip install "path/to/so3lib[book]"'
        )"""

_GO_TO_FILES = """

# The code below names files that lie beside the page's source.
import os

if os.path.isdir({folder!r}):
    os.chdir({folder!r})"""


def opening_cell(cells: list[NotebookNode], source: Path, root: Path) -> NotebookNode:
    """The first code cell, for the page at `source` in the book at `root`."""
    code = _CHECK
    if _names_a_file(cells, source.parent):
        code += _GO_TO_FILES.format(folder=f"../{source.parent.relative_to(root).as_posix()}")
    return v4.new_code_cell(code, id="check", metadata={"jupyter": {"source_hidden": True}})


def _names_a_file(cells: list[NotebookNode], folder: Path) -> bool:
    """Whether the code reads or imports something that a reader has put beside the page."""
    code = "\n".join(cell.source for cell in cells)
    names = {*re.findall(r"""["']([^"'\n/]+)(?=[/"'])""", code)}
    names |= {f"{name}.py" for name in re.findall(r"^(?:from|import) (\w+)", code, re.MULTILINE)}
    return any(path.name in names for path in folder.iterdir())


def finished(cell: NotebookNode, number: int) -> NotebookNode:
    """A cell that the build ran, folded as the page folds it."""
    tags = {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}
    folded = {}
    source, outputs = cell.source, cell.outputs
    if tags & {"hide-input", "hide-cell", "remove-input", "remove-cell"}:
        folded["source_hidden"] = True
        # A folded cell shows its first line.
        prompt = cell.metadata.get("mystnb", {}).get("code_prompt_show", "Show the code")
        source = source if source.startswith("%%") else f"# {prompt}\n{source}"
    if tags & {"hide-output", "hide-cell"}:
        folded["outputs_hidden"] = True
    if tags & {"remove-output", "remove-cell"}:
        outputs = []
    for output in outputs:
        output.get("data", {}).pop(_WIDGET, None)  # its kernel is gone; the HTML form needs none
    metadata: dict[str, object] = {"jupyter": folded} if folded else {}
    if "raises-exception" in tags:
        metadata["tags"] = ["raises-exception"]
    cell = v4.new_code_cell(
        source, id=f"code-{number}", metadata=metadata, execution_count=cell.execution_count
    )
    cell.outputs = outputs
    return cell


def prefer_stored_figures(notebook: NotebookNode) -> None:
    """Let each live figure show its HTML form, for a notebook whose kernel has ended."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if "text/html" in output.get("data", {}):
                output["data"].pop(_WIDGET, None)
