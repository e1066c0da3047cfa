"""Bringing the notebooks up to date never costs a reader an edit."""

import nbformat
import pytest
from nbformat import v4

from so3lib._book.notebooks.folder import IN_SITE, deliver, stamp


def publish(site, text, name="one.ipynb"):
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell(text), v4.new_code_cell("x = 1\nx")])
    stamp(notebook, name, front=name == "one.ipynb")
    (site / IN_SITE).mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, site / IN_SITE / name)


@pytest.fixture
def site(tmp_path):
    publish(tmp_path / "site", "First edition")
    return tmp_path / "site"


@pytest.fixture
def copy(site, tmp_path):
    front, kept = deliver(site, tmp_path / "notebooks")
    assert kept == []
    publish(site, "Second edition")
    return front


def change(path, how):
    notebook = nbformat.read(path, as_version=4)
    how(notebook.cells)
    nbformat.write(notebook, path)


def run_and_unfold(cells):
    cells[1].update(execution_count=7, outputs=[v4.new_output("stream", text="1")])
    cells[1].metadata.update(collapsed=False, tags=[])
    cells.append(v4.new_code_cell())


def test_running_and_saving_is_no_change(site, copy):
    change(copy, run_and_unfold)
    assert deliver(site, copy.parent).kept == []
    assert "Second edition" in copy.read_text()


@pytest.mark.parametrize(
    "edit",
    [
        lambda cells: cells[1].update(source="x = 2\nx"),
        lambda cells: cells[0].update(source="First edition "),
        lambda cells: cells[0].update(cell_type="raw"),
        lambda cells: cells[1].metadata.update(tags=["mine"]),
        lambda cells: cells.append(v4.new_code_cell("y")),
        list.pop,
        list.reverse,
    ],
)
def test_an_edit_is_kept_until_the_reader_moves_it(site, copy, edit):
    change(copy, edit)
    mine = copy.read_bytes()
    for _ in range(2):
        assert deliver(site, copy.parent) == (copy, [copy.name])
        assert copy.read_bytes() == mine
    moved = copy.rename(copy.with_name("mine.ipynb"))
    assert deliver(site, copy.parent).kept == []
    assert "Second edition" in copy.read_text()
    assert moved.read_bytes() == mine


@pytest.mark.parametrize("content", [b"", b"{", b"7", b"{}", b"\xff\xfe\x00", b'{"metadata": []}'])
def test_a_damaged_or_foreign_file_is_kept(site, copy, content):
    copy.write_bytes(content)
    assert deliver(site, copy.parent).kept == [copy.name]
    assert copy.read_bytes() == content


def test_a_link_is_not_written_through(site, copy, tmp_path):
    copy.symlink_to(copy.rename(tmp_path / "elsewhere.ipynb"))
    assert deliver(site, copy.parent).kept == [copy.name]
    assert "First edition" in copy.read_text()


def test_of_pages_that_are_gone_only_the_unchanged_notebooks_go(site, copy):
    names = ["unchanged.ipynb", "edited.ipynb"]
    for name in names:
        publish(site, "Soon gone", name)
    deliver(site, copy.parent)
    change(copy.with_name("edited.ipynb"), list.pop)
    copy.with_name("one-Copy1.ipynb").write_bytes(copy.read_bytes())
    for name in names:
        (site / IN_SITE / name).unlink()
    deliver(site, copy.parent)
    left = {path.name for path in copy.parent.iterdir()}
    assert left == {"one.ipynb", "one-Copy1.ipynb", "edited.ipynb"}
