"""What to look for in the closing project, whose explorer is the student's own."""

import re

from playwright.sync_api import expect

from tools import lesson_times

from .checks import LESSONS, eventually, nudge

PROJECT = next(path for path in LESSONS if path.stem == lesson_times.PROJECT)


def verdicts(page):
    """What each check says first, such as "correct"."""
    outputs = " ".join(page.locator(".jp-OutputArea-output").all_text_contents())
    return re.findall(r"Exercise 14\.\d: ([a-z ]+)\.", outputs)


def dead_sliders(page):
    """Move each slider of the solved project. Return those that left no single new picture."""
    explorer = page.locator(".widget-interact")
    sliders, picture = explorer.locator(".noUi-handle"), explorer.locator("img")
    expect(sliders).to_have_count(3)
    expect(picture).to_have_count(1)

    def shown():
        return picture.evaluate_all("images => images.map(image => image.src)")

    def redraws(slider):
        before = shown()
        nudge(slider)
        return eventually(lambda: len(now := shown()) == 1 and now != before)

    return [number for number, slider in enumerate(sliders.all()) if not redraws(slider)]
