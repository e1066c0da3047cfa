"""From lines of delimited text to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

from . import cells
from .source import Line
from .table import BLOCK_ROWS, Block, Cells, MalformedRow, gather

Split = tuple[int, list[str]]

SPACES = " "
# Rarer characters first: a file of semicolons may have commas in its numbers and spaces anywhere.
DELIMITERS = ("\t", ";", "|", ",", SPACES)
FEWEST_NUMBERS = 3  # In a row of data.

# A reader is made for each quoted line, and starts sooner from another reader's dialect.
_DIALECTS = {
    mark: csv.reader((), delimiter=mark, skipinitialspace=True).dialect for mark in DELIMITERS
}
_LONGEST_CELL = 50  # In lines.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_SUMMARY = re.compile(r"\s*(?:totals?|sum|mean|average|median)[\s:]*", re.IGNORECASE)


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
        return next(csv.reader((line,), _DIALECTS[delimiter]))
    except csv.Error as error:
        raise ValueError(f"Cannot split the line {cells.quoted(line)}: {error}.") from error


def split_lines(
    lines: Iterable[Line],
    delimiter: str,
    width: int = 0,
    later: Iterable[Line] = (),
    heading: list[str] | None = None,
) -> Iterator[Split]:
    """Split all but comments, rules, empty rows and `heading`. A cell may run on into `later`."""
    lines = iter(lines)
    before_data = delimiter + ' \t"+-.'
    for at, line in lines:
        # Most lines start with a letter or a digit, and need no closer look.
        if not line.lstrip(before_data)[:1].isalnum() and _is_decoration(line, delimiter):
            continue
        if '"' in line and delimiter != SPACES and line.count('"') % 2:
            line = _close_quote(at, line, chain(lines, later), delimiter)
        row = split(line, delimiter)
        if delimiter == SPACES and len(row) != width:
            row = rejoin_words(line, row, width)
        if row != heading:
            yield at, row


def rejoin_words(line: str, row: list[str], width: int) -> list[str]:
    """Account for surplus words: a trailing comment, or names in columns set two spaces apart."""
    if len(row) > width > 0:
        if row[width].startswith("#"):
            return row[:width]
        if len(spaced := re.split(r"\s{2,}|\t", line.strip())) == width:
            return spaced
    return row


def to_width(row: list[str], width: int, delimiter: str, may_be_cut: bool = False) -> list[str]:
    """Bring a row to the width of the header, or raise MalformedRow if it is no row of data."""
    if _SUMMARY.fullmatch(row[0]):
        raise MalformedRow(f"{cells.quoted(row[0])} marks a summary of other rows")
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
    raise MalformedRow(
        f"it has {len(row)} cells, not {width} (a cell that holds {cause} needs quotes)"
    )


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

    def cells_of(at: int, row: list[str]) -> Cells:
        if len(row) == width and row[0][-1:].isdigit():  # Whole, and no summary: the usual row.
            return chosen(row)
        return chosen(to_width(row, width, delimiter, at == cut_at))

    while batch := list(islice(lines, BLOCK_ROWS)):
        rows = split_lines(batch, delimiter, width, lines, heading)
        yield from gather(rows, cells_of, len(columns))


def _is_decoration(line: str, delimiter: str) -> bool:
    if line.startswith('"#'):  # A spreadsheet quotes a comment that holds the delimiter.
        return not any(split(line, delimiter)[1:])
    return not line.strip(delimiter + ' \t"').strip() or bool(cells.COMMENT_OR_RULE.match(line))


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
