import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import so3lib
from so3lib.plots import _log_density


def drawn(plot, result):
    figure = plot(result, figure=Figure(layout="constrained"))
    figure.savefig(io.BytesIO(), dpi=40)
    return figure


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("phi", [(0, 0, 0), (9, 4, -2), (1e4, 0, 0), (1e8, 5e7, 0), (9, 9, -9)])
@pytest.mark.parametrize("columns", [3, 2])
def test_every_sample_is_a_dot_inside_each_map(phi, columns):
    samples = so3lib.MatrixFisher(np.diag(phi)).rvs(60, random_state=0)[..., :columns]
    for axes in drawn(so3lib.plot_fit, so3lib.fit(samples)).axes[:3]:
        dots = axes.collections[0].get_offsets()
        assert len(dots) == 60 and np.abs(dots).max() <= axes.get_xlim()[1]


def test_a_fit_from_a_mean_is_drawn_without_data():
    figure = drawn(so3lib.plot_fit, so3lib.fit_mean(np.diag([0.9, 0.8, 0.75]), 50))
    assert len(figure.axes[0].collections[0].get_offsets()) == 0
    assert "data" not in [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_outlined_density_is_the_average_over_the_spin():
    theta = np.random.default_rng(0).normal(size=(3, 3))
    frames = Rotation.random(5, random_state=1).as_matrix()
    spins = Rotation.from_rotvec(np.outer(np.arange(40) * np.pi / 20, [0, 0, 1])).as_matrix()
    average = np.exp(np.sum(theta * (frames[:, None] @ spins), axis=(2, 3))).mean(axis=1)
    assert_allclose(_log_density(theta, frames[:, :, 2]), np.log(average), atol=1e-12)


def test_the_goodness_plot_draws_the_departures_of_its_test():
    samples = so3lib.MatrixFisher(np.diag([9.0, 4, -2])).rvs(60, random_state=0)
    test = so3lib.goodness_of_fit(so3lib.fit(samples), 19, random_state=0)
    curves = [
        axes.lines[-1].get_ydata() for axes in drawn(so3lib.plot_goodness_of_fit, test).axes[1:]
    ]
    assert_allclose(curves, 100 * test.departures)


def test_samples_in_place_of_a_fit_are_refused():
    with pytest.raises(ValueError, match="expected the result of so3lib.fit"):
        so3lib.plot_fit(np.eye(3))
