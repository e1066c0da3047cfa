"""Give .venv the Python that runs this script, and what a file of requirements lists.

    python3 tools/install.py requirements.txt

The Makefile runs it before every command. It must parse on a Python that is too old for so3lib.
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 15)
ENVIRONMENT = Path(".venv")
# Where these have no wheel, pip would compile for minutes, and then miss a Fortran compiler.
COMPILED = ["numpy", "scipy", "pandas", "matplotlib"]
#: What stands for each file on a later Python, for which the pinned versions were not made.
UNPINNED = {"requirements.txt": ".[book]", "requirements-dev.txt": ".[book,dev]"}

_PYTHON = ENVIRONMENT / "bin" / "python"
_VERSION = "{}.{}".format(*sys.version_info)
_ADVICE = "Name a Python from {}.{} to {}.{}, as in: make book PYTHON=python3.13".format(
    *OLDEST, *NEWEST
)


def holds_this_python() -> bool:
    ask = [str(_PYTHON), "-c", "import pip, sys; print(sys.base_prefix, sys.version)"]
    try:
        answer = subprocess.check_output(ask, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return False
    return answer.decode(errors="replace").strip() == f"{sys.base_prefix} {sys.version}"


def install(requirements: str) -> None:
    """Run pip, unless it has succeeded since the requirements last changed."""
    wanted = b"".join(Path(name).read_bytes() for name in [*UNPINNED, "pyproject.toml"])
    digest = hashlib.sha256(wanted).hexdigest()
    stamp = ENVIRONMENT / f".installed-{requirements}"
    if stamp.is_file() and stamp.read_text() == digest:
        return
    pip = [str(_PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    pip += ["--only-binary", ",".join(COMPILED)]
    if sys.version_info[:2] <= NEWEST:
        subprocess.check_call([*pip, "-r", requirements])
    else:
        print(f"No versions are pinned for Python {_VERSION}, so it gets the newest.", flush=True)
        # These go first and alone, so that pip gives up at once if one has no wheel.
        subprocess.check_call([*pip, *COMPILED])
        subprocess.check_call([*pip, "-e", UNPINNED[requirements]])
    for name in (requirements, "requirements.txt"):  # the tools' file includes the book's
        (ENVIRONMENT / f".installed-{name}").write_text(digest)


def install_afresh(requirements: str) -> None:
    """Make a new environment. The one before it is given up only once the new one is whole."""
    python = getattr(sys, "_base_executable", sys.executable)  # this one may lie in the old .venv
    earlier = Path(".venv-earlier")
    if ENVIRONMENT.exists():
        print(f"Replacing {ENVIRONMENT} by an environment of Python {_VERSION}.", flush=True)
        shutil.rmtree(earlier, ignore_errors=True)
        ENVIRONMENT.rename(earlier)
    try:
        subprocess.check_call([python, "-m", "venv", str(ENVIRONMENT)])
        install(requirements)
    except BaseException:
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        if earlier.exists():
            earlier.rename(ENVIRONMENT)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def main(requirements: str) -> None:
    if sys.version_info < OLDEST:
        sys.exit(f"Python {_VERSION} is too old for so3lib. {_ADVICE}")
    try:
        (install if holds_this_python() else install_afresh)(requirements)
    except subprocess.CalledProcessError:
        sys.exit(
            f"\nThe install failed on Python {_VERSION}, as shown above. If no version of a "
            f"package was found, it may have no wheel for this Python yet.\n{_ADVICE}"
        )
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted.")


if __name__ == "__main__":
    main(sys.argv[1])
