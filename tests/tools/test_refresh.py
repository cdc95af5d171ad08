import json
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from tools import refresh

WIDGET = """import time, ipywidgets
print("one", flush=True)
time.sleep(0.3)
print("two")
ipywidgets.IntSlider(3)"""


def write(path, *sources):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    nbformat.write(notebook, path)
    return path


def test_a_refreshed_notebook_is_stable_and_passes_strict_nbval(tmp_path):
    path = write(tmp_path / "lesson.ipynb", WIDGET)
    identity = nbformat.read(path, 4).cells[0].id
    assert refresh.refresh(path)
    saved = path.read_bytes()
    assert not refresh.refresh(path)
    assert path.read_bytes() == saved

    notebook = nbformat.read(path, 4)
    (cell,) = notebook.cells
    assert (cell.id, cell.metadata, notebook.metadata) == (identity, {}, refresh.METADATA)
    assert cell.outputs[0].text == "one\ntwo\n"
    assert cell.outputs[1].data == {"text/plain": "IntSlider(value=3)"}
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", path]
    assert "1 passed" in subprocess.check_output(nbval, cwd=tmp_path, text=True)


def test_a_notebook_that_fails_is_left_as_it_was(tmp_path, capsys):
    path = write(tmp_path / "lesson.ipynb", "print(1)", "1 / 0")
    before = path.read_bytes()
    assert refresh.main([str(path)]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (new_output("stream", name="stderr", text="careful"), "stderr"),
        (new_output("stream", name="stdout", text=f"saved in {refresh.ROOT}"), "a path"),
        (new_output("display_data", {"text/html": f"<b>{sys.prefix}</b>"}), "a path"),
    ],
)
def test_warnings_and_local_paths_are_refused(output, message):
    with pytest.raises(refresh.RefreshError, match=message):
        refresh.check(new_notebook(cells=[new_code_cell(outputs=[output])]))


def test_cells_without_ids_get_the_same_distinct_ids_every_time(tmp_path):
    path = write(tmp_path / "lesson.ipynb", "1", "1")
    raw = json.loads(path.read_text())
    for cell in raw["cells"]:
        del cell["id"]
    path.write_text(json.dumps(raw | {"nbformat_minor": 4}))
    first, second = ([cell.id for cell in refresh.read(path).cells] for _ in range(2))
    assert first == second
    assert len(set(first)) == 2
