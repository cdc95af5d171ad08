"""A first visit to lesson 00 in JupyterLite: ``python -m benchmarks.live PYODIDE_FOLDER``.

The host is on loopback and compresses nothing. The peer fetches every package at the start.
"""

import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Browser

from corridor_lib.course.launcher import find_lessons
from tools import site
from tools.browser import chromium
from tools.lite import app, packages
from tools.lite.visit import host, open_lesson

ROUNDS = 2


def first_visit(browser: Browser, folder: Path) -> tuple[float, float]:
    """Megabytes fetched and seconds taken, from the lesson's page to its first live slider."""
    with host(folder) as running, browser.new_context() as context:
        context.set_default_timeout(300_000)
        began = time.perf_counter()
        page = open_lesson(context, running.address, find_lessons()[0]).page
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        page.wait_for_selector(".corridor-explorer .noUi-handle")
        return running.live_bytes() / 1e6, time.perf_counter() - began


def main() -> None:
    release = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        ours, peer = Path(scratch, "ours"), Path(scratch, "peer")
        site.build_live(ours, release)
        with patch.object(packages, "ON_FIRST_USE", []):
            app.build(peer / "live", release, find_lessons())
        (peer / "notebooks").symlink_to(ours / "notebooks")
        rounds = [[first_visit(browser, folder) for folder in (ours, peer)] for _ in range(ROUNDS)]
    (size, seconds), (peer_size, peer_seconds) = map(min, zip(*rounds, strict=True))
    print(f"The site:            {size:.1f} MB, {seconds:.1f} s to the first slider")
    print(f"Everything at start: {peer_size:.1f} MB, {peer_seconds:.1f} s")
    print(f"Ratios:              {peer_size / size:.2f}, {peer_seconds / seconds:.2f}")


if __name__ == "__main__":
    main()
