"""Build the course as a static site, failing on any warning: ``python -m tools.site``."""

import argparse
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]


def build(out: Path, source: Path = ROOT, builder: str = "html") -> int:
    """Build afresh, so that a warning cannot hide in a page that has not changed."""
    with tempfile.TemporaryDirectory() as cache:
        return build_main(
            [
                *("--builder", builder, "--conf-dir", str(ROOT / "docs"), "--doctree-dir", cache),
                *("--fail-on-warning", "--quiet", str(source), str(out)),
            ]
        )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.site", description=__doc__)
    parser.add_argument("--web-links", action="store_true", help="check links to the web instead")
    if parser.parse_args().web_links:
        return build(ROOT / "build" / "links", builder="linkcheck")
    out = ROOT / "build" / "site"
    status = build(out)
    print("The build failed: see the warnings above." if status else f"Open {out / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
