import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import i0, i1

from so3lib import circle
from so3lib._book.live import CircleFigure
from tests.browser.harness import opened


def estimate(mean):
    return brentq(lambda kappa: i1(kappa) / i0(kappa) - mean, 1e-3, 50, xtol=1e-14)


def assert_is_gradient_ascent(figure):
    iterates = figure.results["iterates"]
    kappa = np.array([iterate["kappa"] for iterate in iterates])
    carried = [iterate["carried"] for iterate in iterates]
    np.testing.assert_allclose(carried, np.transpose([i0(kappa), i1(kappa)]), rtol=1e-8)
    mean, start, step = map(figure.get, ("mean", "start", "step_size"))
    expected = circle.hgd(mean, start=start, step=step, max_steps=8).iterates
    np.testing.assert_allclose(kappa[:9], expected, atol=1e-6)


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_dragging_the_start_reruns_the_descent(browser, touch):
    with opened(browser, CircleFigure(), touch=touch, width=390 if touch else 800) as figure:
        figure.drag(figure.handle("Start"), to=(0, [4, 0.3]), touch=touch)
        assert figure.get("start") == pytest.approx(4, abs=0.05)
        assert_is_gradient_ascent(figure)
        assert figure.number("Last iterate") == pytest.approx(estimate(0.8), abs=1e-4)


def test_keys_move_the_mean_and_the_start(browser):
    with opened(browser, CircleFigure()) as figure:
        figure.press(figure.slider("Sample mean"), "ArrowLeft", "ArrowLeft")
        figure.press(figure.handle("Start"), "ArrowRight", "Shift+ArrowRight")
        assert (figure.get("mean"), figure.get("start")) == (0.78, 1.3)
        assert figure.number("True maximum") == round(estimate(0.78), 4)
        assert_is_gradient_ascent(figure)


def test_the_true_maximum_is_right_over_the_whole_range(browser):
    with opened(browser, CircleFigure()) as figure:
        for mean in (0.05, 0.3, 0.7, 0.93):
            figure.set(mean=mean)
            assert figure.results["estimate"] == pytest.approx(estimate(mean), rel=1e-10)


def test_each_example_shows_what_its_name_says(browser):
    with opened(browser, CircleFigure()) as figure:

        def sides(example):
            figure.click(example)
            assert_is_gradient_ascent(figure)
            results = figure.results
            return [step["kappa"] > results["estimate"] for step in results["iterates"]]

        figure.set(mean=0.9)
        assert "creep" in figure.verdict
        assert not any(sides("Steady climb")) and "At the maximum" in figure.verdict
        assert all(sides("From above")) and "At the maximum" in figure.verdict
        assert np.count_nonzero(np.diff(sides("Overshoot"))) > 5
        assert "At the maximum" in figure.verdict
        assert len(set(sides("Too bold"))) == 2 and "too long" in figure.verdict
