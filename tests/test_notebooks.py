from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize(
    ("name", "printed"), [("walkthrough", "Invented West School"), ("what_if", "Winter PM10 falls")]
)
def test_the_notebook_runs(name, printed):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    NotebookClient(notebook, resources={"metadata": {"path": FOLDER}}).execute()
    assert printed in str([cell.get("outputs") for cell in notebook.cells])
