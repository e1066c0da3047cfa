"""Run `so3lib book` in a process of its own."""

import os
import subprocess
import sys

from so3lib._book.layout import CHECKOUT

# As if the book that so3lib ships were in another folder: a later edition, or a checkout.
WITH_SOURCE = """\
import pathlib, sys
from so3lib.__main__ import layout, main
layout.SOURCE = pathlib.Path(sys.argv.pop(1)).resolve()
sys.exit(main())
"""


def run_book(folder, *, source=None, **variables):
    program = ["-c", WITH_SOURCE, source] if source else ["-m", "so3lib"]
    command = [sys.executable, *program, "book", folder]
    return subprocess.run(
        command, cwd=CHECKOUT, capture_output=True, errors="replace", env=os.environ | variables
    )
