"""From lines of delimited text to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from so3lib.io.tables import cells
from so3lib.io.tables.source import Line
from so3lib.io.tables.table import BLOCK_ROWS, Block, gather

Split = tuple[int, list[str]]

SPACES = " "
FEWEST_NUMBERS = 3  # In a row of data.

_LONGEST_CELL = 50  # In lines.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_SUMMARY = re.compile(r"\s*(?:totals?|sum|mean|average|median)[\s:]*", re.IGNORECASE)
# A line that may be a comment, a rule, an empty row or a summary.
_SPECIAL = re.compile(
    r"""\n[ \t",;|]*+(?:[\n#%/`=_:]|[-+][-=_]|(?i:total|sum|mean|average|median))"""
)


def count_numbers(row: list[str]) -> int:
    """Count the cells that hold a number."""
    return sum(map(cells.is_number, row))


def split(line: str, delimiter: str) -> list[str]:
    """Split one line, minding quotes."""
    if '"' not in line:
        return line.split() if delimiter == SPACES else line.split(delimiter)
    if delimiter == SPACES:
        return [word or phrase.replace('""', '"') for phrase, word in _WORD.findall(line)]
    try:
        return next(csv.reader((line,), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"Cannot split the line {cells.quoted(line)}: {error}.") from error


def split_lines(
    lines: Iterable[Line], delimiter: str, width: int = 0, later: Iterable[Line] = ()
) -> Iterator[Split]:
    """Split lines, passing over comments, rules and empty rows. A cell may run on into `later`."""
    lines = iter(lines)
    padding = delimiter + ' \t"'
    for at, line in lines:
        lead = line.lstrip(padding)[:1]
        if not lead.isalnum() and (not lead or _is_decoration(line, delimiter)):
            continue
        if delimiter != SPACES and line.count('"') % 2:
            line = _close_quote(at, line, chain(lines, later), delimiter)
        row = split(line, delimiter)
        if delimiter == SPACES and len(row) != width:
            row = rejoin_words(line, row, width)
        yield at, row


def rejoin_words(line: str, row: list[str], width: int) -> list[str]:
    """Account for surplus words: a trailing comment, or names in columns set two spaces apart."""
    if len(row) > width > 0:
        if row[width].startswith("#"):
            return row[:width]
        if len(spaced := re.split(r"\s{2,}|\t", line.strip())) == width:
            return spaced
    return row


def fit_row(
    row: list[str], width: int, delimiter: str, may_be_cut: bool = False
) -> list[str] | str:
    """Bring a row to the width of the header, or say why it is no row of data."""
    if _SUMMARY.fullmatch(row[0]):
        return f"{cells.quoted(row[0])} marks a summary of other rows"
    if len(row) == width:
        return row
    if len(row) < width:
        row = row[:-1] if may_be_cut else row  # Its last number may have lost digits.
        # Between spaces an empty cell leaves no trace, so no value can be assigned to a column.
        return [""] * width if delimiter == SPACES else row + [""] * (width - len(row))
    surplus = "".join(row[width:]).strip()
    if not surplus or surplus.startswith("#") or " #" in row[width - 1]:
        return row[:width]
    cause = "spaces" if delimiter == SPACES else repr(delimiter)
    return f"it has {len(row)} cells, not {width} (a cell that holds {cause} needs quotes)"


def split_blocks(
    lines: Iterator[Line],
    delimiter: str,
    width: int,
    heading: list[str],
    columns: Sequence[int],
    cut_at: int | None,
) -> Iterator[Block]:
    """Split the body of a table, passing over repeats of its heading. Line `cut_at` may be cut."""
    chosen = itemgetter(*columns)
    while batch := list(islice(lines, BLOCK_ROWS)):
        if block := _split_regular(batch, delimiter, width, heading, columns):
            yield block
            continue
        fitted = (
            (at, fit_row(row, width, delimiter, at == cut_at))
            for at, row in split_lines(batch, delimiter, width, lines)
            if row != heading
        )
        rows = ((at, row if isinstance(row, str) else chosen(row)) for at, row in fitted)
        yield from gather(rows, len(columns))


def _split_regular(
    batch: list[Line], delimiter: str, width: int, heading: list[str], columns: Sequence[int]
) -> Block | None:
    """Let NumPy split lines that are all plain rows of one width; it is three times as quick."""
    positions = [at for at, line in batch if line]
    lines = [line for _, line in batch if line]
    text = "\n".join(["", *lines, ""])
    if not lines or _SPECIAL.search(text) or lines[-1].count('"') % 2:
        return None
    try:
        table = np.loadtxt(
            lines,
            dtype=object,
            delimiter=None if delimiter == SPACES else delimiter,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    if len(table) != len(lines) or table.shape[1] < width or any(table[:, width:].flat):
        return None
    if len(heading) > 2 and heading[2] in table[:, 2].tolist():
        return None
    chosen = [table[:, column].tolist() for column in columns]
    if '"' in text and any('"' in "".join(column) for column in chosen):
        return None  # NumPy does not see a quote that follows padding.
    return Block(positions, chosen, {})


def _is_decoration(line: str, delimiter: str) -> bool:
    if line.startswith('"#'):  # A spreadsheet quotes a comment that holds the delimiter.
        return not any(split(line, delimiter)[1:])
    return bool(cells.COMMENT.match(line) or cells.RULE.match(line))


def _close_quote(at: int, line: str, lines: Iterator[Line], delimiter: str) -> str:
    """Join the lines of a quoted cell, but never let a stray quote swallow whole rows."""
    joined = line
    following = islice(lines, _LONGEST_CELL)
    while split(joined + "\n", delimiter)[-1].endswith("\n"):
        _, more = next(following, (0, None))
        if more is None or _are_both_rows(line.split(delimiter), more.split(delimiter)):
            raise ValueError(f'Line {at} opens a quotation mark (") that it does not close.')
        joined += "\n" + more
    return joined


def _are_both_rows(first: list[str], second: list[str]) -> bool:
    return len(first) == len(second) and count_numbers(second) >= FEWEST_NUMBERS
