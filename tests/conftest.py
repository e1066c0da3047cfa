"""What all tests share: no screen, the same Hypothesis examples on every run, the built site."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.book.command import run_book

ROOT = Path(__file__).parents[1]

os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def site():
    """The folder of the site, brought up to date; or the built site that SO3LIB_SITE names."""
    if folder := os.environ.get("SO3LIB_SITE"):
        return Path(folder).resolve()
    build = run_book(ROOT)
    if build.returncode:
        pytest.fail(f"The book did not build:\n{build.stderr}", pytrace=False)
    return ROOT / "_build" / "html"
