"""Arrange a lesson's cells for a class: as a deck with speaker's notes, or as a worksheet."""

import re
from itertools import groupby
from typing import Any

from nbformat.v4 import new_markdown_cell

NOTES = "speaker_notes"  # In a cell's metadata, where no notebook shows it.
CHECK = re.compile(r"^check\(", flags=re.M)


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def core_first(cells: list[Any]) -> list[Any]:
    """The core through its summary, then what goes further, then the lesson's closing links."""
    end = len(cells)
    while end and _may_close_the_lesson(cells[end - 1]):
        end -= 1
    core: list[Any] = []
    further: list[Any] = []
    for goes_further, run in groupby(cells[:end], lambda cell: has_tag(cell, "going-further")):
        part = list(run)
        _start_a_slide(part)
        if goes_further:
            further += part
        else:
            core += part
    return core + further + cells[end:]


def _may_close_the_lesson(cell: Any) -> bool:
    tagged = any(has_tag(cell, tag) for tag in ("going-further", "hint", "solution"))
    return _slide_type(cell) == "skip" and not tagged and not _is_checked(cell)


def _is_checked(cell: Any) -> bool:
    return cell.cell_type == "code" and CHECK.search(cell.source) is not None


def _start_a_slide(part: list[Any]) -> None:
    """Keep a part off the slide of whatever now comes before it."""
    for cell in part:
        if _slide_type(cell) not in ("skip", "notes"):
            cell.metadata["slideshow"] = {"slide_type": "slide"}
            return


def with_speakers_notes(cells: list[Any]) -> list[Any]:
    """The cells, each followed by its notes as a cell that only the speaker sees."""
    arranged = []
    for cell in cells:
        arranged.append(cell)
        if NOTES in cell.metadata:
            arranged.append(_text_cell(cell.metadata[NOTES], slideshow={"slide_type": "notes"}))
    return arranged


def as_worksheet(cells: list[Any]) -> list[Any]:
    """The cells with room to write for each question and exercise. Answers and hints go last."""
    sheet: list[Any] = []
    answers: list[Any] = []
    hints: list[Any] = []
    heading, questions = "", 0
    for is_answer, run in groupby(cells, lambda cell: has_tag(cell, "answer")):
        if is_answer:
            questions += 1
            sheet.append(_room(f"Question {questions}. Its answer is at the end."))
            answers += [_text_cell(f"### Question {questions}"), *run]
            continue
        for cell in run:
            heading = _last_heading(cell) or heading
            if has_tag(cell, "hint"):
                hint = re.sub(r"</?details>|<summary>.*?</summary>", "", cell.source).strip()
                hints.append(_text_cell(f"**{heading}.** {hint}", tags=["hint"]))
            elif _is_checked(cell):
                sheet += [_without_check(cell), _room("Your work. Hints are at the end.", "tall")]
            else:
                sheet.append(cell)
    for title, part in (("Hints", hints), ("Answers", answers)):
        if part:
            sheet += [_text_cell(f"## {title}", tags=["back"]), *part]
    return sheet


def _without_check(cell: Any) -> Any:
    """Paper cannot check an answer, so an exercise's cell loses its check and its verdict."""
    cell.source, cell.outputs = CHECK.split(cell.source)[0].rstrip(), []
    return cell


def _last_heading(cell: Any) -> str:
    if cell.cell_type != "markdown":
        return ""
    headings = re.findall(r"^#+ ([^(\n]*)", cell.source, flags=re.M)
    return str(headings[-1]).strip() if headings else ""


def _room(caption: str, *tags: str) -> Any:
    return _text_cell(caption, tags=["room", *tags])


def _slide_type(cell: Any) -> str:
    return str(cell.metadata.get("slideshow", {}).get("slide_type", "-"))


def _text_cell(source: str, **metadata: Any) -> Any:
    return new_markdown_cell(source, metadata=metadata)  # type: ignore[no-untyped-call]
