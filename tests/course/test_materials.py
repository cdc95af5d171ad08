"""The corridor-materials command. tests/browser looks at its slides and handouts."""

import re
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from corridor_lib.course import arranging, materials
from corridor_lib.course.launcher import find_lessons

pytest.importorskip("sphinx_revealjs")

SOLUTION = "<details><summary>Solution</summary>\n\nForty-two sensors.\n\n</details>"


def write_lesson(path, title="# First", tags=("solution",)):
    cells = [
        new_markdown_cell(f"{title}\n\nSee [the next](04_bisection.ipynb).", id="a"),
        new_markdown_cell("Think of a price.", id="b", metadata={"tags": ["hint"]}),
        new_markdown_cell(SOLUTION, id="c", metadata={"tags": list(tags)}),
    ]
    cells[0].metadata["speaker_notes"] = "Take a vote."
    nbformat.write(new_notebook(cells=cells), path)
    return str(path)


def texts(folder):
    files = folder.glob("*/[!.]*")
    return {f"{path.parent.name}/{path.name}": path.read_text("utf-8") for path in files}


@pytest.mark.parametrize("lesson", find_lessons(), ids=lambda path: path.stem)
def test_a_lesson_loses_its_solutions_and_nothing_else(lesson):
    cells = nbformat.read(lesson, 4).cells
    kept = materials.without_solutions(lesson).cells
    assert not any("speaker_notes" in cell.metadata for cell in kept)
    for cell in cells:
        cell.metadata.pop("speaker_notes", None)
    lost = [cell.source for cell in cells if cell not in kept]
    assert len(lost) >= 3 and all("solution" in source.lower() for source in lost)
    assert not any("<summary>Hint" in source for source in lost)
    assert not any(re.search(r"(?i)(click|open)[^.]* solution", cell.source) for cell in kept)


@pytest.mark.parametrize("lesson", find_lessons(), ids=lambda path: path.stem)
def test_a_deck_has_its_teaching_plan_and_its_core_first(lesson):
    cells = arranging.core_first(nbformat.read(lesson, 4).cells)
    slides = []
    for cell in cells:
        kind = cell.metadata.slideshow.slide_type
        assert kind != "notes", "A cell of notes would show in the student's notebook."
        if kind == "slide":
            slides.append(SimpleNamespace(text="", notes="", further=set()))
        if kind != "skip":
            slides[-1].text += cell.source + "\n"
            slides[-1].further.add(arranging.has_tag(cell, "going-further"))
        slides[-1].notes += cell.metadata.get("speaker_notes", "")

    assert slides[0].notes.startswith("Plan:") and "minutes" in slides[0].notes
    notes = " ".join(slide.notes for slide in slides)
    assert "vote" in notes and "The usual mistake" in notes
    for slide in slides:
        assert slide.notes.count("Answer") >= slide.text.count("### Exercise"), slide.text

    summary = max(i for i, slide in enumerate(slides) if slide.further == {False})
    assert all(slide.further == {False} for slide in slides[:summary])
    assert all(slide.further == {True} for slide in slides[summary + 1 :])
    assert any("## Summary" in slide.text for slide in slides[: summary + 1])


def test_only_the_deck_holds_the_speakers_notes(tmp_path):
    lesson = write_lesson(tmp_path / "mine.ipynb")
    materials.main([lesson, "--out", str(tmp_path / "out")])
    holders = [name for name, text in texts(tmp_path / "out").items() if "Take a vote" in text]
    assert holders == ["slides/mine.html"]
    assert "Take a vote" not in materials.page(Path(lesson), slides=True, notes=False)


