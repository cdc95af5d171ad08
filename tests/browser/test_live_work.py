"""What JupyterLite keeps of a student's work, and what it runs when they return."""

import json
import re

import nbformat
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from corridor_lib.views.drawing.explorer import NOTICE
from tools.browser import PANEL
from tools.lite.visit import open_lesson
from tools.release import extract

from ..lessons.running import with_solutions
from .checks import LESSONS, eventually, explorer_cells, picture_follows_the_keyboard
from .project import PROJECT, dead_sliders, verdicts

FIRST = LESSONS[0]
SAVED = "Saved in this browser"
LOADING = 300_000  # Milliseconds. It only ends a test that would fail anyway.
NEVER_FINISH_SAVING = (
    "() => { jupyterapp.serviceManager.contents.save = () => new Promise(() => {}) }"
)
FAIL_TO_SAVE = (
    "() => { jupyterapp.serviceManager.contents.save = () => Promise.reject(Error('full')) }"
)
NO_PYTHON = "Worker = class extends EventTarget { postMessage() {} terminate() {} }"


def notebook_source(text):
    return next(cell.source for cell in nbformat.read(FIRST, 4).cells if text in cell.source)


def label(output):
    """What the page writes above a cell's output."""
    return output.evaluate("area => getComputedStyle(area, '::before').content")


def stored(notebook, name):
    read = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
    return json.dumps(notebook.page.evaluate(read, name)["content"])


def store(notebook, name, content):
    """Put a notebook in the browser, as an earlier visit would have."""
    model = {"name": name, "path": name, "type": "notebook", "format": "json", "content": content}
    notebook.page.evaluate("m => jupyterapp.serviceManager.contents.save(m.path, m)", model)


@pytest.fixture
def publish(live_site):
    """Call this to update the site, with a second edition of the first lesson."""
    files = [live_site.folder / "live" / name for name in (f"files/{FIRST.name}", "lessons.json")]
    lesson, digests = (file.read_bytes() for file in files)

    def second_edition():
        edition = lesson.replace(b"# 00", b"# Second edition 00")
        edition = edition.replace(b"import numpy as np", b"import numpy as np  # Changed.")
        files[0].write_bytes(edition)
        files[1].write_text(json.dumps(json.loads(digests) | {FIRST.name: "changed"}))

    yield second_edition
    files[0].write_bytes(lesson)
    files[1].write_bytes(digests)


def test_a_reader_on_a_phone_reloads_into_the_new_edition_and_finds_the_way_back(
    live_site, visitor, publish
):
    notebook = open_lesson(visitor, live_site.address, FIRST, size=(390, 844))
    page, warnings = notebook.page, []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    assert notebook.settled() == "ready"
    assert page.locator(".jp-Notebook h1").bounding_box()["width"] > 270
    track = page.locator(".corridor-explorer .noUi-base").first.bounding_box()
    assert track["width"] > 150 and track["x"] + track["width"] < 390
    assert not page.evaluate(f"{PANEL}.model.dirty"), "which would bring a warning"
    notebook.cell("def stretch_error").locator(".cm-content").click()
    page.keyboard.press("Shift+Enter")
    notebook.command("docmanager:save")
    expect(page.locator("#course-work")).to_be_empty()

    publish()
    page.reload()
    expect(page.locator("h1", has_text="Second edition")).to_be_visible()
    page.get_by_role("link", name="← Course").click()
    expect(page).to_have_url(f"{live_site.address}notebooks/{FIRST.stem}.html")
    assert warnings == []

    page.get_by_role("link", name="Open this with live controls").last.click()
    explorer = page.locator(".jp-Notebook .jp-Cell").nth(explorer_cells(FIRST)[-1])
    expect(explorer).to_be_in_viewport()
    page.get_by_role("link", name="01 · Sensors that fail").last.click()
    expect(page).to_have_url(re.compile(f"index.html\\?path={LESSONS[1].name}$"))


def test_an_answer_outlives_a_reload_and_the_next_sitting_starts_with_the_next_answer(
    live_site, visitor, publish
):
    notebook = open_lesson(visitor, live_site.address, FIRST)
    page = notebook.page
    page.on("dialog", lambda dialog: dialog.accept())
    expect(page.locator("#course-bar")).to_contain_text("Loading Python")
    expect(page.get_by_text(NOTICE)).to_have_count(0)
    # The student does not wait for Python to load.
    notebook.answer("smallest_budget =", "def twice(x): return 2 * x")
    verdict = notebook.answer("even_error =", 'even_error = 80; check("0.1", even_error)')
    expect(verdict).to_contain_text("correct", timeout=LOADING)
    assert label(verdict) == "none"
    notebook.type_over("def scale", "while True: pass\n" + notebook_source("def scale"))
    expect(page.locator("#course-work")).to_have_text(SAVED)
    assert "while True" in stored(notebook, FIRST.name), "though it was never run"
    assert "widget-view" not in stored(notebook, FIRST.name)

    page.evaluate(NEVER_FINISH_SAVING)
    notebook.answer("def twice", "def twice(x): return x + x")
    expect(page.locator("#course-work")).to_have_text("Saving…")
    publish()
    page.reload()

    newer = f"{FIRST.stem}_new.ipynb"
    expect(page.locator(".jp-toast-message")).to_contain_text(newer)
    assert "Second edition" in stored(notebook, newer)
    assert "x + x" in stored(notebook, FIRST.name)
    verdict = notebook.cell("even_error =").locator(".jp-Cell-outputArea")
    expect(verdict).to_contain_text("correct")
    assert eventually(lambda: "Old result" in label(verdict))

    first = "check('0.1', np.sum(stretch_error(4, 5))), cl.__name__, 'twice' in dir()"
    output = notebook.answer("def planned_error", first)
    expect(output).to_contain_text("correct., 'corridor_lib', False", timeout=LOADING)
    assert notebook.settled() == "waiting" and notebook.errors() == []
    assert picture_follows_the_keyboard(page.locator(".corridor-explorer").first)

    output = notebook.answer(first, "twice(21), 'even_error' in dir()")
    question = page.get_by_role("dialog", name="This cell builds on")
    expect(question.get_by_role("listitem")).to_have_text(["def twice(x): return x + x"])
    page.keyboard.press("Enter")
    expect(output).to_contain_text("(42, False)")

    notebook.type_over("while True", notebook_source("def scale") + "  # Mended.")
    page.get_by_role("button", name="Run the rest").click()
    expect(page.locator("#course-bar")).to_have_attribute("data-state", "ready")
    assert label(verdict) == "none" and notebook.errors() == []
    notebook.type_over("even_error =", "even_error = 90")
    assert eventually(lambda: "Old result" in label(verdict))

    page.get_by_role("button", name="Fresh copy").click()
    expect(page.locator("h1", has_text="Second edition")).to_be_visible()
    assert "even_error = 90" in stored(notebook, f"{FIRST.stem}_mine.ipynb")


