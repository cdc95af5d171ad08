"""A stand-in for a user's notebook, which has modules of its own."""

import importlib
import sys
from textwrap import dedent

import corridor_lib as cl

IMPORTS = "import functools, os, threading, types\nimport pandas as pd\nimport corridor_lib as cl\n"
ERROR = """
def error(q, n):
    road = cl.two_bottlenecks(float(q))
    return cl.expected_error(road, cl.even_spacing(road, n))
"""


def right(q):
    road = cl.two_bottlenecks(q)
    return [cl.expected_error(road, cl.even_spacing(road, n)) for n in (10, 20)]


class Notebook:
    """A user's variables, in a folder with modules of their own."""

    def __init__(self, folder):
        self.folder, self.names = folder, {"__name__": "__main__"}
        self.run(IMPORTS + ERROR)

    def run(self, source):
        exec(dedent(source), self.names)

    def write(self, name, source):
        (self.folder / f"{name}.py").write_text(IMPORTS + ERROR + dedent(source))
        importlib.invalidate_caches()

    def load(self, name, source, file=None):
        self.write(file or name, source)
        loaded = sys.modules.get(name)
        self.names[name] = importlib.reload(loaded) if loaded else importlib.import_module(name)

    def sweep(self, **options):
        grid = {"n": [10, 20], **self.names.get("grid", {})}
        return cl.sweep(self.names["study"], grid, **options).result.tolist()
