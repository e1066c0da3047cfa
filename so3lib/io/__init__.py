"""Orbits and rotations from a file or a table."""

from .orbits import read_orbits
from .rotations import read_rotations

__all__ = ["read_orbits", "read_rotations"]
