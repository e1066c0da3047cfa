"""Which columns of a table hold the rotations, and in which layout. Nothing here guesses."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from . import layouts
from .tables import cells
from .tables.table import Table

_ROTATION_VECTOR = re.compile("(rotvec|rotationvector|rodriguesvector|axisangle)$|^rv$")
_ANGLE_STEM = re.compile("^r$|rot|ang|euler|theta|phi|orient")
_ROLL_PITCH_YAW = (("roll", "pitch", "yaw"), ("roll", "pitch", "heading"))
_AEROSPACE = ("ZYX", "xyz")  # One rotation, told about the moving or about the fixed axes.
_OTHER_ANGLES = (("phi1", "phi", "phi2"), ("alpha", "beta", "gamma"), ("phi", "theta", "psi"))


class Group(NamedTuple):
    """Columns that belong together, and their layout if their names settle it."""

    columns: tuple[int, ...]
    layout: str | None = None


def recognises(names: list[str]) -> bool:
    """Tell whether a row names columns that could hold a rotation."""
    return bool(_groups(_Names(names)))


def find_columns(
    table: Table, layout: str | None, chosen: Sequence[str | int] | None
) -> tuple[tuple[int, ...], str]:
    """Give the columns to read, in order, and their layout."""
    if chosen is not None:
        return _chosen(table, layout, chosen)
    names = _Names(table.names)
    groups = _groups(names)
    if layout is None:
        settled = [(group.columns, group.layout) for group in groups if group.layout]
        if len(settled) > 1:
            raise _several(table, [columns for columns, _ in settled])
        if not settled:
            raise _layout_needed(table, [group.columns for group in groups])
        return settled[0]

    width = layouts.width(layout)
    if len(table.names) < width:
        raise ValueError(
            f'layout="{layout}" takes {width} numbers in each row, one rotation to a row. '
            + table.describe()
        )
    fitting = [group for group in groups if len(group.columns) == width]
    fitting = [group for group in fitting if group.layout] or fitting
    candidates = [group.columns for group in fitting] or _unnamed(table, layout)
    if len(candidates) > 1:
        raise _several(table, candidates)
    if not candidates:
        raise ValueError(
            f'Cannot tell which {width} columns hold the rotations for layout="{layout}". '
            f"{table.describe()} Pass columns=[...] with {width} names or positions."
        )
    if fitting and fitting[0].layout:
        _check_agreement(table, fitting[0], layout)
        return fitting[0].columns, fitting[0].layout
    if width == 3:
        return _in_sequence(table, names, candidates[0], layout), layout
    return candidates[0], layout


def _chosen(
    table: Table, layout: str | None, chosen: Sequence[str | int]
) -> tuple[tuple[int, ...], str]:
    if isinstance(chosen, str | bytes | set | dict) or not np.iterable(chosen):
        raise ValueError(f"columns must be a list of names or positions; got {chosen!r}.")
    columns = tuple(map(table.find, chosen))
    if len(set(columns)) < len(columns):
        raise ValueError(f"columns={list(chosen)!r} uses one column twice.")
    if layout is not None:
        if len(columns) != (width := layouts.width(layout)):
            raise ValueError(f'layout="{layout}" takes {width} columns, not {len(columns)}.')
        return columns, layout
    names = [name if column in columns else "" for column, name in enumerate(table.names)]
    for group in _groups(_Names(names)):
        if group.layout and len(group.columns) == len(columns):
            return group.columns, group.layout
    if len(columns) not in layouts.CHOICES:
        raise ValueError(f"No layout takes {len(columns)} columns. {layouts.ALL_CHOICES}")
    raise _layout_needed(table, [columns])


class _Names(dict[str, int]):
    """The position of each name, in lower case, that occurs once."""

    def __init__(self, names: list[str]) -> None:
        keys = [cells.key(name) for name in names]
        super().__init__({key: at for at, key in enumerate(keys) if key and keys.count(key) == 1})

    def families(self, parts: Sequence[str]) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Yield each stem that occurs with all the parts, after it or before it."""
        for name in self:
            for stem, pattern in (
                (name.removesuffix(parts[0]), "{0}{1}"),
                (name.removeprefix(parts[0]), "{1}{0}"),
            ):
                members = [pattern.format(stem, part) for part in parts]
                if members[0] == name and all(member in self for member in members):
                    yield stem, tuple(self[member] for member in members)
                    break


