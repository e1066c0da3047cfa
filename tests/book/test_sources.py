"""What every page of the book keeps to, checked on its source."""

import pkgutil
import re
import subprocess
import sys
from collections import Counter

import jupytext
import pytest

import so3lib
import so3lib.figures
from tests.book.invitations import code_of, is_hidden
from tests.book.pages import BOOK, CHAPTERS, PAGES, ROOT, evaluated_in, source


def test_every_page_is_in_the_contents():
    assert sorted(path.stem for path in BOOK.glob("*.md")) == sorted(PAGES)


def test_no_label_is_used_twice():
    # Sphinx does not notice when the two pages are read by different workers.
    pattern = r"^(?:\((\S+)\)=|.*\$\$ \((\S+)\)|:label: (\S+))$"
    found = re.findall(pattern, "\n".join(map(source, PAGES)), re.MULTILINE)
    labels = Counter("".join(groups) for groups in found)
    assert "eq-natural-system" in labels
    assert [label for label, count in labels.items() if count > 1] == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_ends_with_three_to_five_solved_exercises(name):
    *_, last_section = re.split(r"^## ", source(name), flags=re.MULTILINE)
    assert last_section.startswith("Exercises\n")
    boxes = re.findall(r"^:class: (exercise|dropdown solution)$", last_section, re.MULTILINE)
    assert boxes in [["exercise", "dropdown solution"] * count for count in (3, 4, 5)]
    assert "{code-cell}" in last_section


@pytest.mark.parametrize("name", PAGES)
def test_a_page_avoids_what_fails_without_a_warning(name):
    text = source(name)
    assert not re.search(r"\{prf:proof\}.*\s+\$\$", text), "a proof that starts with $$ shows them"
    assert not re.search(r"^@(\w+\.)?interact", text, re.MULTILINE), "a dead slider in the site"
    assert not re.search(r"\\(newcommand|def)\b", text), "macros fail in JupyterLab"
    assert not re.search(r"skip-execution|raises-exception", text), "every cell must run"


@pytest.mark.parametrize("name", PAGES)
def test_the_code_of_a_page_passes_ruff(name):
    notebook = jupytext.writes(jupytext.reads(source(name), "md:myst"), "ipynb")
    # Names that only the prose uses count as used.
    in_prose = " ".join(evaluated_in(source(name)))
    command = [sys.executable, "-m", "ruff", "check", "--output-format=concise"]
    command += ["--select=E,F,W,NPY", "--ignore=E402,E731,E741"]
    command += [f"--stdin-filename={name}.ipynb"]
    result = subprocess.run(
        command, input=notebook, cwd=ROOT, capture_output=True, encoding="utf-8"
    )
    assert result.returncode in (0, 1), result.stderr
    findings = [line for line in result.stdout.splitlines() if line.startswith(name)]
    assert [line for line in findings if not imports_for(in_prose, line)] == []


@pytest.mark.parametrize("name", PAGES)
def test_visible_code_fits_the_column(name):
    lines = "\n".join(cell.source for cell in code_of(name) if not is_hidden(cell)).splitlines()
    assert [line for line in lines if len(line) > 80] == []


def imports_for(prose, finding):
    unused = re.search(r"F401 .*?(\w+)` imported but unused", finding)
    return unused and re.search(rf"\b{unused[1]}\b", prose)


@pytest.mark.parametrize("package", [so3lib, so3lib.figures], ids=lambda package: package.__name__)
def test_the_api_page_names_every_public_name(package):
    words = set(re.findall(r"\w+", source("api")))
    assert [name for name in package.__all__ if name not in words] == []
    assert all(getattr(package, name) is not None for name in package.__all__)


def test_every_entry_of_the_api_page_has_an_example():
    names = re.findall(r"auto(?:function|class|exception):: ([\w.]+)", source("api"))
    assert names
    assert [name for name in names if ">>>" not in pkgutil.resolve_name(name).__doc__] == []
