"""Runs in the browser as Python starts. It makes the imports that follow quicker."""

import gc
import sys
from zipimport import zipimporter


class StandardLibrary(zipimporter):
    """Pyodide keeps the standard library as a zip of source files, which never changes."""

    def get_filename(self, fullname: str) -> str:
        """The usual importer compiles a module to learn this, and then again to run it."""
        ending = "/__init__.py" if self.is_package(fullname) else ".py"
        return f"{self.archive}/{self.prefix}{fullname.rpartition('.')[2]}{ending}"

    def invalidate_caches(self) -> None:
        pass


def _find_in_standard_library(path: str) -> StandardLibrary:
    if not path.startswith(ARCHIVE):
        raise ImportError(f"{path} is not in the standard library.")
    return StandardLibrary(path)


ARCHIVE = next(path for path in sys.path if path.endswith(".zip"))
sys.path_hooks.insert(0, _find_in_standard_library)
sys.path_importer_cache.clear()
gc.disable()  # Imports make little garbage. kernel_setup switches it on again.
