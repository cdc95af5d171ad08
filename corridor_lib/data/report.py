"""The path that release 5f55044 documents for ``Report``."""

from ..traffic.report import Report

__all__ = ["Report"]
