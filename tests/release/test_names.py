"""Every released name is still there, and takes the calls that it took."""

import inspect
import pkgutil
from importlib import import_module

import pytest

from so3lib._names import MOVED
from tests.release.records import assert_holds, each, skip_without_extra
from tools.record_release import command_arguments, contents, evaluate, needs


def broken_calls(released: str, function) -> list[str]:
    """Say how a call that fitted the released signature could now fail or change its meaning."""
    old = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters
    new = inspect.signature(function).parameters
    problems = [
        f"{name} is gone, or has another kind or default"
        for name, was in old.items()
        if name not in new
        or new[name].kind != was.kind
        or was.default not in (was.empty, new[name].default)  # a required one may become optional
    ]
    positional = [name for name, was in old.items() if was.kind <= was.VAR_POSITIONAL]
    if list(new)[: len(positional)] != positional or [n for n in new if n in old] != list(old):
        problems.append("the order has changed")
    return problems + [
        f"{name} is new and required"
        for name, now in new.items()
        if name not in old
        and now.default is now.empty
        and now.kind not in (now.VAR_POSITIONAL, now.VAR_KEYWORD)
    ]


@pytest.mark.parametrize(
    ("function", "is_broken"),
    [
        (lambda a, b=1, *, c=2: None, False),
        (lambda a, b=1, d=0, *, e=0, c=2, **more: None, False),
        (lambda a=0, b=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
        (lambda x, b=1, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, b=1, *, c=3: None, True),
        (lambda a, b, *, c=2: None, True),
        (lambda a, b=1: None, True),
    ],
)
def test_only_optional_arguments_may_be_added(function, is_broken):
    assert bool(broken_calls("(a, b=1, *, c=2)", function)) == is_broken


@each("names")
def test_name(key, recorded):
    skip_without_extra(recorded)
    value = pkgutil.resolve_name(key if ":" in key else f"{key}:")
    assert callable(value) == ("kind" in recorded)
    if recorded.get("kind") == "class":
        assert set(recorded.get("bases", ())) <= {base.__name__ for base in value.__mro__}
    if "arguments" in recorded:
        assert not broken_calls(recorded["arguments"], value)
    if "keys" in recorded:
        assert set(recorded["keys"]) <= set(value)
    if "sized" in recorded:
        assert len(value) > 0
    if "value" in recorded:
        assert_holds(contents(value), recorded["value"], key)


@each("exports")
def test_star_import(key, recorded):
    skip_without_extra({"needs": needs(key)})
    assert set(recorded) <= set(import_module(key).__all__)


@each("instances")
def test_members(key, recorded):
    skip_without_extra(recorded)
    made = evaluate(recorded["recipe"])
    if ":" in key:
        assert isinstance(made, pkgutil.resolve_name(key))
    else:  # the first two records give a class by its name alone
        assert key in [kind.__name__ for kind in type(made).__mro__]
    for name in recorded["attributes"]:
        assert not inspect.ismethod(getattr(made, name)), name
    for name, arguments in recorded["methods"].items():
        assert not broken_calls(arguments, getattr(made, name)), name
    for name, (default, *others) in recorded.get("settings", {}).items():
        assert_holds(getattr(made, name), default, name, tolerance=1e-6)
        for value in (default, *others):
            assert getattr(type(made)(**{name: value}), name) == value


@each("commands")
def test_command_line(key, recorded):
    assert set(recorded) <= set(command_arguments(key))


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_earlier_path_gives_the_module_itself(old, new):
    skip_without_extra({"needs": needs(new)})
    package, _, name = old.rpartition(".")
    assert getattr(import_module(package), name) is import_module(old) is import_module(new)
    assert import_module(new).__name__ == import_module(new).__spec__.name == new


def test_a_module_under_an_earlier_path_is_no_copy():
    pytest.importorskip("anywidget")
    assert import_module("so3lib.figures.live.circle") is import_module("so3lib._book.live.circle")


@pytest.mark.parametrize("path", ["so3lib.data.nowhere", "so3lib.figures.style_sheet"])
def test_a_path_that_never_was_is_not_found(path):
    with pytest.raises(ModuleNotFoundError, match=path):
        import_module(path)
