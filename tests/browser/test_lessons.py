"""Every lesson in JupyterLab, used as a student uses it."""

import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

pytest.importorskip("playwright")
from playwright.sync_api import expect

from corridor_lib.course import working_copy
from corridor_lib.views.drawing.explorer import HIDE_STILL, NOTICE
from tools.refresh import METADATA

from ..course.test_lessons import TAUGHT
from ..lessons.running import with_solutions
from .checks import LESSONS, explorer_cells, picture_follows_the_keyboard, raw_latex
from .project import PROJECT, dead_sliders, verdicts

PROSE = ".jp-Notebook :is(.jp-RenderedMarkdown, .jp-OutputArea-output)"


def still(notebook, cell):
    return notebook.page.locator(".jp-Notebook .jp-Cell").nth(cell).locator(".jp-RenderedImage img")


def prompts_after_one_run(lesson):
    """A folded cell shows no number, but the number of the next shows that it ran."""
    code = [cell for cell in nbformat.read(lesson, 4).cells if cell.cell_type == "code"]
    return [
        "" if cell.metadata.get("jupyter", {}).get("source_hidden") else f"[{number}]:"
        for number, cell in enumerate(code, start=1)
    ]


@pytest.mark.parametrize("lesson", TAUGHT, ids=lambda path: path.stem)
def test_run_explore_save_and_reopen_the_next_day(open_notebook, lesson):
    cells = explorer_cells(lesson)
    assert cells, "a lesson needs an explorer"

    today = open_notebook(lesson)
    today.run_all()
    assert today.errors() == []
    prompts = today.page.locator(".jp-CodeCell .jp-InputPrompt").all_text_contents()
    assert prompts == prompts_after_one_run(lesson)
    today.unfold()
    assert today.page.locator("mjx-container").count() > 0
    assert raw_latex(today.page.locator(PROSE)) == []

    expect(today.page.locator(".corridor-explorer")).to_have_count(len(cells))
    for cell, explorer in zip(cells, today.explorers, strict=True):
        assert picture_follows_the_keyboard(explorer), f"the explorer in cell {cell} is dead"
        expect(still(today, cell).last).to_be_hidden()
        assert still(today, cell).count() > 0
    today.command("docmanager:save")
    today.close()
    assert today.path.read_bytes() != lesson.read_bytes(), "the run was not saved"

    tomorrow = open_notebook(today.path)
    assert tomorrow.explorers == []
    for cell in cells:
        expect(still(tomorrow, cell).last).to_be_visible()
        assert still(tomorrow, cell).last.evaluate("image => image.naturalWidth") > 0
    expect(tomorrow.page.get_by_text(NOTICE)).to_have_count(len(cells))
    assert "model not found" not in tomorrow.page.content()


def test_the_project_waits_for_its_student_and_then_every_slider_works(lab, open_notebook):
    blank = open_notebook(PROJECT)
    blank.run_all()
    blank.unfold()
    assert blank.errors() == [] and raw_latex(blank.page.locator(PROSE)) == []
    assert verdicts(blank.page) == ["not attempted yet"] * 6

    nbformat.write(with_solutions(PROJECT), lab.folder / "solved.ipynb")
    solved = open_notebook(lab.folder / "solved.ipynb")
    solved.run_all()
    assert verdicts(solved.page) == ["correct"] * 6
    assert dead_sliders(solved.page) == [] and solved.errors() == []


def test_reading_is_no_change_and_a_stills_advice_works_with_nothing_in_the_way(lab, open_notebook):
    working_copy.update(LESSONS[:1], lab.folder / "read")
    notebook = open_notebook(LESSONS[0])
    notebook.command("docmanager:save")  # As the autosave does.
    assert notebook.path.read_bytes() != LESSONS[0].read_bytes()
    shutil.copy(notebook.path, lab.folder / "read")
    assert "1 up to date" in working_copy.update(LESSONS[:1], lab.folder / "read")

    page = notebook.page
    menu, command = re.search(r"then (\w+) > (.*)\.", NOTICE).groups()
    page.get_by_text(NOTICE).first.click()
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.get_by_role("menuitem", name=command).click()
    page.locator(".jp-Dialog .jp-mod-accept").click()
    explorer = page.locator(".corridor-explorer")
    expect(explorer).to_be_in_viewport()
    assert picture_follows_the_keyboard(explorer) and notebook.errors() == []
    assert page.locator(".jp-toast-message").all_text_contents() == []


def test_the_still_hides_behind_a_live_explorer_in_the_markup_of_vs_code(browser):
    outputs = [f'<div class="corridor-explorer">{HIDE_STILL}</div>', "still", "next output"]
    boxes = [f'<div class="output_container"><div class="output">{x}</div></div>' for x in outputs]
    with browser.new_page() as page:
        page.set_content("".join(boxes))
        assert page.inner_text("body") == "next output"
        page.locator(".corridor-explorer").evaluate("explorer => explorer.remove()")
        assert page.inner_text("body") == "still\nnext output"


def test_a_kernel_without_the_library_gets_advice_from_the_first_cell(open_notebook):
    notebook = open_notebook(LESSONS[0])
    notebook.execute("import sys; sys.modules['corridor_lib'] = None")
    notebook.run_all()
    first = notebook.page.locator(".jp-CodeCell").first.locator(".jp-OutputArea")
    expect(first).to_contain_text("python start.py")


def test_these_checks_see_a_faulty_notebook(lab, open_notebook):
    sound = "$x^{2}$ is written `$x^{2}$`."
    faults = [r"$\frac{1$", r"$\nosuchcommand$", r"\omega", "$q unclosed"]
    cells = [*map(new_markdown_cell, [sound, *faults]), new_code_cell("1 / 0")]
    nbformat.write(new_notebook(cells=cells, metadata=METADATA), lab.folder / "faulty.ipynb")
    notebook = open_notebook(lab.folder / "faulty.ipynb")
    notebook.run_all()
    assert "ZeroDivisionError" in notebook.errors()[0]
    first, *others = notebook.page.locator(".jp-RenderedMarkdown").all()
    assert raw_latex(first) == []
    assert [bool(raw_latex(cell, seconds=0.3)) for cell in others] == [True] * len(faults)
