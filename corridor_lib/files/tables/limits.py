"""How much one call reads. A year of 5-minute data for 200 stations is 21 million readings."""

from .refusals import ScopeError

FILE_BYTES = 5_000_000_000  # One text file, packed or unpacked.
WORKBOOK_BYTES = 1_000_000_000  # One workbook, unpacked. It is held in memory whole.
LINE_BYTES = 1_000_000
ROWS = 150_000_000  # On the chosen road, over all files: room for a row for each lane.
STATIONS = 500  # The pair errors take time in proportion to the cube of this.
CELLS = 50_000_000  # Time steps times stations, and the cells of one sheet.
LIST_ROWS = 200_000  # One station list.


def check(size: int, limit: int, subject: str, what: str, remedy: str) -> None:
    """Refuse a ``size`` above its ``limit``."""
    if size > limit:
        raise ScopeError(f"{subject}: more than the limit of {limit:,} {what}. {remedy}")
