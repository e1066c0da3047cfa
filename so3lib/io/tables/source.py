"""From a path, a file object or bytes to text: gzip, encodings and the size limits."""

import codecs
import gzip
import io
import os
import re
import stat
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

MAX_BYTES = 2 * 1024**3
MAX_ROWS = 10_000_000
BLOCK = 1024**2

Line = tuple[int, str]
File = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any] | io.IOBase

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"\x93NUMPY": "a NumPy file. Pass the array that numpy.load gives",
    b"PAR1": "a Parquet file. Pass the DataFrame that pandas.read_parquet gives",
    b"\xfd7zXZ": "compressed with xz. Pass lzma.open(path)",
    b"BZh9": "compressed with bzip2. Pass bz2.open(path)",
    b"%PDF": "a PDF document. Save the table as CSV",
}
BETWEEN_RECORDS = re.compile(r"[\]}](?:\s*,|[ \t]*\n)\s*[\[{]")
JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[\]{])')
_WEB_PAGE = re.compile(r"\s*<(?:!doctype|html|\?xml)", re.IGNORECASE)
_AS_CP1252 = "so3lib.cp1252"


def _decode_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_CP1252, _decode_as_cp1252)


class Text:
    """A file's text, checked against the limits, which can be streamed any number of times."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._size = file.seek(0, os.SEEK_END)
        if self._size > MAX_BYTES:
            raise too_large()
        file.seek(0)
        self._gzipped = file.read(2) == b"\x1f\x8b"
        self._encoding = _encoding(next(self._blocks(), b""))
        if self._gzipped:
            self._refuse_declared_excess()
        self.is_json, self.last_line = self._survey()

    def chunks(self) -> Iterator[str]:
        """Yield the text in pieces, with every line ending turned into a line feed."""
        errors = _AS_CP1252 if self._encoding == "utf-8" else "replace"
        decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(self._encoding)(errors), translate=True
        )
        for block in chain(self._blocks(), [b""]):
            # Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
            chunk = decoder.decode(block, final=not block)
            yield chunk.replace("\ufeff", "").replace("\x1a", "").replace("\xa0", " ")

    def lines(self) -> Iterator[Line]:
        """Yield each line with its number, counted from 1."""
        count, rest = 0, ""
        for chunk in self.chunks():
            *whole, rest = (rest + chunk).split("\n")
            yield from enumerate(whole, count + 1)
            count += len(whole)
        yield count + 1, rest

    def _blocks(self) -> Iterator[bytes]:
        self._file.seek(0)
        stream = gzip.GzipFile(fileobj=self._file, mode="rb") if self._gzipped else self._file
        total = 0
        try:
            while block := stream.read(BLOCK):
                total += len(block)
                if total > MAX_BYTES:
                    raise too_large()
                yield block
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError("The gzip file is damaged or cut short. Get it again.") from error

    def _refuse_declared_excess(self) -> None:
        # A file that is cut short ends in noise, so believe the size in its last four bytes only
        # if its start is compressed well enough to bear that out.
        self._file.seek(0)
        start = self._file.read(1000)
        projected = self._size * len(zlib.decompressobj(wbits=31).decompress(start)) / len(start)
        self._file.seek(-4, os.SEEK_END)
        declared = int.from_bytes(self._file.read(4), "little")
        if MAX_BYTES < declared < 2 * projected:
            raise too_large()

    def _survey(self) -> tuple[bool, int]:
        """Run through the file, so that nothing past a limit is parsed.

        Tell whether it is JSON and, if it is not, the number of the line after the last line feed.
        """
        chunks = self.chunks()
        first = next(chunks)
        if _WEB_PAGE.match(first):
            raise ValueError("This is a web page or XML, not a table. Download the raw data file.")
        is_json = bool(JSON_START.match(first))
        between = BETWEEN_RECORDS.search(first) if is_json else None
        rows = unbroken = 0
        for chunk in chain([first], chunks):
            if is_json:
                rows += chunk.count(between[0]) if between else 0
            else:
                unbroken = 0 if "\n" in chunk else unbroken + len(chunk)
                _check_lines(chunk, rows, unbroken)
                rows += chunk.count("\n")
            if rows > MAX_ROWS:
                raise too_large()
        return is_json, rows + 1


def _check_lines(chunk: str, lines_before: int, unbroken: int) -> None:
    if "\0" in chunk:
        at = lines_before + chunk.count("\n", 0, chunk.index("\0")) + 1
        raise ValueError(
            f"Line {at} holds a zero byte, so the file is damaged or is not text. Save the table "
            "as CSV."
        )
    if unbroken >= BLOCK:
        raise ValueError(
            f"Line {lines_before + 1} is longer than the limit of a million characters. Save the "
            "table with one row to a line."
        )


def too_large() -> ValueError:
    """Make the error for a file past a limit."""
    return ValueError(
        f"The file is larger than the limit of {MAX_BYTES / 1024**3:g} GiB (decompressed) or "
        f"{MAX_ROWS:,} rows. Split it, and read the parts one at a time."
    )


@contextmanager
def open_text(source: File) -> Iterator[Text]:
    """Open a source. A file object is read from where it stands, and is left open."""
    with ExitStack() as stack:
        file: Any = source
        if isinstance(source, bytes | bytearray | memoryview):
            file = io.BytesIO(source)
        elif isinstance(source, str | os.PathLike):
            file = stack.enter_context(open(_checked_path(source), "rb"))
        elif not hasattr(source, "read"):
            raise ValueError(
                f"Cannot read a source of type {type(source).__name__}. Pass a path, a file "
                "object, bytes, a DataFrame or a two-dimensional array."
            )
        if not _can_be_reread(file):
            file = _copy(file, stack.enter_context(tempfile.SpooledTemporaryFile(64 * BLOCK)))
        yield Text(file)


def _checked_path(source: str | os.PathLike[str]) -> str:
    path = os.fspath(source)
    if "\n" in path:
        raise ValueError("A string is taken as a path. To read text, pass io.StringIO(text).")
    if re.match(r"(https?|ftp)://", path):
        raise ValueError("so3lib does not download. Save the file and pass its path.")
    return os.path.expanduser(path)


def _can_be_reread(file: Any) -> bool:
    if isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO):
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode) and file.tell() == 0
    return isinstance(file, io.BytesIO) and file.tell() == 0


def _copy(file: Any, copy: IO[bytes]) -> IO[bytes]:
    try:
        while block := file.read(BLOCK):
            copy.write(block.encode(errors="replace") if isinstance(block, str) else block)
            if copy.tell() > MAX_BYTES:
                raise too_large()
    except UnicodeError as error:
        raise ValueError(
            "The file was opened as text in an encoding that is not its own. Pass its path, or "
            'open it with mode "rb".'
        ) from error
    return copy


def _encoding(start: bytes) -> str:
    for signature, description in _OTHER_FILES.items():
        if start.startswith(signature):
            raise ValueError(f"This file is {description}.")
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each Latin character.
    even, odd = start[0:400:2], start[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 > low.count(0):
            return encoding
    return "utf-8"
