"""Differential operators with polynomial coefficients, and the power series they act on."""

from __future__ import annotations

import numbers
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import QQ
from sympy.polys.rings import PolyElement, PolyRing

Powers = tuple[int, ...]  # of a monomial; in an operator, of the variables and then of the ∂s

MAX_SIDE = 9  # an index is one digit of a variable's name


def whole_number(value: int, name: str, least: int, most: int | None = None) -> int:
    """Return ``value`` if it is an integer in the given range."""
    if not isinstance(value, numbers.Integral) or value < least or (most and value > most):
        allowed = f"from {least} to {most}" if most else f"of at least {least}"
        raise ValueError(f"{name} must be a whole number {allowed}, not {value!r}.")
    return int(value)


@cache
def _ring(shape: tuple[int, ...]) -> PolyRing:
    """The commutative ring that stores operators: the variables, then their derivatives."""
    letter = "phi" if len(shape) == 1 else "theta"
    indices = ["".join(str(i + 1) for i in index) for index in np.ndindex(shape)]
    return PolyRing([f"{name}{index}" for name in (letter, "d") for index in indices], QQ)


def _from_terms(terms: dict[Powers, Any], shape: tuple[int, ...]) -> Operator:
    """The operator with these coefficients, in variables of this shape."""
    return Operator(_ring(shape).from_dict(terms), shape)


def exponents(count: int, degree: int) -> Iterator[Powers]:
    """The powers of all monomials in ``count`` variables up to ``degree``, lowest degree first."""
    for total in range(degree + 1):
        for factors in combinations_with_replacement(range(count), total):
            yield tuple(factors.count(i) for i in range(count))


def incremented(powers: Powers, i: int, change: int) -> Powers:
    """The powers, with `change` added to the i-th."""
    return (*powers[:i], powers[i] + change, *powers[i + 1 :])


def peeled(powers: Powers) -> tuple[int, Powers]:
    """Split a derivative into ∂ᵢ times a lower one: give i, and the powers of the lower one."""
    i = next(i for i, power in enumerate(powers) if power)
    return i, incremented(powers, i, -1)


def variables(*shape: int) -> tuple[NDArray[np.object_], NDArray[np.object_]]:
    """Make variables and their partial derivatives, as two arrays of operators.

    Parameters
    ----------
    *shape : int
        One number for a vector φ, two for a matrix Θ. Each is at most 9.

    Returns
    -------
    variables, derivatives : ndarray of Operator
        Arrays count from 0 and printed names from 1: ``theta[0, 1]`` is θ₁₂.

    Examples
    --------
    >>> from so3lib.operators import variables
    >>> theta, d = variables(3, 2)
    >>> (d.T @ d)[0, 0] - 1
    d11**2 + d21**2 + d31**2 - 1
    """
    if len(shape) not in (1, 2):
        raise ValueError("Give one size for a vector of variables, or two for a matrix.")
    shape = tuple(whole_number(side, "A size", 1, MAX_SIDE) for side in shape)
    generators = np.array([Operator(g, shape) for g in _ring(shape).gens]).reshape(2, *shape)
    return generators[0], generators[1]