def _groups(names: _Names) -> list[Group]:
    """Find the groups of columns that the header suggests; a column joins only the first."""
    found = [Group(columns, "wxyz") for _, columns in names.families("wxyz")]
    for parts in ("0xyz", "sxyz", "rxyz", "4xyz", "wijk", "rijk", ("real", *"ijk")):
        found += [Group(c, "wxyz") for stem, c in names.families(parts) if stem.startswith("q")]
    for indices in ("012", "123"):
        entries = [row + column for row in indices for column in indices]
        found += [Group(columns, "matrix-rows") for _, columns in names.families(entries)]
    for indices in ("012", "123"):
        entries = [row + column for column in indices[:2] for row in indices]
        found += [Group(columns, "two-frame") for _, columns in names.families(entries)]
    for stem, columns in names.families("xyz"):
        if _ROTATION_VECTOR.search(stem):
            found.append(Group(columns, "rotvec"))
        elif _ANGLE_STEM.search(stem) and not re.search("rate|vel|acc", stem):
            found.append(Group(tuple(sorted(columns))))
    for angles in _ROLL_PITCH_YAW + _OTHER_ANGLES:
        found += [
            Group(tuple(sorted(columns)))
            for stem, columns in names.families(angles)
            if not re.search("rate|speed|vel|acc|std|err", stem)
        ]
    for width in (9, 6, 4, 3):
        for first in (0, 1):
            numbers = [str(first + step) for step in range(width)]
            found += [
                Group(columns)
                for stem, columns in names.families(numbers)
                if stem and stem + str(first + width) not in names
                # Any three numbers are a rotation, so only their names can vouch for them.
                if width > 3 or _ANGLE_STEM.search(stem)
            ]
    groups: list[Group] = []
    for group in found:
        if not any(set(group.columns) & set(other.columns) for other in groups):
            groups.append(group)
    return groups


def _unnamed(table: Table, layout: str) -> list[tuple[int, ...]]:
    """Find the runs of neighbouring columns whose first rows are mostly rotations."""
    width, count = layouts.width(layout), len(table.names)
    if count == width:
        return [tuple(range(width))]
    if not table.sample:
        return []
    values = np.column_stack([cells.numbers(column) for column in zip(*table.sample, strict=True)])
    finite = np.isfinite(values)
    numeric = tuple(map(int, np.flatnonzero(finite.any(axis=0))))
    if len(numeric) == width:
        return [numeric]
    if width == 3:  # Any three numbers are a rotation, so the values are no evidence.
        return []
    runs = []
    for first in range(count - width + 1):
        run = slice(first, first + width)
        complete = values[finite[:, run].all(axis=1), run]
        if len(complete):
            faulty = np.any([rows for rows, _ in layouts.faults(complete, layout)], axis=0)
            if faulty.mean() < 0.5:
                runs.append(tuple(range(first, first + width)))
    return runs


def _in_sequence(
    table: Table, names: _Names, columns: tuple[int, ...], layout: str
) -> tuple[int, ...]:
    """Put three angles in the order of their layout, where their names say which is which."""
    sequence = "xyz" if layout == "rotvec" else layout.lower()
    for parts in ("xyz", *_ROLL_PITCH_YAW, ("phi", "theta", "psi")):
        for _, by_axis in names.families(parts):
            distinct = len(set(sequence)) == 3
            if set(by_axis) != set(columns) or (parts[0] == "phi" and not distinct):
                continue
            ordered = tuple(by_axis["xyz".index(axis)] for axis in sequence)
            named = parts == "xyz" or (parts[0] == "roll" and layout in _AEROSPACE)
            if distinct and (named or (ordered == columns and layout != "rotvec")):
                return ordered
            raise ValueError(
                f'The header does not say which angle goes with which axis of layout="{layout}". '
                f"Pass the columns in the order of the layout, as in {_argument(table, columns)}."
            )
    return columns


def _check_agreement(table: Table, group: Group, layout: str) -> None:
    """Refuse a layout that would read the columns, as they stand, against their names."""
    columns = group.columns
    if layout == "xyzw":
        columns = columns[1:] + columns[:1]
    elif layout == "matrix-columns":
        columns = columns[0::3] + columns[1::3] + columns[2::3]
    if list(columns) != sorted(columns) or (group.layout == "rotvec") != (layout == "rotvec"):
        raise ValueError(
            f'layout="{layout}" contradicts the header. Leave layout out to follow the header, or '
            f"add {_argument(table, sorted(columns))} to overrule it."
        )


def _argument(table: Table, columns: Sequence[int]) -> str:
    return f"columns=[{', '.join(map(table.title, columns))}]"


def _several(table: Table, candidates: list[tuple[int, ...]]) -> ValueError:
    listed = "".join(f"\n  {_argument(table, sorted(columns))}" for columns in candidates[:10])
    return ValueError(
        f"More than one set of columns could hold the rotations. Pass one of:{listed}"
    )


def _layout_needed(table: Table, candidates: list[tuple[int, ...]]) -> ValueError:
    if not candidates and len(table.names) in (3, 4, 9):
        candidates = [tuple(range(len(table.names)))]
    if len(candidates) == 1:
        titles = ", ".join(map(table.title, candidates[0]))
        return ValueError(
            f"Nothing says how to read columns {titles}. Pass "
            f"{layouts.CHOICES[len(candidates[0])]}."
        )
    hint = ""
    if len(table.names) == 8 and not any(table.names):
        hint = '\nA TUM trajectory takes layout="xyzw", columns=[4, 5, 6, 7].'
    return ValueError(
        f"Nothing says how to read the rotations. {table.describe()} Pass layout= and, if "
        f"needed, columns=[...] with names or positions. {layouts.ALL_CHOICES}{hint}"
    )
