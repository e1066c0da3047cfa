"""The mathematics as a text to read: its citations of the book, and the order of its modules."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Such as (chapter 7, eq-natural-system), or (chapter 7, "Two repairs") for a section.
CITATION = re.compile(r'\(chapter (\d+), (?:([a-z]+(?:-[a-z0-9]+)+)|"([^"]+)")\)')
ORDER = [
    "errors", "validation", "geometry", "circle", "constant", "sampling", "distribution",
    "fitting", "inference", "plots",
]  # fmt: skip


def prose(path):
    """The source on one line, so that a citation may run over the end of a comment's line."""
    return re.sub(r"\s*\n\s*(# )?", " ", path.read_text(encoding="utf-8"))


def targets(chapter):
    """The labels and the section titles of a chapter."""
    (path,) = (ROOT / "book").glob(f"{int(chapter):02}-*.md")
    pattern = r"^(?:\$\$ \((\S+)\)|:label: (\S+)|##+ (.+))$"
    found = re.findall(pattern, path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {"".join(groups) for groups in found}


def test_every_citation_is_in_the_chapter_that_it_names():
    citations = [
        (path.name, chapter, label or title)
        for path in (ROOT / "so3lib").rglob("*.py")
        for chapter, label, title in CITATION.findall(prose(path))
    ]
    assert ("taylor.py", "7", "eq-natural-system") in citations
    assert [each for each in citations if each[2] not in targets(each[1])] == []


def test_no_label_is_cited_in_another_form():
    for path in (ROOT / "so3lib").rglob("*.py"):
        rest = CITATION.sub("", prose(path))
        assert not re.findall(r"\b(?:eq|thm|lem|cor|prop|def)-[a-z-]+", rest), path


def imported_parts(path):
    """The parts of so3lib, such as "geometry", from which a module imports."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("so3lib.")}


@pytest.mark.parametrize("part", ORDER)
def test_imports_run_one_way(part):
    paths = [*(ROOT / "so3lib").glob(f"{part}.py"), *(ROOT / "so3lib" / part).glob("*.py")]
    assert paths
    allowed = {*ORDER[: ORDER.index(part) + 1], "text", "style"}
    for path in paths:
        assert imported_parts(path) <= allowed, path
