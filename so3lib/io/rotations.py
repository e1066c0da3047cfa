"""Read a table of rotations."""

from collections.abc import Sequence
from typing import Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import layouts
from .formats import Source, open_table
from .rotation_columns import find_columns, recognises
from .tables.table import Table, select


@overload
def read_rotations(
    source: Source,
    *,
    layout: str | None = ...,
    columns: Sequence[str | int] | None = ...,
    degrees: bool | None = ...,
    drop_invalid: bool = ...,
    return_mask: Literal[False] = ...,
) -> NDArray[np.float64]: ...


@overload
def read_rotations(
    source: Source,
    *,
    layout: str | None = ...,
    columns: Sequence[str | int] | None = ...,
    degrees: bool | None = ...,
    drop_invalid: bool = ...,
    return_mask: Literal[True],
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]: ...


def read_rotations(
    source: Source,
    *,
    layout: str | None = None,
    columns: Sequence[str | int] | None = None,
    degrees: bool | None = None,
    drop_invalid: bool = False,
    return_mask: bool = False,
) -> NDArray[np.float64] | tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Read a table with one rotation in each row.

    A header such as ``qx qy qz qw`` or ``r11 … r33`` settles the layout, as those of TUM and EuRoC
    trajectories do. Where the file leaves anything open, the error lists the choices. Rounding is
    projected away, and rows with missing values are left out with one warning.

    Parameters
    ----------
    source : path, file object, bytes, DataFrame or two-dimensional array
        A file may be gzipped, and may hold up to 2 GiB of text and ten million rows.
    layout : str, optional
        ``"wxyz"`` or ``"xyzw"`` for quaternions; ``"matrix-rows"`` or ``"matrix-columns"`` for
        nine entries; ``"two-frame"`` for x₁ then x₂, to which x₃ = x₁ × x₂ is added; ``"rotvec"``;
        or an Euler sequence as in SciPy, such as ``"ZYX"`` (moving axes) or ``"xyz"`` (fixed).
    columns : list of str or int, optional
        The names or positions (from 0) of the columns to read, in the order of the layout.
    degrees : bool, optional
        The unit of Euler angles and rotation vectors. Needed unless the header states it.
    drop_invalid : bool, default False
        Leave out rows that are not rotations, with a warning, instead of raising an error.
    return_mask : bool, default False
        Also return which rows were kept.

    Returns
    -------
    rotations : ndarray, shape (n, 3, 3)
        Rotation matrices that act on column vectors, in the order of the rows.
    kept : ndarray of bool
        Only with `return_mask`. One entry for each row, so that ``table[kept]`` lines up with the
        rotations read from the DataFrame ``table``.

    Raises
    ------
    ValueError
        If the layout, columns or unit are unclear, a row is not a rotation, or the file is too
        large. The message names the line and the remedy.

    Examples
    --------
    >>> from so3lib import read_rotations
    >>> read_rotations(b"qx,qy,qz,qw\\n0,0,0.707,0.707\\n").round(12) + 0
    array([[[ 0., -1.,  0.],
            [ 1.,  0.,  0.],
            [ 0.,  0.,  1.]]])
    >>> read_rotations(b"a;b;c\\n90;0;0\\n12,5;3;0\\n", layout="ZYX", degrees=True).shape
    (2, 3, 3)
    """
    if layout is not None:
        layouts.width(layout)  # Refuse an unknown layout before a large file is opened.
    with open_table(source, recognises) as table:
        found, layout = find_columns(table, layout, columns)
        scale = _radians_per_unit(table, found, degrees) if len(found) == 3 else 1.0
        selection = select(table, found)
    values = selection.values
    values *= scale
    for rows, reason in layouts.faults(values, layout):
        selection.reject(rows, reason)
    kept = selection.keep(len(found), drop_invalid)
    rotations = layouts.to_matrices(values if kept.all() else values[kept], layout)
    return (rotations, kept) if return_mask else rotations


def _radians_per_unit(table: Table, columns: Sequence[int], degrees: bool | None) -> list[float]:
    stated = [table.in_degrees(column, degrees) for column in columns]
    if None in stated:
        title = table.title(columns[stated.index(None)])
        raise ValueError(
            f"Nothing gives the unit of the angle in column {title}. Pass degrees=True for degrees "
            "or degrees=False for radians."
        )
    return [np.pi / 180 if unit else 1.0 for unit in stated]
