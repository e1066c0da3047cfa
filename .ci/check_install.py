"""Check a plain install of so3lib against the checkout named on the command line."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import so3lib
from so3lib import plot_fit

checkout, package = Path(sys.argv[1]), Path(so3lib.__file__).parent
assert not package.is_relative_to(checkout), "so3lib was imported from the checkout"

places = {"so3lib": package.parent, "book": package / "_book" / "files"}
for folder, place in places.items():
    command = ["git", "-C", checkout, "ls-tree", "-r", "--name-only", "HEAD", folder]
    names = subprocess.check_output(command, text=True).splitlines()
    missing = [name for name in names if not (place / name).is_file()]
    assert names and not missing, f"not installed: {missing}"
assert (package / "py.typed").is_file()

result = so3lib.fit(so3lib.orbit_frames(so3lib.load_asteroids()))
np.testing.assert_allclose(result.phi, [27.118, 1.374, -1.165], atol=1e-3)
assert len(so3lib.load_comets()) == 192
assert callable(plot_fit)
