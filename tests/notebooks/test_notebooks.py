import copy
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tests.notebooks.refresh import NOTEBOOKS
from tests.support import ROOT, shared_data

NEED_DATA = ("5-", "6-")
UNCOMPARED = "nbval-ignore-output"
WIDGET = "application/vnd.jupyter.widget-view+json"
CHART = "application/vnd.vegalite.v5+json"
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def nbval(path):
    """Run a notebook with no network, and with no data folder unless it is meant to need one."""
    env = os.environ | {"PYTHONSTARTUP": str(ROOT / "tests/offline.py"), "PYTEST_ADDOPTS": ""}
    env["DORA_NB_DATA"] = str(shared_data().resolve()) if path.name.startswith(NEED_DATA) else ""
    options = ["--nbval", "--nbval-current-env", "--nbval-cell-timeout=300", "-pno:cacheprovider"]
    command = [sys.executable, "-m", "pytest", "-q", "--color=no", *options, path]
    return subprocess.run(command, env=env, cwd=path.parent, capture_output=True, text=True)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_there_are_nine():
    assert [path.name[:2] for path in NOTEBOOKS] == [f"{number}-" for number in range(1, 10)]


@each_notebook
def test_the_stored_outputs_are_what_the_code_gives(path):
    run = nbval(path)
    assert run.returncode == 0, (
        f"If the change is meant, run `make notebooks`.\n{run.stdout}{run.stderr}"
    )


@each_notebook
def test_a_notebook_reads_without_a_kernel(path):
    notebook = nbformat.read(path, as_version=4)
    cells = code_cells(notebook)
    assert all(cell.execution_count for cell in cells), "nbval does not compare a cell never run"
    assert cells[-1].outputs
    assert UNCOMPARED not in cells[-1].metadata.get("tags", ())
    assert "widgets" not in notebook.metadata
    for output in (output for cell in cells for output in cell.outputs):
        assert output.get("name") != "stderr"
        data = output.get("data", {})
        assert WIDGET not in data
        assert CHART not in data or ("image/png" in data and data[CHART]["datasets"])
    assert path.stat().st_size < 600_000


@each_notebook
def test_a_notebook_uses_only_the_public_interface(path):
    for cell in code_cells(nbformat.read(path, as_version=4)):
        assert not re.search(r"\._[a-z]|import _", cell.source)


def test_a_changed_score_fails(tmp_path):
    """Show a stored score and a stored chart again, as they are and with one last digit changed."""
    cells = code_cells(nbformat.read(NOTEBOOKS[1], as_version=4))
    printed, drawn = cells[0], cells[-1]
    printed.source = f"print({printed.outputs[0].text!r}, end='')"
    drawn.source = f"""
class Chart:
    def _repr_mimebundle_(self, **_):
        return {drawn.outputs[0].data!r}
Chart()"""
    cells = [copy.deepcopy(cell) for cell in (printed, drawn) * 2]
    text, chart = cells[2].outputs[0], cells[3].outputs[0]
    text.text = re.sub(r"0\.\d{4}", lambda m: f"{float(m[0]) + 1e-4:.4f}", text.text, count=1)
    next(iter(chart.data[CHART]["datasets"].values()))[0]["score"] += 1e-4
    for number, cell in enumerate(cells):
        cell.id = str(number)

    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "changed.ipynb")
    shutil.copy(ROOT / "notebooks/conftest.py", tmp_path)
    report = nbval(tmp_path / "changed.ipynb").stdout
    assert set(re.findall(r"Cell (\d+): Cell outputs diff", report)) == {"2", "3"}
    assert "2 failed, 2 passed" in report
