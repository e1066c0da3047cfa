"""Record what a release promises, for tests/release to hold every later version to.

RELEASE is a checkout of that commit, in which `make book` has run. Use its interpreter:

    RELEASE/.venv/bin/python tools/record_release.py RELEASE

The record goes to tests/release/recorded/COMMIT, and is not to be made again from later code.
tools/record_links.py adds the links to the figures.
"""

import argparse
import ast
import inspect
import io
import json
import pickle
import pkgutil
import re
import shutil
import subprocess
import tarfile
import zipfile
from collections.abc import Iterator, Mapping, Sized
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import so3lib
from so3lib._book import layout

RECORDED = Path(__file__).parents[1] / "tests" / "release" / "recorded"
# The notebooks in a recorded folder. All of them would take 5 MB.
CHANGED_NOTEBOOK, UNCHANGED_NOTEBOOK = "notebooks/03-signed-svd.ipynb", "notebooks/algebra.ipynb"

# Files that readers edit name the first three. The API page gives the rest in its prose.
OTHER_NAMES = [
    "so3lib.constant.contour:NODES",
    "so3lib.figures.display:Text",
    "so3lib._book.extension:setup",
    "so3lib.__main__:main",
    "so3lib.figures:COLORS",
    "so3lib.geometry:VERTICES",
    "so3lib.data.paper:ASTEROIDS",
    "so3lib.data.paper:COMETS",
]
# A word in a module's path or in a recipe, and the part of the book extra that it then needs.
NEEDS = {"operators": "sympy", "live": "anywidget", "upload": "ipywidgets", "extension": "sphinx"}

_THETA = "np.array([[9.0, 1, 0], [-2, 4, 1], [0.5, 0, -2]])"
_SAMPLES = f"MatrixFisher({_THETA}).rvs(12, random_state=0)"
_FIT = f"fit({_SAMPLES})"
_TWO_FRAME_FIT = f"fit({_SAMPLES}[..., :2])"
_OTHER_SAMPLES = f"MatrixFisher(2 * {_THETA}).rvs(12, random_state=1)"
_MEAN = "np.array([[0.7, 0.1, 0, 0], [0, 0.5, 0.1, 0], [0, 0, 0.3, 0], [0.1, 0, 0, -0.05]])"
_QUIET = "random_state=0, progress=False"
_BESSEL = "operators.muirhead_operators(2, 1)"

