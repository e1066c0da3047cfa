"""Tables in JSON, decoded a few records at a time so that a large file needs little memory."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat
from typing import Any, NamedTuple

from . import source
from .table import HEAD, Block, Table

_SPACE = re.compile(r"\s*")
_ROWS = re.compile(r"\[\s*[\[\]{]")
_NAME_KEYS = ("fields", "columns")
_DECODE = json.JSONDecoder().raw_decode
_RUN = 2**17  # Characters decoded in one call.

Batch = tuple[list[int], list[Any]]  # The lines on which some records start, and the records.


class FlatRecords(NamedTuple):
    """A known kind of record with no objects inside it, so that unwanted keys can go undecoded."""

    marks: tuple[str, ...]  # Any one of these keys tells the kind.
    rare_keys: tuple[str, ...]  # The first records may all lack these.


class _Scanner:
    """A window on the text that always reaches a block beyond the current position."""

    def __init__(self, text: source.Text, keys: Sequence[str] = ()) -> None:
        wanted = "|".join(map(re.escape, keys))
        self._wanted_lines = re.compile(rf'\n(?:"(?:{wanted})":[^\n]*+|[{{}}],?)') if keys else None
        self._chunks = text.chunks()
        self._buffer = ""
        self._at = self._counted = self._refill_at = 0
        self._line = 1

    def peek(self) -> str:
        """Skip white space and give the next character, or "" at the end."""
        while True:
            if self._at >= self._refill_at:
                self._refill()
            self._at = _SPACE.match(self._buffer, self._at).end()  # type: ignore[union-attr]
            if self._at < self._refill_at:
                return self._buffer[self._at : self._at + 1]

    def _refill(self) -> None:
        self.line()
        self._buffer, self._at, self._counted = self._buffer[self._at :], 0, 0
        for chunk in self._chunks:
            self._buffer += chunk
            if len(self._buffer) > 2 * source.BLOCK:
                self._refill_at = len(self._buffer) - source.BLOCK
                return
        self._refill_at = len(self._buffer) + 1

    def line(self) -> int:
        """Give the number of the current line."""
        self._line += self._buffer.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def take(self, characters: str) -> str:
        """Step over one of the given characters."""
        found = self.peek()
        if not found or found not in characters:
            raise self._invalid(f"Expecting {' or '.join(map(repr, characters))}")
        self._at += 1
        return found

    def value(self) -> Any:
        """Decode the value that starts at the current position."""
        try:
            value, self._at = _DECODE(self._buffer, self._at)
        except json.JSONDecodeError as error:
            self._at = error.pos
            raise self._invalid(error.msg) from None
        except (RecursionError, ValueError):
            raise self._invalid("Too deep or too long a value") from None
        return value

    def at_rows(self) -> bool:
        """Tell whether an array of records starts here."""
        return bool(self.peek() and _ROWS.match(self._buffer, self._at))

    def array(self) -> Iterator[Batch]:
        """Yield the items of an array."""
        self.take("[")
        singly_for = 0
        while self.peek() != "]":
            if singly_for:
                singly_for -= 1
            elif batch := self._run():
                yield batch
                continue
            else:
                singly_for = HEAD
            yield [self.line()], [self.value()]
            if self.take(",]") == "]":
                return
        self.take("]")

    def _run(self) -> Batch | None:
        """Decode many records in one call, which is quicker, if they are evenly laid out."""
        text = self._buffer[self._at : self._at + _RUN]
        if not (found := source.BETWEEN_RECORDS.search(text)):
            return None
        between = found[0]
        *pieces, rest = text.split(between)
        try:
            records = self._decode_run(text[: len(text) - len(rest) - len(between) + 1])
        except (RecursionError, ValueError):
            return None
        if len(records) != len(pieces):
            return None
        gap = between.count("\n")
        heights = [piece.count("\n") + gap for piece in pieces]
        *lines, self._line = accumulate(heights, initial=self.line())
        self._counted = self._at = self._at + len(text) - len(rest) - 1
        return lines, records

    def _decode_run(self, text: str) -> Any:
        # With thirty keys, one to a line, dropping the unwanted ones saves a third of the time.
        if self._wanted_lines and text.startswith('{\n"') and ', "' not in text:
            text = "{" + "".join(self._wanted_lines.findall(text)).replace(",\n}", "}")
        return json.loads(f"[{text}]")

    def members(self) -> Iterator[str]:
        """Yield the keys of an object. The caller consumes each value."""
        self.take("{")
        while self.peek() != "}":
            name = self.value()
            self.take(":")
            self.peek()
            yield name
            if self.take(",}") == "}":
                return
        self.take("}")

    def skip(self) -> None:
        """Step over a value, which may be a long array."""
        if self.peek() == "[":
            for _ in self.array():
                pass
        else:
            self.value()

    def finish(self) -> None:
        """Check that nothing follows."""
        if self.peek():
            raise self._invalid("More text after the table")

    def _invalid(self, reason: str) -> ValueError:
        return ValueError(
            f"Line {self.line()} is not valid JSON ({reason}). If the file is a download that was "
            "cut short, get it again."
        )


def read_json(text: source.Text, flat: FlatRecords) -> Table:
    """Prepare to read an array of records, bare or inside an object, or JSON Lines."""
    member, names = _outline(text)
    batches = (zip(*batch, strict=True) for batch in _records(text, member))
    head = list(islice(chain.from_iterable(batches), HEAD))
    if not head:
        raise ValueError("The JSON file has no rows.")
    keyed = isinstance(head[0][1], dict)
    kind = dict if keyed else list
    records: list[Any] = [record for _, record in head if isinstance(record, kind)]
    if keyed and all(isinstance(value, list | dict) for value in records[0].values()):
        raise ValueError(
            "The JSON holds no records of numbers. If it is laid out by columns, pass the "
            "DataFrame that pandas.read_json gives."
        )
    is_flat = False
    if keyed:
        names = list(dict.fromkeys(name for record in records for name in record))
        if is_flat := any(mark in names for mark in flat.marks):
            names += [name for name in flat.rare_keys if name not in names]
        records = [[record.get(name) for name in names] for record in records]
    elif not names:
        names = [""] * max(map(len, records), default=0)
    by_line = len({line for line, _ in head}) == len(head) > 1

    expected = "an object" if keyed else f"a list of {len(names)} values"

    def blocks(columns: Sequence[int]) -> Iterator[Block]:
        count = 0
        keys = [names[column] for column in columns] if is_flat else []
        for lines, batch in _enlarged(_records(text, member, keys)):
            positions = lines if by_line else range(count + 1, count + 1 + len(batch))
            count += len(batch)
            if count > source.MAX_ROWS:
                raise source.too_large()
            faults = {}
            for offset, record in enumerate(batch):
                if not isinstance(record, kind) or not (keyed or len(record) == len(names)):
                    batch[offset] = {} if keyed else [None] * len(names)
                    if record is not None:
                        faults[offset] = f"it is not {expected}"
            if keyed:
                chosen = [list(map(dict.get, batch, repeat(names[column]))) for column in columns]
            else:
                chosen = [[record[column] for record in batch] for column in columns]
            yield Block(positions, chosen, faults)

    sample = [record for record in records if len(record) == len(names)]
    return Table(names, sample, blocks, "line" if by_line else "record")


def _enlarged(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Join batches that are too small to be converted efficiently."""
    for lines, records in batches:
        while len(records) < 200 and (more := next(batches, None)):
            lines += more[0]
            records += more[1]
        yield lines, records


def _outline(text: source.Text) -> tuple[str | None, list[str]]:
    """Find the member that holds the rows (None if they are at the top), and the column names."""
    scanner = _Scanner(text)
    member, names = None, []
    if scanner.peek() == "{":
        for name in scanner.members():
            if name in _NAME_KEYS and not scanner.at_rows():
                listed = scanner.value()
                names = list(map(str, listed)) if isinstance(listed, list) else []
            elif scanner.at_rows() and (name == "data" or member is None):
                member = name
                if not (names and name == "data"):
                    scanner.skip()
            else:
                scanner.skip()
            if names and member == "data":
                break
        else:
            if scanner.peek():  # More objects follow, so each is a record.
                return None, []
    return member, names


def _records(text: source.Text, member: str | None, keys: Sequence[str] = ()) -> Iterator[Batch]:
    """Yield the records. If keys are given, others may be left out of them."""
    scanner = _Scanner(text, keys)
    if member is not None:
        for name in scanner.members():
            if name == member:
                yield from scanner.array()
            else:
                scanner.skip()
    elif scanner.peek() == "[":
        yield from scanner.array()
    else:
        while scanner.peek():
            yield [scanner.line()], [scanner.value()]
    scanner.finish()
