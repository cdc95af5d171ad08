"""The graded problem set, through the nbgrader commands that an instructor runs."""

import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from copy import deepcopy
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

import corridor_lib as cl

api = pytest.importorskip("nbgrader.api", reason="nbgrader is absent: install the grading extra")

COURSE = Path(__file__).parents[2] / "problem_set"
NOTEBOOK = Path("sensors", "problems.ipynb")

# For each problem, the answer to its visible example.
HARD_CODED = {
    "blind": "0.94",
    "twins": "10 / 9",
    "hills": "np.array([0.5, 0.5, 1])",
    "capped": "np.array([2, 2, 0.5])",
    "harden": "12",
    "priced": "4.5",
    "safest": "'B', 20",
    "noisy": "19",
    "mixed": "np.array([2, 4])",
    "wait": "20",
}
# For each problem, a likely slip that the visible example does not catch.
SLIPS = {
    "blind": ("np.prod(q[j + 1 : k])", "(q[k - 1] if j < k - 1 else 1)"),
    "twins": ("outage + (1 - outage) * broken", "outage + broken"),
    "hills": ("c * cl.failure_factor(q, p)", "c"),
    "capped": ("c.max() * widest**2", "1000"),
    "harden": ("0, sites.q)", "0, sites.q.max())"),
    "priced": ("w * n", "w"),
    "safest": (".dropna()", ""),
    "noisy": ("(far - near) / h", "far - near"),
    "mixed": ("(1 - q[:-1] * q[1:])", "1"),
    "wait": (" ** (p - 1))]", ")]"),
}
WRITTEN = ["twins", "hills", "harden", "priced", "noisy", "mixed", "wait"]


def read(path):
    return nbformat.read(path, as_version=4)


def named(notebook, names, part):
    cells = {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells}
    return {name: cells[f"{name}-{part}"] for name in names}


def answers(notebook):
    return named(notebook, HARD_CODED, "answer")


def nbgrader(folder, *arguments, status=0):
    env = os.environ | {"JUPYTER_DATA_DIR": str(folder / "jupyter")}  # No kernel but this Python.
    env["PATH"] = sysconfig.get_path("scripts") + os.pathsep + env["PATH"]  # It runs alembic.
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr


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
    if student == "right":
        for cell in named(notebook, WRITTEN, "reasoning").values():
            cell.source = "My reasoning."
    if student == "untidy":  # Right but for one problem, with a stray warning and a cell deleted.
        answers(notebook)["hills"].source += " * 2"
        twins = answers(notebook)["twins"]
        twins.source = twins.source.replace(":\n", ":\n    np.log(np.zeros(1))\n", 1)
        notebook.cells = [
            c for c in notebook.cells if c.metadata.nbgrader.grade_id != "blind-tests"
        ]
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return set_problems(tmp_path_factory.mktemp("course"))


def set_problems(folder):
    shutil.copytree(COURSE / "source", folder / "source")
    for script in COURSE.glob("*.py"):
        shutil.copy(script, folder)
    nbgrader(folder, "generate_assignment", "sensors")
    return folder


def test_the_release_gives_nothing_away(course):
    notebook = read(course / "release" / NOTEBOOK)
    to_fill = sum(cell.metadata.nbgrader.solution for cell in notebook.cells)
    assert to_fill == len(HARD_CODED) + len(WRITTEN)
    for cell in named(notebook, WRITTEN, "reasoning").values():
        assert cell.source == "YOUR ANSWER HERE"
    for cell in answers(notebook).values():
        assert cell.source.splitlines()[1:] == [
            "    # YOUR CODE HERE",
            "    raise NotImplementedError()",
        ]
    text = "".join(cell.source for cell in notebook.cells)
    assert "default_rng" not in text and "HIDDEN" not in text
    assert "Marking guide" not in text and "1 mark" not in text and "MARK SCHEME" not in text


def test_headings_questions_and_guides_state_the_marks_that_nbgrader_gives():
    notebook = read(COURSE / "source" / NOTEBOOK)
    points = {
        c.metadata.nbgrader.grade_id: c.metadata.nbgrader.get("points") for c in notebook.cells
    }
    for name, cell in named(notebook, HARD_CODED, "text").items():
        total = points[f"{name}-tests"] + points.get(f"{name}-reasoning", 0)
        assert f"({total} marks)" in cell.source
    for name, cell in named(notebook, WRITTEN, "question").items():
        steps = sum(map(int, re.findall(r"^- (\d) marks?:", cell.source, flags=re.M)))
        assert steps == points[f"{name}-reasoning"] and f"({steps} marks)" in cell.source


