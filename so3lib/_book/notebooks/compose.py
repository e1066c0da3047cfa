"""Put one notebook together from a page's prose and the cells that the build ran."""

from functools import partial
from itertools import takewhile
from urllib.parse import quote

from ipykernel.ipkernel import IPythonKernel
from nbformat import NotebookNode, from_dict, v4

from ..extra import notebook_line, repository
from . import code
from .links import WORKS_CITED, Links, fragment
from .markdown import Markdown, folded
from .page import Block, Page, parts_of

# As JupyterLab would fill it in, so that merely opening a notebook leaves nothing to save.
_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": IPythonKernel.language_info,
}
_HOW_TO_RUN = (
    "*To run this notebook, choose **Run All Cells**. Where a line of code ends in `# try`, change "
    "its value and run all again. The numbers in the text are those of the run shipped here, and "
    "do not follow your changes. Click a folded cell to open it.*"
)
_HOW_TO_INSTALL = "*In Colab or your own Jupyter, first run this line in a cell:*\n\n```\n{}\n```"
_NOTHING_TO_RUN = "*This page is for look-up. It has no cells to run.*"


class Composer:
    """A notebook that grows cell by cell. `ran` holds the page's code cells, by their numbers."""

    def __init__(self, page: Page, links: Links, ran: dict[int, NotebookNode]) -> None:
        self._page, self._links = page, links
        self._markdown = Markdown(partial(links.address, page))
        self._waiting = dict(ran)
        self._cells: list[NotebookNode] = []
        self._in_prose = False

    def notebook(self, opening: NotebookNode, closing: str) -> NotebookNode:
        """The whole notebook, with `opening` as its first code cell and `closing` at its end."""
        blocks = self._page.blocks
        titled = bool(blocks) and blocks[0].element is self._page.title
        if titled:
            self._add(blocks[0])
        self._continue_prose(_HOW_TO_RUN if self._waiting else _NOTHING_TO_RUN)
        if self._waiting:
            self._continue_prose(_HOW_TO_INSTALL.format(notebook_line()) if repository() else "")
            self._cells.append(opening)
        self._in_prose = False
        for block in blocks[titled:]:
            self._add(block)
        self._code_up_to(max(self._waiting, default=0))
        if works := self._links.works_cited(self._page):
            entries = "\n".join(self._markdown.of(work) for work in works)
            self._start_prose(f"## Works cited\n\n{entries}", self._page.cell_id(WORKS_CITED))
        # This heading also ends the last solution. Run All would open one that held the last cell.
        self._start_prose(closing)
        return v4.new_notebook(cells=self._cells, metadata=from_dict(_METADATA))

    def _add(self, block: Block) -> None:
        cell_id = self._links.cell_id(self._page, block)
        if block.cell_number is not None:
            if cell_id:
                self._start_prose("", cell_id)
            self._code_up_to(block.cell_number)
        elif block.is_box("exercise"):
            title, *parts = parts_of(block)
            self._start_prose(self._heading(title, block.depth + 1), cell_id)
            self._continue_prose(self._markdown.of(*(part.element for part in parts)))
        elif block.is_box("solution"):
            self._add_solution(block, cell_id)
        elif block.is_heading or cell_id or block.element.name == "dl":
            self._start_prose(self._markdown.of(block.element), cell_id)
        else:
            self._continue_prose(self._markdown.of(block.element))

    def _add_solution(self, box: Block, cell_id: str | None) -> None:
        """Fold the opening prose by HTML, which every viewer knows, and the rest under a heading.

        JupyterLab opens a folded output when its cell runs, but leaves a folded heading shut.
        """
        title, *parts = parts_of(box)
        opening = list(takewhile(lambda part: part.cell_number is None, parts))
        rest = parts[len(opening) :]
        self._start_prose(self._heading(title, box.depth + 2), cell_id)
        if opening:
            summary = (
                "Show the answer (it goes on in the cells below)" if rest else "Show the answer"
            )
            text = self._markdown.of(*(part.element for part in opening))
            self._continue_prose(folded(summary, text))
        if rest:
            self._cells[-1].metadata["jp-MarkdownHeadingCollapsed"] = True
        for part in rest:
            if part.cell_number is None:
                self._continue_prose(self._markdown.of(part.element))
            else:
                self._code_up_to(part.cell_number)
        self._in_prose = False

    def _heading(self, title: Block, depth: int) -> str:
        return f"{'#' * min(depth, 6)} {self._markdown.inside(title.element)}"

    def _start_prose(self, text: str, cell_id: str | None = None) -> None:
        if cell_id:
            text = f'<a id="{fragment(cell_id)}"></a>\n\n{text}'
        self._cells.append(v4.new_markdown_cell(text, id=cell_id or f"text-{len(self._cells)}"))
        self._in_prose = True

    def _continue_prose(self, text: str) -> None:
        if text and self._in_prose:
            self._cells[-1].source += f"\n\n{text}"
        elif text:
            self._start_prose(text)

    def _code_up_to(self, last: int) -> None:
        # The page leaves out some cells altogether, and the later ones may need them.
        for number in [number for number in self._waiting if number <= last]:
            self._cells.append(code.finished(self._waiting.pop(number), number))
            self._in_prose = False


def way_on(page: Page, pages: list[Page]) -> str:
    """What stands in for the site's menu: all pages on the first, and neighbours on the rest."""

    def link(other: Page) -> str:
        title = Markdown(lambda _: None).inside(other.title) if other.title else other.name
        return f"[{title}]({quote(other.name)})"

    place = pages.index(page)
    if place == 0:
        return "## Contents\n\n" + "\n".join(f"- {link(other)}" for other in pages[1:])
    lines = [f"- Next: {link(other)}" for other in pages[place + 1 : place + 2]]
    lines += [f"- Back: {link(pages[place - 1])}"] if place > 1 else []
    return "## Read on\n\n" + "\n".join([*lines, f"- Front page: {link(pages[0])}"])