@dataclass(frozen=True, eq=False, repr=False)
class Operator:
    """A sum of derivatives with polynomial coefficients, each on the left of its derivative.

    Build operators from :func:`variables` with ``+``, ``-``, ``*`` and ``**``, and with
    integers or fractions. ``A * B`` applies B first. ``A(f)`` applies A to a SymPy expression
    in ``A.symbols``, or to a :class:`Series`.

    Examples
    --------
    >>> import sympy
    >>> from so3lib.operators import variables
    >>> (phi,), (d,) = variables(1)
    >>> d * phi
    phi1*d1 + 1
    >>> (x,) = d.symbols
    >>> (d**2 + 1)(sympy.sin(x))
    0
    """

    _terms: PolyElement
    _shape: tuple[int, ...]

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """The variables as SymPy symbols, row by row."""
        return self._terms.ring.symbols[: self._terms.ring.ngens // 2]

    @property
    def order(self) -> int:
        """The order of the highest derivative."""
        return max((sum(powers) for powers in self._coefficients()), default=0)

    def as_expr(self) -> sympy.Expr:
        """The operator as a SymPy polynomial, in which d1, d2, ... stand for derivatives."""
        return self._terms.as_expr()

    def on_diagonal(self) -> Operator:
        """Put θᵢᵢ = φᵢ and θᵢⱼ = 0, giving an operator in φ.

        Every derivative across the diagonal must drop out, or the result would not act on
        functions of φ alone.
        """
        if len(self._shape) != 2:
            raise ValueError("This operator is in φ already, so it has no diagonal to take.")
        size, count = min(self._shape), len(self.symbols)
        diagonal = [i * self._shape[1] + i for i in range(size)]
        kept = {}
        for powers, value in self._terms.items():
            theta, d = ([powers[start + i] for i in diagonal] for start in (0, count))
            if sum(theta) < sum(powers[:count]):
                continue
            if sum(d) < sum(powers[count:]):
                raise ValueError(
                    "On the diagonal this operator still has off-diagonal derivatives. "
                    "Cancel them with other operators first."
                )
            kept[(*theta, *d)] = value
        return _from_terms(kept, (size,))

    def annihilates(self, series: Series) -> bool:
        """Whether the operator sends every known term of ``series`` to zero."""
        if not isinstance(series, Series):
            raise ValueError("annihilates takes a Series. For an expression f, simplify A(f).")
        return self(series).polynomial == 0

    def __call__(self, function: Any) -> Any:
        if isinstance(function, Series):
            return self._apply_to_series(function)
        if not isinstance(function, sympy.Expr | numbers.Number):
            raise ValueError(
                "An operator acts on a Series, or on a SymPy expression in its .symbols. "
                "To apply it after another operator, multiply the two."
            )
        result = sympy.S.Zero
        for powers, coefficient in self._coefficients().items():
            steps = zip(self.symbols, powers, strict=True)
            result += coefficient.as_expr() * sympy.diff(function, *steps)
        return result

    def _apply_to_series(self, series: Series) -> Series:
        count = len(self.symbols)
        # A term lowers the known degree by its order, and raises it by its coefficient's degree.
        lost = max((sum(p[count:]) - sum(p[:count]) for p in self._terms), default=0)
        if lost > series.degree:
            raise ValueError(
                f"A series of degree {series.degree} says nothing about this operator. "
                f"Expand it to degree {lost} at the least."
            )
        function, result = self._coerce(series.polynomial), self._terms.ring.zero
        for powers, coefficient in self._coefficients().items():
            derivative = function
            for i in np.repeat(range(count), powers).tolist():
                derivative = derivative.diff(i)
            result += coefficient * derivative
        return Series(self._like(result), series.degree - max(lost, 0))

    def _coefficients(self) -> dict[Powers, PolyElement]:
        """The polynomial that multiplies each derivative."""
        count = len(self.symbols)
        groups: dict[Powers, PolyElement] = defaultdict(lambda: self._terms.ring.zero)
        for powers, value in self._terms.items():
            groups[powers[count:]][powers[:count] + (0,) * count] = value
        return dict(groups)

    def _differentiated(self, i: int) -> Operator:
        """∂ᵢ times the operator, by the product rule."""
        derivative = self._terms.ring.gens[len(self.symbols) + i]
        return self._like(self._terms * derivative + self._terms.diff(i))

    def _like(self, terms: PolyElement) -> Operator:
        return Operator(terms, self._shape)

    def _monomial(self, powers: Powers) -> Operator:
        """The derivative with these powers."""
        return self._like(self._terms.ring.from_dict({(0,) * len(powers) + powers: 1}))

    def _coerce(self, other: Any) -> PolyElement:
        if isinstance(other, numbers.Rational):
            return self._terms.ring(QQ(int(other.numerator), int(other.denominator)))
        if not isinstance(other, Operator):
            raise ValueError(
                f"Operators are exact: combine them with integers or fractions, not {other!r}."
            )
        if other._shape != self._shape:
            raise ValueError(
                f"These operators have different variables, of shapes {self._shape} and "
                f"{other._shape}. Build both from the same variables, or use on_diagonal()."
            )
        return other._terms

    def __add__(self, other: Any) -> Operator:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return self._like(self._terms + self._coerce(other))

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self._like(-self._terms)

    def __sub__(self, other: Any) -> Operator:
        return -(-self + other)

    def __rsub__(self, other: Any) -> Operator:
        return -self + other

    def __mul__(self, other: Any) -> Operator:
        if isinstance(other, np.ndarray):
            return NotImplemented
        right, product = self._like(self._coerce(other)), self._terms.ring.zero
        for powers, coefficient in self._coefficients().items():
            moved = right
            for i in np.repeat(range(len(powers)), powers).tolist():
                moved = moved._differentiated(i)
            product += coefficient * moved._terms
        return self._like(product)

    def __rmul__(self, other: Any) -> Operator:
        return self._like(self._coerce(other) * self._terms)

    def __truediv__(self, other: Any) -> Operator:
        if not isinstance(other, numbers.Rational) or other == 0:
            raise ValueError(f"An operator can be divided by a non-zero fraction, not {other!r}.")
        return self._like(self._terms / self._coerce(other))

    def __pow__(self, exponent: int) -> Operator:
        result = self._like(self._terms.ring.one)
        for _ in range(whole_number(exponent, "The exponent", 0)):
            result = self * result
        return result

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Operator):
            return self._shape == other._shape and self._terms == other._terms
        if isinstance(other, numbers.Rational):
            return self._terms == self._coerce(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.as_expr())

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_terms, (dict(self._terms), self._shape)  # SymPy cannot pickle the ring

    def __repr__(self) -> str:
        return str(self._terms)

    def latex(self) -> str:
        """The operator in TeX, highest derivatives first."""
        return " ".join(self._latex_terms())

    def _latex_terms(self) -> list[str]:
        """Each derivative with its sign and its polynomial."""
        names = [rf"\partial_{{{d.name[1:]}}}" for d in self._terms.ring.symbols if "d" in d.name]
        terms = []
        for powers, polynomial in sorted(
            self._coefficients().items(), key=lambda item: (sum(item[0]), item[0]), reverse=True
        ):
            derivative = "".join(
                name + (f"^{{{power}}}" if power > 1 else "")
                for name, power in zip(names, powers, strict=True)
                if power
            )
            sign, size = ("-", -polynomial) if polynomial.LC < 0 else ("+", polynomial)
            factor = "" if size == 1 and derivative else sympy.latex(size.as_expr())
            if len(size) > 1 and (derivative or sign == "-"):
                factor = f"({factor})"
            terms.append(f"{sign} {factor}{derivative}")
        first, *rest = terms or ["0"]
        return [first.removeprefix("+ "), *rest]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


