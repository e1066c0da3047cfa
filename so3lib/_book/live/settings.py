"""Traits for a figure's settings: synced with the browser, and checked on the way in."""

from __future__ import annotations

import numbers
from typing import Any, NoReturn

import numpy as np
import traitlets


class SettingError(ValueError, traitlets.TraitError):
    """A figure was given a value that it cannot show. The figure keeps its previous state."""


class Setting(traitlets.TraitType):  # it takes no subscripts in traitlets 5.7, which Colab has
    """One piece of a figure's state. ``limits``, if any, also bound its slider.

    A setting whose default is None may always be None.
    """

    limits: tuple[float, float] | None = None

    def __init__(self, default: Any) -> None:
        super().__init__(default, allow_none=default is None)
        self.tag(sync=True)

    def rule(self) -> dict[str, Any]:
        """What is allowed, in the form by which js/kit/address.js checks a link."""
        return {"default": self.default_value, "limits": self.limits, "optional": self.allow_none}

    def refuse(self, value: Any, wanted: str) -> NoReturn:
        raise SettingError(f"{self.name} must be {wanted}; got {value!r:.80}")


class Number(Setting):
    """A real number, or with ``integer=True`` a whole one, from ``low`` to ``high``."""

    limits: tuple[float, float]

    def __init__(self, default: float, low: float, high: float, *, integer: bool = False) -> None:
        super().__init__(default)
        self.limits = (low, high)
        self.integer = integer

    def rule(self) -> dict[str, Any]:
        return super().rule() | {"integer": self.integer}

    def validate(self, obj: Any, value: Any) -> float:
        low, high = self.limits
        wanted = f"a {'whole ' if self.integer else ''}number from {low:g} to {high:g}"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            self.refuse(value, wanted)
        if value < low or not value <= high or (self.integer and value % 1):
            self.refuse(value, wanted)
        return round(float(value)) if self.integer else float(value)


class Vector(Setting):
    """A list of numbers from ``low`` to ``high``.

    There are as many as in the default, unless ``lengths`` gives the least and the most.
    """

    limits: tuple[float, float]

    def __init__(
        self,
        default: list[Any] | None,
        low: float,
        high: float,
        *,
        lengths: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(default)
        self.limits = (low, high)
        self.lengths = lengths or (len(default or ()),) * 2

    def rule(self) -> dict[str, Any]:
        return super().rule() | {"shape": [self.lengths]}

    def validate(self, obj: Any, value: Any) -> list[Any]:
        (low, high), (least, most) = self.limits, self.lengths
        count = least if least == most else f"{least} to {most}"
        wanted = f"{count} numbers from {low:g} to {high:g}"
        array = self.real_array(value, wanted)
        inside = np.all((low <= array) & (array <= high))
        if array.ndim != 1 or not least <= len(array) <= most or not inside:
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
        super().__init__(default, low, high, lengths=(2, most))
        self.most = most

    def rule(self) -> dict[str, Any]:
        return super().rule() | {"shape": [self.lengths, (3, 3)]}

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

    def rule(self) -> dict[str, Any]:
        return super().rule() | {"options": self.options}

    def validate(self, obj: Any, value: Any) -> Any:
        if not isinstance(value, str | None) or value not in self.options:
            self.refuse(value, "one of " + ", ".join(map(repr, self.options)))
        return value


class Flag(Setting):
    """True or False."""

    def rule(self) -> dict[str, Any]:
        return super().rule() | {"options": (False, True)}

    def validate(self, obj: Any, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            self.refuse(value, "True or False")
        return bool(value)
