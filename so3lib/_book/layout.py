"""Copy the book's sources to a reader's folder, keeping whatever the reader has changed."""

import hashlib
import json
from pathlib import Path

FOLDER = "so3lib-book"
PACKAGE = Path(__file__).resolve().parents[1]
_PACKED = PACKAGE / "_book" / "files"
#: The checkout that so3lib runs from, or None when it was installed from a wheel.
CHECKOUT = None if _PACKED.is_dir() else PACKAGE.parent

#: The folder with the book as it was shipped.
SOURCE = CHECKOUT or _PACKED

SETTINGS = ("_config.yml", "_toc.yml")
# The digest of each file as it was copied: one that still matches may be replaced by an upgrade.
_RECORD = ".so3lib-book.json"


def files_under(folder: Path) -> list[Path]:
    """List the files in a folder and below it, without hidden files and caches."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(
            part.startswith((".", "__pycache__", "node_modules"))
            for part in path.relative_to(folder).parts
        )
    )


def holds_book(directory: Path) -> bool:
    return (directory / _RECORD).is_file() or (directory / "book" / "01-circle.md").is_file()


def default_directory() -> Path:
    return Path() if holds_book(Path()) else Path(FOLDER)


def lay_out(directory: Path, source: Path) -> list[str]:
    """Bring the book in `directory` up to date, and name the reader's files that were kept."""
    if directory.resolve() == source:
        return []
    if directory.exists() and not directory.is_dir():
        raise NotADirectoryError(f"{directory} is a file. Name a folder, which may be a new one.")
    if not holds_book(directory) and any((directory / name).exists() for name in SETTINGS):
        raise FileExistsError(f"{directory} holds the settings of another site. Name a new folder.")

    record = _read_record(directory)
    kept = []
    shipped = _shipped(source)
    try:
        for name in shipped:
            copy, content = directory / name, (source / name).read_bytes()
            found = _digest(copy.read_bytes()) if copy.exists() else None
            if found != _digest(content):
                if copy.is_symlink() or found not in (None, record.get(name)):
                    kept.append(name)
                    continue
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
            record[name] = _digest(content)
    finally:
        if record:
            (directory / _RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
    # What an upgrade drops stays in the folder, since a reader's contents may still name it.
    dropped = [name for name in record if name not in shipped and (directory / name).is_file()]
    return kept + [
        name for name in dropped if _digest((directory / name).read_bytes()) != record[name]
    ]


def _shipped(source: Path) -> list[str]:
    return [
        *SETTINGS,
        *(path.relative_to(source).as_posix() for path in files_under(source / "book")),
    ]


def pages_left_out(site: Path, kept: list[str], source: Path) -> list[str]:
    """Name the shipped or edited pages that are not in the site, since its contents omit them."""
    pages = [name for name in dict.fromkeys([*_shipped(source), *kept]) if name.endswith(".md")]
    return [name for name in pages if not (site / name).with_suffix(".html").is_file()]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(directory: Path) -> dict[str, str]:
    # Without a record, every file that differs counts as the reader's.
    try:
        return dict(json.loads((directory / _RECORD).read_text(encoding="utf-8")))
    except (FileNotFoundError, TypeError, ValueError):
        return {}
