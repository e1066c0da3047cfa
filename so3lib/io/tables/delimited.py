"""Find the delimiter and the header of a table, among titles, comments and units."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from . import cells, splitting
from .source import Line, Text
from .splitting import DELIMITERS, FEWEST_NUMBERS, SPACES, Split, count_numbers, rejoin_words, split
from .table import HEAD, Block, Cells, MalformedRow, Table

Recogniser = Callable[[list[str]], bool]

_MOST_TITLES = 30
_UNIT = re.compile(r"\W*(deg(ree)?s?|m?rad(ian)?s?|arcsec|°|º|au|[kcm]?m)\W*", re.IGNORECASE)
_COMMENT_LEAD = re.compile(r"^[\s#%/]+(?:(?:columns?|fields|format)\s*:)?", re.IGNORECASE)


def read_delimited(text: Text, head: list[Line], recognises: Recogniser) -> Table:
    """Work out the shape of a table from its first lines, and prepare to read the rest."""
    delimiter = _delimiter([line for _, line in head if not cells.COMMENT.match(line)])
    rows = list(islice(splitting.split_lines(text.lines(), delimiter), HEAD))
    if not rows:
        raise ValueError("The file has no rows, only comments or empty cells.")
    titles = _count_titles(rows, recognises)
    data = [(at, row) for at, row in rows[titles:] if _is_data(row)]
    width = Counter(_width(row, delimiter) for _, row in data or rows).most_common(1)[0][0]
    lines = dict(head)

    first = next((at for at, row in data if _width(row, delimiter) == width), rows[-1][0] + 1)
    above = [
        (at, _names(lines.get(at, ""), row, delimiter, width)) for at, row in rows if at < first
    ]
    comments = [(at, line) for at, line in head if at < first and cells.COMMENT.match(line)]
    header = _header(above, _commented_headers(comments, delimiter, width), width, recognises)
    if header is None and _counts_columns([row for _, row in data[:2]]):
        header = data[0]

    if header:
        heading = header[1]
        names, body = _with_units(heading, [row for row in rows if row[0] > header[0]])
        if width == len(names) + 1 and _has_row_labels(data, lines):
            names.insert(0, "")
    elif data:
        heading, names = [], [""] * width
        start = next(at for at, row in rows if _could_be_data(row, width))
        body = [row for row in rows if row[0] >= start]
    else:
        raise ValueError(
            "Found no table: no line has three numbers separated by commas, semicolons, tabs or "
            f"spaces. Line {head[0][0]} is {cells.quoted(head[0][1])}."
        )

    # Among full rows, a short one with no line ending is where a download broke off.
    earlier = [len(row) for at, row in body if at != text.last_line]
    cut_at = text.last_line if min(earlier, default=0) >= len(names) else None

    def blocks(columns: Sequence[int]) -> Iterator[Block]:
        if body:
            rest = islice(text.lines(), body[0][0] - 1, None)
            yield from splitting.split_blocks(rest, delimiter, len(names), heading, columns, cut_at)

    if delimiter == SPACES:
        body = [(at, rejoin_words(lines.get(at, ""), row, len(names))) for at, row in body]
    sample: list[Cells] = []
    for _, row in body:
        with suppress(MalformedRow):
            sample.append(splitting.to_width(row, len(names), delimiter))
    return Table(names, sample, blocks)


def _delimiter(lines: list[str]) -> str:
    lines = lines[:: len(lines) // 100 + 1]
    scores = [sum(_is_data(split(line, mark)) for line in lines) for mark in DELIMITERS]
    if not any(scores):
        scores = [sum(line.count(mark) >= 2 for line in lines) for mark in DELIMITERS]
    return next(mark for mark, n in zip(DELIMITERS, scores, strict=True) if 2 * n >= max(scores))


def _count_titles(rows: list[Split], recognises: Recogniser) -> int:
    """Count the rows above a header of known names. They are titles even if they hold numbers."""
    for count, (_, row) in enumerate(rows[:_MOST_TITLES]):
        if not count_numbers(row) and recognises(row):
            return count
        if all(map(cells.is_number, row)):
            break
    return 0


def _width(row: list[str], delimiter: str) -> int:
    """Count the cells before any trailing comment."""
    comments = (at for at, cell in enumerate(row) if at and cell.startswith("#"))
    return next(comments, len(row)) if delimiter == SPACES else len(row)


def _is_data(row: list[str]) -> bool:
    return len(list(islice(filter(cells.is_number, row), FEWEST_NUMBERS))) == FEWEST_NUMBERS


def _could_be_data(row: list[str], width: int) -> bool:
    """Tell a damaged or incomplete first row from a title, so that it is not passed over."""
    no_words = all(cells.number(cell) is not None for cell in row)
    return _is_data(row) or no_words or (len(row) == width and count_numbers(row) > 1)


def _names(line: str, row: list[str], delimiter: str, width: int) -> list[str]:
    """Read a row as a header. Between spaces, a unit in brackets stays with its name."""
    if len(row) == width or (delimiter != SPACES and len(row) > 1):
        return row
    row = split(line, SPACES) or row
    with_units = re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])*", line)
    return with_units if len(with_units) == width else rejoin_words(line, row, width)


def _commented_headers(comments: list[Line], delimiter: str, width: int) -> list[Split]:
    found = []
    for at, comment in comments:
        line = _COMMENT_LEAD.sub("", comment)
        for mark in (delimiter, ",", SPACES):
            names = _names(line, split(line, mark), mark, width)
            if len(names) == width - 1 and mark == delimiter != SPACES:
                names.append("")  # The rows end in a delimiter.
            if len(names) == width and not count_numbers(names):
                found.append((at, names))
                break
    return found


def _header(
    plain: list[Split], commented: list[Split], width: int, recognises: Recogniser
) -> Split | None:
    """Choose among the rows above the data: known names first, then the nearest row of words."""

    def known(candidates: list[Split]) -> list[Split]:
        return [(at, row) for at, row in candidates if recognises(row)]

    words = [
        (at, row)
        for at, row in plain
        if sum(cells.number(cell) is None for cell in row) >= FEWEST_NUMBERS
    ]
    fitting = [
        (at, row)
        for at, row in words
        if len(row) >= width - 1 and not count_numbers(row) and not _are_units(row)
    ]
    # Prose can have as many words as the table has columns, and must not hide the rows above it.
    last_resort = [] if plain else commented
    ranked = known(fitting) or known(commented) or known(words) or fitting or last_resort
    return ranked[-1] if ranked else None


def _counts_columns(rows: list[list[str]]) -> bool:
    """Tell whether the first row is the 0, 1, 2, … that pandas writes for unnamed columns."""
    if len(rows) < 2:
        return False
    labels = [cell for cell in rows[0] if cell]
    return labels == list(map(str, range(len(labels)))) and "." in "".join(rows[1])


def _are_units(row: list[str]) -> bool:
    return sum(bool(_UNIT.fullmatch(cell)) for cell in row) >= 2 and not count_numbers(row)


def _with_units(heading: list[str], below: list[Split]) -> tuple[list[str], list[Split]]:
    """Join a row of units, if there is one, to the names; give these and the rows that remain."""
    names = [name.strip() for name in heading]
    if not (below and _are_units(below[0][1]) and len(below[0][1]) == len(names)):
        return names, below
    units = [unit.strip(" ()[]-") for unit in below[0][1]]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units)], below[1:]


def _has_row_labels(data: list[Split], lines: dict[int, str]) -> bool:
    """Tell whether each row starts with a label that has no heading, as R and pandas write."""
    if all(not row[-1].strip() for _, row in data):
        return False
    labels = [row[0].strip() for _, row in data]
    counted = any(labels == list(map(str, range(n, n + len(labels)))) for n in (0, 1))
    texts = [lines[at] for at, _ in data if at in lines]
    quoted = all(re.match(r'"\d+"', line) and not line.endswith('"') for line in texts)
    return quoted or (counted and len(labels) > 1)
