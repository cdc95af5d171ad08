"""Values that are given site by site. A list goes by position, but pandas' labels must be heeded.

An index that holds the sites' mileposts, or their names, says which value goes where. Any other
index is only the row numbers of some table, and then the values go by position as a list's do.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._support.arrays import Array, Indexes


class Index(NamedTuple):
    """The ``labels`` of a Series, and whether they can be nothing but mileposts."""

    labels: tuple[Any, ...]
    of_mileposts: bool

    @classmethod
    def of(cls, values: Any, axis: str = "index") -> "Index | None":
        """The index of a Series or a DataFrame. A number, a list or an array has none."""
        if not hasattr(values, "iloc") or not hasattr(values, axis):
            return None
        index = getattr(values, axis)
        labels, titled = tuple(index.tolist()), "post" in str(index.name).lower()
        if not titled and index.dtype.kind == "i" and labels == tuple(range(len(labels))):
            return None
        numeric = all(isinstance(label, int | float) for label in labels)
        return cls(labels, numeric and (titled or index.dtype.kind == "f"))

    def rows(self, x: Array, names: Sequence[str] | None, what: str) -> Indexes:
        """The row for each of the sites at ``x``, or every row in turn if the labels name none."""
        in_turn = np.arange(len(self.labels))
        texts = [str(label) for label in self.labels]
        found = self._at_mileposts(x)
        if (found >= 0).all():
            if self._may_be_row_numbers and not np.array_equal(found, in_turn):
                raise ValueError(
                    f"{what} has an index that could be mileposts or row numbers. Name the index "
                    "with .rename_axis('milepost'), or pass .to_numpy() to go by position."
                )
            if len(set(texts)) < len(texts):
                raise ValueError(f"{what} has a milepost twice in its index. Give each one value.")
            return found
        if names is not None and len(set(names)) == len(names):
            rows = {text: row for row, text in enumerate(texts)}
            if len(rows) == len(texts) and all(str(name) in rows for name in names):
                return np.array([rows[str(name)] for name in names])
        if self.of_mileposts:
            raise ValueError(
                f"{what} is indexed by milepost, but has no value for the site at "
                f"{x[found < 0][0]:.10g}. Give one for each site, both ends included, or pass "
                ".to_numpy() to go by position."
            )
        return in_turn

    @property
    def _may_be_row_numbers(self) -> bool:
        if self.of_mileposts or not all(isinstance(label, int) for label in self.labels):
            return False
        return bool(max(self.labels) - min(self.labels) == len(self.labels) - 1)

    def _at_mileposts(self, x: Array) -> Indexes:
        """The row whose label is each milepost, or -1."""
        try:
            labels = np.array(self.labels, dtype=float)
        except (TypeError, ValueError):
            return np.full(len(x), -1)
        if labels.ndim != 1 or not len(labels):
            return np.full(len(x), -1)
        order = np.argsort(labels)
        ascending = labels[order]
        nearest = order[np.searchsorted((ascending[1:] + ascending[:-1]) / 2, x)]
        same = np.isclose(labels[nearest], x, rtol=1e-7, atol=1e-9)  # Either may be a float32.
        return np.where(same, nearest, -1)


def by_site(values: Any, x: Array, names: Sequence[str] | None, what: str) -> Any:
    """A Series or a DataFrame in the order of the sites at ``x``. Anything else as it is."""
    if index := Index.of(values):
        values = values.iloc[index.rows(x, names, what)]
    if columns := Index.of(values, "columns"):
        values = values.iloc[:, columns.rows(x, names, what)]
    return values
