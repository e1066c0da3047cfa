"""The install line points to where so3lib came from, never to that name on an index."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from so3lib._book import extra, layout

GIT = {"url": "file:///src/so3lib", "vcs_info": {"vcs": "git", "commit_id": "abc123"}}
WHEEL = {"url": "file:///dist/so3lib-0.1.0-py3-none-any.whl", "archive_info": {}}


@pytest.mark.parametrize(
    ("origin", "arguments"),
    [
        (GIT, '"so3lib[book] @ git+file:///src/so3lib@abc123"'),
        (WHEEL, '"so3lib[book] @ file:///dist/so3lib-0.1.0-py3-none-any.whl"'),
        (None, '"sympy>=1.13"'),
    ],
)
def test_an_installed_copy(monkeypatch, origin, arguments):
    installed = SimpleNamespace(
        read_text=lambda name: origin and json.dumps(origin),
        requires=["numpy>=2.0", "sympy>=1.13; extra == 'book'", "ruff; extra == 'dev'"],
    )
    monkeypatch.setattr(layout, "CHECKOUT", None)
    monkeypatch.setattr(extra.metadata, "distribution", lambda name: installed)
    assert extra.install_line().endswith(f" -m pip install {arguments}")


def test_a_checkout(pytestconfig):
    assert extra.install_line().endswith(f'-e "{pytestconfig.rootpath.resolve()}[book]"')


def test_a_live_figure_without_the_extra_gives_the_line():
    code = "import sys; sys.modules['anywidget'] = None; from so3lib.figures import CircleFigure"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stderr.rstrip().endswith(extra.install_line("chapters"))
