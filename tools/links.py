"""Check the links between the project's pages and notebooks: ``python -m tools.links``.

Links to the web are left to ``python -m tools.site --web-links``, which needs the internet.
"""

import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

ROOT = Path(__file__).resolve().parents[1]
NOT_OURS = ("build", "corridor-lessons")
HTML_LINK = re.compile(r"""\b(?:href|src)=["']([^"']+)""")


def parse(path: Path) -> list[Token]:
    """The Markdown of a page, or of a notebook's text cells."""
    texts = [path.read_text(encoding="utf-8")]
    if path.suffix == ".ipynb":
        cells = json.loads(texts[0])["cells"]
        texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    parser = MarkdownIt().enable("table")
    return [token for text in texts for token in parser.parse(text)]


def links(tokens: list[Token]) -> Iterator[str]:
    for token in tokens:
        if token.type in ("link_open", "image"):
            yield str(token.attrs.get("href", token.attrs.get("src")))
        elif token.type in ("html_block", "html_inline"):
            yield from HTML_LINK.findall(token.content)
        yield from links(token.children or [])


def anchors(path: Path) -> set[str]:
    """The headings' anchors: JupyterLab's in a notebook, GitHub's in a page."""
    tokens = parse(path)
    headings = [tokens[i + 1] for i, token in enumerate(tokens) if token.type == "heading_open"]
    titles = ["".join(part.content for part in heading.children or []) for heading in headings]
    if path.suffix == ".md":
        titles = [re.sub(r"[^\w\- ]", "", title.lower()) for title in titles]
    return {title.replace(" ", "-") for title in titles}


def fault(link: str, page: Path) -> str | None:
    address = urlsplit(link)
    if address.scheme or address.netloc:
        return None
    target = (page.parent / unquote(address.path)).resolve() if address.path else page
    if not target.exists():
        return "there is no such file"
    if page.parent.name == "notebooks" and target.parent != page.parent:
        return "an installed course has only the lessons, so a lesson may link only to lessons"
    has_headings = target.suffix in (".md", ".ipynb")
    if address.fragment and has_headings and unquote(address.fragment) not in anchors(target):
        return "there is no such heading"
    return None


def pages(root: Path) -> list[Path]:
    """Every page and notebook that the project's authors wrote."""
    found = []
    for folder, subfolders, files in os.walk(root):
        subfolders[:] = [name for name in subfolders if name[0] != "." and name not in NOT_OURS]
        found += [Path(folder, name) for name in files if name.endswith((".md", ".ipynb"))]
    return sorted(found)


def broken_links(root: Path) -> list[str]:
    return [
        f"{page.relative_to(root).as_posix()}: {link}: {why}"
        for page in pages(root)
        for link in links(parse(page))
        if (why := fault(link, page))
    ]


if __name__ == "__main__":
    broken = broken_links(ROOT)
    print("\n".join(broken) or "No broken links.")
    sys.exit(bool(broken))
