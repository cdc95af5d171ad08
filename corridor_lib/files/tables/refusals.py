"""The kinds of refusal that callers tell apart, and the way out that they share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

RECIPE = "For any other layout, pass a DataFrame: help(cl.read_detectors) has a recipe."


class ColumnError(ValueError):
    """A column is missing or in doubt. ``argument`` could name it among those in ``header``."""

    def __init__(self, fault: str, header: Sequence[str] = (), argument: str = "columns") -> None:
        super().__init__(fault)
        self.header, self.argument = list(filter(None, header)), argument


class NoTableError(ColumnError):
    """The file has no row that could be a header."""


class ScopeError(ValueError):
    """The layout is understood, but there is too much to read, or not the one road to plan."""


@contextmanager
def offering_the_recipe() -> Iterator[None]:
    """End each refusal with the recipe, if the layout may be to blame."""
    try:
        yield
    except ValueError as fault:
        if not isinstance(fault, ScopeError):
            fault.args = (f"{fault} {RECIPE}",)
        raise
