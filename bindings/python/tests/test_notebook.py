from pathlib import Path

import nbclient
import nbformat


def test_the_notebook_runs_in_a_real_kernel(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "tour.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("%%knap\nreduce S^2\nreduce c"))
    resources = {"metadata": {"path": tmp_path}}
    nbclient.NotebookClient(notebook, allow_errors=True, resources=resources).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    family, picture, _, solution, word, error = outputs
    assert r"x = 3k, y = 2k \quad \text{for } k \in \mathbb{Z}" in family.data["text/latex"]
    assert "<svg" in picture.data["image/svg+xml"]
    assert solution.data["text/plain"] == "{'x': 200, 'y': 300}"
    assert word.data["text/plain"] == "S^2"
    assert error.traceback[0] == "error: no generator named c"


def test_a_reset_forgets_the_definitions(tmp_path):
    cells = ["%load_ext knap", "%%knap\ngroup F = free(a)", "%reset -f", "%%knap\nreduce a"]
    cells.append("%%knap\ngroup F = free(b); reduce b")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    resources = {"metadata": {"path": tmp_path}}
    nbclient.NotebookClient(notebook, allow_errors=True, resources=resources).execute()
    error, word = [output for cell in notebook.cells for output in cell.outputs]
    assert error.traceback[0] == "error: no group has been declared"
    assert word.data["text/plain"] == "b"
