"""The built site, opened from its files with no network."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("playwright")
pytest.importorskip("myst_nb")
from playwright.sync_api import expect

import corridor_lib as cl
from corridor_lib import course, views

from .checks import LESSONS, raw_latex

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*LESSONS, *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    out = tmp_path_factory.mktemp("build") / "site"
    code = "import sys, tools.site as site; sys.exit(site.build(sys.argv[1]))"
    subprocess.run([sys.executable, "-c", code, out], cwd=ROOT, check=True)
    return out.as_uri()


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