#: How each pickled result is made.
RECIPES = {
    **{
        f"fit by {method} on {space}": f"fit_mean(COMETS.mean[:, :{columns}], 85, {method=})"
        for method in ("newton", "hgd", "series")
        for space, columns in (("SO(3)", 3), ("V2", 2))
    },
    "fit to rotations": _FIT,
    "fit to two-frames": _TWO_FRAME_FIT,
    "fit with counts": f"fit({_SAMPLES}, weights=np.arange(1, 13))",
    "fit with relative weights": f"fit({_SAMPLES}[..., :2], weights=np.linspace(0.5, 2, 12))",
    "fit with its distribution": f"[made := {_FIT}, made.distribution][0]",
    "fit to two-frames with its distribution": f"[made := {_TWO_FRAME_FIT}, made.distribution][0]",
    "distribution on SO(3)": f"MatrixFisher({_THETA})",
    "distribution on V2": f"MatrixFisher({_THETA}[:, :2])",
    "uniform distribution": "MatrixFisher(np.zeros((3, 3)))",
    "uncertainty by the sandwich": f"uncertainty({_FIT})",
    "uncertainty from the model": "uncertainty(fit_mean(COMETS.mean[:, :2], 85))",
    "region on SO(3)": f"uncertainty({_FIT}, level=0.9).region",
    "region on V2": f"uncertainty({_TWO_FRAME_FIT}).region",
    "bootstrap on SO(3)": f"bootstrap({_FIT}, 20, {_QUIET})",
    "bootstrap on V2": f"bootstrap({_TWO_FRAME_FIT}, 20, {_QUIET})",
    "goodness of fit": f"goodness_of_fit({_FIT}, 19, {_QUIET})",
    "Rayleigh test": "rayleigh_test(COMETS.mean, 85)",
    "likelihood ratio test": "likelihood_ratio_test(COMETS.mean, 85)",
    "Wald test": f"wald_test({_FIT})",
    "small-sample likelihood ratio test": f"likelihood_ratio_test({_FIT}, small_sample=True)",
    "isotropy test": f"isotropy_test({_FIT})",
    "two-sample test": f"two_sample_test({_SAMPLES}, {_OTHER_SAMPLES})",
    "paired test": f"two_sample_test({_SAMPLES}, {_OTHER_SAMPLES}, paired=True)",
    "spread": f"spread({_FIT})",
    "spread of groups": f"spread({_TWO_FRAME_FIT}, level=0.9, groups=np.arange(12) // 2)",
    "spread from a mean": "spread(fit_mean(COMETS.mean, 85))",
    "fit on V3(R4)": f"stiefel.fit_mean({_MEAN}[:, :3], 40)",
    "fit on O(4)": f"stiefel.fit_mean({_MEAN}, 40)",
    "fit on SO(4)": f"stiefel.fit_mean({_MEAN}, 40, special=True)",
    "fit on SO(2)": "stiefel.fit_mean([[0.6, -0.2], [0.2, 0.6]], 40, special=True)",
    "fit to weighted frames": f"stiefel.fit({_SAMPLES}, weights=np.linspace(0.5, 2, 12))",
    "distribution on V3(R4)": f"stiefel.MatrixFisher(9 * {_MEAN}[:, :3])",
    "distribution on O(4)": f"stiefel.MatrixFisher(9 * {_MEAN})",
    "distribution on SO(4)": f"stiefel.MatrixFisher(9 * {_MEAN}, special=True)",
    "distribution on SO(4) after a draw": (
        f"[made := stiefel.MatrixFisher(9 * {_MEAN}, special=True), made.rvs(1, 0)][0]"
    ),
    "fit on SO(4) with its distribution": (
        f"[made := stiefel.fit_mean({_MEAN}, 40, special=True), made.distribution][0]"
    ),
    "normalizer on SO(5)": "stiefel.normalizer([9, 7, 4, 2, -1], 5, special=True)",
    "normalizer": "normalizer([3, 2, 1])",
    "normalizers with Hessians": "normalizer([[3, 2, 1], [9, 4, -2]], hessian=True)",
    "transport": "transport([[3, 2, 1], [4, 2, 1]])",
    "transport with a detour": "transport([[3, 2, 1], [3, 2, 2.5]], repair='detour')",
    "trace": "transport([[3, 2, 1], [4, 2, 1]]).trace",
    "circle fit": "circle.hgd(0.6)",
    "signed SVD": f"signed_svd({_THETA})",
    "printed sample": "COMETS",
    "no MLE": "NoMLEError('3 rotations')",
    "inaccuracy": "AccuracyError('2 digits')",
    "number": "figures.number(-2.5)",
    "table": "figures.table({'n': [85, 6496]})",
    "operator": "operators.ell_operators()['ell12']",
    "series": "operators.rotation_series(3, 3, diagonal=True)",
    "rank bound": f"operators.rank_bound({_BESSEL})",
}
_UNPICKLED_RECIPES = [
    f"operators.pfaffian_system({_BESSEL})",  # SymPy cannot pickle the matrices that this holds.
    "figures.Sketch(Figure().subplots(), 0.3, 0.4)",
]

