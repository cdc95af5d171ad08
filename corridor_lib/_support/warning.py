"""Warnings that name the line of the user's own code."""

import sys
import warnings
from types import FrameType


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """A warning that points at the user's own line, however deep in the library it arises."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("corridor_lib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
