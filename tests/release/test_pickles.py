"""A result that a release pickled opens whole, and still works."""

import copy
import pickle

import pytest

from tests.release.records import assert_holds, each_pickle, skip_without_extra
from tools.record_release import contents, evaluate, shown_numbers

pytestmark = each_pickle()


@pytest.fixture
def result(pickled, recorded):
    skip_without_extra(recorded)
    return pickle.loads(pickled)


def test_it_has_the_recorded_values(result, recorded):
    assert type(result).__name__ == recorded["class"]
    # `contents` reads every attribute of today's class, so one that old pickles lack fails here.
    assert_holds(contents(result), recorded["contents"], "result")


def test_it_can_be_copied_and_saved_again(result, recorded):
    for twin in (copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert_holds(contents(twin), recorded["contents"], "result")


def test_it_shows_its_numbers_and_serves_other_functions(result, recorded):
    shown = shown_numbers(result)
    for form, numbers in recorded["shown"].items():
        assert set(numbers) <= set(shown[form]), form
    for use, value in recorded["uses"].items():
        assert_holds(contents(evaluate(use, result)), value, use, tolerance=1e-7)
