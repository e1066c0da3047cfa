import numpy as np
import pytest

from so3lib import fit_mean, load_comets, orbit_frames
from so3lib._book.live import OrbitFigure
from so3lib.data.paper import ASTEROIDS, COMETS
from tests.browser.harness import opened


def log_density(sample, frames, columns):
    model = fit_mean(sample.mean[:, :columns], sample.n).distribution
    return model.logpdf(frames[..., :columns])


def assert_agrees_with_so3lib(figure):
    results = figure.results
    frame = orbit_frames({name: figure.get(name) for name in ("i", "node", "peri")})[0]
    np.testing.assert_allclose(np.transpose(results["frame"]), frame, atol=1e-14)
    for sample in (COMETS, ASTEROIDS):
        expected = [log_density(sample, frame, columns) for columns in (3, 2)]
        np.testing.assert_allclose(results["logDensities"][sample.name], expected, atol=1e-10)
    return frame


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_dragging_the_angles_moves_the_frame_and_its_density(browser, touch):
    with opened(browser, OrbitFigure(), touch=touch, width=390 if touch else 800) as figure:
        assert "More like an asteroid" in figure.verdict
        figure.drag(figure.handle("Inclination"), to=(1, [45, 1e-4]), touch=touch)
        figure.drag(figure.handle("Node and perihelion"), to=(2, [200, 180]), touch=touch)
        angles = [figure.get(name) for name in ("i", "node", "peri")]
        assert angles == pytest.approx([45, 200, 180], abs=3)
        frame = assert_agrees_with_so3lib(figure)
        density = np.exp(log_density(COMETS, frame, 3))
        assert figure.number("comets, SO(3)") == pytest.approx(density, rel=5e-3)
        assert "More like a comet" in figure.verdict


def test_keys_move_the_angles_and_eccentricity_changes_only_the_ellipse(browser):
    with opened(browser, OrbitFigure(i=10, node=0, peri=360)) as figure:
        figure.press(figure.slider("Inclination"), "ArrowRight")
        figure.press(figure.handle("Node and perihelion"), "ArrowRight", "ArrowUp")
        assert [figure.get(name) for name in ("i", "node", "peri")] == [11, 2, 360]
        assert_agrees_with_so3lib(figure)

        scene = figure.root.locator(".so3-turnable")
        results, drawing = figure.results, scene.inner_html()
        figure.press(figure.slider("Eccentricity"), "End")
        assert figure.results == results and scene.inner_html() != drawing


def test_halley_comes_from_the_catalogue(browser):
    halley = load_comets().set_index("name").loc["1P/Halley"]
    with opened(browser, OrbitFigure()) as figure:
        figure.click("Comet Halley")
        assert (figure.get("i"), figure.get("e")) == (halley["i"], halley["e"])
        assert_agrees_with_so3lib(figure)
        assert "Rare in both" in figure.verdict


def test_the_map_spans_the_densities_of_the_chosen_model(browser):
    node, peri = np.indices((120, 120)).reshape(2, -1) * 3
    frames = orbit_frames({"i": 20, "node": node, "peri": peri})
    with opened(browser, OrbitFigure(i=20)) as figure:
        for sample, columns in ((COMETS, 3), (ASTEROIDS, 3), (ASTEROIDS, 2)):
            figure.click(sample.name)
            figure.set(submodel=columns == 2)
            values = np.exp(log_density(sample, frames, columns))
            assert figure.results["range"] == pytest.approx([values.min(), values.max()], rel=0.01)
