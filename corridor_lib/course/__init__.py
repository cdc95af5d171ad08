"""What the lessons need besides mathematics and figures."""

from .exercises import check

__all__ = ["check"]
