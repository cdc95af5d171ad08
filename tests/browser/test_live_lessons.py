"""Every lesson in JupyterLite, where the button on its page is all that it takes."""

import json
import re

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tools.browser import PANEL
from tools.lite.visit import open_lesson

from .checks import LESSONS, explorer_cells, picture_follows_the_keyboard

NUMBER = re.compile(r"-?(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")


def printed_numbers(notebook):
    """For each cell, the numbers in its text and in its figures' descriptions."""
    numbers = {}
    for place, cell in enumerate(notebook["cells"]):
        outputs = cell.get("outputs", [])
        texts = [out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs]
        numbers[place] = NUMBER.findall(" ".join(map("".join, texts)))
    return numbers


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_prints_its_saved_numbers_and_its_explorers_move(live_site, visitor, lesson):
    notebook = open_lesson(visitor, live_site.address, lesson)
    notebook.page.wait_for_selector(".jp-Notebook h1")
    notebook.page.evaluate(f"{PANEL}.content.widgets.forEach(cell => cell.model.outputs?.clear())")
    expect(notebook.page.get_by_role("status").filter(has_text="Loading Python")).to_be_visible()
    assert notebook.settled() == "ready"
    expect(notebook.page.locator(".jp-Notebook h1")).to_be_in_viewport()
    assert notebook.errors() == []
    expect(notebook.page.locator(".corridor-explorer")).to_have_count(len(explorer_cells(lesson)))
    for explorer in notebook.explorers:
        assert picture_follows_the_keyboard(explorer)
    saved = printed_numbers(json.loads(lesson.read_bytes()))
    assert any(saved.values())
    assert printed_numbers(notebook.saved_form()) == saved
