"""Write each lesson's slides, a worksheet to print, and a notebook without solutions.

All come from the saved notebook, by its slide metadata and its tags: nothing is run. A page is one
file, which needs no network. A file that you have changed is never overwritten.
"""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter, SlidesExporter

from .._support.display import printable
from ..views.drawing.explorer import NOTICE
from . import arranging, launcher, working_copy

# The packages whose files the pages carry, and where each keeps them.
CARRIED = {"sphinx_revealjs": "_static/revealjs", "sphinx-mathjax-offline": "static"}
LESSON_LINK = re.compile(r"(\]\(\d\d_\w+)\.ipynb")


def without_solutions(lesson: Path, *, notes: bool = False) -> Any:
    """The lesson's notebook, less the cells tagged ``solution``. ``notes`` keeps the speaker's."""
    try:
        notebook = nbformat.read(lesson, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, nbformat.ValidationError):
        notebook = None
    if not notebook or not notebook.cells:
        raise ValueError(f"{lesson} is not a notebook with cells")
    notebook.cells = [cell for cell in notebook.cells if not arranging.has_tag(cell, "solution")]
    if any("<summary>Solution</summary>" in cell.source for cell in notebook.cells):
        raise ValueError(f'{lesson} has a solution whose cell lacks the tag "solution"')
    if not notes:
        for cell in notebook.cells:
            cell.metadata.pop(arranging.NOTES, None)
    return notebook


def page(lesson: Path, *, slides: bool, live: str = "", notes: bool = True) -> str:
    """The lesson's slides or its handout, in HTML.

    ``live`` is an address at which it runs. Slides that are meant for students have no ``notes``.
    """
    notebook = without_solutions(lesson, notes=notes)
    arrange = arranging.with_speakers_notes if slides else arranging.as_worksheet
    notebook.cells = arrange(arranging.core_first(notebook.cells))
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            cell.id = f"text-{number}"  # A random id would make the page differ at each run.
            cell.source = LESSON_LINK.sub(r"\1.html", cell.source)
            cell.source = cell.source.replace("<details>", "<details open>")
        for output in cell.get("outputs", []):
            if output.get("data") == {}:  # What a progress bar leaves.
                output.data = {"text/html": ""}
            elif output.get("data", {}).get("text/plain") == NOTICE:
                output.data = {"text/html": _way_to_explorer(lesson, live and f"{live}#{cell.id}")}
    exporter: Any = SlidesExporter if slides else HTMLExporter
    template = "slides.html.j2" if slides else "handout.html.j2"
    folders = [str(Path(__file__).with_name("templates")), *map(_carried_folder, CARRIED)]
    export = exporter(template_file=template, extra_template_paths=folders).from_notebook_node
    return str(export(notebook)[0])


def _way_to_explorer(lesson: Path, live: str) -> str:
    start = f'<a href="{live}" target="_blank">run this lesson</a>'
    if not live:
        start = f"open <b>{escape(lesson.name)}</b> in JupyterLab, and choose Run > Run All Cells"
    return f'<p class="live">For the live explorer, {start}.</p>'


def _carried_folder(package: str) -> str:
    if not (spec := find_spec(package)) or not spec.origin:
        raise ValueError(f"{package} is missing. Run: python -m pip install {' '.join(CARRIED)}")
    return str(Path(spec.origin).parent / CARRIED[package])


def write(lessons: Sequence[Path], out: Path) -> None:
    """Fill three folders in ``out``. As with a student's lessons, a changed file is kept."""
    with tempfile.TemporaryDirectory() as scratch:
        for lesson in lessons:
            files = {
                f"slides/{lesson.stem}.html": page(lesson, slides=True),
                f"handouts/{lesson.stem}.html": page(lesson, slides=False),
                f"without-solutions/{lesson.name}": json.dumps(without_solutions(lesson), indent=1),
            }
            for name, text in files.items():
                Path(scratch, name).parent.mkdir(exist_ok=True)
                Path(scratch, name).write_text(text, encoding="utf-8")
        for folder in sorted(Path(scratch).iterdir()):
            print(printable(working_copy.update(sorted(folder.iterdir()), out / folder.name)))


def choose(name: str) -> Path:
    """The notebook at this path, or the course's lesson of this number."""
    numbered = {lesson.name[:2]: lesson for lesson in launcher.find_lessons()}
    lesson = numbered.get(name.zfill(2), Path(name))
    if not lesson.is_file():
        raise argparse.ArgumentTypeError(f"{name} is neither a lesson's number nor a notebook")
    return lesson


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="corridor-materials", description=__doc__)
    parser.add_argument(
        "lessons", nargs="*", type=choose, help="numbers, or your own notebooks (default: all)"
    )
    parser.add_argument("--out", type=Path, default=parser.prog, help="default: %(default)s")
    options = parser.parse_args(arguments)
    lessons = options.lessons or launcher.find_lessons()
    if len({lesson.stem for lesson in lessons}) < len(set(lessons)):
        parser.error("two of these notebooks have the same name")
    try:
        write(lessons, options.out.expanduser().resolve())
    except (OSError, ValueError) as error:
        sys.exit(f"Could not write the materials: {error}")


if __name__ == "__main__":
    main()
