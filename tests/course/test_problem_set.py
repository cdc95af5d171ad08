"""The graded problem set, through the nbgrader commands that an instructor runs."""

import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import pytest

pytest.importorskip("nbgrader", reason="nbgrader is absent: install the grading extra")

COURSE = Path(__file__).parents[2] / "problem_set"
NOTEBOOK = Path("sensors", "problems.ipynb")

# For each problem, the answer to its visible example.
HARD_CODED = {
    "blind": "0.94",
    "twins": "10 / 9",
    "dear": "np.array([0.5, 0.5, 1])",
    "capped": "np.array([2, 2, 0.5])",
    "harden": "12",
    "priced": "4.5",
    "safest": "'B', 20",
}
# For each problem, a likely slip that the visible example does not catch.
SLIPS = {
    "blind": ("np.prod(q[j + 1 : k])", "(q[k - 1] if j < k - 1 else 1)"),
    "twins": ("outage + (1 - outage) * broken", "outage + broken"),
    "dear": ("c * cl.failure_factor(q, p)", "c"),
    "capped": ("c.max() * widest**2", "1000"),
    "harden": ("0, sites.q)", "0, sites.q.max())"),
    "priced": ("w * n", "w"),
    "safest": (".dropna()", ""),
}


def read(path):
    return nbformat.read(path, as_version=4)


def answers(notebook):
    cells = {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells}
    return {name: cells[f"{name}-answer"] for name in HARD_CODED}


def nbgrader(folder, *arguments):
    env = os.environ | {"JUPYTER_DATA_DIR": str(folder / "jupyter")}  # No kernel but this Python.
    env["PATH"] = sysconfig.get_path("scripts") + os.pathsep + env["PATH"]  # It runs alembic.
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def submission(course, student):
    """The released notebook, filled in as this student would."""
    notebook = read(course / "release" / NOTEBOOK)
    solutions = answers(read(COURSE / "source" / NOTEBOOK))
    for name, cell in answers(notebook).items():
        if student == "hard-coded":
            answer = f"return {HARD_CODED[name]}"
            cell.source = cell.source.replace("raise NotImplementedError()", answer)
        elif student != "blank":
            cell.source = re.sub(r" *### \w+ SOLUTION\n?", "", solutions[name].source)
        if student == "slips":
            assert cell.source.count(SLIPS[name][0]) == 1
            cell.source = cell.source.replace(*SLIPS[name])
    if student == "untidy":  # Right but for one problem, with a stray warning and a cell deleted.
        answers(notebook)["dear"].source += " * 2"
        twins = answers(notebook)["twins"]
        twins.source = twins.source.replace(":\n", ":\n    np.log(np.zeros(1))\n", 1)
        notebook.cells = [
            c for c in notebook.cells if c.metadata.nbgrader.grade_id != "blind-tests"
        ]
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    shutil.copytree(COURSE / "source", folder / "source")
    shutil.copy(COURSE / "nbgrader_config.py", folder)
    nbgrader(folder, "generate_assignment", "sensors")
    return folder


def test_the_release_gives_nothing_away(course):
    notebook = read(course / "release" / NOTEBOOK)
    assert sum(cell.metadata.nbgrader.get("solution") for cell in notebook.cells) == len(HARD_CODED)
    for cell in answers(notebook).values():
        assert cell.source.splitlines()[1:] == [
            "    # YOUR CODE HERE",
            "    raise NotImplementedError()",
        ]
    text = "".join(cell.source for cell in notebook.cells)
    assert "default_rng" not in text and "HIDDEN" not in text
    marks = [
        cell.metadata.nbgrader.points for cell in notebook.cells if cell.metadata.nbgrader.grade
    ]
    assert marks == list(map(int, re.findall(r"\((\d+) marks\)", text)))


@pytest.mark.parametrize("student", ["hard-coded", "slips"])
def test_wrong_submissions_pass_the_visible_examples(course, student):
    """So it is the hidden tests that give them no marks."""
    names, examples = {}, 0
    for cell in submission(course, student).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
            examples += "assert" in cell.source
    assert examples == len(HARD_CODED)


def test_marks(course):
    expected = {"right": 100, "blank": 0, "hard-coded": 0, "slips": 0, "untidy": 85}
    for student in expected:
        path = course / "submitted" / student / NOTEBOOK
        path.parent.mkdir(parents=True)
        nbformat.write(submission(course, student), path)
    nbgrader(course, "autograde", "sensors")
    nbgrader(course, "export")
    with (course / "grades.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert {row["student_id"]: float(row["score"]) for row in rows} == expected
    assert {float(row["max_score"]) for row in rows} == {100}

    nbgrader(course, "generate_feedback", "sensors", "--student", "untidy")
    page = course / "feedback" / "untidy" / NOTEBOOK.with_suffix(".html")
    assert "85.0 / 100.0" in page.read_text(encoding="utf-8")
