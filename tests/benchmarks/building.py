"""Time a cold build of the site and its notebooks, in a new folder, as a reader's first one is."""

import os
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from tests.book.command import run_book

ROUNDS = 3


def timed(folder):
    start, before = perf_counter(), os.times()
    result = run_book(folder)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    after = os.times()
    busy = sum(after[2:4]) - sum(before[2:4])  # user and system time of the child processes
    return perf_counter() - start, busy


def measure() -> dict:
    """Seconds for a first build, and for a second in which nothing has changed."""
    rows = []
    for _ in range(ROUNDS):
        with TemporaryDirectory() as folder:
            rows.append((*timed(folder), timed(folder)[0]))
            notebooks = len(list(Path(folder, "notebooks").glob("*.ipynb")))
    cold, busy, again = map(median, zip(*rows))
    return {
        "rounds": ROUNDS,
        "notebooks": notebooks,
        "cold_seconds": cold,
        "cold_cpu_seconds": busy,
        "again_seconds": again,
    }
