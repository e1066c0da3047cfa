"""The pages of the book, in the order of its table of contents."""

import re
from pathlib import Path

import yaml

from so3lib._book import live

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "book"

_contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
_files = [chapter["file"] for part in _contents["parts"] for chapter in part["chapters"]]

PAGES = [Path(file).name for file in (_contents["root"], *_files)]
CHAPTERS = [name for name in PAGES if name[0].isdigit()]


def source(name):
    return (BOOK / f"{name}.md").read_text(encoding="utf-8")


def evaluated_in(text):
    """The expressions whose values stand in the prose."""
    return re.findall(r"\{eval\}`([^`]+)`", text)


_LIVE = re.compile(rf"\b({'|'.join(live.__all__)})\(")
WITH_FIGURES = [name for name in PAGES if _LIVE.search(source(name))]
