"""What the lessons need besides mathematics and figures."""

from .exercises import check
from .slips import explain_carets
from .source import in_the_library

__all__ = ["check", "in_the_library"]

explain_carets()
