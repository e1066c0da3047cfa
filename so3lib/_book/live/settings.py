"""Traits for a figure's settings: synced with the browser, and checked on the way in."""

from __future__ import annotations

import numbers
from typing import Any, NoReturn

import numpy as np
import traitlets


class SettingError(ValueError, traitlets.TraitError):
    """A figure was given a value that it cannot show. The figure keeps its previous state."""


class Setting(traitlets.TraitType[Any, Any]):
    """One piece of a figure's state. ``limits``, if any, also bound its slider."""

    limits: tuple[float, float] | None = None

    def __init__(self, default: Any) -> None:
        super().__init__(default, allow_none=default is None)
        self.tag(sync=True)

    def refuse(self, value: Any, wanted: str) -> NoReturn:
        raise SettingError(f"{self.name} must be {wanted}; got {value!r:.80}")


class Number(Setting):
    """A real number, or with ``integer=True`` a whole one, from ``low`` to ``high``."""

    limits: tuple[float, float]

    def __init__(self, default: float, low: float, high: float, *, integer: bool = False) -> None:
        super().__init__(default)
        self.limits = (low, high)
        self.integer = integer

    def validate(self, obj: Any, value: Any) -> float:
        low, high = self.limits
        wanted = f"a {'whole ' if self.integer else ''}number from {low:g} to {high:g}"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            self.refuse(value, wanted)
        if value < low or not value <= high or (self.integer and value % 1):
            self.refuse(value, wanted)
        return round(float(value)) if self.integer else float(value)


class Vector(Setting):
    """A list of as many numbers as the default has, each from ``low`` to ``high``."""

    limits: tuple[float, float]

    def __init__(self, default: list[Any], low: float, high: float) -> None:
        super().__init__(default)
        self.limits = (low, high)

    def validate(self, obj: Any, value: Any) -> list[Any]:
        length = np.shape(self.default_value)[0]
        low, high = self.limits
        wanted = f"{length} numbers from {low:g} to {high:g}"
        array = self.real_array(value, wanted)
        if array.shape != (length,) or not np.all((low <= array) & (array <= high)):
            self.refuse(value, wanted)
        return list(array.tolist())

    def real_array(self, value: Any, wanted: str) -> np.ndarray:
        try:
            array = np.asarray(value)
        except ValueError:
            self.refuse(value, wanted)
        if array.dtype.kind not in "iuf":
            self.refuse(value, wanted)
        return array.astype(float)


class Polyline(Vector):
    """A list of 2 to ``most`` points in three dimensions."""

    def __init__(self, default: list[Any], low: float, high: float, *, most: int) -> None:
        super().__init__(default, low, high)
        self.most = most

    def validate(self, obj: Any, value: Any) -> list[Any]:
        low, high = self.limits
        wanted = f"2 to {self.most} rows of 3 numbers"
        array = self.real_array(value, wanted)
        if array.shape[1:] != (3,) or not 2 <= len(array) <= self.most:
            self.refuse(value, wanted)
        for index, row in enumerate(array.tolist()):
            if not all(low <= entry <= high for entry in row):
                self.refuse(row, f"between {low:g} and {high:g}, and row {index} is not")
        return list(array.tolist())


class Choice(Setting):
    """One of a few values, of which the first is the default."""

    def __init__(self, *options: str | None) -> None:
        super().__init__(options[0])
        self.options = options

    def validate(self, obj: Any, value: Any) -> Any:
        if not isinstance(value, str | None) or value not in self.options:
            self.refuse(value, "one of " + ", ".join(map(repr, self.options)))
        return value


class Flag(Setting):
    """True or False."""

    def validate(self, obj: Any, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            self.refuse(value, "True or False")
        return bool(value)
