"""The one shape that every format is brought to, and the account of rows that are left out."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import cells

HEAD = 1000  # Rows from which a format is told.
BLOCK_ROWS = 2048
_LISTED = 5

Cells = Sequence[Any]
Mask = NDArray[np.bool_]
Row = TypeVar("Row")


class MalformedRow(ValueError):
    """A row cannot be brought to the table's columns. The message says why, as a clause."""


class Block(NamedTuple):
    """Some rows of the chosen columns, and why any of them, by its offset, could not be split."""

    positions: Sequence[int]
    columns: Sequence[Cells]
    faults: dict[int, str]


@dataclass
class Table:
    """Named columns (a name may be empty), the first rows, and a stream of chosen columns."""

    names: list[str]
    sample: list[Cells]
    blocks: Callable[[Sequence[int]], Iterable[Block]]
    noun: str = "line"
    label: Callable[[int], object] = int

    def title(self, column: int) -> str:
        """Name a column as the columns= argument would."""
        name = self.names[column]
        return cells.quoted(name) if name and self.names.count(name) == 1 else str(column)

    def describe(self) -> str:
        """Say what the columns are."""
        if not any(self.names):
            return f"The table has {len(self.names)} columns, counted from 0, and no header."
        listed = ", ".join(map(cells.quoted, self.names[:40]))
        words = f"The columns are {listed}{', …' if len(self.names) > 40 else '.'}"
        for column, cell in enumerate(self.sample[0] if self.sample else ()):
            if isinstance(cell, list | dict):
                return (
                    f"{words} Column {self.title(column)} holds nested values, which are not read: "
                    "give each number its own column, as pandas.json_normalize does for objects."
                )
        return words

    def in_degrees(self, column: int, degrees: bool | None) -> bool | None:
        """Tell whether an angle is in degrees, from its column and the caller's argument."""
        if degrees not in (None, True, False):
            raise ValueError(f"degrees must be True, or False for radians; got {degrees!r}.")
        stated = cells.unit(self.names[column])
        if any(str(row[column]).strip().endswith(("°", "º")) for row in self.sample):
            stated = "degrees"
        if stated is None:
            return degrees
        if stated not in ("degrees", "radians"):
            raise ValueError(
                f"Column {self.title(column)} is in neither degrees nor radians. Convert it, or "
                "choose other columns with columns=."
            )
        if degrees is not None and degrees != (stated == "degrees"):
            raise ValueError(
                f"Column {self.title(column)} is in {stated}, but degrees={degrees} was passed. "
                "Leave the argument out, or correct the file."
            )
        return stated == "degrees"

    def find(self, wanted: str | int) -> int:
        """Find a column by its position or its name."""
        found = []
        if isinstance(wanted, str):
            for form in (str.strip, cells.spelling, cells.key):
                if found := [j for j, name in enumerate(self.names) if form(name) == form(wanted)]:
                    break
        elif isinstance(wanted, int | np.integer) and -len(self.names) <= wanted < len(self.names):
            found = [int(wanted) % len(self.names)]
        if not found:
            raise ValueError(f"There is no column {wanted!r}. {self.describe()}")
        if len(found) > 1:
            raise ValueError(f"Columns {found} are all named {wanted!r}. Give a position instead.")
        return found[0]


def gather(
    rows: Iterator[tuple[int, Row]], cells_of: Callable[[int, Row], Cells], width: int
) -> Iterator[Block]:
    """Collect `width` cells from each numbered row into blocks, noting the malformed rows."""
    while True:
        positions: list[int] = []
        # One long list spares the garbage collector a list for every row.
        flat: list[Any] = []
        faults = {}
        for at, row in islice(rows, BLOCK_ROWS):
            try:
                flat += cells_of(at, row)
            except MalformedRow as fault:
                flat += [""] * width
                faults[len(positions)] = str(fault)
            positions.append(at)
        if not positions:
            return
        yield Block(positions, [flat[column::width] for column in range(width)], faults)


