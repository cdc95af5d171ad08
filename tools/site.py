"""Build the course as a static site, failing on any warning: ``python -m tools.site``."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from corridor_lib.course import materials
from corridor_lib.course.launcher import find_lessons
from tools.lite import app, packages

ROOT = Path(__file__).resolve().parents[1]


def build(out: Path, source: Path = ROOT, builder: str = "html", download_mb: int = 0) -> int:
    """Build afresh, so that a warning cannot hide in a page that has not changed.

    With a ``download_mb``, the pages lead to the live course, and say that it weighs this much.
    """
    with tempfile.TemporaryDirectory() as cache:
        status = build_main(
            [
                *("--builder", builder, "--conf-dir", str(ROOT / "docs"), "--doctree-dir", cache),
                *("--define", f"download_mb={download_mb}"),
                *("--fail-on-warning", "--quiet", str(source), str(out)),
            ]
        )
    if builder == "html":
        for lesson in sorted(Path(source).glob("notebooks/[0-9][0-9]_*.ipynb")):
            add_other_forms(lesson, Path(out), live=download_mb > 0)
    return status


def add_other_forms(lesson: Path, out: Path, live: bool) -> None:
    """Put a lesson's notebook and its slides where its page links to them."""
    address = app.live_address(lesson.stem) if live else ""
    deck = materials.page(lesson, slides=True, live=address, notes=False)
    for folder in ("notebooks", "slides"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    (out / "slides" / f"{lesson.stem}.html").write_text(deck, encoding="utf-8")
    shutil.copy(lesson, out / "notebooks")


def build_live(out: Path, pyodide: Path) -> int:
    """Build the pages, and JupyterLite in the folder ``live`` beside them."""
    first_download = app.build(out / "live", pyodide, find_lessons())
    return build(out, download_mb=round(first_download / 1e6))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.site", description=__doc__)
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="FOLDER",
        help=f"make the lessons run in the browser too; unpack FOLDER from {packages.RELEASE}",
    )
    parser.add_argument("--web-links", action="store_true", help="check links to the web instead")
    options = parser.parse_args(arguments)
    if options.web_links:
        return build(ROOT / "build" / "links", builder="linkcheck")
    if options.pyodide:
        try:
            packages.read_lock(options.pyodide)
        except ValueError as error:
            parser.error(str(error))
    out = ROOT / "build" / "site"
    shutil.rmtree(out / "live", ignore_errors=True)
    if status := build_live(out, options.pyodide) if options.pyodide else build(out):
        print("The build failed: see the warnings above.", file=sys.stderr)
    elif options.pyodide:
        print("Copy build/site to a web server. To try it here, open the address that this prints:")
        print("python -m http.server --bind 127.0.0.1 --directory build/site")
    else:
        print("Open build/site/index.html")
    return status


if __name__ == "__main__":
    sys.exit(main())