@dataclass(frozen=True, repr=False)
class Series:
    """A power series about the origin, known exactly up to a total degree.

    Parameters
    ----------
    polynomial : Operator
        A polynomial in :func:`variables`, with no derivative. Terms past ``degree`` are dropped.
    degree : int
        The highest total degree that is known.

    Examples
    --------
    >>> from so3lib.operators import Series, variables
    >>> (phi,), (d,) = variables(1)
    >>> d(Series(1 + phi + phi**2 + phi**3, 2))
    2*phi1 + 1 + O(degree 2)
    """

    polynomial: Operator
    degree: int

    def __post_init__(self) -> None:
        whole_number(self.degree, "degree", 0)
        if not isinstance(self.polynomial, Operator) or self.polynomial.order:
            raise ValueError("A series is made of a polynomial in variables(), with no derivative.")
        terms = self.polynomial._terms
        known = {powers: value for powers, value in terms.items() if sum(powers) <= self.degree}
        object.__setattr__(self, "polynomial", self.polynomial._like(terms.new(known)))

    def __repr__(self) -> str:
        return f"{self.polynomial} + O(degree {self.degree + 1})"


System = Mapping[str, Operator] | Iterable[Operator]


def as_list(system: System) -> list[Operator]:
    """The operators of a system, checked to be in the same variables."""
    if isinstance(system, Mapping):
        system = system.values()
    operators = list(system) if isinstance(system, Iterable) else [system]
    if not operators or not all(isinstance(operator, Operator) for operator in operators):
        raise ValueError("Give a list or dict of one or more operators, built from variables().")
    for operator in operators:
        operators[0]._coerce(operator)
    return operators
