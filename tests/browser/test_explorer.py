import numpy as np
import pytest

import so3lib
from so3lib._book.live import PathExplorer
from tests.browser.harness import opened

MAP, SPACE, ERRORS = range(3)


@pytest.fixture(scope="module")
def shared(browser):
    with opened(browser, PathExplorer()) as figure:
        yield figure


@pytest.fixture
def explorer(shared):
    shared.click("Reset")
    yield shared
    shared.assert_sound()


def assert_agrees_with_so3lib(figure):
    expected = so3lib.transport(
        figure.get("waypoints"), repair=figure.get("repair"), tolerance=figure.get("tolerance")
    )
    assert figure.results["status"] == expected.status
    assert figure.number("Steps") == expected.steps
    truth = so3lib.normalizer(expected.phi).log_c
    assert figure.number("True log c") == pytest.approx(truth, abs=1e-9)
    if expected.error < 1e-2:
        assert figure.number("Carried log c") == pytest.approx(truth, abs=1e-9 + expected.error)
    return expected


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_dragging_a_point_over_a_wall_stops_the_transport_there(browser, touch):
    with opened(browser, PathExplorer(), touch=touch, width=390 if touch else 800) as figure:
        figure.drag(figure.handle("Point C"), to=(MAP, [7, 12]), touch=touch)
        *_, moved = waypoints = figure.get("waypoints")
        assert len(waypoints) == 3 and moved == pytest.approx([7, 12, 2], abs=0.1)
        assert assert_agrees_with_so3lib(figure).status == "wall"
        assert "Stopped at the wall φ₁ = φ₂" in figure.verdict.replace("\xa0", " ")
        figure.click("detour")
        assert assert_agrees_with_so3lib(figure).reliable


def test_keys_move_a_point_and_the_sliders(explorer):
    explorer.press(explorer.handle("Point B"), "ArrowRight", "Shift+ArrowUp")
    explorer.press(explorer.slider("Height"), "ArrowLeft")
    explorer.press(explorer.slider("Tolerance"), "ArrowRight", "ArrowRight")
    assert explorer.get("waypoints") == [[5, 3.5, 1.9], [9.6, 5.5, 1.9], [13, 9, 1.9]]
    assert explorer.get("tolerance") == 1e-12
    assert_agrees_with_so3lib(explorer)

    explorer.click("one point")
    explorer.press(explorer.slider("Height"), "ArrowRight")
    assert [height for *_, height in explorer.get("waypoints")] == [1.9, 2, 1.9]
    assert explorer.results["height"] == 2


def test_points_are_added_and_removed(explorer):
    def path():
        explorer.settle()
        return np.array(explorer.get("waypoints"))

    first = path()
    explorer.page.mouse.dblclick(*explorer.pixel(MAP, [14, 4]), delay=50)
    assert path()[3] == pytest.approx([14, 4, 2], abs=0.1)
    explorer.page.mouse.click(*explorer.pixel(MAP, [7.25, 4]))
    assert path()[1] == pytest.approx([7.25, 4, 2], abs=0.1)
    assert_agrees_with_so3lib(explorer)

    explorer.handle("Point B").dblclick()
    explorer.press(explorer.handle("Point D"), "Delete")
    np.testing.assert_array_equal(path(), first)
    explorer.click("Add point")
    np.testing.assert_array_equal(path()[2], first[1:].mean(axis=0))
    explorer.click("Remove")
    explorer.click("Remove")
    explorer.press(explorer.handle("Point A"), "Delete")
    np.testing.assert_array_equal(path(), first[[0, 2]])


def test_each_example_makes_its_point(explorer):
    def run(example, words):
        explorer.click(example)
        assert words in explorer.verdict
        return assert_agrees_with_so3lib(explorer)

    assert run("Safe outward", "Reliable.").error < 1e-11
    grazing = run("Grazing a wall", "slow near the wall")
    assert grazing.reliable and grazing.trace.step[1:].min() < 1e-3
    assert run("Crossing a wall", "Stopped").status == "wall"
    inward = run("Inward", "Arrived, but wrong")
    assert explorer.results["error"] > 1e-3 and inward.trace.step[1:].min() > 0.1
    assert run("Closed loop", "Back at the start").reliable
    assert run("Ray from the origin", "from the origin").reliable
    assert run("Repaired crossing", "1 detour").reliable


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"waypoints": [[14, 12, 2], [3, 2, 1]], "repair": "restart"}, "1 restart"),
        ({"tolerance": 1e-2}, "Lower the tolerance"),
        ({"waypoints": [[13, 8, 2], [7, 3, 2]]}, "not certified"),
        ({"waypoints": [[3, 2, 1], [4, 4, 1]]}, "touches the wall"),
        ({"waypoints": [[0, 0, 0], [0, 0, 0]]}, "no length"),
    ],
)
def test_the_verdict_names_the_cause(explorer, settings, words):
    explorer.set(**settings)
    assert words in explorer.verdict
    assert_agrees_with_so3lib(explorer)


def test_a_closed_loop_stays_closed(explorer):
    explorer.click("Closed loop")
    explorer.press(explorer.handle("Point A"), "ArrowUp")
    start, *_, end = explorer.get("waypoints")
    assert start == end == [8, 3.6, 2]


def test_the_start_is_named_by_its_chamber(explorer):
    explorer.set(waypoints=[[1, -5, 3], [2, -9, 4]])
    name = f"chamber {so3lib.chamber([1, -5, 3])}: −φ₂ > φ₃ > |φ₁|"
    assert name in explorer.root.inner_text()


def test_pointing_at_a_plot_moves_the_slice_along_the_path(explorer):
    explorer.set(waypoints=[[3, 2, 0], [12, 8, 6]])
    explorer.page.mouse.move(*explorer.pixel(ERRORS, [np.linalg.norm([9, 6, 6]) / 2, 1e-6]))
    explorer.settle()
    assert explorer.results["height"] == pytest.approx(3, abs=0.3)


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_the_view_in_space_turns_and_reset_turns_it_back(browser, touch):
    with opened(browser, PathExplorer(), touch=touch) as figure:
        view = figure.root.get_by_role("application", name="The path in space")
        drawings = [view.inner_html()]
        figure.drag(view, by=(80, 0), touch=touch)
        drawings.append(view.inner_html())
        figure.press(view, "ArrowUp")
        drawings.append(view.inner_html())
        assert len(set(drawings)) == 3
        figure.click("Reset")
        assert view.inner_html() == drawings[0]


def test_the_map_zooms_out_when_a_point_is_dropped_at_its_edge(explorer):
    for _ in range(6):
        explorer.drag(explorer.handle("Point C"), by=(300, 0))
    assert explorer.get("waypoints")[2][0] == 60
    assert_agrees_with_so3lib(explorer)


@pytest.mark.parametrize("repair", [None, "detour", "restart"])
def test_the_wildest_paths_end_without_nan(explorer, repair):
    rng = np.random.default_rng(0)
    for path in (rng.choice([-60, 0, 60], (12, 3)), rng.uniform(-60, 60, (12, 3))):
        explorer.set(waypoints=path.tolist(), repair=repair, tolerance=1e-16)
        explorer.assert_sound()
        assert explorer.results["status"] == so3lib.transport(path, repair=repair).status