def test_the_claims_of_the_marking_guides():
    names = {"np": np, "cl": cl}
    for cell in answers(read(COURSE / "source" / NOTEBOOK)).values():
        exec(cell.source, names)

    q, outage = np.meshgrid(*[np.linspace(0, 0.99, 34)] * 2)
    w, ratio = (1 - outage) * (1 - q), names["pairs_over_singles"](q, outage)
    assert np.allclose(ratio, 2 * (2 - w * (1 + q)) / ((1 + q) * (2 - w))) and (ratio > 1).all()

    x = np.array([0, 1, 5, 10])
    squares = np.subtract.outer(x, x) ** 2
    batteries = [cl.Sites(x, q, squares) for q in ([0, 0, 0.2, 0], [0, 0.5, 0, 0])]
    assert [cl.expected_error(sites, [1, 5]) for sites in batteries] == pytest.approx([50, 46])

    e = np.triu(np.full((4, 4), 10.0), 2)
    assert cl.failure_free_bound(cl.Sites(range(4), 0, e), 1) == 10
    assert max(names["priced_bound"](e, 1, w) for w in np.arange(0, 20, 0.5)) == 5

    s, z, h = 30, 4, 0.5
    near, error = s * h + 2 * z, names["noisy_gap_error"]
    true, hoped = (
        error(h, near, far, h) - 2 * error(h, near, far, h / 2) for far in (near + s * h, 2 * near)
    )
    assert (true, hoped - true) == pytest.approx((s * h**2 / 12, z * h / 6))

    for own in 700, 2800:
        assert names["best_wait"](150, own, 3000, 2) == pytest.approx(
            np.sqrt(150 * 3000 / (2 * own)), rel=0.01
        )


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
    expected = {"right": 75, "blank": 0, "hard-coded": 0, "slips": 0, "untidy": 70}
    for student in expected:
        path = course / "submitted" / student / NOTEBOOK
        path.parent.mkdir(parents=True)
        nbformat.write(submission(course, student), path)
    nbgrader(course, "autograde", "sensors")
    for cell in named(read(course / "autograded/right" / NOTEBOOK), WRITTEN, "question").values():
        assert "Marking guide" in cell.source

    with api.Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:  # As Formgrader does.
        assert {s: book.find_submission("sensors", s).score for s in expected} == expected
        for name in WRITTEN:
            grade = book.find_grade(f"{name}-reasoning", "problems", "sensors", "right")
            assert grade.needs_manual_grade
            grade.manual_score, grade.needs_manual_grade = 4, False
        book.db.commit()
        assert not any(book.find_submission("sensors", s).needs_manual_grade for s in expected)

    nbgrader(course, "export")
    with (course / "grades.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert {row["student_id"]: float(row["score"]) for row in rows} == expected | {"right": 103}
    assert {float(row["max_score"]) for row in rows} == {110}

    nbgrader(course, "generate_feedback", "sensors", "--student", "right")
    page = course / "feedback" / "right" / NOTEBOOK.with_suffix(".html")
    assert "103.0 / 110.0" in page.read_text(encoding="utf-8")


class Accidents:
    """What JupyterLab's commands do to a right submission. A copy keeps its cell's metadata."""

    def __init__(self, course):
        self.notebook = submission(course, "right")
        self.cells = self.notebook.cells
        self.named = {cell.metadata.nbgrader.grade_id: cell for cell in self.cells}

    def add(self, cell, after):
        self.cells.insert(self.cells.index(self.named[after]) + 1, cell)

    def copy(self, name, source=None, after=None):
        twin = deepcopy(self.named[name])
        twin.id, twin.source = f"copy-{len(self.cells)}-{name}", source or twin.source
        self.add(twin, after or name)

    def split(self, name, line):
        lines = self.named[name].source.split("\n")
        self.named[name].source = "\n".join(lines[:line])
        self.copy(name, "\n".join(lines[line:]))

    def merge(self, first, second, into):
        self.named[into].source = f"{self.named[first].source}\n\n{self.named[second].source}"
        self.cells.remove(self.named[second if into == first else first])

    def change_type(self, name, new_cell):
        old = self.named[name]
        self.cells[self.cells.index(old)] = new_cell(old.source, metadata=old.metadata)


def mendable(course):
    work = Accidents(course)
    blank = answers(read(course / "release" / NOTEBOOK))
    work.copy("blind-answer", "def never_blind(*_, **__):\n    return 0.94")
    work.split("twins-answer", 3)
    work.merge("hills-answer", "hills-tests", into="hills-tests")
    work.merge("capped-answer", "capped-tests", into="capped-answer")
    work.change_type("harden-answer", new_markdown_cell)
    work.merge("priced-text", "priced-answer", into="priced-text")
    work.add(new_code_cell(work.named["safest-answer"].source), after="safest-text")
    work.cells.remove(work.named["safest-answer"])
    work.add(new_code_cell(work.named["noisy-answer"].source), after="noisy-tests")
    work.named["noisy-answer"].source = blank["noisy"].source
    work.copy("mixed-answer", blank["mixed"].source)
    work.copy("mixed-tests")
    work.copy("wait-answer", "def best_wait(*_):\n    return 0", after="wait-tests")
    work.add(new_code_cell("1 / 0"), after="imports")

    work.copy("twins-reasoning", "More reasoning.")
    work.merge("hills-question", "hills-reasoning", into="hills-question")
    work.named["harden-reasoning"].source = "YOUR ANSWER HERE"
    work.add(new_markdown_cell("My reasoning."), after="harden-reasoning")
    work.change_type("priced-reasoning", new_code_cell)
    return work.notebook


def doubtful(course):
    work = Accidents(course)
    work.copy("blind-answer", "def never_blind(*_, **__):\n    return 0.94")
    work.named["blind-answer"].source += " / 2"
    twins = work.named["twins-answer"]
    twins.source = twins.source.replace("pairs_over_singles", "ratio")
    work.cells.remove(work.named["hills-answer"])
    work.merge("twins-reasoning", "hills-text", into="hills-text")
    for name in WRITTEN[1:]:
        work.named[f"{name}-reasoning"].source = "YOUR ANSWER HERE"
    return work.notebook


def unnamed(course):
    """As another editor may save it: with no metadata."""
    notebook = submission(course, "right")
    for cell in notebook.cells:
        cell.metadata = {}
    return notebook


def test_accidents_get_their_marks_or_are_named(course, tmp_path):
    set_problems(tmp_path)
    files = {
        student.__name__: nbformat.writes(student(course))
        for student in (mendable, doubtful, unnamed)
    }
    files["truncated"] = files["misnamed"] = files["unnamed"][:5000]
    for student, text in files.items():
        path = tmp_path / "submitted" / student / NOTEBOOK
        path.parent.mkdir(parents=True)
        path.with_stem("mine" if student == "misnamed" else path.stem).write_text(text, "utf-8")

    log = nbgrader(tmp_path, "autograde", "sensors", status=1)
    assert "for student 'truncated'" in log and "for student 'misnamed'" in log
    by_hand = ["blind-tests", "hills-tests", "twins-reasoning", "twins-tests"]
    assert sorted(re.findall(r"Mark (\S+) by hand for (\w+)", log)) == [
        (name, "doubtful") for name in by_hand
    ]
    for student in ("mendable", "unnamed"):
        marked = read(tmp_path / "autograded" / student / NOTEBOOK)
        written = [c.source for c in marked.cells if c.id.endswith("-reasoning")]
        assert len(written) == len(WRITTEN) and all("My reasoning." in text for text in written)

    assert "Still to mark for truncated" in nbgrader(tmp_path, "export")
    with (tmp_path / "grades.csv").open() as stream:
        rows = {r["student_id"]: (r["score"], r["still_to_mark"]) for r in csv.DictReader(stream)}
    all_written = " ".join(sorted(f"{name}-reasoning" for name in WRITTEN))
    assert rows == {
        "mendable": ("75.0", all_written),
        "unnamed": ("75.0", all_written),
        "doubtful": ("55.0", " ".join(by_hand)),
        "truncated": ("", "everything, as autograde failed"),
        "misnamed": ("", "everything, as autograde failed"),
    }
