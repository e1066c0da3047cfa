"""End a build on Ctrl-C with one line, and leave no process or file behind."""

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

MESSAGE = "so3lib: interrupted. Run the same command to build again."
STATUS = 128 + signal.SIGINT


@contextmanager
def stopping_cleanly(scratch: Path) -> Iterator[None]:
    """Keep the kernels' temporary files in `scratch`. On Ctrl-C, delete it and leave at once.

    A KeyboardInterrupt would land inside ZeroMQ or Sphinx, in every worker, and each would report.
    """
    builder = os.getpid()

    def stop(*_: object) -> None:
        if os.getpid() != builder:  # a worker gets the signal too, and waits to be ended
            return
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        _end_children()
        shutil.rmtree(scratch, ignore_errors=True)
        os.write(sys.stderr.fileno(), f"\n{MESSAGE}\n".encode())
        os._exit(STATUS)

    folder, tempfile.tempdir = tempfile.tempdir, str(scratch)
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:  # a job in the background ignores the signal
        signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        tempfile.tempdir = folder


def _end_children() -> None:
    import psutil

    # Hold the workers still first, so that none starts a kernel that is not on the list.
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                act(child)
