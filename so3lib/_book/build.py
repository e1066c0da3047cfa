"""Run the chapters, and build the site with its notebooks."""

import hashlib
import os
import shutil
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from so3lib._book import layout
from so3lib._book.kernel import own_kernel

_EXTENSION = "so3lib._book.extension"


class BuildError(Exception):
    """Sphinx stopped before the site was written."""


class Site(NamedTuple):
    folder: Path
    warned: bool


def build(directory: Path, *, fresh: bool = False) -> Site:
    """Build the book in `directory`. Warnings are printed, and do not stop it.

    A page is run again only if it changed or warned, or if anything else that it depends on
    has changed.
    """
    from jupyter_book.config import get_final_config
    from jupyter_book.sphinx import build_sphinx
    from sphinx.util import console
    from yaml import YAMLError

    if not console.color_terminal():
        console.nocolor()
    site, cache = directory / "_build" / "html", directory / "_build" / ".doctrees"
    executed = directory / "_build" / "jupyter_execute"
    stamp, inputs = cache / "finished-build", _fingerprint(directory)
    whole = site.is_dir() and executed.is_dir() and stamp.is_file()
    if fresh or not (whole and stamp.read_text() == inputs):
        for stale in (site, cache, executed):
            shutil.rmtree(stale, ignore_errors=True)
    stamp.unlink(missing_ok=True)

    settings = directory / "_config.yml"
    overrides = {"external_toc_path": "_toc.yml", "latex_individualpages": False}
    try:
        config, _ = get_final_config(user_yaml=settings, cli_config=dict(overrides), validate=False)
    except YAMLError as error:
        raise BuildError(f"{settings} is not valid YAML: {error}") from None
    # A reader's settings need not name the extension, but the notebooks come from it.
    overrides["extensions"] = [*config["extensions"], _EXTENSION]

    with own_kernel():
        # The chapters' matrices are small, and waking more threads for them only costs time.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        status = build_sphinx(
            directory,
            site,
            doctreedir=cache,
            noconfig=True,
            path_config=settings,
            confoverrides=overrides,
            # Together these make the status 1 after a warning, with the site written all the same.
            warningiserror=True,
            keep_going=True,
            quiet=True,
        )
    if isinstance(status, BaseException):
        raise BuildError("The build stopped at the error shown above.")
    stamp.write_text(inputs)
    return Site(site, warned=status != 0)


def _fingerprint(directory: Path) -> str:
    """Sum up what a chapter's output depends on, apart from its own text."""
    beside_pages = [path for path in layout.files_under(directory / "book") if path.suffix != ".md"]
    settings = [directory / name for name in layout.SETTINGS]
    files = [
        (str(path), path.stat().st_size, path.stat().st_mtime_ns)
        for path in (*layout.files_under(layout.PACKAGE), *settings, *beside_pages)
    ]
    versions = [metadata.version(name) for name in ("numpy", "scipy", "pandas", "matplotlib")]
    return hashlib.sha256(repr((files, versions)).encode()).hexdigest()
