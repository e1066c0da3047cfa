import numpy as np
import pytest
from matplotlib.path import Path

from so3lib import fit_mean
from so3lib._book.live import TetrahedronFigure
from so3lib.data.paper import ASTEROIDS, COMETS
from so3lib.geometry import VERTICES
from tests.browser.harness import javascript, opened


def estimate(g):
    return fit_mean(np.diag(g), 1).theta.diagonal()


def assert_shows_the_estimate(figure):
    phi = estimate(figure.get("g"))
    np.testing.assert_allclose(figure.results["phi"], phi, rtol=1e-8, atol=1e-9)
    assert figure.number("φ̂₃") == pytest.approx(phi[2], abs=5.1e-4)


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_dragging_the_mean_out_of_the_region_changes_a_sign(browser, touch):
    with opened(browser, TetrahedronFigure(), touch=touch, width=390 if touch else 800) as figure:
        assert "yet det Θ̂ < 0" in figure.verdict
        figure.drag(figure.handle("Mean g"), to=(1, [0.3, 0.25]), touch=touch)
        assert figure.get("g") == pytest.approx([0.3, 0.25, 0.21], abs=0.02)
        assert_shows_the_estimate(figure)
        assert "both positive" in figure.verdict


def test_keys_push_the_estimate_off_at_a_face(browser):
    with opened(browser, TetrahedronFigure(g=(0.68, 0.5, 0.2))) as figure:
        mean, before = figure.handle("Mean g"), figure.number("φ̂₁")
        figure.press(mean, "ArrowRight")
        assert_shows_the_estimate(figure)
        assert figure.number("φ̂₁") / before == pytest.approx(2, abs=0.15)
        assert "running off" in figure.verdict
        for words in ("On a face", "Outside"):
            figure.press(mean, "ArrowUp")
            assert words in figure.verdict and figure.readout("φ̂₁") == "–"


def test_the_samples_of_the_paper_and_awkward_means(browser):
    with opened(browser, TetrahedronFigure()) as figure:
        for sample in (COMETS, ASTEROIDS):
            figure.click(sample.name.title())
            np.testing.assert_allclose(figure.results["phi"], fit_mean(sample.mean, sample.n).phi)
            assert "yet det Θ̂ < 0" in figure.verdict
        for g in ([0, 0, 0], [1e-300, 0, 0], [0.999] * 3, [0, 0, -0.999], [-0.333] * 3):
            figure.set(g=g)
            assert_shows_the_estimate(figure)
            figure.assert_sound()


@pytest.mark.parametrize("height", [0.005, 0.21, -0.4, 0.9])
def test_the_shaded_region_is_where_the_determinants_differ(browser, height):
    with javascript(browser, "numerics/tetrahedron.js") as call:
        polygons = [Path(polygon) for polygon in call("oppositeSigns", height)]

    def differ(point):
        g = [*point, height]
        return (VERTICES @ g).min() > -1 and np.prod(g) > 0 > np.prod(estimate(g))

    points = np.random.default_rng(0).uniform(-1, 1, (1500, 2))
    shaded = np.any([polygon.contains_points(points) for polygon in polygons], axis=0)
    assert shaded.sum() > 20
    # A point may be on the wrong side only if it is within a pixel of the boundary.
    pixel = 0.007 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    for point, inside in zip(points, shaded, strict=True):
        assert any(differ(near) == inside for near in point + pixel), point
