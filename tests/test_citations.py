"""The equations and sections that the source cites are in the book."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Such as (chapter 7, eq-natural-system), or (chapter 7, "Two repairs") for a section.
CITATION = re.compile(r'\(chapter (\d+), (?:([a-z]+(?:-[a-z0-9]+)+)|"([^"]+)")\)')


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
