"""The date that a minor body's provisional designation encodes."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

# Half-months run from A to Y without I.
_PROVISIONAL = re.compile(
    r"""(?<![^\s(]) (?:
        ([A12]\d{3}) \ ? (?= [A-Z]{2} \d* (?![^\s)]) )  # 2009 UA3, or A898 PA for 1898
      | [ACDIPX] / (-?\d{1,4}) \  (?= [A-Z][A-Z\d] )     # C/1995 O1, or C/-146 P1
    ) ([A-HJ-Y])""",
    re.VERBOSE,
)
_PACKED = re.compile(r"([IJK])(\d\d)([A-HJ-Y])\w\d[A-Z]\b")  # K09U03A, for 2009 UA3.
# A survey designation, such as "6344 P-L", is dated by the start of its survey.
_SURVEYS = {"P-L": (1960, "S"), "T-1": (1971, "F"), "T-2": (1973, "S"), "T-3": (1977, "T")}
_SURVEY = re.compile(r"\d (P-L|T-[123])\b")


@cache
def _year(digits: str) -> float:
    return float(digits.replace("A", "1"))


def designation_dates(texts: Iterable[str]) -> tuple[NDArray[np.float64], NDArray[np.object_]]:
    """Give the year and half-month letter in each text: NaN and "" if it holds no designation."""
    years, half_months = [], []
    for text in texts:
        year, half_month = np.nan, ""
        if found := _PROVISIONAL.search(text):
            year, half_month = _year(found[1] or found[2]), found[3]
        elif found := _PACKED.match(text):
            year, half_month = 1800 + 100 * "IJK".index(found[1]) + int(found[2]), found[3]
        elif "-" in text and (found := _SURVEY.search(text)):
            year, half_month = _SURVEYS[found[1]]
        years.append(year)
        half_months.append(half_month)
    return np.array(years, dtype=float), np.array(half_months, dtype=object)
