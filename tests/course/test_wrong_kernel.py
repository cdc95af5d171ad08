"""A lesson opened with a kernel that lacks the library says what to do."""

import subprocess
import sys

import nbformat
import pytest

from corridor_lib.course.launcher import find_lessons

LESSONS = find_lessons()


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_the_first_code_cell_gives_advice_in_a_bare_python(lesson):
    notebook = nbformat.read(lesson, 4)
    assert notebook.metadata.kernelspec.name == "python3"
    first = next(cell.source for cell in notebook.cells if cell.cell_type == "code")
    bare = subprocess.run([sys.executable, "-I", "-S", "-c", first], capture_output=True, text=True)
    assert bare.returncode == 1, "Run All must stop here"
    assert "python start.py" in bare.stderr and "corridor-course" in bare.stderr
    assert "Traceback" not in bare.stderr
