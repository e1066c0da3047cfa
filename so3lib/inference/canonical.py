"""The sufficient statistic in the coordinates in which a fit is diagonal.

With X̄ = Q diag(g) R, each sample gives a rotation Y = QᵀXRᵀ, with quaternion q. Y − I is linear in
the nine products q₀qₐ, q_bq_c and qₐ², which keep their digits however tight the data are, while
the covariance of the entries of X is singular to working precision from |φ| = 1e8 or so.
"""

import numpy as np

from ..constant import bingham, contour
from ..fitting import Fit
from ..geometry import VERTICES, completed, frame_svd, padded
from ..validation import Array

# The products are q[_FIRST]·q[_SECOND]: three turns, three shears, three squares.
_FIRST, _SECOND = [0, 0, 0, 2, 1, 1, 1, 2, 3], [1, 2, 3, 3, 3, 2, 1, 2, 3]
_TURNS = np.cross(np.eye(3)[None], np.eye(3)[:, None])
_SQUARES = np.array([np.diag(row) for row in np.eye(3) - 1])
# Y = I + Σ productₖ · _BASIS[k].
_BASIS = 2 * np.concatenate([_TURNS, np.abs(_TURNS), _SQUARES])
# The first two columns of Y hold only six sums of products.
_KEPT = [0, 1, 2, 5, 6, 7]
_SUMS = np.eye(9)[_KEPT]
_SUMS[[0, 1, 4, 5], [3, 4, 8, 8]] = 1, -1, 1, 1


def quaternions(rotations: Array) -> Array:
    """The unit quaternions of (n, 3, 3) rotations, as the columns of a (4, n) array, q₀ ≥ 0."""
    (a, b, c), (d, e, f), (g, h, i) = rotations.transpose(1, 2, 0)
    outer = np.empty((4, 4, len(rotations)))  # 4qqᵀ, whose longest row is a multiple of q
    outer[range(4), range(4)] = squares = 1 + VERTICES @ [a, e, i]
    mixed = [h - f, c - g, d - b, h + f, c + g, d + b]
    outer[_FIRST[:6], _SECOND[:6]] = outer[_SECOND[:6], _FIRST[:6]] = mixed
    q = np.take_along_axis(outer, squares.argmax(axis=0)[None, None], axis=0)[0]
    return q / np.copysign(np.sqrt(np.einsum("an,an->n", q, q)), q[0])


class Canonical:
    """A fit's own coordinates, and the statistic T in them: 9 numbers on SO(3), 6 on V₂(R³)."""

    def __init__(self, fit: Fit) -> None:
        self.columns = len(fit.phi)
        self.left, self.g, right = frame_svd(fit.mean)
        self.right = right[: self.columns]
        self.phi = fit.phi
        self.gaps = np.maximum(bingham.top_and_gaps(padded(fit.phi).tolist())[1], 0.0)
        self._sums = np.eye(9) if self.columns == 3 else _SUMS
        self._basis = _BASIS if self.columns == 3 else _BASIS[_KEPT, :, :2]

    def quaternions(self, frames: Array) -> Array:
        """The (4, n) quaternions of the samples, in which the mode is (1, 0, 0, 0)."""
        turned = frames.reshape(-1, 3 * self.columns) @ np.kron(self.left, self.right.T)
        return quaternions(completed(turned.reshape(frames.shape)))

    def statistics(self, frames: Array) -> Array:
        """T for each sample, one a row."""
        blocks = (self.quaternions(frames[k : k + 8192]) for k in range(0, len(frames), 8192))
        return np.concatenate([(q[_FIRST] * q[_SECOND]).T @ self._sums.T for q in blocks])

    def information(self) -> Array:
        """The covariance of T under the fitted distribution."""
        _, means, (c11, c22, c33, c23, c13, c12) = contour.moments(self.gaps.tolist(), True)
        of_squares = np.array([[c11, c12, c13], [c12, c22, c23], [c13, c23, c33]])
        fourth = of_squares + np.outer(means, means)
        # The density is even in each qₐ, so only the squares are correlated.
        covariance = np.diag(
            [*(means - fourth.sum(axis=1)), *fourth[[1, 0, 0], [2, 2, 1]], 0, 0, 0]
        )
        covariance[6:, 6:] = of_squares
        return self._sums @ covariance @ self._sums.T

    def theta_shifts(self, shifts: Array) -> Array:
        """To first order, how QᵀΘ̂Rᵀ moves when the mean of T moves by each row of `shifts`."""
        information = self.information()
        scale = np.sqrt(information.diagonal())
        natural = np.linalg.solve(information / np.outer(scale, scale), (shifts / scale).T)
        dual = np.linalg.inv(self._basis.reshape(len(scale), -1))
        return (dual @ (natural / scale[:, None])).T.reshape(-1, 3, self.columns)

    def mode_shifts(self, shifts: Array) -> Array:
        """Likewise for the mode: its turns about the columns of Q, in radians."""
        y = np.zeros((len(shifts), 3, 3))
        y[..., : self.columns] = np.tensordot(shifts, self._basis, 1)
        stiffness = self.g[[1, 0, 0]] + self.g[[2, 2, 1]]
        torque = np.einsum("kij,aij->ka", y, _TURNS)
        # With no stiffness, as on the wall g₂ = −g₃, the mode turns freely.
        return np.where(stiffness > 1e-14, torque / np.maximum(stiffness, 1e-14), np.pi)
