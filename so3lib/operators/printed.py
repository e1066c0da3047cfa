"""Operators exactly as the paper prints them, so that the book can check them."""

import numpy as np

from so3lib.operators.weyl import Operator, variables


def _rotations_of_the_plane() -> dict[str, Operator]:
    ((t11, t12), (t21, t22)), ((d11, d12), (d21, d22)) = variables(2, 2)
    trace, skew = t11 + t22, t21 - t12
    return {
        "g1": -d12 - d21,
        "g2": -d11 + d22,
        "g3": d21**2 + d22**2 - 1,
        "g4": trace * d21 - skew * d22,
        "g5": skew * d22 * d21 + trace * d22**2 + d22 - trace,
        "g6": -skew * d21 + (skew**2 + trace**2) * d22**2 + trace * d22 - trace**2,
    }


def _diagonal_generators() -> dict[str, list[Operator]]:
    (x, y), (dx, dy) = variables(2)
    gap = x**2 - y**2
    return {
        "SO(2) diagonal": [-(x + y) * dx**2 - dx + x + y, -dx + dy],
        "O(2) diagonal": [
            gap * dx**4 + 6 * x * dx**3 + (6 - 2 * gap) * dx**2 - 6 * x * dx + gap - 3,
            -gap * dx**2 - x * dx + y * dy + gap,
            y * dx**4 + x * dy * dx**3 + (3 * dy - y) * dx**2 - x * dy * dx - 2 * dy,
            x * y * dx**3 + (x**2 * dy - y) * dx**2 - (x**2 + 1) * dy + y,
            -(dx**2) + dy**2,
        ],
        "V2(R3) diagonal": [
            -x * dy * dx**2 + (-y * dy**2 - 3 * dy + y) * dx + x * dy,
            x * y * dx**2 + y * dx - x * y * dy**2 - x * dy,
            x**2 * dx**2 + 2 * x * dx - y**2 * dy**2 - 2 * y * dy - gap,
            -x * dx**2
            + (y**2 * dy**2 + 2 * y * dy - y**2 - 1) * dx
            + (x * y * dy**3 + 2 * x * dy**2 - x * y * dy),
            (-x * y * dy**2 - x * dy + x * y) * dx
            + (-(y**2) * dy**3 - 4 * y * dy**2 + (y**2 - 2) * dy + 2 * y),
            -x * y * dx - y * gap * dy**2 + (2 * y**2 - x**2) * dy + y * gap,
        ],
    }


def printed_generators(case: str, *, mended: bool = False) -> dict[str, Operator]:
    """The generators that the paper lists after Proposition 1 and in Appendix A.

    They are given as printed, so ``"h4"`` of O(2) lacks two terms and does not annihilate c.

    Parameters
    ----------
    case : {"SO(2)", "SO(2) diagonal", "O(2) diagonal", "V2(R3) diagonal"}
        The first is in the four entries of Θ, the others in φ₁ and φ₂.
    mended : bool
        Supply those two terms.

    Returns
    -------
    dict of Operator
        Named as in the paper.

    Examples
    --------
    >>> from so3lib.operators import printed_generators
    >>> printed_generators("SO(2) diagonal")["h2"]
    -d1 + d2
    """
    cases = {"SO(2)": _rotations_of_the_plane()} | {
        name: {f"h{i}": generator for i, generator in enumerate(generators, 1)}
        for name, generators in _diagonal_generators().items()
    }
    if case not in cases:
        raise ValueError(f"The paper lists no generators for {case!r}. Choose from {list(cases)}.")
    if mended:
        (x, y), (dx, dy) = variables(2)
        cases["O(2) diagonal"]["h4"] += x * dx * dy - x * y * dx
    return cases[case]


def certificate() -> tuple[dict[str, Operator], np.ndarray]:
    """The multipliers with which the paper proves that ℓ₁₂ annihilates c (Theorem 1).

    Returns
    -------
    multipliers : dict of Operator
        What multiplies each operator of ``rotation_operators(3)``, on the left. The paper's
        operators with indices 21 are minus ``"left12"`` and ``"right12"``, so its c₂₁ and c̃₂₁
        appear here with a minus sign.
    remainders : ndarray of Operator, shape (3, 3)
        The operators eᵢⱼ that θᵢⱼ multiplies. The diagonal is zero.

    Examples
    --------
    >>> from so3lib.operators import certificate, ell_operators, rotation_operators
    >>> multipliers, _ = certificate()
    >>> system = rotation_operators(3)
    >>> total = sum(a * system[name] for name, a in multipliers.items())
    >>> total.on_diagonal() == ell_operators()["ell12"]
    True
    """
    theta, ((d11, d12, d13), (d21, d22, d23), (d31, d32, d33)) = variables(3, 3)
    x, y = theta[0, 0], theta[1, 1]
    gap, mixed = y**2 - x**2, y * d21 - x * d12
    above, below = y * d22 + 1, y * d22 - 1
    multipliers = {
        "rows13": gap * (d21 * d32 - d22 * d31),
        "rows23": -gap * (d11 * d32 - d12 * d31),
        "rows33": gap * (d11 * d22 - d12 * d21),
        "det": -gap * d33,
        "left12": -(y * mixed * d22),
        "right12": -((x * d21 - y * d12) * below - 2 * y * d12),
    }
    e12 = y * (above * d11 - x * d22**2) * d12 - x * below * d11 * d21 + y**2 * d22**2 * d21
    e13 = y * mixed * d22 * d23
    e21 = (
        (y * d22 * x * d11 - y**2 * d22**2 - y * d22) * d12
        - y**2 * d22 * d21 * d11
        + x * below * d21 * d22
    )
    e23 = -y * mixed * d13 * d22
    e31 = (x * below * d21 - y * above * d12) * d32
    e32 = (y * above * d12 - x * below * d21) * d31
    zero = 0 * x
    return multipliers, np.array([[zero, e12, e13], [e21, zero, e23], [e31, e32, zero]])
