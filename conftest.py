"""Run each docstring's example with only the imports that the API page states."""

import re
from pathlib import Path

import pytest

API_PAGE = Path(__file__).parent / "book" / "api.md"


def pytest_collection_modifyitems(items):
    stated = re.search(r"examples assume `(.+?)` and `(.+?)`", API_PAGE.read_text(encoding="utf-8"))
    for item in items:
        if isinstance(item, pytest.DoctestItem):
            item.dtest.globs = {"__name__": "__main__"}  # in place of its module's names
            exec("\n".join(stated.groups()), item.dtest.globs)
