"""Runs in the browser, before its kernel starts."""

import gc
import importlib
import io
import json
import os
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

from js import XMLHttpRequest
from pyodide.ffi import JsException

SITE_PACKAGES = Path(__file__).parent


class Fetcher:
    """An import hook that fetches a package from the site, for the usual finders to find.

    Pyodide itself sees only the imports that are written in a cell, not those inside a library.
    """

    def __init__(self, address: str) -> None:
        self.address = address
        self.archives = json.loads((SITE_PACKAGES / "on_first_use.json").read_bytes())

    def find_spec(self, name: str, *_: object) -> None:
        if name in self.archives:
            zipfile.ZipFile(io.BytesIO(self.download(name))).extractall(SITE_PACKAGES)
            del self.archives[name]
            importlib.invalidate_caches()

    def download(self, name: str) -> bytes:
        request = XMLHttpRequest.new()
        request.open("GET", self.address + self.archives[name], False)  # An import cannot await.
        request.responseType = "arraybuffer"
        failure = ImportError(
            f"Could not fetch {name} from the course's site. Check the connection and run the "
            "cell again. If that fails too, save your work and reload the page."
        )
        try:
            request.send()
        except JsException:
            raise failure from None
        if request.status != 200:
            raise failure
        return request.response.to_bytes()


def set_up(address: str) -> None:
    sys.meta_path.insert(0, Fetcher(address))
    _trim_ipython()
    _trim_numpy()
    # The kernel sets this too, but only after Matplotlib has read it here.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    importlib.import_module("figure_links").offer_downloads()
    gc.freeze()  # These modules are here to stay, so no collection need look through them.
    gc.enable()


def _trim_ipython() -> None:
    # Its terminal is slow to import, and a browser has none.
    sys.modules["IPython.terminal.embed"] = SimpleNamespace(embed=None)
    from IPython.core.completer import IPCompleter

    # The site leaves jedi out, so the kernel must not switch it on.
    IPCompleter.use_jedi = property(lambda _: False, lambda *_: None)


def _trim_numpy() -> None:
    """SciPy's ``from numpy import *`` would import these slow parts. They still load on use."""
    import numpy

    numpy.__all__ = [name for name in numpy.__all__ if name not in ("f2py", "testing")]
