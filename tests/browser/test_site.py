"""The built site, opened from its files with no network."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("playwright")
pytest.importorskip("myst_nb")
pytest.importorskip("sphinx_revealjs")
from playwright.sync_api import expect

import corridor_lib as cl
from corridor_lib import course, views
from tools.lite.visit import host

from .checks import LESSONS, PAPER, clipped, raw_latex

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*LESSONS, *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    out = tmp_path_factory.mktemp("build") / "site"
    code = "import sys, tools.site as site; sys.exit(site.build(sys.argv[1]))"
    subprocess.run([sys.executable, "-c", code, out], cwd=ROOT, check=True)
    return out


@pytest.fixture
def site(built):
    return built.as_uri()


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


@pytest.mark.parametrize("source", PAGES, ids=lambda path: path.stem)
def test_a_page_is_whole_offline(site, page, source):
    failed = []
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.goto(f"{site}/{source.parent.name}/{source.stem}.html")
    if source in LESSONS:
        assert page.locator("details").count() > 0
        assert page.locator("details[open]").count() == 0
        assert page.locator("article img").count() > 0
    assert raw_latex(page.locator("article")) == []
    for image in page.locator("article img").all():
        assert image.evaluate("image => image.naturalWidth") > 0
        assert " " in image.get_attribute("alt"), "a description, not a file name"
    assert failed == []


def test_the_front_page_leads_to_every_lesson_and_search_finds_one(site, page):
    page.goto(f"{site}/index.html")
    for lesson in LESSONS:
        expect(page.locator(f".sidebar-tree a[href$='{lesson.stem}.html']")).to_be_visible()
        expect(page.locator(f"article td a[href$='{lesson.stem}.html']")).to_be_visible()
    expect(page.locator("article img")).to_be_in_viewport()
    expect(page.get_by_role("link", name="Start the course")).to_be_in_viewport()
    page.locator("input.sidebar-search").fill("homogeneous")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='02_infinite']").first).to_be_visible()


def test_the_reference_has_every_public_name(site, page):
    page.goto(f"{site}/docs/reference.html")
    listed = page.locator("dt.sig[id]").evaluate_all("entries => entries.map(entry => entry.id)")
    public = {
        f"{module.__name__}.{name}" for module in (cl, views, course) for name in module.__all__
    }
    assert public - set(listed) == set()


def test_a_lessons_page_gives_its_notebook_and_slides_and_search_shows_no_latex(built, page):
    lesson = LESSONS[3]
    with host(built) as running:  # From files, a browser quotes no page in its search results.
        page.goto(f"{running.address}notebooks/{lesson.stem}.html")
        with page.expect_download() as download:
            page.get_by_role("link", name="Download notebook").click()
        assert download.value.suggested_filename == lesson.name
        assert download.value.path().read_bytes() == lesson.read_bytes()
        page.get_by_role("link", name="Slides", exact=True).click()
        expect(page.locator(".reveal.ready h1")).to_contain_text("Lagrangian")

        page.goto(f"{running.address}search.html?q=price", wait_until="networkidle")
        quotes = page.locator("#search-results li")
        expect(quotes.filter(has_text="ω").first).to_be_visible()
        assert [text for text in quotes.all_text_contents() if "\\" in text] == []


def test_a_printed_page_has_nothing_stamped_on_it_or_cut_off(site, page):
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    page.goto(f"{site}/notebooks/{LESSONS[3].stem}.html")
    stamped = """nodes => nodes
        .filter(node => node.checkVisibility() && node.offsetHeight)
        .filter(node => ["fixed", "sticky"].includes(getComputedStyle(node).position))
        .map(node => node.className)"""
    assert page.locator("body *").evaluate_all(stamped) == []
    assert clipped(page) == []
