"""A line that tells the user how a sweep went about its work, where nothing is wrong."""

import sys

from .._support.display import printable
from .._support.progress import running_shell


def tell(message: str) -> None:
    """A script's own output may be going to a file, so there the line goes to standard error."""
    print(printable(message), file=sys.stdout if running_shell() else sys.stderr)
