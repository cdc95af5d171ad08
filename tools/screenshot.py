"""Photograph a notebook in JupyterLab, page by page: ``python -m tools.screenshot NOTEBOOK``."""

import argparse
import sys
from pathlib import Path

from tools.browser import Notebook, chromium, jupyterlab

OVERLAP = 60  # Pixels repeated on the next page, so that no line is only ever seen cut in two.


def save_pages(notebook: Notebook, folder: Path, prefix: str) -> int:
    """Scroll from the first cell to the last, saving each screenful. Return their number."""
    scroller = notebook.page.locator(".jp-Notebook .jp-WindowedPanel-outer")
    scroller.evaluate("pane => { pane.scrollTop = 0 }")
    step = scroller.evaluate("pane => pane.clientHeight") - OVERLAP
    last = notebook.page.locator(".jp-Notebook .jp-Cell").last.bounding_box()
    height = last["y"] + last["height"] - scroller.bounding_box()["y"]
    tops = range(0, max(int(height) - OVERLAP, 1), step)
    for number, top in enumerate(tops, start=1):
        scroller.evaluate("(pane, top) => { pane.scrollTop = top }", top)
        notebook.page.wait_for_timeout(200)
        notebook.page.screenshot(path=folder / f"{prefix}_page{number:02}.png")
    return len(tops)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.screenshot", description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path, help="copies are run, not these")
    parser.add_argument("--out", type=Path, default=Path("build/screenshots"), metavar="FOLDER")
    parser.add_argument("--theme", choices=["light", "dark"], default="light")
    parser.add_argument("--size", type=int, nargs=2, default=(1200, 1600), metavar=("W", "H"))
    parser.add_argument("--unfold", action="store_true", help="open the hints and solutions")
    parser.add_argument("--no-run", action="store_true", help="show the saved outputs")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    failed = False
    with chromium() as browser, jupyterlab(browser, options.theme) as lab:
        for path in options.notebooks:
            prefix = f"{path.stem}_{options.theme}"
            for old in options.out.glob(f"{prefix}_*.png"):
                old.unlink()
            notebook = lab.open(lab.copy(path), options.size)
            if not options.no_run:
                notebook.run_all()
            if options.unfold:
                notebook.unfold()
            notebook.page.wait_for_timeout(1000)  # The notebook scrolls to its last cell.
            pages = save_pages(notebook, options.out, prefix)
            for number, explorer in enumerate(notebook.explorers, start=1):
                explorer.screenshot(path=options.out / f"{prefix}_explorer{number}.png")
            print(f"{options.out / prefix}_*.png: {pages} pages")
            for error in notebook.errors():
                print(f"{path.name} shows an error:\n{error}", file=sys.stderr)
                failed = True
            notebook.close()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
