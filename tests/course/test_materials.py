"""The corridor-materials command. tests/browser looks at its slides and handouts."""

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from corridor_lib.course import materials
from corridor_lib.course.launcher import find_lessons

pytest.importorskip("sphinx_revealjs")

SOLUTION = "<details><summary>Solution</summary>\n\nForty-two sensors.\n\n</details>"


def write_lesson(path, title="# First", tags=("solution",)):
    cells = [
        new_markdown_cell(f"{title}\n\nSee [the next](04_bisection.ipynb).", id="a"),
        new_markdown_cell("Think of a price.", id="b", metadata={"tags": ["hint"]}),
        new_markdown_cell(SOLUTION, id="c", metadata={"tags": list(tags)}),
    ]
    nbformat.write(new_notebook(cells=cells), path)
    return str(path)


def texts(folder):
    files = folder.glob("*/[!.]*")
    return {f"{path.parent.name}/{path.name}": path.read_text("utf-8") for path in files}


@pytest.mark.parametrize("lesson", find_lessons(), ids=lambda path: path.stem)
def test_a_lesson_loses_its_solutions_and_nothing_else(lesson):
    cells = nbformat.read(lesson, 4).cells
    kept = materials.without_solutions(lesson).cells
    lost = [cell.source for cell in cells if cell not in kept]
    assert len(lost) >= 3 and all(source.startswith("<details>") for source in lost)
    assert not any("<summary>Hint" in source for source in lost)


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
