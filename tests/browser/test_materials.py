"""Every lesson's slides on a projector and its handout on paper, with no network."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

pytest.importorskip("playwright")
pytest.importorskip("sphinx_revealjs")

from corridor_lib import views
from corridor_lib.course import materials
from tools import slides
from tools.lesson_times import PROJECT

from .checks import LESSONS, PAPER, clipped, explorer_cells, raw_latex

every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


@pytest.fixture
def page(browser):
    """A page that must fetch nothing but its own file, and raise no error."""
    page, fetched, errors = browser.new_page(), set(), []
    page.on("request", lambda request: fetched.add(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert len(fetched) == 1 and errors == []


def written(lesson, folder, **options):
    path = folder / "page.html"
    path.write_text(materials.page(lesson, **options), encoding="utf-8")
    return path


@every_lesson
def test_each_slide_fits_can_be_read_and_keeps_its_answer_back(page, lesson, tmp_path):
    assert slides.inspect(page, written(lesson, tmp_path, slides=True)) == []
    assert page.evaluate("Reveal.isLastSlide()")
    assert raw_latex(page.locator(".jp-RenderedMarkdown")) == []
    assert page.locator(".celltag_question").count() and page.locator(".celltag_answer").count()
    cells = nbformat.read(lesson, 4).cells
    shown = [n for n in explorer_cells(lesson) if cells[n].metadata.slideshow.slide_type != "skip"]
    assert page.locator(".live", has_text=lesson.name).count() == len(shown)
    assert shown or lesson.stem == PROJECT  # In the project, the student writes the explorer.


@every_lesson
def test_a_handout_is_a_worksheet_that_prints_whole(page, lesson, tmp_path):
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    page.goto(written(lesson, tmp_path, slides=False).as_uri())
    assert raw_latex(page.locator(".jp-RenderedMarkdown")) == []
    assert clipped(page) == []
    assert page.locator("summary", has_text="Solution").count() == 0
    assert "not attempted" not in page.inner_text("body")

    def tops(selector):
        return page.locator(selector).evaluate_all("all => all.map(node => node.offsetTop)")

    rooms, hints, answers = tops(".celltag_room"), tops(".celltag_hint"), tops(".celltag_answer")
    assert len(rooms) > len(hints) >= 3 and max(rooms) < min(hints + answers)
    blocks = page.evaluate(MARK_BLOCKS)
    for paper in ("Letter", "A4"):
        assert split_blocks(page, blocks, paper) == []


# A link's target is listed in the PDF with its page. So pin one to each block's top and bottom.
MARK_BLOCKS = """() => {
    const all = document.querySelectorAll("table, mjx-container[display], .celltag_room");
    return [...all].filter(block => block.checkVisibility()).map((block, number) => {
        block.style.position = "relative";
        for (const side of ["top", "bottom"]) {
            const pin = block.appendChild(document.createElement("a"));
            [pin.id, pin.href] = [`${side}${number}`, `#${side}${number}`];
            pin.style = `position: absolute; ${side}: 2px; width: 1px; height: 1px`;
        }
        return block.textContent.slice(0, 60);
    });
}"""


def sheets(page, paper):
    """The sheet on which each pin is printed."""
    pdf = page.pdf(format=paper).decode("latin-1")
    return dict(re.findall(r"/((?:top|bottom)\d+) \[(\d+) 0 R", pdf))


def split_blocks(page, blocks, paper):
    sheet = sheets(page, paper)
    return [text for i, text in enumerate(blocks) if sheet[f"top{i}"] != sheet[f"bottom{i}"]]


def test_a_table_that_would_fall_across_two_pages_is_found_and_moved(page, tmp_path):
    table = "| x |\n|---|\n" + "| 1 |\n" * 20
    cells = [new_markdown_cell("A line.\n\n" * 25), new_markdown_cell(table)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "long.ipynb")
    page.goto(written(tmp_path / "long.ipynb", tmp_path, slides=False).as_uri())
    blocks = page.evaluate(MARK_BLOCKS)
    assert split_blocks(page, blocks, "A4") == []
    page.add_style_tag(content="table { break-inside: auto !important }")
    assert len(split_blocks(page, blocks, "A4")) == 1


def test_room_to_write_stays_on_the_page_of_its_question(page, tmp_path):
    cells = [
        new_markdown_cell('<div style="height: 245mm"></div>'),
        new_markdown_cell("| Which price? |\n|---|", metadata={"tags": ["question"]}),
        new_markdown_cell("It is 6.", metadata={"tags": ["answer"]}),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "late.ipynb")
    page.goto(written(tmp_path / "late.ipynb", tmp_path, slides=False).as_uri())
    page.evaluate(MARK_BLOCKS)
    sheet = sheets(page, "A4")
    assert sheet["top0"] == sheet["top1"]


def test_s_opens_all_of_a_slides_notes_with_their_maths(browser, tmp_path):
    cells = [
        new_markdown_cell("# Title", metadata={"speaker_notes": "Take a vote on $q^2$."}),
        new_markdown_cell("Words.", metadata={"speaker_notes": "The usual mistake."}),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "notes.ipynb")
    with browser.new_context() as context:
        page = context.new_page()
        slides.open_deck(page, written(tmp_path / "notes.ipynb", tmp_path, slides=True))
        assert "vote" not in page.inner_text("body")
        with page.expect_popup() as opened:
            page.keyboard.press("s")
        notes = opened.value.locator(".speaker-controls-notes .value")
        notes.get_by_text("Take a vote").wait_for()
        assert "The usual mistake" in notes.inner_text()
        assert (notes.locator("svg").count(), notes.locator("math").count()) == (1, 0)


def test_each_kind_of_fault_is_found(page, tmp_path):
    def cell(text, kind="slide", tags=(), new=new_markdown_cell, **more):
        return new(text, metadata={"slideshow": {"slide_type": kind}, "tags": list(tags)}, **more)

    figure = views.lines([0, 1], {"y": [0, 1]}, xlabel="x", ylabel="y", description="A line.")
    data, metadata = figure._repr_mimebundle_()
    drawn = {"new": new_code_cell, "outputs": [new_output("display_data", data, metadata=metadata)]}
    cases = {
        "overflows by": [cell("A line.\n\n" * 20)],
        "at the right": [cell("$$" + "x + " * 40 + "x$$")],
        "text of only": [cell("<small><small><small>Tiny</small></small></small>")],
        "shrinks a figure": [cell("draw()\n" * 20, **drawn)],
        "bare heading": [cell("## Heading")],
        "its answer": [cell("Why?", tags=["question"]), cell("So.", "-", ["answer"])],
        "cannot read": [cell(r"It is $\nosuchthing$.")],
    }
    sound = [
        cell("So.", tags=["answer"]),
        cell("And next?", "-", ["question"]),
        cell("For the speaker.\n\n" * 30, "notes", ["answer"]),
        cell("draw()\n" * 20, tags=["slide-output-only"], **drawn),
    ]
    lesson = tmp_path / "faults.ipynb"
    cells = [cell for case in cases.values() for cell in case]
    nbformat.write(new_notebook(cells=[*cells, *sound]), lesson)
    faults = slides.inspect(page, written(lesson, tmp_path, slides=True))
    for number, (fault, words) in enumerate(zip(faults, cases, strict=True), start=1):
        assert fault.startswith(f"slide {number} ") and words in fault
