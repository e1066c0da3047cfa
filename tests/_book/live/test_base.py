import base64
import io
import re

import matplotlib.image
import matplotlib.pyplot as plt
import pytest

from so3lib import figures
from so3lib._book import live


@pytest.mark.parametrize("name", live.__all__)
def test_one_output_serves_widget_viewers_web_pages_and_print(name):
    widget = getattr(live, name)()
    open_before = plt.get_fignums()
    data, metadata = widget._repr_mimebundle_()
    assert data["application/vnd.jupyter.widget-view+json"]["model_id"] == widget.model_id
    assert data["text/plain"].startswith(f"{name}(")
    assert not re.search(r'(src|href)="http', data["text/html"])
    assert len(metadata["image/png"]["alt"]) > 40
    pixels = matplotlib.image.imread(io.BytesIO(base64.b64decode(data["image/png"])))
    assert pixels[..., :3].std() > 0.05
    assert plt.get_fignums() == open_before


def test_the_still_follows_the_settings():
    assert live.CircleFigure()._png() == live.CircleFigure()._png()
    assert live.CircleFigure()._png() != live.CircleFigure(mean=0.3)._png()


def test_a_misspelt_setting_is_refused():
    with pytest.raises(TypeError, match="no setting 'stepsize'.*mean, start, step_size"):
        live.CircleFigure(stepsize=1)


def test_reset_returns_to_the_settings_given_at_first():
    figure = live.CircleFigure(mean=0.3)
    figure.mean, figure.start = 0.5, 4
    figure.reset()
    assert (figure.mean, figure.start) == (0.3, live.CircleFigure().start)


def test_the_browser_cannot_set_what_python_could_not():
    figure = live.CircleFigure(mean=0.3, start=1)
    with pytest.raises(ValueError, match="mean"):
        figure.set_state({"start": 2, "mean": 7})
    assert (figure.mean, figure.start) == (0.3, 1)


def test_figures_offers_every_live_figure_and_refuses_an_unknown_one():
    assert all(getattr(figures, name) is getattr(live, name) for name in live.__all__)
    with pytest.raises(AttributeError, match="'so3lib.figures' has no attribute 'SphereFigure'"):
        figures.SphereFigure()