def test_a_worksheet_leaves_room_and_keeps_answers_and_hints_for_its_end():
    def text(source, *tags):
        return new_markdown_cell(source, metadata={"tags": list(tags)})

    verdict = new_output("stream", text="not attempted yet")
    cells = [
        text("Which price?", "question"),
        text("It is 6.", "answer"),
        text("That is the best.", "answer"),
        text("### Exercise 3.1 (code)"),
        new_code_cell('w = ...\n\ncheck("3.1", w)', outputs=[verdict]),
        text("<details><summary>Hint</summary>\n\nHalve it.\n\n</details>", "hint"),
    ]
    sheet = arranging.as_worksheet(cells)
    assert [cell.source for cell in sheet] == [
        *("Which price?", "Question 1. Its answer is at the end."),
        *("### Exercise 3.1 (code)", "w = ...", "Your work. Hints are at the end."),
        *("## Hints", "**Exercise 3.1.** Halve it."),
        *("## Answers", "### Question 1", "It is 6.", "That is the best."),
    ]
    assert sheet[3].outputs == []


def test_a_closing_problem_with_no_hint_stays_whole_and_has_room():
    skipped = {"slideshow": {"slide_type": "skip"}}
    cells = [
        new_markdown_cell("More.", metadata={"tags": ["going-further"]}),
        new_markdown_cell("## Closing problem"),
        new_code_cell('design = ...\n\ncheck("6.4", design)', metadata=skipped),
        new_markdown_cell("Next lesson.", metadata=skipped),
    ]
    sheet = arranging.as_worksheet(arranging.core_first(cells))
    assert [cell.source for cell in sheet] == [
        *("## Closing problem", "design = ...", "Your work. Hints are at the end."),
        *("More.", "Next lesson."),
    ]


def test_a_second_run_writes_the_same_pages(tmp_path):
    lesson = Path(write_lesson(tmp_path / "mine.ipynb"))
    for slides in (True, False):
        assert materials.page(lesson, slides=slides) == materials.page(lesson, slides=slides)


def test_no_file_holds_a_solution_and_a_changed_one_is_kept(tmp_path, capsys):
    out = tmp_path / "for class"
    arguments = [write_lesson(tmp_path / "mine.ipynb"), "--out", str(out)]
    materials.main(arguments)
    first = texts(out)
    assert set(first) == {"slides/mine.html", "handouts/mine.html", "without-solutions/mine.ipynb"}
    assert all("Think of a price" in text and "Forty-two" not in text for text in first.values())
    assert 'href="04_bisection.html"' in first["handouts/mine.html"]
    nbformat.validate(nbformat.reads(first["without-solutions/mine.ipynb"], 4))

    (out / "without-solutions/mine.ipynb").write_text("my own edition")
    write_lesson(tmp_path / "mine.ipynb", "# Second edition")
    materials.main(arguments)
    second = texts(out)
    assert second.pop("without-solutions/mine.ipynb") == "my own edition"
    assert len(second) == 3 and all("Second edition" in text for text in second.values())
    assert "mine_new.ipynb" in capsys.readouterr().out


def test_bad_input_is_explained_and_nothing_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other").mkdir()
    good, twin = (write_lesson(folder / "a.ipynb") for folder in (tmp_path, tmp_path / "other"))

    def refusal(*arguments):
        with pytest.raises(SystemExit) as stop:
            materials.main(arguments)
        assert not (tmp_path / "corridor-materials").exists()
        return f"{stop.value} {capsys.readouterr().err}"

    assert "neither a lesson's number" in refusal("99")
    assert "same name" in refusal(good, twin)
    assert "lacks the tag" in refusal(good, write_lesson(tmp_path / "untagged.ipynb", tags=()))
    assert "Could not write" in refusal(good, "--out", good)
    empty = '{"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": []}'
    for content in ("speed,milepost", "[]", "{}", empty):
        (tmp_path / "bad.ipynb").write_text(content)
        assert "bad.ipynb is not a notebook" in refusal("bad.ipynb")
    monkeypatch.setattr(materials, "find_spec", lambda _: None)
    assert "pip install sphinx_revealjs sphinx-mathjax-offline" in refusal(good)
