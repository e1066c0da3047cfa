"""`so3lib book` for real, with the book's settings, on a reader's one-page book."""

import json
import os
import re
import sys
from tempfile import TemporaryDirectory

import pytest
from bs4 import BeautifulSoup

from so3lib._book import layout
from so3lib._book.build import current_site
from tests.book.command import run_book, with_kernel, write_book

PAGE = with_kernel("""
# Notes

:::{admonition} Exercise 1
:class: exercise
First question.
:::

:::{admonition} Solution
:class: dropdown solution
First answer.
:::

```{code-cell}
import sys
from so3lib.figures import number
print(sys.prefix, file=open("../runs.txt", "a"), flush=True)
```

$$ x = y $$ (eq-labelled)

The result is {eval}`number(-3 / 2)`.

:::{admonition} Exercise 2
:class: exercise
Second question.
:::
""")


@pytest.fixture
def reader(tmp_path):
    folder = tmp_path / "my book"
    write_book(folder, {"01-circle": PAGE})
    for stray in ("README.md", ".venv/README.md", ".pytest_cache/README.md"):
        (folder / stray).parent.mkdir(exist_ok=True)
        (folder / stray).write_text("# No part of the book")
    return folder


def test_a_clean_book_is_run_once_by_this_interpreter(reader, tmp_path):
    other_kernel = tmp_path / "jupyter/kernels/python3/kernel.json"
    other_kernel.parent.mkdir(parents=True)
    other_kernel.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Other"}))

    for _ in range(2):
        result = run_book(reader, JUPYTER_PATH=str(tmp_path / "jupyter"))
        assert result.returncode == 0, result.stderr
        assert (reader / "_build/html/index.html").resolve().as_uri() in result.stdout
    assert (reader / "runs.txt").read_text().splitlines() == [sys.prefix]

    page = BeautifulSoup((reader / "_build/html/book/01-circle.html").read_bytes(), "html.parser")
    solution = page.select_one(".solution")
    assert solution.select(".cell_input")
    assert "The result is −1.5." in solution.text
    assert "Second question" not in solution.text


def test_lab_needs_no_build_until_a_page_or_what_it_includes_changes(reader):
    page, included = reader / "book/01-circle.md", reader / "more.txt"
    included.write_text("More.")
    picture = "\n```{code-cell}\nimport matplotlib.pyplot as plt\nplt.plot([1]);\n```\n"
    page.write_text(PAGE + picture + "\n```{include} ../more.txt\n```\n")
    layout.lay_out(reader, layout.SOURCE)
    assert current_site(reader) is None
    for changed in (page, included):
        assert run_book(reader).returncode == 0
        assert current_site(reader) == (reader / "_build/html", False)
        changed.write_text(changed.read_text() + "\nAnd more.\n")
        assert current_site(reader) is None


NOISY = PAGE.replace("import sys", "import sys; print('Take care', file=sys.stderr)")


def test_in_the_checkout_a_warning_fails_every_run_until_it_is_mended(reader):
    run_book(reader)
    (reader / "book/01-circle.md").write_text(NOISY)
    for _ in range(2):
        result = run_book(reader, source=reader)
        assert result.returncode == 1
        assert re.search(r"01-circle.md:\d+: WARNING: stderr", result.stderr)
        assert "file://" not in result.stdout
    (reader / "book/01-circle.md").write_text(PAGE)
    assert run_book(reader, source=reader).returncode == 0


def test_a_reader_gets_the_site_and_the_warning_without_a_second_run(reader):
    (reader / "book/01-circle.md").write_text(PAGE + "\nSee {eq}`eq-gone`.\n")
    for _ in range(2):
        result = run_book(reader)
        assert result.returncode == 0
        assert "eq-gone" in result.stderr
        assert "with the warnings shown above" in result.stdout
    assert len((reader / "runs.txt").read_text().splitlines()) == 1


def test_a_cell_that_fails_still_leaves_a_notebook_in_which_to_mend_it(reader):
    (reader / "book/01-circle.md").write_text(PAGE.replace("import sys", "import sys; 1 / 0"))
    result = run_book(reader)
    assert "ZeroDivisionError" in result.stderr
    assert "ZeroDivisionError" in (reader / "notebooks/01-circle.ipynb").read_text()


CLAIMS = """
```{code-cell}
import numpy as np
rng, size = np.random.default_rng(0), 3
```

```{code-cell}
# Claims in the text
assert size > 10, "the sample is large"
assert size > 0, "there is a sample"
size = rng.random()
assert [][0], "the first of them is 100% true"
```

Afterwards {eval}`size == 3 and rng.random() == np.random.default_rng(0).random()`.
"""


