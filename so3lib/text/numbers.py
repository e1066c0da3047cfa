"""Numbers as they stand in a sentence."""

import re
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SCIENTIFIC = re.compile(r"([\d.]+)[eE]([+-]\d+)")
_NEGATIVE_ZERO = re.compile(r"^(\s*)-(?=[0.]+%?$)")


class Text(str):
    """A string that a notebook shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


def number(value: Any, spec: str | None = None) -> str:
    """Write a number, or a vector of numbers, for use in a sentence.

    Parameters
    ----------
    value : number or sequence of numbers
        A sequence is put in parentheses.
    spec : str, optional
        A Python format such as ``".3f"``. By default, integers and fractions are exact and
        other numbers have four significant digits.

    Returns
    -------
    str
        Text with a true minus sign and powers of ten. A notebook shows it without quotes.

    Examples
    --------
    >>> from so3lib.figures import number
    >>> number(-0.000012345, ".0e")
    −10⁻⁵
    >>> number([5.6141, 3.0789, -2.3872], ".2f")
    (5.61, 3.08, −2.39)
    >>> number(40874)
    40,874
    """
    if np.ndim(value) > 0:
        return Text("(" + ", ".join(number(entry, spec) for entry in value) + ")")
    if isinstance(value, np.ndarray):
        value = value.item()
    if spec is None and isinstance(value, Integral):
        text = format(value, "," if abs(int(value)) > 9999 else "")  # years take no comma
    elif spec is None and isinstance(value, Fraction):
        text = str(value)
    elif spec is None and isinstance(value, float) and 1e4 <= abs(value) < 1e6:
        text = format(value, ",.0f")
    else:
        plain = value if isinstance(value, Integral | complex) else float(value)
        text = format(plain, ".4g" if spec is None else spec)
    text = _NEGATIVE_ZERO.sub(r"\1", _SCIENTIFIC.sub(_power_of_ten, text))
    return Text(text.replace("-", "−").replace("inf", "∞").replace("j", "i"))


def _power_of_ten(match: re.Match[str]) -> str:
    mantissa, exponent = match[1], int(match[2])
    if exponent == 0:
        return mantissa
    power = "10" + str(exponent).translate(_SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}{power}"
