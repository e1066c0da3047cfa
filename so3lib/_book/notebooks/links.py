"""Where the links of the site lead in the notebooks."""

import base64
import mimetypes
import posixpath
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from bs4 import Tag

from .page import Block, Page

WORKS_CITED = "works-cited"


def fragment(cell_id: str) -> str:
    """Jupyter scrolls to the cell so named. Other viewers find an anchor with this whole name."""
    return f"cell-id={cell_id}"


class Links:
    """The anchors of all pages, the works that they list, and which of these are linked to."""

    def __init__(self, pages: list[Page], site: Path) -> None:
        self._site = site
        self._pages = {page.file: page for page in pages}
        self._works = {
            (file, str(entry["id"])): entry
            for file, page in self._pages.items()
            for entry in page.soup.select("div.citation[id]")
        }
        self._targets = {page.file: _targets(page) for page in pages}
        linked = {target for targets in self._targets.values() for target in targets}
        self._cell_ids: dict[tuple[str, str], str] = {}
        for file, page in self._pages.items():
            taken: set[str] = set()
            for number, block in enumerate(page.blocks):
                if targets := [(file, name) for name in block.anchors if (file, name) in linked]:
                    name = page.cell_id(targets[0][1])
                    name = f"{name}-{number}" if name in taken else name
                    taken.add(name)
                    self._cell_ids |= dict.fromkeys(targets, name)

    def cell_id(self, page: Page, block: Block) -> str | None:
        """The id of the cell that must start with this block, if any link leads there."""
        ids = (self._cell_ids.get((page.file, name)) for name in block.anchors)
        return next(filter(None, ids), None)

    def works_cited(self, page: Page) -> list[Tag]:
        """The entries of the bibliography that a page cites, unless it lists them itself."""
        cited = {target for target in self._targets[page.file] if target[0] != page.file}
        return [entry for target, entry in self._works.items() if target in cited]

    def address(self, page: Page, href: str) -> str | None:
        """What an address on a page becomes in its notebook; None if only the site has it."""
        target = _target(page, href)
        if target is None:
            return quote(href, safe="%/:?#@!$&'*+,;=~")
        file, _ = target
        if file not in self._pages:
            return self._picture(self._site / file)
        other = self._pages[file]
        if target in self._works and other is not page:
            return f"#{fragment(page.cell_id(WORKS_CITED))}"
        if target not in self._cell_ids:
            return quote(other.name)
        return f"{'' if other is page else quote(other.name)}#{fragment(self._cell_ids[target])}"

    def _picture(self, file: Path) -> str | None:
        kind = mimetypes.guess_type(file)[0] or ""
        if not (kind.startswith("image/") and file.is_file()):
            return None
        return f"data:{kind};base64,{base64.b64encode(file.read_bytes()).decode('ascii')}"


def _target(page: Page, href: str) -> tuple[str, str] | None:
    """The file of the site and the anchor in it; None for an address outside the site."""
    parts = urlsplit(href)
    if parts.scheme or parts.netloc:
        return None
    file = page.file
    if parts.path:
        file = posixpath.normpath(posixpath.join(posixpath.dirname(file), unquote(parts.path)))
    return file, unquote(parts.fragment)


def _targets(page: Page) -> list[tuple[str, str]]:
    links = page.soup.select("a[href]:not(.headerlink)")
    return list(filter(None, (_target(page, str(link["href"])) for link in links)))
