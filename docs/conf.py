"""Sphinx settings. The source folder is the project's root, so links work here and in a clone."""

import base64
import hashlib
import json
import re
from pathlib import Path

from docutils import nodes
from sphinx.util import logging

from corridor_lib.views.drawing.explorer import NOTICE
from tools.lite.app import live_address

FIRST = "00_start_here"

project = "Sensor placement when sensors fail"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
]
root_doc = "docs/index"
include_patterns = ["docs/*.md", "notebooks/[0-9][0-9]_*.ipynb"]
exclude_patterns = [".*", "build"]

nb_execution_mode = "off"  # The lessons are saved with their outputs.
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"
default_role = "literal"
nitpicky = True
nitpick_ignore_regex = [("py:class", ".*")]  # Types of other packages, whose manuals are online.

html_theme = "furo"
html_title = project
html_static_path = ["_static"]
html_css_files = ["course.css"]
html_js_files = ["search.js"]
html_extra_path = ["_root"]
html_show_copyright = False
html_copy_source = False


def describe_figures(app, doctree):
    """Give each figure the description stored with it, which myst-nb does not read."""
    source = Path(app.env.doc2path(app.env.docname))
    descriptions = {}
    if source.suffix == ".ipynb":
        for cell in json.loads(source.read_text(encoding="utf-8"))["cells"]:
            for output in cell.get("outputs", []):
                if png := output.get("data", {}).get("image/png"):
                    # myst-nb names a picture's file after its digest.
                    name = hashlib.sha256(base64.b64decode("".join(png))).hexdigest()
                    descriptions[name] = output["metadata"].get("image/png", {}).get("alt")
    for image in doctree.findall(nodes.image):
        image["alt"] = descriptions.get(Path(image["uri"]).stem) or image.get("alt", "")
        if not image["alt"]:
            logging.getLogger(__name__).warning("a figure has no description", location=image)


def run_button(app, name, words):
    """A button that runs a lesson in the browser, and what that will cost."""
    return (
        f'<a class="run-lesson" href="{live_address(name)}">{words}</a>'
        f"<small>Your browser first downloads about {app.config.download_mb} MB.</small>"
    )


def add_lesson_links(app, doctree):
    """Lead from a lesson's page to its other forms, and from each still to live controls."""
    folder, _, name = app.env.docname.partition("/")
    if folder != "notebooks":
        return
    links = (
        (run_button(app, name, "Run this lesson") if app.config.download_mb else "")
        + f'<a href="{name}.ipynb" download>Download notebook</a>'
        + f'<a href="../slides/{name}.html">Slides</a>'
    )
    next(doctree.findall(nodes.section)).insert(1, raw_links(links))

    cells = json.loads(Path(app.env.doc2path(app.env.docname)).read_bytes())["cells"]
    explorers = [cell["id"] for cell in cells if NOTICE in json.dumps(cell.get("outputs"))]
    notices = [node for node in doctree.findall(nodes.literal_block) if node.astext() == NOTICE]
    for notice, cell in zip(notices, explorers, strict=True):
        link = '<a href="../docs/install.html">Install the course for live controls</a>'
        if app.config.download_mb:
            link = f'<a href="{live_address(name)}#{cell}">Open this with live controls</a>'
        notice.parent.replace(notice, raw_links(link))


def raw_links(links):
    return nodes.raw("", f'<p class="lesson-links">{links}</p>', format="html")


def complete_front_page(app, docname, source):
    """Add the start button, the README's table of lessons, and any page that the contents lack."""
    if docname != root_doc:
        return
    button = f'<a class="run-lesson" href="../notebooks/{FIRST}.html">Start the course</a>'
    if app.config.download_mb:
        button = run_button(app, FIRST, "Start the course")
    readme = Path(app.srcdir, "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \[\d\d .*", readme.replace("](notebooks/", "](../notebooks/"), re.M)
    text = source[0].replace("START_BUTTON", f'<p class="lesson-links">{button}</p>')
    text = text.replace("LESSON_TABLE", "\n".join(["| Lesson | You learn to |", "|-|-|", *rows]))

    named = {"index", *text.splitlines()}
    pages = sorted(Path(app.srcdir, "docs").glob("*.md"))
    others = "".join(f"{page.stem}\n" for page in pages if page.stem not in named)
    source[0] = text.rstrip().removesuffix("```") + others + "```\n"


def setup(app):
    app.add_config_value("download_mb", 0, "env")  # Zero for a site that has no live course.
    app.connect("source-read", complete_front_page)
    app.connect("doctree-read", add_lesson_links)
    app.connect("doctree-read", describe_figures)
