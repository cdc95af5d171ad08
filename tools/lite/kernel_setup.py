"""Runs in the browser, before its kernel starts."""

import importlib
import io
import json
import logging
import sys
import zipfile
from pathlib import Path

from IPython.core.completer import IPCompleter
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
    # The site leaves jedi out, so the kernel must not switch it on.
    IPCompleter.use_jedi = property(lambda _: False, lambda *_: None)
    fonts = logging.getLogger("matplotlib.font_manager")  # Every new kernel would warn of this.
    fonts.addFilter(lambda record: "building the font cache" not in record.getMessage())
