"""Each file here checks the prose of one lesson: test_03.py that of lesson 03."""

from contextlib import chdir
from types import SimpleNamespace

import nbformat
import pytest

from tools.lesson_times import LESSONS

from .running import run, solution_code


@pytest.fixture(scope="module")
def lesson(request, tmp_path_factory):
    """The variables of this file's lesson, once its cells and printed solutions have run."""
    number = request.path.stem.split("_")[1]
    (path,) = (path for path in LESSONS if path.name.startswith(number))
    names = {"__name__": "lesson"}
    with chdir(tmp_path_factory.mktemp("lesson")):
        for cell in nbformat.read(path, as_version=4).cells:
            for source in [cell.source] if cell.cell_type == "code" else solution_code(cell):
                run(source, names)
    return SimpleNamespace(**names)


@pytest.fixture(params=["midpoint", "average"])
def charge(request):
    """A moral that compares designs must hold however a gap is charged."""
    return request.param
