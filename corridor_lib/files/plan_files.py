"""The path that release d9c0e87 documents for ``SavedPlan``."""

from .plans.plan_files import SavedPlan

__all__ = ["SavedPlan"]
