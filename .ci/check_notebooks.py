"""Install so3lib by the line that a downloaded notebook shows, and run all the notebooks.

Run this in a host's environment, which lacks so3lib. Its argument is the folder of the notebooks.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

# What the browser sends for a chosen file, in ipywidgets 7.
UPLOAD = """
from so3lib.figures import RotationUpload
upload = RotationUpload()
file = {"name": "mine.csv", "type": "text/csv", "size": 28, "lastModified": 0}
content = memoryview(b"qx,qy,qz,qw\\n0,0,0.707,0.707\\n")
upload.children[0].set_state({"metadata": [file], "data": [content]})
upload.children[0].set_state({"_counter": 1})
assert upload.rotations.round().tolist() == [[[0, -1, 0], [1, 0, 0], [0, 0, 1]]], upload.messages
"""


def run(sources: list[str], **options: bool) -> list[nbformat.NotebookNode]:
    """Run cells in a new kernel, beside a folder named as a clone would be. Give their outputs."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    with TemporaryDirectory() as folder:
        Path(folder, "so3lib").mkdir()
        NotebookClient(notebook, resources={"metadata": {"path": folder}}, **options).execute()
    return [output for cell in notebook.cells for output in cell.outputs]


def installed() -> set[str]:
    listed = subprocess.check_output([sys.executable, "-m", "pip", "freeze"], text=True)
    return set(listed.splitlines())


def kinds_of_figure(outputs: list[nbformat.NotebookNode]) -> list[set[str]]:
    forms = [output.get("data", {}) for output in outputs]
    return [set(each) for each in forms if "so3-host" in each.get("text/html", "")]


os.environ["JUPYTER_PATH"] = f"{sys.prefix}/share/jupyter"  # this environment's kernel comes first
os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
code = {
    path.stem: [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    for path in sorted(Path(sys.argv[1]).glob("*.ipynb"))
}
[refusal] = run([code["01-circle"][0].source], allow_errors=True)
[line] = re.findall(r"%pip install .*", refusal.evalue)
assert line in nbformat.read(Path(sys.argv[1], "index.ipynb"), 4).cells[0].source

before = installed()
printed = run([line])
changed = installed() ^ before
assert [name.split()[0] for name in changed] == ["so3lib"], (changed, printed)

for name, cells in code.items():
    print("Running", name, flush=True)
    outputs = run([cell.source for cell in cells]) if cells else []
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    shipped = kinds_of_figure([output for cell in cells for output in cell.outputs])
    widget = {"application/vnd.jupyter.widget-view+json"}
    assert kinds_of_figure(outputs) == [kinds | widget for kinds in shipped]
run([UPLOAD])
print("The notebooks work among the host's own packages.")