_FRAME_USES = [
    "{0}.mean()",
    "{0}.entropy()",
    "{0}.logpdf(np.eye(*{0}.theta.shape))",
    "{0}.pdf(np.eye(*{0}.theta.shape))",
    "{0}.logpdf({0}.mode())",
    "bool(np.allclose({0}.rvs(4000, random_state=0).mean(axis=0), {0}.mean(), atol=0.05))",
]
_DISTRIBUTION_USES = [
    *_FRAME_USES,
    "{0}.kl_divergence(MatrixFisher(np.ones_like({0}.theta)))",
    "MatrixFisher(np.ones_like({0}.theta)).kl_divergence({0})",
]
_REGION_USES = ["{0}.contains({0}.center)", "{0}.contains(np.diag([-1, -1, 1]))"]
#: What is done with an unpickled `result` of each class, besides reading its attributes.
#: A class is looked up by its path, and then by its name.
USES = {
    "Fit": [
        *(use.format("result.distribution") for use in _DISTRIBUTION_USES),
        "uncertainty(result, 'model').theta_se",
        "uncertainty(result).phi_se",
    ],
    "Fit with samples": [
        f"bootstrap(result, 20, {_QUIET}).phi",
        "isinstance(plot_fit(result, figure=Figure()), Figure)",
    ],
    "Fit with unweighted rotations": [
        f"goodness_of_fit(result, 19, {_QUIET}).statistic",
        "wald_test(result).statistic",
    ],
    "MatrixFisher": [use.format("result") for use in _DISTRIBUTION_USES],
    "so3lib.stiefel.distribution:MatrixFisher": [use.format("result") for use in _FRAME_USES],
    "ConfidenceRegion": [use.format("result") for use in _REGION_USES],
    "Uncertainty": [use.format("result.region") for use in _REGION_USES],
    "Bootstrap": [use.format("result.region") for use in _REGION_USES],
    "GoodnessOfFit": ["isinstance(plot_goodness_of_fit(result, figure=Figure()), Figure)"],
    "ChiSquareTest": ["result == ChiSquareTest(**vars(result))"],
    "StiefelFit": ["stiefel.fit_mean(result.mean, result.n, special='S' in result.space).theta"],
    "SignedSVD": ["result[0] * result[1] @ result[2]"],
    "PrintedSample": ["fit_mean(result.mean, result.n).phi"],
    "Operator": [
        "(2 * result - result * 1 + 0) ** 1 == operators.ell_operators()['ell12']",
        "result.annihilates(operators.rotation_series(3, 4, diagonal=True))",
    ],
    "Series": ["operators.ell_operators()['ell12'].annihilates(result)"],
}


def evaluate(expression: str, result: object = None) -> Any:
    """Evaluate a recipe, or a use of `result`."""
    from matplotlib.figure import Figure

    names = {name: getattr(so3lib, name) for name in so3lib.__all__}
    names |= {
        package: import_module(f"so3lib.{package}")
        for package in ("figures", "operators")
        if f"{package}." in expression
    }
    comets = import_module("so3lib.data.paper").COMETS
    return eval(
        expression, names | {"np": np, "Figure": Figure, "COMETS": comets}, {"result": result}
    )


def path_of(value: Any) -> str:
    """Where a class or a function is defined. Its name alone may be that of another."""
    return f"{value.__module__}:{value.__qualname__}"


def is_ours(kind: object) -> bool:
    return getattr(kind, "__module__", "").startswith("so3lib")


def members(kind: type) -> set[str]:
    """The public names that so3lib gives a class, and not those that it inherits from elsewhere."""
    owners = filter(is_ours, kind.__mro__)
    names = {name for owner in owners for name in (*vars(owner), *inspect.get_annotations(owner))}
    return {name for name in names if not name.startswith("_")}


def contents(value: Any) -> Any:
    """A value as JSON can hold it. A result becomes a dict of its public attributes."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, BaseException):
        return list(value.args)
    if isinstance(value, str | float | int | None):
        return value
    if isinstance(value, Mapping):
        return {key: contents(entry) for key, entry in value.items()}
    if is_ours(type(value)):
        found = {name: getattr(value, name) for name in sorted(members(type(value)))}
        return {name: contents(x) for name, x in found.items() if not inspect.isroutine(x)}
    return list(map(contents, value)) if isinstance(value, list | tuple) else str(value)


def shown_numbers(result: object) -> dict[str, list[str]]:
    """The numbers that a terminal and a notebook show. The words round them are free to change."""
    forms = {"text": repr(result)}
    if hasattr(result, "_repr_html_"):
        forms["html"] = re.sub(r"<[^>]*>", " ", result._repr_html_())
    return {form: sorted(set(re.findall(r"\d+(?:\.\d+)?", text))) for form, text in forms.items()}


def needs(text: str) -> str | None:
    return next((module for word, module in NEEDS.items() if re.search(rf"\b{word}\b", text)), None)


def arguments(function: Any) -> str | None:
    """A signature without its annotations. None if there is none, or if it is private."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    if any(parameter.name.startswith("_") for parameter in parameters):
        return None
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _documented(checkout: Path) -> Iterator[str]:
    page = (checkout / "book" / "api.md").read_text(encoding="utf-8")
    for module, name in re.findall(r"\.\. auto(?:function|class|exception):: (\S+)\.(\w+)", page):
        yield f"{module}:{name}"


