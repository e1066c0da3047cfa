"""The one place where arrays from users are checked."""

from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.transform import Rotation

from .errors import AccuracyError

Array: TypeAlias = NDArray[np.float64]
# A frame is a matrix with orthonormal columns: a rotation (3×3) or a two-frame (3×2).
Frames: TypeAlias = ArrayLike | Rotation

# The largest entry of |XᵀX − I| that counts as rounding. Three decimals give up to 0.002.
ORTHOGONALITY_TOLERANCE = 0.01
FRAME_SHAPES = ((3, 3), (3, 2))
LARGEST_PHI = 1e25  # beyond this the powers of φ in the contour method overflow


def as_numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """An array of real numbers, in the type it came in and not copied."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold real numbers, not values of type {array.dtype}")
    return array


def as_finite(values: ArrayLike, name: str) -> Array:
    """A float array with no NaN or infinity."""
    array = as_numbers(values, name).astype(float, copy=False)
    finite = np.isfinite(array)
    if not finite.all():
        where = f"[{', '.join(map(str, np.argwhere(~finite)[0]))}]" if array.ndim else ""
        raise ValueError(
            f"{name}{where} is {array[~finite][0]}; remove or replace NaN and infinite values"
        )
    return array


def refuse_extreme(values: Array, name: str) -> NoReturn:
    """Raise the right error for values that are not all within ±LARGEST_PHI."""
    largest = np.abs(as_finite(values, name)).max()
    raise AccuracyError(f"{name} reaches {largest:.3g}, and the limit is {LARGEST_PHI:g}")


def as_points(phi: ArrayLike, name: str = "phi") -> Array:
    """Finite points of shape (..., 3)."""
    points = as_finite(phi, name)
    require_triples(points, name)
    return points


def require_triples(points: NDArray[Any], name: str) -> None:
    if points.shape[-1:] != (3,):
        raise ValueError(f"{name} must have shape (3,) or (..., 3), not {points.shape}")


def as_matrix(matrix: ArrayLike, name: str) -> Array:
    """A finite 3×3 or 3×2 matrix."""
    array = as_finite(matrix, name)
    if array.shape not in FRAME_SHAPES:
        raise ValueError(
            f"{name} must have shape (3, 3) for SO(3) or (3, 2) for V₂(R³), not {array.shape}"
        )
    return array


def as_sample_size(n: float) -> float:
    """A positive count, which weights can make fractional."""
    try:
        size = float(n)
    except (TypeError, ValueError):
        size = np.nan
    if not 0 < size < np.inf:
        raise ValueError(f"n must be the sample size, a positive number, not {n!r}")
    return int(size) if size.is_integer() else size


def as_weights(weights: ArrayLike, count: int) -> Array:
    """One weight per observation, none negative and not all zero."""
    array = as_finite(weights, "weights")
    if array.shape != (count,):
        raise ValueError(f"weights must have shape ({count},), one per sample, not {array.shape}")
    if (array < 0).any():
        row = int(np.argmax(array < 0))
        raise ValueError(f"weights[{row}] is {array[row]:g}; weights must not be negative")
    if not array.any():
        raise ValueError("the weights are all zero; at least one must be positive")
    return array


def as_matrices(samples: Frames, name: str) -> Array:
    """Finite matrices of shape (..., 3, 3) or (..., 3, 2), not yet known to be orthogonal."""
    array = as_finite(samples.as_matrix() if isinstance(samples, Rotation) else samples, name)
    if array.shape[-2:] not in FRAME_SHAPES:
        hint = ""
        if array.shape[-1:] == (4,):
            hint = "; for quaternions pass scipy's Rotation.from_quat(q, scalar_first=...)"
        raise ValueError(f"{name} must have shape (n, 3, 3) or (n, 3, 2), not {array.shape}{hint}")
    return array


def as_frames(samples: Frames, name: str = "samples") -> Array:
    """Rotations (..., 3, 3) or two-frames (..., 3, 2), copied, with rounding projected away."""
    array = as_matrices(samples, name)
    frames = array.reshape(-1, *array.shape[-2:]).copy()
    block = 8192
    for first in range(0, len(frames), block):
        _project(frames[first : first + block], name, first)
    return frames.reshape(array.shape)


def _project(frames: Array, name: str, first_row: int) -> None:
    """Check a block of frames, and move each in place to the nearest exact one."""
    with np.errstate(over="ignore", invalid="ignore"):
        excess = _gram_excess(frames)
    if not np.abs(excess).max() <= ORTHOGONALITY_TOLERANCE:
        defect = np.abs(excess).max(axis=(1, 2))
        row = int(np.argmin(defect <= ORTHOGONALITY_TOLERANCE))
        raise ValueError(
            f"{name}[{first_row + row}] is far from orthogonal: XᵀX differs from the identity by "
            f"{defect[row]:.3g}, and rounding explains at most {ORTHOGONALITY_TOLERANCE}; "
            "check the layout, or drop that row"
        )
    if frames.shape[-1] == 3:
        determinant = np.einsum("ni,ni->n", np.cross(frames[:, 0], frames[:, 1]), frames[:, 2])
        if (determinant < 0).any():
            raise ValueError(
                f"{name}[{first_row + np.argmax(determinant < 0)}] is a reflection (determinant "
                "−1), not a rotation; check the order and signs of its columns"
            )
    # The nearest exact frame is X(XᵀX)^(−1/2) ≈ X − X(XᵀX − I)/2. Each such step squares the
    # defect (the Newton–Schulz iteration).
    for _ in range(4):
        if np.abs(excess).max() < 2e-15:
            break
        frames -= frames @ excess / 2
        excess = _gram_excess(frames)


def _gram_excess(frames: Array) -> Array:
    """XᵀX − I for each frame."""
    return np.ascontiguousarray(frames.swapaxes(1, 2)) @ frames - np.eye(frames.shape[-1])
