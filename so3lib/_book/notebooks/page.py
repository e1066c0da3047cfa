"""A page of the site, taken apart into the blocks from which a notebook is made."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from bs4 import BeautifulSoup, Comment, Tag

from .markdown import has_class

#: The start of the class that tells which cell of the source a block of code is.
CELL_CLASS = "cell-number-"
# Most of a page's tags only colour its code, and take seconds to parse.
_CODE_COLOUR = re.compile(r'<span class="\w{1,3}">([^<]*)</span>')
_HEADING = re.compile(r"h[1-6]$")


def notebook_name(docname: str) -> str:
    """All notebooks lie in one folder, so that their links hold wherever that folder is."""
    inside = docname.removeprefix("book/") if docname.startswith("book/") else f"my/{docname}"
    return inside.replace("/", "-") + ".ipynb"


@dataclass
class Block:
    """A heading, paragraph, box or code cell, with the anchors that lead to it or into it."""

    element: Tag
    anchors: list[str]
    depth: int

    @property
    def is_heading(self) -> bool:
        return bool(_HEADING.match(self.element.name))

    @property
    def cell_number(self) -> int | None:
        found = re.search(rf"{CELL_CLASS}(\d+)", " ".join(self.element.get_attribute_list("class")))
        return int(found[1]) if found else None

    def is_box(self, kind: str) -> bool:
        return has_class(self.element, "admonition") and has_class(self.element, kind)


class Page:
    """The blocks of one page, in order."""

    def __init__(self, docname: str, html: str) -> None:
        self.docname = docname
        self.file = f"{docname}.html"
        self.name = notebook_name(docname)
        self.soup = BeautifulSoup(_CODE_COLOUR.sub(r"\1", html), "html.parser")
        for cell in self.soup.select("div.cell"):
            cell.clear()  # the code and its outputs come from the notebook that was run
        for label in self.soup.select("div.citation > .label"):
            label.decompose()  # works are cited by author and year
        for emphasis in self.soup.select("em"):
            # The types on the API page come a word at a time, and *one**two* is not Markdown.
            if isinstance(before := emphasis.previous_sibling, Tag) and before.name == "em":
                before.extend(list(emphasis.extract().contents))
        self.blocks = list(_blocks(self.soup, [], 0))

    @property
    def title(self) -> Tag | None:
        return self.soup.h1

    def cell_id(self, anchor: str) -> str:
        """An id that no other notebook has, since JupyterLab looks for it in all open tabs."""
        prefix = self.name.removesuffix(".ipynb")
        return re.sub(r"[^\w-]", "-", f"{prefix[:12]}-{anchor}", flags=re.ASCII)[:56]


def _ids(*elements: Tag) -> list[str]:
    return [str(element["id"]) for element in elements if element.get("id")]


def _blocks(parent: Tag, waiting: list[str], depth: int) -> Iterator[Block]:
    for text in parent.find_all(string=re.compile(r"\S"), recursive=False):
        if not isinstance(text, Comment):
            text.wrap(Tag(name="p"))  # raw HTML in a page can leave text outside any tag
    for element in parent.find_all(True, recursive=False):
        if element.name == "section" or element.select_one("div.citation"):
            yield from _blocks(element, [*waiting, *_ids(element)], depth + 1)
        elif element.name == "span" and not element.contents:
            waiting = [*waiting, *_ids(element)]
            continue
        else:
            yield Block(element, [*waiting, *_ids(element, *element.find_all(True))], depth)
        waiting = []


def parts_of(box: Block) -> list[Block]:
    """The blocks inside an exercise or a solution, starting with its title."""
    return list(_blocks(box.element, [], box.depth))
