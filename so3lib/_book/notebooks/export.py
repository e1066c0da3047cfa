"""The Sphinx extension that writes each page's notebook into the site."""

import base64
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from .. import claims
from . import code, folder
from .compose import Composer, way_on
from .links import Links
from .page import CELL_CLASS, Page, notebook_name


def number_cells(app: Sphinx, doctree: nodes.document) -> None:
    for container in doctree.findall(nodes.container):
        if container.get("nb_element") == "cell_code":
            container["classes"].append(f"{CELL_CLASS}{container['cell_index']}")


class Export:
    """Collect the pages as they are written. A link needs both its ends, so the rest comes last."""

    def __init__(self) -> None:
        self._bodies: dict[str, str] = {}

    def collect(
        self,
        app: Sphinx,
        page: str,
        _: str,
        context: dict[str, Any],
        doctree: nodes.document | None,
    ) -> None:
        if doctree is not None:
            self._bodies[page] = context["body"]
            # The theme adds this file of _sources to its download menu.
            context["ipynb_source"] = f"{folder.IN_SITE.name}/{notebook_name(page)}"

    def write(self, app: Sphinx, error: Exception | None) -> None:
        if error or not self._bodies:
            return
        order = dict.fromkeys([*app.env.collect_relations(), *self._bodies])
        pages = [Page(name, self._bodies[name]) for name in order if name in self._bodies]
        site, root = Path(app.outdir), Path(app.srcdir)
        links, target = Links(pages, site), site / folder.IN_SITE
        target.mkdir(parents=True, exist_ok=True)
        for stale in target.glob("*.ipynb*"):
            stale.unlink()
        for page in pages:
            ran = _code_as_run(app, page.docname)
            opening = code.opening_cell(ran.values(), Path(app.env.doc2path(page.docname)), root)
            notebook = Composer(page, links, ran).notebook(opening, way_on(page, pages))
            folder.stamp(notebook, page.name, front=page is pages[0])
            content = (nbformat.writes(notebook) + "\n").encode("utf-8")
            (target / page.name).write_bytes(content)
            # A page opened from disk can load a script, but cannot save another file: see book.js.
            encoded = base64.b64encode(content).decode("ascii")
            (target / f"{page.name}.js").write_text(f'saveNotebook("{encoded}");\n', "ascii")


def _code_as_run(app: Sphinx, docname: str) -> dict[int, nbformat.NotebookNode]:
    """A notebook's code cells with their outputs, by their number among all the page's cells."""
    if "kernelspec" not in app.env.metadata[docname]:
        return {}
    settings = app.env.mystnb_config  # type: ignore[attr-defined]
    cells = nbformat.read(Path(settings.output_folder, f"{docname}.ipynb"), as_version=4).cells
    return {
        number: cell
        for number, cell in enumerate(cells)
        if cell.cell_type == "code" and not cell.source.startswith(claims.OPENING)
    }


def write_in_one_process(app: Sphinx) -> None:
    """`Export` needs all pages at hand. Left to decide this itself, Sphinx would warn of it."""
    app.builder.allow_parallel = False


def setup(app: Sphinx) -> dict[str, Any]:
    export = Export()
    app.connect("builder-inited", write_in_one_process)
    app.connect("doctree-read", number_cells)
    app.connect("html-page-context", export.collect, priority=400)
    app.connect("build-finished", export.write)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
