"""Every lesson's slides on a projector and its handout on paper, with no network."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

pytest.importorskip("playwright")
pytest.importorskip("sphinx_revealjs")

from corridor_lib import views
from corridor_lib.course import materials
from tools import slides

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
    assert page.locator(".live", has_text=lesson.name).count() == len(shown) > 0


@every_lesson
def test_a_handout_clips_nothing_and_has_hints_but_no_solutions(page, lesson, tmp_path):
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    page.goto(written(lesson, tmp_path, slides=False).as_uri())
    assert raw_latex(page.locator(".jp-RenderedMarkdown")) == []
    assert clipped(page) == []
    assert page.locator("details[open] > summary", has_text="Hint").count() >= 3
    assert page.locator("summary", has_text="Solution").count() == 0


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