def test_the_solved_project_is_taken_up_at_its_explorer_whose_sliders_work(live_site, visitor):
    notebook = open_lesson(visitor, live_site.address, PROJECT)
    page = notebook.page
    page.wait_for_selector(".jp-Notebook h1")
    store(notebook, PROJECT.name, with_solutions(PROJECT))
    page.reload()
    notebook.cell('check("14.5"').locator(".cm-content").click()
    page.keyboard.press("Shift+Enter")
    page.get_by_role("button", name="Run them first").click()
    page.wait_for_selector(".widget-interact img")
    assert dead_sliders(page) == []
    page.get_by_role("button", name="Run the rest").click()
    page.wait_for_selector("#course-bar[data-state=ready]")
    assert verdicts(page) == ["correct"] * 6 and notebook.errors() == []


def test_a_restart_ends_an_endless_cell_and_the_next_cell_works(live_site, visitor):
    notebook = open_lesson(visitor, live_site.address, FIRST)
    page = notebook.page
    output = notebook.answer("even_error =", "print('going')\nwhile True: pass")
    expect(output).to_contain_text("going", timeout=LOADING)
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.get_by_role("menuitem", name="Restart Kernel…").click()
    page.locator(".jp-Dialog .jp-mod-accept").click()
    output = notebook.answer("smallest_budget =", "check('0.1', 80)")
    expect(output).to_contain_text("correct", timeout=LOADING)
    assert notebook.settled() == "waiting"
    assert picture_follows_the_keyboard(page.locator(".corridor-explorer").first)


def test_two_tabs_lose_nothing_and_a_failed_save_is_not_called_saved(live_site, visitor):
    visitor.add_init_script(NO_PYTHON)
    one, two = (open_lesson(visitor, live_site.address, FIRST) for _ in range(2))
    for tab in (one, two):
        tab.page.on("dialog", lambda dialog: dialog.accept())
        expect(tab.page.locator("#course-bar")).to_contain_text("Loading Python")
    one.type_over("even_error =", "in_one = 1")
    two.cell("in_one = 1")
    two.type_over("smallest_budget =", "in_two = 2")
    expect(one.page.get_by_text("in_two = 2")).to_be_attached()
    expect(one.page.get_by_text("in_one = 1")).to_be_in_viewport()
    assert "in_one" in stored(one, FIRST.name) and "in_two" in stored(one, FIRST.name)

    one.page.evaluate(FAIL_TO_SAVE)
    one.type_over("in_one", "only_in_one = 3")
    expect(one.page.locator("#course-work")).to_have_text("Not saved")
    two.type_over("in_two", "only_in_two = 4")
    assert eventually(lambda: "only_in_two" in stored(two, FIRST.name))
    one.page.reload()
    recovered = f"{FIRST.stem}_recovered.ipynb"
    expect(one.page.locator(".jp-toast-message")).to_contain_text(recovered)
    assert "only_in_one" in stored(one, recovered) and "only_in_two" in stored(one, FIRST.name)


def test_of_the_copies_that_the_release_stored_only_those_with_work_stay(
    live_site, visitor, tmp_path
):
    try:
        folder = extract("d9c0e87", "notebooks", tmp_path)
    except LookupError as error:
        pytest.skip(str(error))
    released = {path.name: nbformat.read(path, 4) for path in sorted(folder.glob("*.ipynb"))}
    released[FIRST.name].cells[-1].source += " My note."
    notebook = open_lesson(visitor, live_site.address, FIRST)
    page = notebook.page
    page.wait_for_selector(".jp-Notebook h1")
    for name, content in released.items():
        store(notebook, name, content)
    page.goto(f"{live_site.address}live/lab/index.html?path={FIRST.name}")  # The release's link.
    assert notebook.settled() == "ready", "all its code is that of a release"
    for name in released:
        today = json.loads((live_site.folder / "live/files" / name).read_bytes())
        expected = released[name] if name == FIRST.name else today
        assert json.loads(stored(notebook, name)) == expected

    page.goto(f"{live_site.address}live/lab/index.html?path=gone.ipynb")
    expect(page.locator("#course-bar")).to_contain_text("There is no file gone.ipynb")
