"""A folder that a release laid out and a reader edited, upgraded to a rearranged later edition."""

import json
import tarfile
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient

from so3lib._book import layout
from so3lib._book.kernel import own_kernel
from tests.book.command import run_book, with_kernel
from tools.record_release import CHANGED_NOTEBOOK, UNCHANGED_NOTEBOOK

ARCHIVES = sorted((Path(__file__).parent / "recorded").glob("*/folder.tar.xz"))
UNTOUCHED = ("book/02-random-rotations.md", "book/04-series.md")

# JupyterLab left such cell breaks behind when it saved a chapter.
MARGIN_NOTE = """
+++ {"user_expressions": [{"expression": "1", "result": {"status": "ok"}}]}

## My margin

A note of my own.
"""
OWN_PAGE = with_kernel("""\
# Mine

```{code-cell}
:tags: [remove-cell]
angle = open("angle.txt").read()
```

![My logo](_static/logo.svg)

```{code-cell}
print(angle)
```
""")


def replace(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def edit(folder):
    """Edit nearly every page, so that the released pages run on today's library."""
    pages = [page for page in folder.glob("book/*.md") if f"book/{page.name}" not in UNTOUCHED]
    for page in pages:
        append(page, MARGIN_NOTE if "{code-cell}" in page.read_text() else "\nA note of my own.\n")
    (folder / "book/mine.md").write_text(OWN_PAGE)
    (folder / "book/angle.txt").write_text("42 degrees")
    append(folder / "_toc.yml", "      - file: book/mine\n")
    replace(folder / "_config.yml", "author: The so3lib developers", "author: A reader")
    return [*pages, folder / "_toc.yml", folder / "_config.yml"]


def later_edition(folder):
    """Today's book with a chapter added, one renamed, and a reference to each."""
    layout.lay_out(folder, layout.SOURCE)
    (folder / "book/99-new.md").write_text("(ch-new)=\n# A new chapter\n")
    append(folder / "_toc.yml", "      - file: book/99-new\n")
    (folder / "book/04-series.md").rename(folder / "book/98-series.md")
    replace(folder / "_toc.yml", "04-series", "98-series")
    append(folder / UNTOUCHED[0], "\n## Later\n\nSee {ref}`ch-new` and [this](98-series.md).\n")
    return folder


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.parent.name)
def upgrade(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reader")
    with tarfile.open(request.param) as archive:
        archive.extractall(folder, filter="data")
    edits = {path: path.read_bytes() for path in edit(folder)}
    edits |= {path: path.read_bytes() for path in folder.glob(CHANGED_NOTEBOOK)}
    result = run_book(folder, source=later_edition(tmp_path_factory.mktemp("edition")))
    return SimpleNamespace(
        release=request.param.parent.name, folder=folder, edits=edits, result=result
    )


def run(notebook, folder):
    with own_kernel():
        NotebookClient(notebook, resources={"metadata": {"path": folder / "notebooks"}}).execute()


def test_the_edits_survive_and_the_rest_is_upgraded(upgrade):
    for path, content in upgrade.edits.items():
        assert path.read_bytes() == content
        name = path.relative_to(upgrade.folder).as_posix()
        assert f"Keeping your version of {name}\n" in upgrade.result.stdout
    assert "## Later" in (upgrade.folder / UNTOUCHED[0]).read_text()
    assert "book/99-new.md" in json.loads((upgrade.folder / ".so3lib-book.json").read_text())


def test_the_site_is_given_with_its_stale_references_named(upgrade):
    result = upgrade.result
    assert result.returncode == 0, result.stderr
    assert "ch-new" in result.stderr
    assert "mystnb" not in result.stderr  # every cell ran, and every number was computed
    assert (upgrade.folder / "_build/html/index.html").as_uri() in result.stdout
    [left_out] = [line for line in result.stdout.splitlines() if line.startswith("Not in the book")]
    assert "book/98-series.md, book/99-new.md" in left_out
    assert "A reader" in (upgrade.folder / "_build/html/book/04-series.html").read_text()


def test_the_edits_are_in_the_site_and_in_the_notebooks(upgrade):
    for page in (path.stem for path in upgrade.edits if path.suffix == ".md"):
        for built in (f"_build/html/book/{page}.html", f"notebooks/{page}.ipynb"):
            if upgrade.folder / built not in upgrade.edits:
                assert "A note of my own." in (upgrade.folder / built).read_text(), built


def test_a_changed_notebook_is_whole_and_runs_and_an_unchanged_one_is_replaced(upgrade):
    if upgrade.release == "cdc9ebf":
        pytest.skip("This release made no notebooks.")
    path = upgrade.folder / CHANGED_NOTEBOOK
    assert path.read_bytes() == upgrade.edits[path]
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(my_own_line)"))
    run(notebook, upgrade.folder)
    assert notebook.cells[-1].outputs[0].text == "42\n"
    assert "A note of my own." in (upgrade.folder / UNCHANGED_NOTEBOOK).read_text()


def test_a_readers_own_page_keeps_its_picture_and_finds_its_file(upgrade):
    notebook = nbformat.read(upgrade.folder / "notebooks/mine.ipynb", as_version=4)
    assert any("![My logo](data:image/svg+xml;" in cell.source for cell in notebook.cells)
    run(notebook, upgrade.folder)
    printed = [output.text for cell in notebook.cells for output in cell.get("outputs", [])]
    assert printed == ["42 degrees\n"]
