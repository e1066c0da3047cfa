import json

import numpy as np
import pytest
import traitlets
from hypothesis import given
from hypothesis import strategies as st

from so3lib._book.live.settings import Choice, Flag, Number, Polyline, Vector


class Example(traitlets.HasTraits):
    size = Number(1.0, 0, 2)
    count = Number(3, 1, 9, integer=True)
    point = Vector([0.0, 0.0], -1, 1)
    path = Polyline([[0.0] * 3, [1.0] * 3], -5, 5, most=3)
    mode = Choice(None, "fast")
    shown = Flag(False)


@pytest.mark.parametrize(
    ("name", "value", "stored"),
    [
        ("size", np.float32(0.5), 0.5),
        ("size", 2, 2.0),
        ("count", 4.0, 4),
        ("point", (1, -1), [1.0, -1.0]),
        ("path", np.eye(3, dtype=int), np.eye(3).tolist()),
        ("mode", "fast", "fast"),
        ("mode", None, None),
        ("shown", np.True_, True),
    ],
)
def test_values_are_stored_as_plain_json(name, value, stored):
    assert json.dumps(getattr(Example(**{name: value}), name)) == json.dumps(stored)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("size", float("nan"), "size must be a number from 0 to 2; got nan"),
        ("size", "1", "number"),
        ("size", True, "number"),
        ("size", None, "number"),
        ("size", 10**400, "number"),
        ("count", 2.5, "whole number"),
        ("point", [0, 0, 0], "2 numbers from -1 to 1"),
        ("point", [1j, 0], "2 numbers"),
        ("path", [[0, 0, 0]], "2 to 3 rows of 3 numbers"),
        ("path", [[0, 0, 0], [1, 1]], "rows of 3"),
        ("path", [[0, 0, 0], [1, 1, np.inf]], "row 1"),
        ("mode", "slow", "one of None, 'fast'"),
        ("shown", 1, "True or False"),
    ],
)
def test_a_bad_value_is_refused_and_changes_nothing(name, value, message):
    example = Example()
    with pytest.raises(ValueError, match=message):
        setattr(example, name, value)
    assert getattr(example, name) == getattr(Example(), name)


def test_instances_do_not_share_a_default_list():
    Example().path[0][0] = 4.0
    assert Example().path[0][0] == 0


@given(st.lists(st.lists(st.floats(-6, 6), min_size=3, max_size=3), max_size=4))
def test_a_path_is_kept_exactly_or_refused(rows):
    if 2 <= len(rows) <= 3 and np.abs(rows).max() <= 5:
        assert Example(path=rows).path == rows
    else:
        with pytest.raises(ValueError, match="path must be"):
            Example(path=rows)
