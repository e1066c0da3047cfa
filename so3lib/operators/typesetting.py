"""Named operators as one displayed formula, in lines short enough for a phone."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from so3lib.operators.weyl import Operator, as_list

LINE_WIDTH = 26  # in letters of full size


@dataclass(frozen=True, repr=False)
class Formula:
    """Plain text that a notebook shows as TeX."""

    text: str
    tex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$${self.tex}$$"


def _width(tex: str) -> float:
    """A rough width: scripts are small, a power stands over an index, and signs are padded."""
    indices = sum(map(len, re.findall(r"_\{(\w+)\}", tex)))
    rest = re.sub(r"[_^]\{\w+\}|\s", "", re.sub(r"\\[a-z]+", "x", tex))
    return len(rest) + 0.7 * indices + 1.2 * len(re.findall(r"[+-]", rest))


def _lines(terms: list[str]) -> Iterator[str]:
    """Break between terms, and inside only those that are too long for a line of their own."""
    line = ""
    for term in terms:
        for piece in re.split(r" (?=[+-] )", term) if _width(term) > LINE_WIDTH else [term]:
            if line and _width(line + piece) > LINE_WIDTH:
                yield line
                line = "{}"  # so that TeX spaces the sign as one between two terms
            line = f"{line} {piece}".strip()
    yield line


def typeset(operators: Mapping[str, Operator]) -> Formula:
    """Display operators one under another, each with its name.

    Parameters
    ----------
    operators : dict of Operator
        A name such as ``"h4"`` or ``"left12"`` gets its digits as an index. Any other is
        taken as TeX.

    Returns
    -------
    Formula
        A notebook shows it typeset, and its ``tex`` is the source.

    Examples
    --------
    >>> from so3lib.operators import printed_generators, typeset
    >>> typeset(printed_generators("SO(2) diagonal"))
    h1 = -phi1*d1**2 + phi1 - phi2*d1**2 + phi2 - d1
    h2 = -d1 + d2
    """
    if not isinstance(operators, Mapping) or not all(isinstance(name, str) for name in operators):
        raise ValueError('typeset takes a dict of operators by name, such as {"h1": h1}.')
    rows = []
    for name, operator in zip(operators, as_list(operators), strict=True):
        if parts := re.fullmatch(r"([A-Za-z]+)(\d*)", name):
            word, index = parts.groups()
            name = (word if len(word) == 1 else rf"\text{{{word}}}") + f"_{{{index}}}"
        body = r" \\ & ".join(_lines(operator._latex_terms()))
        rows.append(f"{name} = {{}} & {body}")
    text = "\n".join(f"{name} = {operator}" for name, operator in operators.items())
    return Formula(text, r"\begin{aligned} " + r" \\[6pt] ".join(rows) + r" \end{aligned}")
