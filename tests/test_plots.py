import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats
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


@pytest.fixture(scope="module")
def tight():
    """A fit to 2,000 concentrated rotations, and the six panels of its plot."""
    fisher = so3lib.MatrixFisher(np.diag([900.0, 400, -200]))
    result = so3lib.fit(fisher.rvs(2000, random_state=0))
    return result, drawn(so3lib.plot_fit, result).axes


def test_a_dot_lies_at_the_chord_from_the_mean_direction(tight):
    result, panels = tight
    chords = np.linalg.norm(result.samples - result.distribution.mode(), axis=1)
    for axes, expected in zip(panels[:3], chords.T):
        assert_allclose(np.linalg.norm(axes.collections[0].get_offsets(), axis=1), expected)


def test_the_outlines_hold_their_shares_of_the_data(tight):
    for axes in tight[1][:3]:
        dots, outlines = axes.collections[0].get_offsets(), axes.collections[1].get_paths()
        shares = [outline.contains_points(dots).mean() for outline in outlines]
        assert_allclose(shares, [0.95, 0.5], atol=0.035)


def test_the_fitted_turns_of_tight_data_are_normal(tight):
    result, panels = tight
    for axes, own in zip(panels[3:], result.phi):
        degrees, heights = axes.lines[0].get_data()
        normal = stats.norm.pdf(degrees, scale=np.degrees((result.phi.sum() - own) ** -0.5))
        assert_allclose(heights, normal, atol=0.03 * normal.max())


def test_the_dots_of_a_long_sample_follow_its_weights():
    tight, loose = (so3lib.MatrixFisher(k * np.eye(3)).rvs(1500, random_state=0) for k in (500, 0))
    result = so3lib.fit(np.concatenate([tight, loose]), weights=np.repeat([9, 1], 1500))
    dots = drawn(so3lib.plot_fit, result).axes[0].collections[0].get_offsets()
    assert np.mean(np.linalg.norm(dots, axis=1) < 0.2) == pytest.approx(0.9, abs=0.03)


def test_the_goodness_plot_draws_the_weighted_tail_and_the_band():
    samples = so3lib.MatrixFisher(np.diag([9.0, 4, -2])).rvs(60, random_state=0)
    result = so3lib.fit(samples, weights=1 + np.arange(60) % 5)
    test = so3lib.goodness_of_fit(result, 41, random_state=0)
    tail, panel, *_ = drawn(so3lib.plot_goodness_of_fit, test).axes

    left, _, right = so3lib.signed_svd(result.mean)
    tilts = np.degrees(np.arccos(samples @ right[0] @ left[:, 0]))
    angles, shares = tail.lines[0].get_data()
    further = tilts > np.array(angles)[:, None] - 1e-9
    assert_allclose(shares, further @ result.weights / result.n)

    # Of 41 values, the 2.5% and 97.5% points are the second from each end.
    x, y = panel.collections[0].get_paths()[0].vertices.T
    at_median = 100 * np.sort(test.simulated_departures[:, 0, 49])
    assert_allclose(np.sort(y[x == 50]), at_median[[1, -2]])


def test_samples_in_place_of_a_fit_are_refused():
    with pytest.raises(ValueError, match="expected the result of so3lib.fit"):
        so3lib.plot_fit(np.eye(3))
