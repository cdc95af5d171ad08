"""Sphinx settings. The source folder is the project's root, so links work here and in a clone."""

import base64
import hashlib
import json
from pathlib import Path

from docutils import nodes
from sphinx.util import logging

project = "Sensor placement when sensors fail"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.ifconfig",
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


def add_run_button(app, doctree):
    folder, _, name = app.env.docname.partition("/")
    if app.config.download_mb and folder == "notebooks":
        address = f"../live/lab/index.html?path={name}.ipynb"
        button = f'<p><a class="run-lesson" href="{address}">Run this lesson</a></p>'
        next(doctree.findall(nodes.section)).insert(1, nodes.raw("", button, format="html"))


def complete_front_page(app, docname, source):
    """Give the download's weight, and end the contents with any page that they do not name."""
    if docname == root_doc:
        named = {"index", *source[0].splitlines()}
        pages = sorted(Path(app.srcdir, "docs").glob("*.md"))
        others = "".join(f"{page.stem}\n" for page in pages if page.stem not in named)
        text = source[0].rstrip().removesuffix("```") + others + "```\n"
        source[0] = text.replace("DOWNLOAD_MB", str(app.config.download_mb))


def setup(app):
    app.add_config_value("download_mb", 0, "env")  # Zero for a site that has no live course.
    app.connect("source-read", complete_front_page)
    app.connect("doctree-read", add_run_button)
    app.connect("doctree-read", describe_figures)
