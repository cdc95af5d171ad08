"""The course in JupyterLite: what it downloads, and a student's own files."""

import re

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

import corridor_lib as cl
from tools.browser import CLASSROOM, PANEL
from tools.lite.visit import open_lesson

from .checks import LESSONS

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

SAVE_FIGURES = """import matplotlib.pyplot as plt
views.plan_figure(cl.optimize(cl.two_bottlenecks().sites(range(41)), 4)).savefig("plan.pdf")
plt.plot([1, 2])
plt.savefig("line.svg")
plt.savefig("line")"""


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
        "np.testing.assert_equal(1, 1); print('equal')": "equal",
        "import matplotlib.pyplot as plt; plt.plot([1, 2]); plt.show(); print('drawn')": "drawn",
    }
    for code, text in cases.items():
        expect(run_new_cell(notebook, code)).to_contain_text(text)
    assert notebook.errors() == []
    kernel = f"{PANEL}.sessionContext.session.kernel"
    completed = notebook.page.evaluate(kernel + ".requestComplete({code: 'cl.dis', cursor_pos: 6})")
    assert completed["content"]["matches"][0].endswith("discretize")


# On plain http, as in a classroom, the kernel cannot reach the files that the browser keeps.
@pytest.mark.parametrize("host", ["127.0.0.1", CLASSROOM])
def test_a_workbook_is_uploaded_and_its_plan_and_figures_downloaded(
    live_site, visitor, tmp_path, host
):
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

    links = run_new_cell(notebook, SAVE_FIGURES)
    files = {}
    for name in ("plan.pdf", "line.svg", "line.png"):
        with page.expect_download() as download:
            links.get_by_role("link", name=f"Download {name}").click()
        assert download.value.suggested_filename == name
        files[name] = download.value.path().read_bytes()
    pdf = files["plan.pdf"]
    assert pdf.startswith(b"%PDF") and pdf.rstrip().endswith(b"%%EOF")
    assert b"/FontDescriptor" in pdf and b"/Subtype /Image" not in pdf
    assert b"<path" in files["line.svg"] and b"<image" not in files["line.svg"]
    assert files["line.png"].startswith(b"\x89PNG")
    assert notebook.errors() == []
