"""Read a catalogue of orbits."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..data.frames import ANGLES
from . import mpc
from .designations import designation_dates
from .formats import Source, open_table
from .orbit_columns import find_columns, recognises
from .tables.table import Selection, select

if TYPE_CHECKING:
    import pandas as pd

_TEXTS = ("name", "number", "designation", "orbit_class", "flags", "half_month")
# Wide enough for any convention, and narrow enough to catch a placeholder such as -999.
_RANGES = {"i": (0, 180), "node": (-720, 720), "peri": (-720, 720)}
_JPL_CLASSES = {"IEO": "Atira", "ATE": "Aten", "APO": "Apollo", "AMO": "Amor"}


def read_orbits(
    source: Source,
    *,
    columns: Mapping[str, str | int] | None = None,
    degrees: bool | None = None,
    drop_invalid: bool = False,
) -> pd.DataFrame:
    """Read a catalogue of orbits, telling its format from its content.

    It reads JPL's Small-Body Database (CSV and JSON) and ELEMENTS files, the Minor Planet
    Center's MPCORB.DAT, NEA.txt, CometEls.txt and JSON files, and any table whose header names the
    three angles. A row that lacks an angle is left out, with one warning for all such rows.

    Parameters
    ----------
    source : path, file object, bytes or DataFrame
        A file may be gzipped, and may hold up to 2 GiB of text and ten million rows.
    columns : dict, optional
        The name or position (from 0) of columns that are not recognised, such as
        ``{"i": "tilt"}``. The keys are ``name``, ``i``, ``node``, ``peri``, ``q``, ``e``, ``a``
        and ``orbit_class``.
    degrees : bool, optional
        The unit of angles whose header states none. By default they are in degrees, as in every
        catalogue, but a table whose angles all look like radians must say which is meant.
    drop_invalid : bool, default False
        Leave out rows that are not orbits, with a warning, instead of raising an error.

    Returns
    -------
    DataFrame
        ``name``; the inclination ``i``, longitude of the ascending node ``node`` and argument of
        perihelion ``peri``, in degrees; then, where the source has them, the perihelion distance
        ``q`` in au, the eccentricity ``e``, ``orbit_class``, and the ``year`` and ``half_month``
        (a letter from A to Y) of the provisional designation. A DataFrame keeps its index.

    Raises
    ------
    ValueError
        If the columns are unclear, a row is invalid, or the file is too large. The message names
        the line and the remedy.

    Examples
    --------
    >>> from so3lib import read_orbits
    >>> read_orbits(b"full_name,i,om,w\\n(2021 AB3),4.5,120.25,33.0\\n")
             name    i    node  peri  year half_month
    0  (2021 AB3)  4.5  120.25  33.0  2021          A
    """
    import pandas as pd

    with open_table(source, recognises) as table:
        found = find_columns(table, columns)
        stated = [table.in_degrees(found[role], degrees) for role in ANGLES]
        size = "q" if "q" in found or "e" not in found else "a"
        numeric = [role for role in (*ANGLES, size, "e", "year") if role in found]
        textual = [role for role in _TEXTS if role in found]
        if "orbit_class" in found and "flags" in found:
            textual.remove("flags")
        selection = select(table, [found[r] for r in numeric], [found[r] for r in textual])

    angles = selection.values[:, :3]
    _convert_to_degrees(angles, stated)
    for role, values in zip(ANGLES, angles.T, strict=True):
        _check_range(selection, role, values)
    if "year" in numeric:
        selection.reject(np.abs(selection.values[:, -1]) > 9999, lambda row: "year is too large")
    kept = selection.keep(len(ANGLES), drop_invalid)
    if "Q" in found:
        title = table.title(found["Q"])
        warnings.warn(
            f"Left out column {title}: in a header of capitals it could be either the perihelion "
            f"or the aphelion distance. If it is the former, pass columns={{'q': {title}}}.",
            stacklevel=2,
        )

    values_by_role = dict(zip(numeric, selection.values.T, strict=True))
    texts_by_role = dict(zip(textual, selection.texts, strict=True))
    orbits = pd.DataFrame(_assemble(values_by_role, texts_by_role))
    if isinstance(source, pd.DataFrame):
        return orbits.set_axis(source.index)[kept]
    return orbits[kept].reset_index(drop=True)


def _convert_to_degrees(angles: NDArray[np.float64], stated: list[bool | None]) -> None:
    unstated = [unit is None for unit in stated]
    if any(unstated) and False in stated:
        raise ValueError(
            "The header gives radians for some angles and no unit for the others. Pass "
            "degrees=False if all are in radians, or put a unit on each."
        )
    complete = angles[~np.isnan(angles).any(axis=1)]
    small = np.all(np.abs(complete) < 6.3) and np.any(complete % 1)
    if all(unstated) and len(complete) >= 3 and small:
        raise ValueError(
            "The header states no unit and no angle exceeds 2π, so these may be radians. Pass "
            "degrees=False if they are, or degrees=True."
        )
    for column, unit in enumerate(stated):
        if unit is not None and not unit:
            angles[:, column] = np.degrees(angles[:, column])


def _check_range(selection: Selection, role: str, values: NDArray[np.float64]) -> None:
    low, high = _RANGES[role]
    rounding = 0.1  # π to three decimals is 180.02°.
    selection.reject(
        (values < low - rounding) | (values > high + rounding),
        lambda row: f"{role} = {values[row]:g}° is outside {low}° to {high}°",
    )


def _assemble(
    values: dict[str, NDArray[np.float64]], texts: dict[str, NDArray[np.object_]]
) -> dict[str, Any]:
    import pandas as pd

    def strings(items: NDArray[np.object_]) -> pd.Series[str]:
        return pd.Series(items, dtype="str").mask(items == "")

    names = texts.get("name", np.full(len(values["i"]), "", dtype=object))
    dated = names
    if "designation" in texts:
        dated = texts["designation"] + " " + names
        names = np.where(names == "", texts["designation"], names)
    if "number" in texts:
        numbered = texts["number"] != ""
        names[numbered] = list(map(str.strip, texts["number"][numbered] + " " + names[numbered]))
    if "a" in values:
        values["q"] = np.abs(values["a"] * (1 - values["e"]))
    result: dict[str, Any] = {"name": strings(names)}
    result |= {role: values[role] for role in (*ANGLES, "q", "e") if role in values}

    for role, decode in (("orbit_class", _jpl_class), ("flags", mpc.orbit_class)):
        if role in texts:
            codes, distinct = pd.factorize(texts[role])
            classes = np.array(list(map(decode, distinct)), dtype=object)
            if any(classes):
                result["orbit_class"] = strings(classes[codes])

    if "year" in values:
        years, half_months = np.floor(values["year"].clip(-9999, 9999)), texts["half_month"]
    else:
        years, half_months = designation_dates(dated)
    if any(half_months):
        result["year"] = pd.array(years, dtype="Int64")
        result["half_month"] = strings(half_months)
    return result


def _jpl_class(code: str) -> str:
    return _JPL_CLASSES.get(code.upper(), code)