@dataclass
class Selection:
    """Chosen columns of a table, read in full, with the rows found invalid so far."""

    table: Table
    positions: NDArray[np.int64]
    values: NDArray[np.float64]
    texts: list[NDArray[np.object_]]
    invalid: Mask
    _reasons: dict[int, str] = field(default_factory=dict)

    def reject(self, rows: Mask, reason: Callable[[int], str]) -> None:
        """Mark more rows as invalid."""
        if rows.any():
            first = int(rows.argmax())
            self._reasons.setdefault(first, reason(first))
            self.invalid |= rows

    def keep(self, required: int, drop_invalid: bool) -> Mask:
        """Give the valid rows whose first `required` values are present.

        Raise for an invalid row, or warn once of all that is left out.
        """
        missing = np.isnan(self.values[:, :required]).any(axis=1) & ~self.invalid
        kept = ~(missing | self.invalid)
        if self.invalid.any() and not (drop_invalid and kept.any()):
            raise ValueError(self._complaint(bool(kept.any())))
        if not kept.any():
            raise ValueError(
                f"Every row has missing values ({self._list(missing)}). Check the columns. "
                + self.table.describe()
            )
        parts = [
            f"{rows.sum()} {kind.format('row' if rows.sum() == 1 else 'rows')} ({self._list(rows)})"
            for rows, kind in ((missing, "{} with missing values"), (self.invalid, "invalid {}"))
            if rows.any()
        ]
        if parts:
            message = f"Left out {' and '.join(parts)}, and kept {kept.sum()}."
            warnings.warn(message, stacklevel=3)
        return kept

    def _complaint(self, some_are_valid: bool) -> str:
        first = min(self._reasons)
        place = f"{self.table.noun.capitalize()} {self.table.label(self.positions[first])}"
        message = f"{place}: {self._reasons[first]}."
        if not some_are_valid:
            return f"{message} No row is valid, so check the choice of columns."
        if (count := self.invalid.sum()) > 1:
            message += f" In all, {count} rows are invalid ({self._list(self.invalid)})."
        return f"{message} Correct the data, or pass drop_invalid=True to leave such rows out."

    def _list(self, rows: Mask) -> str:
        at = self.positions[rows]
        listed = ", ".join(str(self.table.label(position)) for position in at[:_LISTED])
        return f"{self.table.noun}{'s' * (len(at) > 1)} {listed}{', …' * (len(at) > _LISTED)}"


def select(table: Table, numeric: Sequence[int], text: Sequence[int] = ()) -> Selection:
    """Read the chosen columns, a block at a time so that memory holds little else."""
    positions, values, invalid = [], [], []
    texts: list[list[NDArray[np.object_]]] = [[] for _ in text]
    reasons: dict[int, str] = {}
    count = 0
    for block in table.blocks([*numeric, *text]):
        converted = np.column_stack(list(map(cells.numbers, block.columns[: len(numeric)])))
        unreadable = np.isinf(converted)
        converted[unreadable] = np.nan
        bad = np.asarray(unreadable.any(axis=1))
        bad[list(block.faults)] = True
        if bad.any() and not reasons:
            row = int(bad.argmax())
            column = int(unreadable[row].argmax())
            reasons[count + row] = block.faults.get(row) or _unreadable(
                block.columns[column][row], table.title(numeric[column])
            )
        for collected, strings in zip(texts, block.columns[len(numeric) :], strict=True):
            collected.append(cells.strings(strings))
        positions.append(np.array(block.positions))
        values.append(converted)
        invalid.append(bad)
        count += len(bad)
    if not count:
        raise ValueError(
            "The table has a header but no rows. Lines that start with #, % or // are comments."
        )
    joined = list(map(np.concatenate, texts))
    return Selection(
        table, np.hstack(positions), np.vstack(values), joined, np.hstack(invalid), reasons
    )


def _unreadable(cell: object, title: str) -> str:
    problem = "not a finite number"
    if cells.is_number(cell) and "," in str(cell):
        problem = "ambiguous beside numbers with a decimal point"
    return f"{cells.quoted(cell)} in column {title} is {problem}"
