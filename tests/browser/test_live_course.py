"""The course in JupyterLite: what it downloads, what it keeps, and a student's own files."""

import json
import re

import nbformat
import numpy as np
import pandas as pd
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

import corridor_lib as cl
from tools.browser import CLASSROOM, PANEL
from tools.lite.visit import open_lesson
from tools.release import extract

from .checks import LESSONS, explorer_cells

FIRST = LESSONS[0]
RESUME = """import pathlib
def study(n):
    print("ran", n, end=";")
    return {"y": n}
file = pathlib.Path("sweep.csv")
cl.sweep(study, {"n": [1, 2]}, file=file)
file.write_bytes(file.read_bytes()[:-3])
print("resumed;", end="")
print(len(cl.sweep(study, {"n": [1, 2]}, file=file)), len(cl.read_sweep(file)))"""


def run_new_cell(notebook, code):
    """Add a cell at the end, run it, and return its output area."""
    notebook.page.evaluate(
        f"""source => {{
            const {{content, model}} = {PANEL};
            model.sharedModel.addCell({{cell_type: "code", source}});
            content.activeCellIndex = model.cells.length - 1;
        }}""",
        code,
    )
    notebook.command("notebook:run-cell")
    return notebook.page.locator(".jp-CodeCell").last.locator(".jp-Cell-outputArea")


def test_the_first_lesson_weighs_what_the_front_page_says_and_the_rest_comes_on_use(
    live_site, visitor
):
    live_site.sent.clear()
    notebook = open_lesson(visitor, live_site.address, FIRST)
    assert notebook.settled() == "ready"
    front = (live_site.folder / "docs/index.html").read_text(encoding="utf-8")
    stated = int(re.search(r"downloads about (\d+) MB", front)[1])
    assert live_site.live_bytes() / 1e6 == pytest.approx(stated, abs=1.5)
    assert not [
        name for name in live_site.sent if re.search(r"/(pandas|scipy\.\w+)-\w+\.zip", name)
    ]

    cases = {
        RESUME: re.compile(r"ran 1;ran 2;resumed;Reused 1 of 2 rows from sweep.csv.*\sran 2;2 2"),
        "from scipy import stats; print(stats.binom(2, 0.5).pmf(1).round(3))": "0.5",
        "print(cl.sweep(lambda n: {'y': n * n}, {'n': [1, 2, 3]}, executor=2).y.sum())": "14",
        "import ipywidgets; ipywidgets.interact(lambda n=6: print('twice', 2 * n));": "twice 12",
        "import matplotlib.pyplot as plt; plt.plot([1, 2]); plt.show(); print('drawn')": "drawn",
    }
    for code, text in cases.items():
        expect(run_new_cell(notebook, code)).to_contain_text(text)
    assert notebook.errors() == []
    kernel = f"{PANEL}.sessionContext.session.kernel"
    completed = notebook.page.evaluate(kernel + ".requestComplete({code: 'cl.dis', cursor_pos: 6})")
    assert completed["content"]["matches"][0].endswith("discretize")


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
        files[0].write_bytes(lesson.replace(b"# 00", b"# Second edition 00"))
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
    assert not page.evaluate(f"{PANEL}.model.dirty"), "which would bring an autosave"
    notebook.command("docmanager:save")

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


def test_saved_work_stays_runs_only_when_asked_and_hides_no_newer_lesson(
    live_site, visitor, publish
):
    today = open_lesson(visitor, live_site.address, FIRST)
    assert today.settled() == "ready"
    run_new_cell(today, "my_answer = 42")
    assert today.page.evaluate(f"{PANEL}.model.dirty")
    today.command("docmanager:save")
    today.close()

    publish()
    tomorrow = open_lesson(visitor, live_site.address, FIRST)
    page, newer = tomorrow.page, f"{FIRST.stem}_new.ipynb"
    expect(page.locator(".jp-toast-message")).to_contain_text(newer)
    assert "Second edition" in stored(tomorrow, newer)
    mine = stored(tomorrow, FIRST.name)
    assert "my_answer" in mine and "Second edition" not in mine and "widget-view" not in mine

    assert tomorrow.settled() == "yours"
    page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel")
    probe = "print('has run:', 'my_answer' in dir())"
    expect(run_new_cell(tomorrow, probe)).to_contain_text("has run: False")
    page.get_by_role("button", name="Run it", exact=True).click()
    assert tomorrow.settled() == "ready"
    expect(page.get_by_text("has run: True")).to_be_attached()
    tomorrow.command("docmanager:save")

    page.reload()
    page.get_by_role("button", name="Fresh copy").click()
    expect(page.locator("h1", has_text="Second edition")).to_be_visible()
    assert "my_answer" in stored(tomorrow, f"{FIRST.stem}_mine.ipynb")
    listed = page.evaluate("jupyterapp.serviceManager.contents.get('')")["content"]
    assert [file["name"] for file in listed if "_new" in file["name"]] == [newer]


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
    assert notebook.settled() == "yours"
    for name in released:
        today = json.loads((live_site.folder / "live/files" / name).read_bytes())
        expected = released[name] if name == FIRST.name else today
        assert json.loads(stored(notebook, name)) == expected

    page.goto(f"{live_site.address}live/lab/index.html?path=gone.ipynb")
    expect(page.locator("#course-bar")).to_contain_text("There is no file gone.ipynb")


# On plain http, as in a classroom, the kernel cannot reach the files that the browser keeps.
@pytest.mark.parametrize("host", ["127.0.0.1", CLASSROOM])
def test_a_workbook_is_uploaded_and_its_plan_downloaded(live_site, visitor, tmp_path, host):
    times = pd.date_range("2024-03-04", periods=600, freq="5min", name="time")
    speeds = np.random.default_rng(0).uniform(40, 70, (len(times), 6)).round(1)
    book = tmp_path / "my road.xlsx"
    pd.DataFrame(speeds, times, [701.5, 702.25, 703.5, 704.5, 705.5, 706.75]).to_excel(book)

    lesson = next(path for path in LESSONS if path.name.startswith("10_"))
    notebook = open_lesson(visitor, live_site.address.replace("127.0.0.1", host), lesson)
    page = notebook.page
    assert page.evaluate("isSecureContext") == (host != CLASSROOM)
    assert notebook.settled() == "ready"
    desk = page.locator(".corridor-desk")
    desk.get_by_label("or a path").fill("no such file.csv")
    page.keyboard.press("Enter")
    expect(desk.get_by_role("alert")).to_contain_text("no such file.csv")
    with page.expect_file_chooser() as chooser:
        desk.locator("button.widget-upload").click()
    chooser.value.set_files(book)
    expect(desk).to_contain_text("706.75")
    n = round(float(desk.locator(".noUi-handle").first.get_attribute("aria-valuenow")))
    desk.get_by_role("button", name="Download").click()
    with page.expect_download() as download:
        desk.locator("a[download$='.csv']").click()
    download.value.save_as(tmp_path / "plan.csv")
    expected = cl.optimize(cl.read_detectors(book).sites(), n)
    assert list(cl.read_plan(tmp_path / "plan.csv").positions) == list(expected.positions)
    assert notebook.errors() == []
