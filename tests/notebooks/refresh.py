"""Run the notebooks and store their outputs: `make notebooks`, or ARGS=notebooks/NAME for one."""

import re
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))


def executed(path, last_cell=None):
    notebook = nbformat.read(path, as_version=4)
    if last_cell:
        notebook.cells.append(nbformat.v4.new_code_cell(last_cell))
    client = NotebookClient(notebook, coalesce_streams=True, timeout=300)
    # Imitating Output widgets sends messages between cells, on which ipykernel 7 was seen to hang.
    client.widget_registry = {}
    return client.execute(cwd=path.parent)


def cleaned(notebook):
    """Drop live widgets, which reopen as "model not found", and what describes this machine."""
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in cell.metadata.keys() & {"tags"}}
        if cell.cell_type == "code" and re.search(
            r"widgets\.interact\(|= dora\.explore\(", cell.source
        ):
            cell.outputs = []
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    return notebook


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or NOTEBOOKS):
        start = time.perf_counter()
        nbformat.write(cleaned(executed(path)), path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s, {path.stat().st_size // 1000} kB")
