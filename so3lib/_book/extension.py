"""The book's Sphinx extension: solutions that fold away, and all else that the build needs."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.logging import getLogger

from so3lib._book import claims
from so3lib._book.extra import notebook_line, repository
from so3lib._book.notebooks.code import title
from so3lib._book.notebooks.folder import FOLDER


class InstallLine(SphinxDirective):
    """Say where the project is, if the build knows, and show a notebook's line to install it."""

    def run(self) -> list[nodes.Node]:
        line, sentence = notebook_line(), nodes.paragraph()
        if url := repository():
            sentence += nodes.Text("That takes the project, by git, from ")
            sentence += [nodes.reference("", url, refuri=url), nodes.Text(".")]
        else:
            sentence += nodes.Text("Put in the path to your copy of the project.")
        return [nodes.literal_block(line, line, language="text", classes=["wrapped"]), sentence]


def report_claims(app: Sphinx, doctree: nodes.document) -> None:
    """Take the cells of claims out of the page, and warn of each claim that failed."""
    for cell in list(doctree.findall(nodes.container)):
        code = (
            cell.next_node(nodes.literal_block) if cell.get("nb_element") == "cell_code" else None
        )
        if not (code and code.astext().startswith(claims.OPENING)):
            continue
        cell.parent.remove(cell)
        _, *printed = (block.astext() for block in cell.findall(nodes.literal_block))
        for line, verdict in claims.failures_in("\n".join(printed)):
            # myst-nb places a cell at its second line of code.
            place = app.env.docname, (cell.line or 2) - 2 + line
            getLogger(__name__).warning(verdict, location=place)


def fold_solutions(app: Sphinx, doctree: nodes.document) -> None:
    """Move all that follows a solution box, up to the next exercise or heading, into the box.

    A code cell runs only at the top level of a notebook, so it cannot be written inside one.
    """
    for box in list(doctree.findall(nodes.admonition)):
        if "solution" not in box["classes"]:
            continue
        for sibling in box.parent.children[box.parent.index(box) + 1 :]:
            if isinstance(sibling, nodes.section) or (
                isinstance(sibling, nodes.admonition) and "exercise" in sibling["classes"]
            ):
                break
            box.parent.remove(sibling)
            box.append(sibling)


def name_folded_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Let a cell that is folded whole say what it holds."""
    for cell in doctree.findall(nodes.container):
        code = cell.next_node(nodes.literal_block) if cell.get("hide_mode") == "all" else None
        if code and (name := title(code.astext())):
            cell["prompt_show"] = cell["prompt_hide"] = name


def keep_punctuation(app: Sphinx, doctree: nodes.document) -> None:
    """Tie a formula to the comma or full stop after it, which could otherwise start a line."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            tied = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [tied, nodes.Text(after[marks.end() :])]


def drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Leave out the scripts for remote kernels: they are unused, and raise an error on loading."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}"
    ]


def leave_out_notebooks(app: Sphinx, config: Config) -> None:
    """They are made from the pages, and must not be taken for pages themselves."""
    config["exclude_patterns"] = [*config["exclude_patterns"], FOLDER]


def every_page(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Write unchanged pages again too, so that a link broken by an edit elsewhere is reported."""
    return sorted(env.found_docs)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("so3lib._book.running")
    app.setup_extension("so3lib._book.notebooks.export")
    app.add_directive("install-line", InstallLine)
    app.connect("config-inited", leave_out_notebooks)
    app.connect("doctree-read", report_claims)
    app.connect("doctree-read", fold_solutions)
    app.connect("doctree-read", name_folded_cells)
    app.connect("doctree-read", keep_punctuation)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("env-get-updated", every_page)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
