"""Write a small book, and run `so3lib book` in a process of its own."""

import os
import subprocess
import sys

from so3lib._book.layout import CHECKOUT

_HEADER = """\
---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
"""
# As if the book that so3lib ships were in another folder: a later edition, or a checkout.
_WITH_SOURCE = """\
import pathlib
from so3lib._book import layout
layout.SOURCE = pathlib.Path({!r}).resolve()
"""
_MAIN = "\nfrom so3lib.__main__ import main\nraise SystemExit(main())"


def with_kernel(text):
    """A page whose code cells are run."""
    return _HEADER + text


def write_book(folder, pages):
    """Write these pages, by name, and their contents. The first is the front page."""
    (folder / "book").mkdir(parents=True, exist_ok=True)
    for name, text in pages.items():
        (folder / f"book/{name}.md").write_text(text)
    front, *others = pages
    chapters = "".join(f"- file: book/{name}\n" for name in others)
    contents = f"format: jb-book\nroot: book/{front}\n" + (chapters and f"chapters:\n{chapters}")
    (folder / "_toc.yml").write_text(contents)


def run_book(folder, *, source=None, prelude="", **variables):
    """Build, after running the code in `prelude`."""
    if source:
        prelude += _WITH_SOURCE.format(str(source))
    program = ["-c", prelude + _MAIN] if prelude else ["-m", "so3lib"]
    command = [sys.executable, *program, "book", folder]
    return subprocess.run(
        command, cwd=CHECKOUT, capture_output=True, errors="replace", env=os.environ | variables
    )
