"""Names that are found on first use: slow imports, and the earlier paths of modules that moved."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Programs and pickles may name these, since they define documented functions and classes.
MOVED = {
    "so3lib.data.orbits": "so3lib.io.orbits",
    "so3lib.data.rotations": "so3lib.io.rotations",
    "so3lib.figures.fit_plots": "so3lib.plots",
    "so3lib.figures.live": "so3lib._book.live",
    "so3lib.figures.style": "so3lib.style",
    "so3lib.figures.upload": "so3lib._book.upload",
}


def on_first_use(package: str, homes: Mapping[str, tuple[str, ...]]) -> Callable[[str], Any]:
    """Make a package's `__getattr__`. It gives the names in `homes`, and any submodule."""
    home_of = {name: home for home, names in homes.items() for name in names}

    def find(name: str) -> Any:
        if name in home_of:
            return getattr(import_module(home_of[name]), name)
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


def _new_path(name: str) -> str | None:
    for old, new in MOVED.items():
        if name == old or name.startswith(f"{old}."):
            return new + name.removeprefix(old)
    return None


class _MovedModules(MetaPathFinder, Loader):
    """Answer the import of an earlier path with the module itself, and not with a copy."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        new = _new_path(name)
        return ModuleSpec(name, self, origin=new) if new and find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        sys.modules[module.__name__] = import_module(module.__spec__.origin)


sys.meta_path.insert(0, _MovedModules())
