"""A table remembers the road that it was made from, so that a plan can be charged both ways."""

from dataclasses import dataclass
from typing import Any, Self

from .error_functions import ErrorFunction, is_product


@dataclass(frozen=True, eq=False)
class SourceRoad:
    """The ``e`` of a road whose gaps were charged at their midpoints, if there was one."""

    e: ErrorFunction | None = None

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A table can be pickled and opened anywhere, so a user's own function stays behind."""
        return SourceRoad, (self.e if self._is_the_librarys() else None,)

    def _is_the_librarys(self) -> bool:
        if self.e is None or not is_product(self.e):
            return False
        home = getattr(self.e.scale, "__module__", None) or ""
        return not callable(self.e.scale) or home.startswith("corridor_lib.")
