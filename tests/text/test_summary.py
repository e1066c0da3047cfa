import numpy as np
import pytest

import so3lib
from so3lib.text.summary import Summary, grid


def test_a_grid_shows_two_digits_of_its_smallest_error():
    assert grid([27.1184, -1.1648], [0.25, 0.013], digits=3) == [
        ["27.118 ± 0.250", "−1.165 ± 0.013"]
    ]


def test_text_stays_text():
    html = Summary("<b>", {"<i>": "<u>", "grid": [["<s>"]]}, ["<q>"]).html()
    assert all(f"&lt;{tag}&gt;" in html for tag in "biusq")


@pytest.mark.parametrize("columns", [3, 2])
def test_every_result_shows_its_estimate_as_text_and_as_html(columns):
    samples = so3lib.MatrixFisher(np.diag([9.0, 4, -2])).rvs(100, random_state=0)
    fit = so3lib.fit(samples[..., :columns])
    for result in (fit, so3lib.uncertainty(fit), so3lib.bootstrap(fit, 20, random_state=0)):
        for shown in (repr(result), result._repr_html_()):
            assert any(f"{fit.phi[0]:.{digits}f}" in shown for digits in range(1, 6))
            assert "nan" not in shown and "array" not in shown
