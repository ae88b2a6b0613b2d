"""Runs the example notebook in a kernel of this Python."""

from pathlib import Path

import pytest

REASON = "running the notebook needs nbclient and ipykernel, from the dev extra"
NOTEBOOK = Path(__file__).parents[1] / "examples" / "aspirin.ipynb"
nbclient, nbformat, _ = (
    pytest.importorskip(name, reason=REASON) for name in ("nbclient", "nbformat", "ipykernel")
)


@pytest.fixture(autouse=True)
def plain_jupyter(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # the user's own kernels and settings stay out
        monkeypatch.setenv(name, str(tmp_path / name))


def test_a_plot_is_shown_once_however_the_cell_ends(tmp_path):
    start = "import uniformchannel as uc; result = uc.infer_direction(counts=[[30, 5], [10, 40]]); "
    pictures = {
        start + "result.plot()": 1,
        "result.plot()": 1,
        "figure = result.plot()": 1,
        "figure": 1,
        "result.plot(); result.plot()": 2,
        "result.plot('saved.png')": 1,
    }
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, pictures)))
    nbclient.execute(notebook, cwd=tmp_path, timeout=300, startup_timeout=300)
    shown = {
        cell.source: sum("image/png" in out.get("data", {}) for out in cell.outputs)
        for cell in notebook.cells
    }
    assert shown == pictures


def test_the_notebook_goes_from_a_file_to_a_report(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    nbclient.execute(notebook, cwd=tmp_path, timeout=300, startup_timeout=300)

    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())]
    table, prediction, test, *_ = (data["text/html"] for data in shown if "text/html" in data)
    assert ">10,933</td>" in table
    assert "&quot;pill&quot; is probably the cause" in prediction
    assert "fits in neither direction" in test
    assert sum("image/png" in data for data in shown) == 2
    assert "is probably the cause" in (tmp_path / "aspirin.html").read_text(encoding="utf-8")
