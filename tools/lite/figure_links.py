"""Put a link under a cell that saves a figure. It runs in the browser.

The list of files is folded away there, and on plain http it cannot see what the kernel writes.
"""

import os
from base64 import b64encode
from functools import wraps
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
from IPython.display import display
from matplotlib.figure import Figure


def offer_downloads() -> None:
    plain_savefig = Figure.savefig

    @wraps(plain_savefig)
    def savefig(self: Figure, fname: Any, **options: Any) -> None:
        plain_savefig(self, fname, **options)
        if isinstance(fname, str | os.PathLike):
            display({"text/html": _link(_written(Path(fname), options.get("format")))}, raw=True)

    Figure.savefig = savefig


def _written(path: Path, file_format: str | None) -> Path:
    """Matplotlib adds an ending to a name that has none, unless it was given the format."""
    if path.suffix or file_format:
        return path
    return path.with_name(f"{path.name.rstrip('.')}.{matplotlib.rcParams['savefig.format']}")


def _link(path: Path) -> str:
    """The link holds the file itself."""
    name, data = escape(path.name), b64encode(path.read_bytes()).decode()
    address = f"data:application/octet-stream;base64,{data}"
    return f'<a download="{name}" href="{address}">Download {name}</a>'
