"""The path that release 5f55044 documents for ``SavedPlan``."""

from ..files.plans.plan_files import SavedPlan

__all__ = ["SavedPlan"]
