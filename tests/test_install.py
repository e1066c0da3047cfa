"""What `make` does to .venv, with real environments and a stand-in for pip."""

import subprocess
import sys
from pathlib import Path

import pytest

from tools import install

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows does without make")


class Pip:
    def __init__(self):
        self.calls, self.fails = [], False

    def __call__(self, command):
        if "venv" in command:
            subprocess.run([*command, "--without-pip"], check=True)
            [packages] = Path(".venv").glob("lib/*/site-packages")
            (packages / "pip.py").touch()
            return
        self.calls.append(" ".join(command))
        if self.fails:
            raise subprocess.CalledProcessError(1, command)


@pytest.fixture
def pip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [*install.UNPINNED, "pyproject.toml"]:
        Path(name).write_text("numpy\n")
    monkeypatch.setattr(install, "NEWEST", sys.version_info[:2])
    monkeypatch.setattr(subprocess, "check_call", stand_in := Pip())
    return stand_in


@pytest.fixture
def other_python(pip):
    python = Path(".venv/bin/python")
    python.parent.mkdir(parents=True)
    python.write_text("#!/bin/sh\necho /elsewhere 3.99.0\n")
    python.chmod(0o755)
    return python


def test_pip_runs_again_only_after_a_change_and_never_compiles_numpy(pip):
    for _ in range(2):
        install.main("requirements.txt")
    [call] = pip.calls
    assert "--only-binary numpy,scipy" in call and call.endswith("-r requirements.txt")
    Path(".venv/mine").touch()
    Path("pyproject.toml").write_text("scipy\n")
    install.main("requirements.txt")
    assert pip.calls == [call, call] and Path(".venv/mine").exists()


def test_after_the_tools_the_book_needs_no_install(pip):
    install.main("requirements-dev.txt")
    install.main("requirements.txt")
    assert len(pip.calls) == 1


def test_an_environment_of_another_python_is_replaced(pip, other_python):
    install.main("requirements.txt")
    version = subprocess.check_output([other_python, "-c", "import sys; print(sys.version)"])
    assert version.decode().strip() == sys.version
    assert [path.name for path in Path().glob(".venv*")] == [".venv"]


def test_a_failed_install_says_what_to_do_and_leaves_no_environment(pip):
    pip.fails = True
    with pytest.raises(SystemExit, match="make book PYTHON="):
        install.main("requirements.txt")
    assert not list(Path().glob(".venv*"))


def test_a_failed_install_gives_the_earlier_environment_back(pip, other_python):
    pip.fails = True
    with pytest.raises(SystemExit):
        install.main("requirements.txt")
    assert "elsewhere" in other_python.read_text()


def test_a_later_python_gets_the_newest_versions_with_numpy_first(pip, monkeypatch):
    monkeypatch.setattr(install, "NEWEST", (3, 10))
    install.main("requirements-dev.txt")
    first, second = pip.calls
    assert first.endswith(" numpy scipy pandas matplotlib") and second.endswith("-e .[book,dev]")
    assert all("--only-binary numpy,scipy" in call for call in pip.calls)


def test_an_old_python_is_refused_before_anything_is_made(pip, monkeypatch):
    monkeypatch.setattr(install, "OLDEST", (4, 0))
    with pytest.raises(SystemExit, match="too old"):
        install.main("requirements.txt")
    assert not Path(".venv").exists()
