"""A reader can change a chapter's numbers and run it again."""

import ast
import re
from collections import Counter

import nbformat
import pytest
from nbclient import NotebookClient

from so3lib._book.kernel import own_kernel
from so3lib._book.notebooks.folder import IN_SITE
from tests.book.invitations import (
    INVITATION,
    accept,
    assigned,
    cells_of,
    code_of,
    is_claims,
    is_hidden,
    with_numbers_of_the_prose,
)
from tests.book.pages import CHAPTERS, PAGES

# The other pages invite nothing, so one run covers them.
RUNS = [
    (name, choice) for name in PAGES if code_of(name) for choice in (0, 1)[: 1 + (name in CHAPTERS)]
]


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_invites_two_to_four_changes_and_names_each_once(name):
    cells = code_of(name)
    invited = [(cell, line[1]) for cell in cells for line in INVITATION.finditer(cell.source)]
    assert 2 <= len(invited) <= 4
    assert len(invited) == sum(cell.source.count("# try ") for cell in cells)
    code = ast.parse("\n".join(cell.source for cell in cells))
    times = Counter(assigned(code))
    mentions = Counter(node.id for node in ast.walk(code) if isinstance(node, ast.Name))
    for cell, variable in invited:
        assert not is_hidden(cell), variable
        assert times[variable] == 1 < mentions[variable], variable


@pytest.mark.parametrize("name", PAGES)
def test_an_assertion_is_a_check_of_a_theorem_or_a_named_claim(name):
    for cell in (cell for cell in cells_of(name) if cell.cell_type == "code"):
        found = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Assert)]
        if is_claims(cell):
            assert "tags" not in cell.metadata, "a cell that is removed may never be run"
            assert found and all(node.msg for node in found), cell.source
        else:
            assert bool(found) == cell.source.startswith("# Check"), cell.source


def texts(cell):
    return [
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in cell.outputs
    ]


@pytest.mark.parametrize(("name", "choice"), RUNS)
def test_a_notebook_runs_alone_with_the_values_that_it_invites(site, name, choice, tmp_path):
    notebook = nbformat.read(site / IN_SITE / f"{name}.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shipped = list(map(texts, code))
    accept(code, choice)
    notebook.cells = with_numbers_of_the_prose(name, code)
    with own_kernel():
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in notebook.cells:
        assert "stderr" not in [output.get("name") for output in cell.outputs], cell.outputs
        assert not re.search(r"\bnan\b", " ".join(texts(cell))), cell.source
    for before, cell in zip(shipped, code):
        assert cell.outputs or not before, cell.source
        # Only a changed value can give a silent cell something to say.
        assert before or not cell.outputs or name in CHAPTERS, cell.source
    assert list(map(texts, code)) != shipped or name not in CHAPTERS
