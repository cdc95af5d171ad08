"""The form of every lesson, and its exercises. nbval checks the saved outputs."""

import ast
import re

import nbformat
import pytest

from corridor_lib.course.exercises import check, find
from tools import lesson_times
from tools.lesson_times import LESSONS, PROJECT

from ..lessons.running import run, solution_code

every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
# The student writes the project's program, and its explorer. tests/lessons/test_14.py has its form.
TAUGHT = [path for path in LESSONS if path.stem != PROJECT]
every_taught_lesson = pytest.mark.parametrize("path", TAUGHT, ids=lambda path: path.stem)


def cells(path):
    return nbformat.read(path, as_version=4).cells


def descriptions(code):
    pictures = [out for cell in code for out in cell.outputs if "image/png" in out.get("data", {})]
    return [picture.metadata["image/png"]["alt"] for picture in pictures]


def labels(path):
    code = "\n".join(cell.source for cell in cells(path) if cell.cell_type == "code")
    return re.findall(r'^check\("(\d+\.\d+)"', code, flags=re.M)


@every_lesson
def test_lesson_has_the_course_form(path):
    text = "\n".join(cell.source for cell in cells(path) if cell.cell_type == "markdown")
    exercises = re.split(r"^### Exercise ", text, flags=re.M)[1:]
    assert len(exercises) >= 3
    # A changed exercise gets a new label, so the numbers may skip one.
    numbers = [int(re.match(rf"{int(path.name[:2])}\.(\d+) ", text)[1]) for text in exercises]
    assert numbers == sorted(set(numbers))
    for exercise in exercises:
        assert "<summary>Hint</summary>" in exercise
        assert "<summary>Solution</summary>" in exercise
    assert len(labels(path)) >= 2
    assert "## Summary" in text


@every_lesson
def test_lesson_states_its_time(path):
    assert lesson_times.sentence(path) in cells(path)[0].source


@every_taught_lesson
def test_lesson_has_a_short_core_an_explorer_and_a_way_into_the_library(path):
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert sum(time for _, further, time in lesson_times.timed_cells(path) if not further) <= 45
    assert any("Still picture" in description for description in descriptions(code))
    assert code[-1].source.startswith("in_the_library(")


@every_lesson
def test_lesson_shows_its_evidence(path):
    """A cell shows something, or defines a name that is used later. Few lines only assert."""
    code = []
    for cell in cells(path):
        if cell.cell_type == "code":
            code.append((cell.source, bool(cell.outputs)))
        code += [(block, True) for block in solution_code(cell)]
    trees = [list(ast.walk(ast.parse(source))) for source, _ in code]
    assert sum(isinstance(node, ast.Assert) for tree in trees for node in tree) <= 3
    for place, (source, shows) in enumerate(code):
        later = {n.id for tree in trees[place + 1 :] for n in tree if isinstance(n, ast.Name)}
        assert shows or later & names_defined(trees[place]), source


def names_defined(nodes):
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    imported = {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    return stored | imported | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


@every_lesson
def test_hints_solutions_and_further_parts_are_tagged_apart(path):
    further = [is_further for _, is_further, _ in lesson_times.timed_cells(path)]
    for cell, is_further in zip(cells(path), further, strict=True):
        tags = cell.metadata.get("tags", [])
        assert ("hint" in tags) == ("<summary>Hint" in cell.source), cell.source
        assert "solution" in tags or "<summary>Solution" not in cell.source, cell.source
        assert not {"hint", "solution"} <= set(tags), cell.source
        assert ("going-further" in tags) == is_further, cell.source
        assert cell.metadata.slideshow.slide_type in ("slide", "-", "skip")


@every_lesson
def test_lesson_is_saved_run_with_described_pictures(path):
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert min(map(len, descriptions(code))) > 20


@every_lesson
def test_solutions_pass_and_every_cell_can_be_run_again(path, tmp_path, monkeypatch):
    """Work through the lesson, pasting in each solution. Then go back to each cell in turn."""
    monkeypatch.chdir(tmp_path)
    names, pending, passed, shown = {"__name__": "lesson"}, None, [], {}
    for cell in cells(path):
        if cell.cell_type == "code":
            shown[cell.source] = run(cell.source, names)
            last = ast.unparse(ast.parse(cell.source).body[-1])
            if last.startswith("check("):
                verdict = eval(last, names)
                assert not verdict.passed and "not attempted" in verdict.message
                pending = last
        elif "<summary>Solution</summary>" in cell.source:
            for block in solution_code(cell):
                exec(block, names)
            if pending:
                verdict = eval(pending, names)
                assert verdict.passed, verdict.message
                passed.append(ast.parse(pending).body[0].value.args[0].value)
                pending = None
    assert passed == labels(path)

    at_the_end, broken = dict(names), {}
    for source, first in shown.items():
        if re.fullmatch(r'views\.\w+\((\w+="\w+")?\)', source):  # It uses no name of the lesson.
            continue
        try:
            if run(source, names) != first:
                broken[source] = "shows something else"
        except Exception as error:
            broken[source] = repr(error)
        names.update(at_the_end)
    assert not broken, "\n\n".join(f"{source}\n--> {why}" for source, why in broken.items())


@pytest.mark.parametrize("label", [label for path in LESSONS for label in labels(path)])
def test_each_usual_mistake_fails_with_its_own_advice(label):
    exercise = find(label)
    assert exercise.mistakes
    for advice, mistake in exercise.mistakes.items():
        verdict = check(label, mistake if exercise.cases else mistake())
        assert not verdict.passed
        assert advice in verdict.message
    nonsense = (lambda *_: -123.456) if exercise.cases else -123.456
    assert "not yet" in check(label, nonsense).message
