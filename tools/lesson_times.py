"""How long each lesson takes, by one rule: python -m tools.lesson_times [--sections]

A section whose heading says "going further" is outside the core, with all its subsections.
Folded hints and solutions are part of an exercise's time, and imports and assertions are not read.
In the closing project the student writes the whole program, so its exercises take longer.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from corridor_lib.course.launcher import find_lessons

LESSONS = find_lessons()
PROJECT = "14_a_question_of_your_own"
WORDS_A_MINUTE = 80
LINES_A_MINUTE = 6
FORMULA, FIGURE, EXPLORER, EXERCISE, PROJECT_STEP = 1, 1, 4, 5, 15  # Minutes for each.


def cell_minutes(cell: NotebookNode, exercise: float = EXERCISE) -> float:
    if cell.cell_type == "markdown":
        text = re.sub(r"<details>.*?</details>", "", cell.source, flags=re.S)
        prose, formulas = re.subn(r"\$\$.*?\$\$", "", text, flags=re.S)
        words = len(re.sub(r"\$.*?\$", "x", prose).split())
        return words / WORDS_A_MINUTE + FORMULA * formulas + exercise * text.count("### Exercise")
    lines = [line for line in cell.source.splitlines() if not re.match(r"\s*(assert |$)", line)]
    pictures = [out.metadata.get("image/png") for out in cell.outputs if "metadata" in out]
    shown = [EXPLORER if "Still picture" in p.get("alt", "") else FIGURE for p in pictures if p]
    return len(lines) / LINES_A_MINUTE + sum(shown)


def timed_cells(path: Path) -> Iterator[tuple[str, bool, float]]:
    """For each cell: the last heading, whether it goes further, and its minutes."""
    heading, further_below = "", None
    exercise = PROJECT_STEP if path.stem == PROJECT else EXERCISE
    cells = nbformat.read(path, as_version=4).cells
    for cell in cells:
        if cell.cell_type == "markdown" and (found := re.match(r"(#+) (.*)", cell.source)):
            level, heading = len(found[1]), found[2]
            if further_below is None or level <= further_below:
                further_below = level if "going further" in heading.lower() else None
        setup = "setup" in cell.metadata.get("tags", [])
        yield heading, further_below is not None, 0 if setup else cell_minutes(cell, exercise)


def minutes(path: Path) -> tuple[int, int]:
    """The core and the rest, each to the nearest five minutes."""
    totals = [0.0, 0.0]
    for _, further, time in timed_cells(path):
        totals[further] += time
    core, rest = (5 * round(total / 5) for total in totals)
    return core, rest


def sentence(path: Path) -> str:
    """What the lesson's opening must say."""
    core, rest = minutes(path)
    if not rest:
        return f"It takes about {core} minutes."
    return f'The core takes about {core} minutes. The parts marked "going further" add {rest}.'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", action="store_true", help="list each section's minutes")
    sections = parser.parse_args().sections
    for path in LESSONS:
        print(f"{path.stem}: {sentence(path)}")
        totals: dict[str, float] = {}
        for heading, _, time in timed_cells(path) if sections else ():
            totals[heading] = totals.get(heading, 0) + time
        for heading, time in totals.items():
            print(f"  {time:5.1f}  {heading}")


if __name__ == "__main__":
    main()
