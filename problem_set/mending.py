"""Put a student's work into a fresh copy of the problems, whatever became of the cells.

Students copy, split, merge, move and retype cells, and nbgrader needs each cell once, in its place.
So take what the student wrote, note which released cell it followed, and build the notebook again.
"""

import re
from copy import deepcopy
from dataclasses import dataclass

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

DOUBT = "doubt-"  # With a graded cell's name, the id of a note to the marker.
CHOOSER = """# Added for marking: of several versions, use one that passes the tests.
for _version in {versions!r}:
    try:
        exec(_version)
        exec({tests!r})
        break
    except Exception:
        continue"""


@dataclass(eq=False)
class Piece:
    """Something that the student wrote, in or ``after`` the released cell of that name."""

    text: str
    is_code: bool
    after: str

    def defines(self, function: str) -> bool:
        return bool(re.search(rf"^(def {function} *\(|{function} *=)", self.text, flags=re.M))


def name_of(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_answer(cell: NotebookNode) -> bool:
    return cell.metadata.get("nbgrader", {}).get("solution", False)


def function_of(answer: NotebookNode) -> str:
    """The function that a released cell asks for, if any."""
    found = re.search(r"^def (\w+)", answer.source, flags=re.M)
    return found[1] if found and is_answer(answer) else ""


def own_work(submitted: list[NotebookNode], released: list[NotebookNode]) -> list[Piece]:
    """All that the student wrote, without the text that they were given."""
    given = {name_of(cell): cell for cell in released}
    functions = [function_of(cell) for cell in released if function_of(cell)]
    pieces: list[Piece] = []
    after, seen = name_of(released[0]), set()
    for cell in submitted:
        text, original = cell.source, given.get(name_of(cell))
        for name, other in given.items():
            whole_lines = f"^{re.escape(other.source.strip())}$"
            text, found = re.subn(whole_lines, "", text, flags=re.M)
            if found and not is_answer(other):
                after = name  # The cell may have lost its name, but its text says which it is.
        if original and name_of(cell) not in seen:  # A copy has the name, but not the place.
            after = name_of(cell)
            seen.add(after)
        if not text.strip():
            continue

        piece = Piece(text.strip("\n"), cell.cell_type == "code", after)
        if original and is_answer(original):
            piece.is_code = original.cell_type == "code"
        if "```" not in text and any(piece.defines(function) for function in functions):
            piece.is_code = True
        if piece.is_code and piece.text[0] in " \t" and pieces and pieces[-1].is_code:
            pieces[-1].text += "\n" + piece.text  # The rest of a function that was split.
        else:
            pieces.append(piece)
    return pieces


def fill_function(
    answer: NotebookNode, before: str, tests: str, hidden: str, pieces: list[Piece]
) -> str:
    """Fill in the cell for a function, and return any doubt about it.

    ``before`` and ``tests`` name the cells on either side, and ``hidden`` is the code of the tests.
    """
    name, function = name_of(answer), function_of(answer)
    code = [piece for piece in pieces if piece.is_code]
    versions = [piece for piece in code if piece.defines(function)]
    if not versions:
        if any(piece.after in (before, name, tests) for piece in code):
            return f"There is code for this problem, but it does not define {function}."
        return ""

    above = [piece for piece in versions if piece.after in (before, name)]
    chosen = (above or versions)[-1]
    answer.source = chosen.text
    if above:  # Keep the order in which the student's cells run.
        for piece in code[: code.index(chosen)]:
            if piece.after == name:
                piece.after = before
    else:  # Its helpers may have been written below the tests too.
        for piece in code:
            if piece.after in (name, tests):
                piece.after = before
    if chosen.after in (before, name):
        pieces.remove(chosen)

    texts = list(dict.fromkeys(piece.text for piece in [chosen, *versions]))
    if len(texts) > 1:
        pieces.append(Piece(CHOOSER.format(versions=texts, tests=hidden), True, after=name))
        return f"There are several versions of {function}, and none passes the tests."
    return "" if above else f"{function} was found elsewhere, and may need other cells."


def fill_words(answer: NotebookNode, question: str, pieces: list[Piece]) -> None:
    """Gather into a written answer all the text that follows its question."""
    places = question, name_of(answer)
    words = [piece for piece in pieces if piece.after in places and not piece.is_code]
    if words:
        answer.source = "\n\n".join(piece.text for piece in words)
    for piece in words:
        pieces.remove(piece)


def mend(
    submitted: list[NotebookNode], released: list[NotebookNode], whole: dict[str, str]
) -> list[NotebookNode]:
    """The released cells with the student's work in them, and a note wherever there is doubt.

    ``whole`` gives the text of each cell before its tests were hidden.
    """
    pieces, cells = own_work(submitted, released), deepcopy(released)
    names = [name_of(cell) for cell in cells]
    present = {name_of(cell) for cell in submitted}
    doubts = {}
    for i, cell in enumerate(cells):
        if not is_answer(cell):
            continue
        if function_of(cell):
            graded = names[i + 1]
            doubts[graded] = fill_function(cell, names[i - 1], graded, whole[graded], pieces)
        else:
            graded = names[i]
            fill_words(cell, names[i - 1], pieces)
            nearby = any(piece.after in names[i - 1 : i + 2] for piece in pieces)
            if nearby and cell.source == released[i].source:
                doubts[graded] = "This answer is blank, but the student wrote something near it."
        if names[i] not in present and not doubts.get(graded):
            doubts[graded] = "The cell for this answer was deleted or merged with another."

    mended = []
    for name, cell in zip(names, cells, strict=True):
        if doubt := doubts.get(name):
            note = f"**To the marker, if the next cell earns nothing.** {doubt}"
            mended.append(new_markdown_cell(note, id=DOUBT + name))
        mended.append(cell)
        for piece in pieces:
            if piece.after == name:
                new_cell = new_code_cell if piece.is_code else new_markdown_cell
                mended.append(new_cell(piece.text))
    return mended
