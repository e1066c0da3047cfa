"""Run each docstring's example with only the imports that the API page states."""

import re
from pathlib import Path

import pytest

API_PAGE = Path(__file__).parent / "book" / "api.md"


def pytest_collection_modifyitems(items):
    stated = re.search(r"examples assume `(.+?)` and `(.+?)`", API_PAGE.read_text(encoding="utf-8"))
    names = {"__name__": "__main__"}
    for item in items:
        if isinstance(item, pytest.DoctestItem):
            exec("\n".join(stated.groups()), names)
            item.dtest.globs = dict(names)  # in place of all the names of the example's module
