"""Check lessons' slides in Chromium, and photograph them: ``python -m tools.slides [NN ...]``."""

import argparse
import io
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from corridor_lib.course import materials
from corridor_lib.course.launcher import find_lessons
from tools.browser import chromium

SCREEN = {"width": 1280, "height": 720}
# The least that can be read from the back of a room. A figure's labels are 14 px at full size.
LIMITS = {"text": 18, "figure": 0.95}
COLUMNS, ROWS, THUMBNAIL, GUTTER = 2, 3, (960, 540), 8

FAULTS = """limits => {
    const slide = Reveal.getCurrentSlide(), style = getComputedStyle(slide), faults = [];
    const shown = selector =>
        [...slide.querySelectorAll(selector)].filter(node => !node.closest("aside.notes"));
    const drawn = shown("*").filter(node =>
        node.checkVisibility() && !node.closest("svg *, mjx-assistive-mml"));
    const boxes = drawn.map(node => node.getBoundingClientRect()).filter(box => box.height);
    const past = side => Math.round(Math.max(...boxes.map(box => box[side])));
    const below = past("bottom") - innerHeight + parseFloat(style.paddingBottom);
    if (below > 4) faults.push(`overflows by ${below} px at the bottom`);
    if (past("right") > innerWidth - 20) faults.push("overflows at the right");

    const hasText = node => [...node.childNodes].some(n => n.nodeType === 3 && n.data.trim());
    const texts = drawn.filter(node => hasText(node) && !node.closest("sub, sup"));
    const least = Math.min(...texts.map(node => parseFloat(getComputedStyle(node).fontSize)));
    if (least < limits.text) faults.push(`has text of only ${least} px`);
    for (const image of shown("img")) {
        const {width, height, naturalWidth, naturalHeight} = image;
        const scale = Math.min(width / naturalWidth, height / naturalHeight);
        if (scale < limits.figure) faults.push(`shrinks a figure to ${Math.round(100 * scale)}%`);
    }
    if (!shown("img, mjx-container[display]").length
        && texts.every(node => node.closest("h1, h2, h3, h4")))
        faults.push("is empty, or a bare heading");
    // An answer may be followed by the next question, but may never follow its own.
    const cells = shown(".celltag_question, .celltag_answer");
    const asked = cells.findIndex(cell => cell.matches(".celltag_question"));
    if (asked >= 0 && cells.slice(asked).some(cell => cell.matches(".celltag_answer")))
        faults.push("holds a question and its answer");
    if (shown("[data-mml-node=merror], [data-mml-node=mtext][fill=red]").length)
        faults.push("has a formula that MathJax cannot read");
    return faults;
}"""
# The first words of the slide, by which its author can find the cell.
OPENING = r"Reveal.getCurrentSlide().innerText.trim().replace(/\s+/g, ' ').slice(0, 40)"


def open_deck(page: Page, deck: Path) -> int:
    """Show a deck's first slide, with its maths typeset, and return the number of slides."""
    page.set_viewport_size(SCREEN)
    page.goto(deck.resolve().as_uri())
    page.wait_for_function("Reveal.isReady()")
    page.evaluate("MathJax.startup.promise.then(() => {})")
    return page.evaluate("Reveal.getTotalSlides()")


def inspect(page: Page, deck: Path, pictures: list[bytes] | None = None) -> list[str]:
    """Page through a deck and list its faults. Add a picture of each slide to ``pictures``."""
    faults = []
    for number in range(1, open_deck(page, deck) + 1):
        for fault in page.evaluate(FAULTS, LIMITS):
            faults.append(f'slide {number} ("{page.evaluate(OPENING)}") {fault}')
        if pictures is not None:
            pictures.append(page.screenshot())
        page.keyboard.press("Space")
    return faults


def save_sheets(pictures: list[bytes], folder: Path, prefix: str) -> None:
    for old in folder.glob(f"{prefix}_sheet*.png"):
        old.unlink()
    width, height = (side + GUTTER for side in THUMBNAIL)
    for number, first in enumerate(range(0, len(pictures), COLUMNS * ROWS), start=1):
        sheet = Image.new("RGB", (COLUMNS * width, ROWS * height), "grey")
        for place, png in enumerate(pictures[first : first + COLUMNS * ROWS]):
            row, column = divmod(place, COLUMNS)
            slide = Image.open(io.BytesIO(png)).resize(THUMBNAIL)
            sheet.paste(slide, (column * width + GUTTER // 2, row * height + GUTTER // 2))
        sheet.save(folder / f"{prefix}_sheet{number:02}.png", compress_level=1)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.slides", description=__doc__)
    parser.add_argument("lessons", nargs="*", type=materials.choose, help="default: every lesson")
    parser.add_argument("--out", type=Path, default=Path("build/slides"), metavar="FOLDER")
    parser.add_argument("--no-pictures", action="store_true", help="only list the faults")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    failed = False
    with chromium() as browser:
        page = browser.new_page()
        for lesson in options.lessons or find_lessons():
            deck = options.out / f"{lesson.stem}.html"
            deck.write_text(materials.page(lesson, slides=True), encoding="utf-8")
            pictures = None if options.no_pictures else []
            faults = inspect(page, deck, pictures)
            print(f"{deck}: {page.evaluate('Reveal.getTotalSlides()')} slides", *faults, sep="\n  ")
            if pictures:
                save_sheets(pictures, options.out, lesson.name[:2])
                print(f"  pictures: {options.out / lesson.name[:2]}_sheet*.png")
            failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
