"""What the tests of JupyterLab and of the site look for."""

import time

import nbformat

from corridor_lib.course.launcher import find_lessons
from corridor_lib.views.drawing.explorer import NOTICE
from tools.frames import picture

LESSONS = find_lessons()
PAPER = {"width": 680, "height": 1000}  # A4 inside its margins, which is narrower than Letter.
CONTROLS = ".noUi-handle, select, input[type=checkbox], input[type=radio], input[type=number]"

RAW_LATEX = r"""areas => areas.flatMap(area => {
    // MathJax shows a formula that it cannot parse as an error, and an unknown command in red.
    const failed = [...area.querySelectorAll("mjx-merror, mjx-mtext[style*='red']")]
        .map(node => "failed: " + node.closest("mjx-container").textContent);
    const prose = area.cloneNode(true);
    // Docstrings (dl.py) write their formulas in plain text on purpose, for help().
    prose.querySelectorAll("mjx-container, code, pre, style, dl.py").forEach(n => n.remove());
    const raw = /\\[a-zA-Z]{2,}|\\[(\[]|[_^]\{|\$[^\s\d]|\$\d\S*\$/g;
    const text = prose.textContent;
    return [...failed, ...[...text.matchAll(raw)].map(m => text.substr(m.index, 40))];
})"""


def eventually(condition, seconds=60):
    """Whether the condition comes true. The limit only ends a test that would fail anyway."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def raw_latex(areas, seconds=20):
    """Maths that is still not typeset, once MathJax has had time."""
    eventually(lambda: not areas.evaluate_all(RAW_LATEX), seconds)
    return areas.evaluate_all(RAW_LATEX)


def clipped(page):
    """The code, tables, figures and formulas that paper as wide as the page would cut off."""
    too_wide = """nodes => nodes
        .filter(node => node.checkVisibility())
        .filter(node => node.scrollWidth > node.clientWidth + 1
            || node.getBoundingClientRect().right > innerWidth + 1)
        .map(node => node.outerHTML.slice(0, 200))"""
    return page.locator("pre, table, img, mjx-container > svg").evaluate_all(too_wide)


def explorer_cells(lesson):
    """The numbers of the cells that were saved with an explorer."""
    return [
        number
        for number, cell in enumerate(nbformat.read(lesson, 4).cells)
        if any(out.get("data", {}).get("text/plain") == NOTICE for out in cell.get("outputs", []))
    ]


def nudge(control):
    """Move any kind of control by one step, with the keyboard."""
    key = control.evaluate(
        """control => {
            if (control.type === "checkbox") return "Space";
            if (control.type === "radio") return "ArrowDown";
            if (control.options)
                return control.selectedIndex < control.length - 1 ? "ArrowDown" : "ArrowUp";
            if (control.type === "number") return "ArrowUp";
            return +control.ariaValueNow < +control.ariaValueMax ? "ArrowRight" : "ArrowLeft";
        }"""
    )
    control.press(key)


def picture_follows_the_keyboard(explorer):
    before = picture(explorer)
    nudge(explorer.locator(CONTROLS).first)
    return eventually(lambda: picture(explorer) != before)