def test_a_claim_that_fails_is_named_and_the_page_is_whole_without_it(reader):
    (reader / "book/01-circle.md").write_text(PAGE + CLAIMS)
    result = run_book(reader)
    assert result.returncode == 0
    large, unchecked = result.stderr.splitlines()
    line = int(re.search(r"01-circle.md:(\d+): WARNING: .*holds: the sample is large", large)[1])
    assert "size > 10" in (PAGE + CLAIMS).splitlines()[line - 1]
    assert re.search("not be checked .*IndexError.*: the first of them is 100% true", unchecked)
    page = BeautifulSoup((reader / "_build/html/book/01-circle.html").read_bytes(), "html.parser")
    assert "Afterwards True." in page.text
    assert "assert" not in page.text + (reader / "notebooks/01-circle.ipynb").read_text()
    assert run_book(reader, source=reader).returncode == 1


def test_the_install_line_has_the_address_that_the_build_was_given_and_no_other(reader):
    (reader / "book/01-circle.md").write_text(PAGE + "\n```{install-line}\n```\n")
    for url, source in [
        ("https://example.org/a/b", '"so3lib[chapters] @ git+https://example.org/a/b"'),
        ("", '"./path/to/so3lib[chapters]"'),
    ]:
        assert run_book(reader, SO3LIB_REPOSITORY=url).stderr == ""
        page = (reader / "_build/html/book/01-circle.html").read_bytes()
        cells = json.loads((reader / "notebooks/01-circle.ipynb").read_bytes())["cells"]
        assert source in BeautifulSoup(page, "html.parser").article.text
        assert source in "".join(cells[1]["source"])
        assert (source in "".join(cells[0]["source"])) == bool(url)


UNTIDY = """\
import atexit, functools, ipykernel.kernelapp, sys
left_open = open("../left-open.txt", "w")
left_open.write("kept")
atexit.register(open, "../own-handler.txt", "w")
app = ipykernel.kernelapp.IPKernelApp.instance()
app.reset_io = functools.partial(open, "../closing-sockets.txt", "w")
"""


def test_a_kernel_tidies_up_after_its_page_and_leaves_its_sockets_to_the_system(reader):
    (reader / "book/01-circle.md").write_text(PAGE.replace("import sys\n", UNTIDY))
    assert run_book(reader).stderr == ""
    assert (reader / "left-open.txt").read_text() == "kept"
    assert (reader / "own-handler.txt").exists()
    assert not (reader / "closing-sockets.txt").exists()


def six_pages(reader):
    """Two of them note which process started their kernel."""
    noting = PAGE.replace("sys.prefix", "__import__('os').getppid()").replace(" (eq-labelled)", "")
    write_book(reader, {"01-circle": noting, "b": noting} | dict.fromkeys("cdef", "# Prose"))


@pytest.mark.skipif(sys.platform != "linux" or os.cpu_count() < 2, reason="needs fork and cores")
def test_pages_are_run_by_several_workers(reader):
    six_pages(reader)
    assert run_book(reader).stderr == ""
    assert len(set((reader / "runs.txt").read_text().split())) == 2


RENAMED_CLIENT = """\
import sys, types, myst_nb.core.execute.inline as inline
sys.modules[inline.__name__] = types.ModuleType(inline.__name__)
"""


@pytest.mark.parametrize(
    ("prelude", "name"),
    [
        (RENAMED_CLIENT, "ModifiedNotebookClient"),
        ("import sphinx.builders; del sphinx.builders.make_chunks", "make_chunks"),
    ],
)
def test_without_a_patched_name_the_pages_run_in_turn_and_the_build_says_so(reader, prelude, name):
    six_pages(reader)
    result = run_book(reader, prelude=prelude)
    assert (result.returncode, result.stderr) == (0, "")
    assert re.search(f"one at a time, since .*{name}", result.stdout)
    first, second = (reader / "runs.txt").read_text().split()
    assert first == second


def test_on_macos_the_pages_run_in_turn(reader):
    six_pages(reader)
    result = run_book(reader, prelude="import platform; platform.system = lambda: 'Darwin'")
    assert (result.returncode, result.stderr) == (0, "")
    first, second = (reader / "runs.txt").read_text().split()
    assert first == second


@pytest.mark.skipif(os.name != "posix", reason="elsewhere the pages run in turn")
@pytest.mark.parametrize(("folder", "transport"), [("", "ipc"), ("long" * 20, "tcp")])
def test_kernels_do_not_compete_for_ports(reader, folder, transport):
    asking = "__import__('ipykernel').get_connection_info(unpack=True)['transport']"
    (reader / "book/01-circle.md").write_text(PAGE.replace("sys.prefix", asking))
    with TemporaryDirectory(suffix=folder, dir="/tmp") as temporary:
        assert run_book(reader, TMPDIR=temporary).stderr == ""
        assert [name for name in os.listdir(temporary) if name.startswith("so3lib")] == []
    assert (reader / "runs.txt").read_text().split() == [transport]
