"""A build that meets another build, or Ctrl-C, while its pages are running."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory

import psutil
import pytest

from so3lib._book import interrupt
from tests.book.command import with_kernel, write_book

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups")

WAITING = with_kernel("""
# A page that waits

```{code-cell}
import os, time
print("ran", file=open("../runs.txt", "a"), flush=True)
while not os.path.exists("../go"):
    time.sleep(0.05)
```
""")


@contextmanager
def building(folder, **variables):
    """A build in a process group of its own, as a terminal starts it."""
    with subprocess.Popen(
        [sys.executable, "-m", "so3lib", "book", folder],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | variables,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as build:
        try:
            yield build
        finally:
            (folder / "go").touch()


def wait_for_a_page(build, folder):
    while not (folder / "runs.txt").exists():
        assert build.poll() is None, build.stderr.read()
        time.sleep(0.05)


def wait_for_the_notice(build):
    assert any("Another build is running" in line for line in build.stdout)


def test_a_second_build_waits_for_the_first_and_uses_its_work(tmp_path):
    write_book(tmp_path, {"01-circle": WAITING})
    with building(tmp_path) as first:
        wait_for_a_page(first, tmp_path)
        with building(tmp_path) as second:
            wait_for_the_notice(second)
            (tmp_path / "go").touch()
            for build in (first, second):
                printed, errors = build.communicate()
                assert (build.returncode, errors) == (0, "")
                assert "The book is ready" in printed
    assert (tmp_path / "runs.txt").read_text() == "ran\n"


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_stops_with_one_line(build):
    os.killpg(build.pid, signal.SIGINT)
    _, errors = build.communicate(timeout=120)
    assert (build.returncode, errors.strip()) == (130, interrupt.MESSAGE)


@pytest.mark.parametrize("others", ["", "bcdef"], ids=["in turn", "with workers"])
def test_ctrl_c_gives_one_line_and_leaves_no_kernel_and_no_file(tmp_path, others):
    write_book(tmp_path, dict.fromkeys(["01-circle", *others], WAITING))
    with TemporaryDirectory(dir="/tmp") as temporary, building(tmp_path, TMPDIR=temporary) as build:
        wait_for_a_page(build, tmp_path)
        children = psutil.Process(build.pid).children(recursive=True)
        assert children and os.listdir(temporary)
        with building(tmp_path) as second:
            wait_for_the_notice(second)
            assert_stops_with_one_line(second)
            assert_stops_with_one_line(build)
            deadline = time.monotonic() + 60
            while any(map(is_alive, children)):
                assert time.monotonic() < deadline
                time.sleep(0.05)
        assert os.listdir(temporary) == []