def _exported() -> dict[str, list[str]]:
    found = [info.name for info in pkgutil.walk_packages(so3lib.__path__, "so3lib.") if info.ispkg]
    packages = map(import_module, ["so3lib", *found])
    return {each.__name__: sorted(each.__all__) for each in packages if hasattr(each, "__all__")}


def _used_by_chapter(page: str) -> Iterator[str]:
    """Yield what a chapter imports from so3lib, and what it reaches from there by dots."""
    cells = re.findall(r"```(?:\{code-cell\} ipython3|python)\n(.*?)\n```", page, re.DOTALL)
    options_and_magics = re.compile(r"(?s:\A---\n.*?\n---\n)|^[:%].*", re.MULTILINE)
    sources = [options_and_magics.sub("", cell) for cell in cells]
    sources += [f"({source})" for source in re.findall(r"\{eval\}`([^`]+)`", page)]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    imported = {"so3lib": "so3lib:"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("so3lib"):
            for alias in node.names:
                value = getattr(__import__(node.module, fromlist=[alias.name]), alias.name)
                start = "{}.{}:" if inspect.ismodule(value) else "{}:{}."
                imported[alias.asname or alias.name] = start.format(node.module, alias.name)
    yield from (path.rstrip(".:") for path in imported.values())
    for node in nodes:
        if isinstance(node, ast.Attribute) and re.fullmatch(r"[\w.]+", dotted := ast.unparse(node)):
            first, _, rest = dotted.partition(".")
            if first in imported:
                path = imported[first] + rest
                owner = pkgutil.resolve_name(re.sub(r"[.:]\w+$", "", path))
                if inspect.ismodule(owner) or is_ours(owner):
                    yield path


def _describe(path: str) -> dict[str, Any]:
    value = pkgutil.resolve_name(path)
    home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
    entry: dict[str, Any] = {"needs": needs(f"{path} {home}")}
    if callable(value):
        entry |= {"kind": "class" if inspect.isclass(value) else "function"}
        entry |= {"arguments": arguments(value)}
        entry["bases"] = [
            base.__name__ for base in getattr(value, "__mro__", ()) if base in (ValueError, str)
        ]
    elif isinstance(value, Mapping):
        entry["keys"] = list(value)
    elif path.endswith(":NODES"):  # A better rule may have other nodes.
        entry["sized"] = isinstance(value, Sized)
    elif not inspect.ismodule(value) and not isinstance(value, Path):
        entry["value"] = contents(value)
    return {key: fact for key, fact in entry.items() if fact not in (None, [])}


def _describe_instance(recipe: str) -> dict[str, Any]:
    made = evaluate(recipe)
    kind = type(made)
    names = members(kind)
    documented = re.search(
        r"Attributes\n-+\n(.*?)(?:\n\n|\Z)", inspect.getdoc(kind) or "", re.DOTALL
    )
    for listed in re.findall(r"(?m)^\w[\w, ]*", documented[1] if documented else ""):
        names |= set(listed.replace(",", " ").split())
    methods = {name for name in names if inspect.ismethod(getattr(made, name))}
    entry = {
        "recipe": recipe,
        "needs": needs(kind.__module__),
        "attributes": sorted(names - methods),
        "methods": {name: arguments(getattr(made, name)) for name in sorted(methods)},
    }
    if hasattr(kind, "_declared"):
        entry["settings"] = {
            name: _settings_to_accept(getattr(made, name), trait)
            for name, trait in kind._declared().items()
        }
    return entry


def _settings_to_accept(default: Any, trait: Any) -> list[Any]:
    """A live figure's default for a setting, and then its other choices or its limits."""
    if isinstance(default, bool):
        return [default, not default]
    if isinstance(default, int | float):
        return [default, *trait.limits]
    return [default, *getattr(trait, "options", ())[1:]]


def record_names(checkout: Path) -> dict[str, Any]:
    exported = _exported()
    paths = {*OTHER_NAMES, *_documented(checkout)}
    paths |= {f"{package}:{name}" for package, names in exported.items() for name in names}
    for page in (checkout / "book").glob("*.md"):
        paths |= set(_used_by_chapter(page.read_text(encoding="utf-8")))
    # A pickle names a function or a class by the module that defines it.
    defined = [value for value in map(pkgutil.resolve_name, paths) if callable(value)]
    paths |= set(map(path_of, defined))

    classes = [name for name in exported["so3lib.figures"] if re.match("[A-Z][a-z]", name)]
    widgets = [f"figures.{name}()" for name in classes if name != "Sketch"]
    recipes = {
        path_of(type(evaluate(recipe))): recipe
        for recipe in [*reversed(RECIPES.values()), *_UNPICKLED_RECIPES, *widgets]
    }
    if unmade := {path_of(value) for value in defined if inspect.isclass(value)} - set(recipes):
        raise SystemExit(f"Add a recipe for {', '.join(sorted(unmade))}.")
    return {
        "names": {path: _describe(path) for path in sorted(paths)},
        "exports": exported,
        "instances": {name: _describe_instance(recipes[name]) for name in sorted(recipes)},
        "commands": {command: command_arguments(command) for command in ("book", "lab")},
    }


def command_arguments(command: str) -> list[str]:
    """The optional arguments in a command's usage line."""
    with redirect_stdout(io.StringIO()) as output, suppress(SystemExit):
        import_module("so3lib.__main__").main([command, "--help"])
    usage = re.sub(r"\x1b\[[\d;]*m", "", output.getvalue()).partition("\n\n")[0]  # Without colours.
    return re.findall(r"\[([^\]]+)\]", usage)


def record_results(archive: zipfile.ZipFile) -> None:
    for name, recipe in RECIPES.items():
        result = evaluate(recipe)
        # Pickle it first, since reading a fit's attributes caches its distribution.
        pickled = pickle.dumps(result, protocol=4)
        kind = type(result).__name__
        uses = list(USES.get(path_of(type(result)), USES.get(kind, [])))
        if kind == "Fit" and result.samples is not None:
            uses += USES["Fit with samples"]
            if result.weights is None and result.space == "SO(3)":
                uses += USES["Fit with unweighted rotations"]
        facts = {
            "class": kind,
            "needs": needs(recipe),
            "contents": contents(result),
            "shown": shown_numbers(result),
            "uses": {use: contents(evaluate(use, result)) for use in uses},
        }
        # ZipInfo has a fixed date, so the same results give the same file.
        for suffix, data in ((".pickle", pickled), (".json", json.dumps(facts))):
            archive.writestr(zipfile.ZipInfo(name + suffix), data, zipfile.ZIP_DEFLATED)


def record_folder(checkout: Path, folder: Path) -> None:
    """Lay out a reader's folder, with one notebook as it was built and one with a changed cell."""
    import nbformat

    layout.lay_out(folder, checkout)
    (folder / "notebooks").mkdir()
    shutil.copy(checkout / UNCHANGED_NOTEBOOK, folder / UNCHANGED_NOTEBOOK)
    notebook = nbformat.read(checkout / CHANGED_NOTEBOOK, as_version=4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    first.source += "\nmy_own_line = 6 * 7"
    nbformat.write(notebook, folder / CHANGED_NOTEBOOK)


def folder_of(checkout: Path) -> Path:
    """Where a release is recorded. Its commit names it, since two may have one version number."""
    commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "HEAD"], text=True)
    return RECORDED / commit[:7]


def _one_entry_to_a_line(record: dict[str, Any]) -> str:
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f'  "{key}": {json.dumps(entry)}' for key, entry in section.items())
        + "\n}"
        for title, section in record.items()
    ]
    return "{\n" + ",\n".join(sections) + "\n}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("checkout", type=Path, help="of the release that is installed")
    checkout = parser.parse_args().checkout.resolve()
    if checkout != layout.CHECKOUT:
        raise SystemExit(f"This interpreter does not run the so3lib in {checkout}.")
    folder = folder_of(checkout)
    if folder.exists():
        raise SystemExit(f"{folder} exists. A release is recorded once.")
    names = _one_entry_to_a_line(record_names(checkout))
    folder.mkdir(parents=True)
    (folder / "names.json").write_text(names, encoding="utf-8")
    with zipfile.ZipFile(folder / "results.zip", "w") as archive:
        record_results(archive)
    with TemporaryDirectory() as laid_out, tarfile.open(folder / "folder.tar.xz", "w:xz") as packed:
        record_folder(checkout, Path(laid_out))
        packed.add(laid_out, ".")


if __name__ == "__main__":
    main()
