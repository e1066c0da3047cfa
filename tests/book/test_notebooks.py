"""The notebooks that the build makes, held against the site and the sources."""

import re
import subprocess
import sys
from urllib.parse import urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from so3lib._book.notebooks.folder import IN_SITE
from tests.book.invitations import code_of, is_hidden
from tests.book.pages import CHAPTERS, PAGES, ROOT, source

MYST = re.compile(r"\{[a-z:-]+\}`|^\s*(:::|```\{|\+\+\+)|^\([\w-]+\)=|\$\$ \(|^:\w+:", re.MULTILINE)
# A reader of plain Markdown and TeX that has no part in making the notebooks.
READER = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin)


@pytest.fixture(scope="module")
def notebooks(site):
    return {name: nbformat.read(site / IN_SITE / f"{name}.ipynb", as_version=4) for name in PAGES}


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def rendered(notebook):
    html = "".join(READER.render(cell.source) for cell in cells(notebook, "markdown"))
    return BeautifulSoup(html, "html.parser")


def article(site, name):
    page = BeautifulSoup((site / f"book/{name}.html").read_bytes(), "html.parser").article
    # The notebook heads a property with its name alone, without the word "property".
    for unwanted in page.select(".cell, .headerlink, .citation > .label, .property > dt > em"):
        unwanted.decompose()
    return page


def squeezed(element):
    return re.sub(r"\s|\\[()\[\]]", "", element.get_text()).replace(r"\vert{}", "|")


@pytest.mark.parametrize("name", PAGES)
def test_a_notebook_is_valid_and_holds_no_myst(notebooks, name):
    nbformat.validate(notebooks[name])
    assert len({cell.id for cell in notebooks[name].cells}) == len(notebooks[name].cells)
    prose = "\n".join(cell.source for cell in cells(notebooks[name], "markdown"))
    assert MYST.search(prose) is None
    assert MYST.search(source(name)) is not None


@pytest.mark.parametrize("name", PAGES)
def test_every_paragraph_and_number_of_the_page_is_there_in_order(site, notebooks, name):
    page, text = article(site, name), squeezed(rendered(notebooks[name]))
    place = 0
    for element in page.select("h1, h2, h3, p, pre, dt, div.math"):
        if number := element.select_one(".eqno"):
            element.append(rf"\tag{{{number.extract().get_text().strip('()')}}}")
        place = text.find(squeezed(element), place)
        assert place >= 0, element.get_text()


@pytest.mark.parametrize("name", PAGES)
def test_no_link_is_dead_or_lost(site, notebooks, name):
    links = [link["href"] for link in rendered(notebooks[name]).select("a[href]")]
    assert len(links) > len(article(site, name).select("p a[href]"))
    for parts in map(urlsplit, links):
        if parts.scheme:
            continue
        target = notebooks[parts.path.removesuffix(".ipynb") or name]
        if parts.fragment:
            [cell] = [cell for cell in target.cells if f"cell-id={cell.id}" == parts.fragment]
            assert cell.source.startswith(f'<a id="{parts.fragment}">')


@pytest.mark.parametrize("name", sorted(set(PAGES) - {"references"}))
def test_a_notebook_lists_the_works_that_it_cites(site, notebooks, name):
    cited = {link["title"] for link in article(site, name).select(".bibtex-citation a")}
    listed = rendered(notebooks[name]).select("h2:-soup-contains('Works cited') + ul > li")
    assert {" ".join(entry.get_text().split()) for entry in listed} == cited


@pytest.mark.parametrize("name", PAGES)
def test_the_code_is_the_sources_and_is_folded_where_the_page_hides_it(notebooks, name):
    for original, cell in zip(code_of(name), cells(notebooks[name], "code")[1:], strict=True):
        hidden = is_hidden(original)
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == hidden
        assert cell.source.removeprefix("# Show the code\n") == original.source
        assert cell.source.startswith("# ") or not hidden  # a folded cell shows its first line
        assert cell.execution_count
        for output in cell.outputs:
            forms = output.get("data", {})
            assert not any("widget" in form for form in forms)
            assert ("<img" in forms.get("text/html", "")) == ("image/png" in forms)


@pytest.mark.parametrize("name", CHAPTERS)
def test_all_of_a_solution_is_folded(notebooks, name):
    solutions, inside = 0, False
    for cell in notebooks[name].cells:
        heading = cell.cell_type == "markdown" and re.search(r"^#+ (.*)", cell.source, re.MULTILINE)
        if heading:
            inside, top = heading[1] == "Solution", cell
            solutions += inside
        if inside and heading:
            assert re.fullmatch(r"(?s)#+ Solution\s*(<details>.*</details>)?", cell.source)
        elif inside:
            assert top.metadata["jp-MarkdownHeadingCollapsed"]
    assert solutions == source(name).count(":class: dropdown solution")
    assert not inside


@pytest.mark.parametrize("folder", ["notes", "so3lib"])
def test_without_so3lib_the_first_code_cell_says_how_to_install_it(notebooks, tmp_path, folder):
    (tmp_path / folder).mkdir()
    first = cells(notebooks[CHAPTERS[0]], "code")[0].source
    bare = [sys.executable, "-E", "-S", "-c", first]
    result = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1
    assert "Error: so3lib is not installed" in result.stderr
    assert re.fullmatch(r"%pip install .*\[chapters\].*", result.stderr.splitlines()[-1])


def test_the_site_holds_no_path_of_the_machine_that_built_it(site):
    pages = [*site.glob("book/*.html"), *(site / IN_SITE).glob("*.ipynb")]
    assert len(pages) == 2 * len(PAGES)
    for page in pages:
        without_pictures = re.sub(r"[A-Za-z0-9+/]{200,}", "", page.read_text(encoding="utf-8"))
        assert f"{ROOT}/" not in without_pictures and f"{sys.prefix}/" not in without_pictures
