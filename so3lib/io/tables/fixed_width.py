"""Tables with cells at fixed places: the MPC's two formats, and any under a rule, like JPL's."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from so3lib.io.tables import cells
from so3lib.io.tables.source import Line, Text
from so3lib.io.tables.table import Row, Table, gather

# First and last column of each field, counted from 1 as the MPC's descriptions do:
# minorplanetcenter.net/iau/info/MPOrbitFormat.html and CometOrbitFormat.html.
_MINOR_PLANET_FIELDS = {
    "designation": (1, 7),
    "peri": (38, 46),
    "node": (49, 57),
    "i": (60, 68),
    "e": (71, 79),
    "a": (93, 103),
    "hex_flags": (162, 165),
    "name": (167, 194),
}
_COMET_FIELDS = {
    "orbit_type": (5, 5),
    "q": (31, 39),
    "e": (42, 49),
    "peri": (52, 59),
    "node": (62, 69),
    "i": (72, 79),
    "name": (103, 158),
}
_MINOR_PLANET = re.compile(r".{19} [I-L]\d\d[1-9A-C][1-9A-V] (?:[ \d]{3}\.[ \d]{5}  ){4}")
_COMET = re.compile(r"[ \d]{4}[ACDIPX].{9}[- \d]{4} [ \d]\d [ \d]\d\.[ \d]{4} [ \d]\d\.")
_DECIMAL = re.compile(r"\d\.\d")
_SPACED_RULE = re.compile(r" *[-=]+(?: +[-=]+){2,} *")
_MISALIGNED = "its values are not in the columns that this fixed-width format gives them"

Mender = Callable[[str], str | None]


def read_fixed_width(text: Text, head: list[Line]) -> Table | None:
    """Prepare to read a fixed-width table, or give None if the first lines are not of one."""
    for pattern, fields, mend in (
        (_MINOR_PLANET, _MINOR_PLANET_FIELDS, None),
        (_COMET, _COMET_FIELDS, _mend_comet),
    ):
        if any(pattern.match(line) for _, line in head):
            # Start at the first line of numbers, so that a damaged one is not taken for prose.
            start = next(at for at, line in head if pattern.match(line) or _holds_elements(line))
            spans = [slice(first - 1, last) for first, last in fields.values()]
            return _table(text, head, start, list(fields), spans, mend)
        _refuse_indented(pattern, head)
    for (_, header), (at, rule) in pairwise(head):
        if _SPACED_RULE.fullmatch(rule):
            spans = [slice(*run.span()) for run in re.finditer(r"\S+", rule)]
            spans[-1] = slice(spans[-1].start, None)
            body = [line for number, line in head if number > at]
            aligned = sum(
                not any(line[span.start - 1 : span.start].strip() for span in spans[1:])
                for line in body
            )
            if 2 * aligned > len(body):
                names = [header[span].strip() for span in spans]
                return _table(text, head, at + 1, names, spans, header=header)
    return None


def _refuse_indented(pattern: re.Pattern[str], head: list[Line]) -> None:
    for at, line in head:
        if (found := pattern.search(line)) and line[: found.start()].isspace():
            raise ValueError(
                f"Line {at} is in the MPC's fixed-width format, but indented. Remove the first "
                f"{found.start()} character(s) of each line, or read the file as it was downloaded."
            )


def _holds_elements(line: str) -> bool:
    return len(_DECIMAL.findall(line)) >= 5


def _mend_comet(line: str) -> str | None:
    """Undo a fault seen in the MPC's own file: the period, put before the angles, displaces them.

    The inclination then stands in place of the epoch. Kepler's third law confirms the diagnosis;
    without that, the line is misaligned and None is returned.
    """
    if "." not in line[81:89]:
        return line
    q, e, period = cells.numbers([line[30:39], line[41:49], line[51:59]])
    if q > 0 and e < 1 and abs((q / (1 - e)) ** 1.5 - period) < 0.01 * period:
        return line[:51] + line[61:91] + " " * 10 + line[91:]
    return None


def _table(
    text: Text,
    head: list[Line],
    start: int,
    names: list[str],
    spans: list[slice],
    mend: Mender | None = None,
    header: str | None = None,
) -> Table:
    sample = [[line[span] for span in spans] for at, line in head if at >= start]

    def is_numeric(column: int) -> bool:
        return any(cells.is_number(row[column]) and "." in row[column] for row in sample)

    def rows(columns: Sequence[int]) -> Iterator[Row]:
        chosen = itemgetter(*(spans[column] for column in columns))
        # A number that has slipped sideways loses digits, and then touches one of its margins.
        guarded = [spans[column] for column in columns if is_numeric(column)]
        edges = {edge for span in guarded for edge in (span.start - 1, span.stop or -1)} - {-1}
        margins = itemgetter(slice(0), *(slice(edge, edge + 1) for edge in edges))
        shortest = max((span.stop or 0 for span in guarded), default=0)
        for at, raw in text.lines():
            if (
                at < start
                or raw == header
                or (not raw.lstrip()[:1].isalnum() and _is_decoration(raw))
            ):
                continue
            line = mend(raw) if mend else raw
            if line is None or "".join(margins(line)).strip():
                yield at, _MISALIGNED
            else:
                yield at, chosen(line if len(line) >= shortest else _drop_cut_cell(line, guarded))

    return Table(names, [*sample], lambda columns: gather(rows(columns), len(columns)))


def _is_decoration(line: str) -> bool:
    return not line.strip() or bool(cells.COMMENT.match(line) or cells.RULE.match(line))


def _drop_cut_cell(line: str, spans: list[slice]) -> str:
    """Drop a number that the end of the line may have cut short."""
    cut = [span.start for span in spans if span.start < len(line) < (span.stop or 0)]
    return line[: cut[0]] if cut else line
