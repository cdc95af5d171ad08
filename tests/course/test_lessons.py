"""The form of every lesson, and its exercises. nbval checks the saved outputs."""

import ast
import re
from pathlib import Path

import nbformat
import pytest

from corridor_lib.course.exercises import check, find

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9][0-9]_*.ipynb"))
every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def cells(path):
    return nbformat.read(path, as_version=4).cells


def labels(path):
    code = "\n".join(cell.source for cell in cells(path) if cell.cell_type == "code")
    return re.findall(r'^check\("(\d+\.\d+)"', code, flags=re.M)


@every_lesson
def test_lesson_has_the_course_form(path):
    text = "\n".join(cell.source for cell in cells(path) if cell.cell_type == "markdown")
    exercises = re.split(r"^### Exercise ", text, flags=re.M)[1:]
    assert len(exercises) >= 3
    for number, exercise in enumerate(exercises, start=1):
        assert exercise.startswith(f"{int(path.name[:2])}.{number} ")
        assert "<summary>Hint</summary>" in exercise
        assert "<summary>Solution</summary>" in exercise
    assert len(labels(path)) >= 2
    assert re.search(r"\d+ minutes", text)
    assert "## Summary" in text


@every_lesson
def test_lesson_is_saved_run_with_described_pictures(path):
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    pictures = [out for cell in code for out in cell.outputs if "image/png" in out.get("data", {})]
    descriptions = [picture.metadata["image/png"]["alt"] for picture in pictures]
    assert all(len(description) > 20 for description in descriptions)
    assert any("Still picture at" in description for description in descriptions)


@every_lesson
def test_blank_exercises_fail_and_printed_solutions_pass(path, tmp_path, monkeypatch):
    """Work through the lesson as a student who pastes in each solution."""
    monkeypatch.chdir(tmp_path)
    names, pending, passed = {"__name__": "lesson"}, None, []
    for cell in cells(path):
        if cell.cell_type == "code":
            exec(cell.source, names)
            last = ast.unparse(ast.parse(cell.source).body[-1])
            if last.startswith("check("):
                verdict = eval(last, names)
                assert not verdict.passed and "not attempted" in verdict.message
                pending = last
        elif "<summary>Solution</summary>" in cell.source:
            solution = cell.source.partition("<summary>Solution</summary>")[2]
            for block in re.findall(r"```python\n(.*?)```", solution, flags=re.S):
                exec(block, names)
            if pending:
                verdict = eval(pending, names)
                assert verdict.passed, verdict.message
                passed.append(ast.parse(pending).body[0].value.args[0].value)
                pending = None
    assert passed == labels(path)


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
