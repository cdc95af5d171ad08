"""A table, a budget and the planner's restrictions, as the bounds and the searches see them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.validate import Array, whole_number
from .corridor import Sites

Mileposts: TypeAlias = ArrayLike | Iterable[float]
Design: TypeAlias = NDArray[np.bool_]  # For each site, whether it has a sensor.

LARGEST_ERROR = 1e300  # Sums along the road must not overflow.


@dataclass(frozen=True, eq=False)
class Problem:
    """The sites that matter: the ends, the ``kept`` ones, and those where a new sensor may go.

    Forbidden sites are left out, and so are unkept sites with q = 1, where a sensor changes
    nothing. ``budget`` counts new sensors only, and is at most the number of sites open to them.
    """

    sites: Sites
    mileposts: Array
    q: Array
    e: Array
    kept: Design
    forbidden: Array
    budget: int

    @classmethod
    def of(cls, sites: Sites, n: int | None, keep: Mileposts, forbid: Mileposts) -> Self:
        """Check the arguments that all the public functions share. ``n=None`` is no limit."""
        if not isinstance(sites, Sites):
            raise ValueError(
                f"sites must be Sites, not {type(sites).__name__}. "
                "For a Corridor, pass road.sites(mileposts)."
            )
        x = sites.mileposts
        kept, forbidden = _marked(sites, keep, "keep"), _marked(sites, forbid, "forbid")
        if (both := kept & forbidden).any():
            raise ValueError(f"Milepost {x[both][0]:g} is in both keep and forbid. Choose one.")
        n = len(x) if n is None else whole_number(n, "n")
        if kept.sum() > n:
            raise ValueError(
                f"keep holds {kept.sum()} sensors, but n is {n}. The budget n includes the kept "
                f"sensors, so it must be at least {kept.sum()}."
            )
        used = kept | (~forbidden & (sites.q < 1))
        e = sites.e if used.all() else sites.e[np.ix_(used, used)]
        if e.max() > LARGEST_ERROR:
            raise ValueError(f"e holds {e.max():g}; pair errors must be below {LARGEST_ERROR:g}.")
        budget = int(min(n, used.sum() - 2) - kept.sum())
        return cls(sites, x[used], sites.q[used], e, kept[used], x[forbidden], budget)

    @property
    def sensors(self) -> int:
        """The most sensors that a design can have, kept ones included."""
        return self.budget + int(self.kept.sum())

    @property
    def open(self) -> Design:
        """The sites where a new sensor may go."""
        return np.pad(~self.kept[1:-1], 1)


def listed(mileposts: Any) -> Any:
    """A set, a generator or the keys of a dict as a list. Anything else as it is."""
    if isinstance(mileposts, Iterable) and not isinstance(mileposts, str | np.ndarray):
        return list(mileposts)
    return mileposts


def _marked(sites: Sites, mileposts: Mileposts, name: str) -> Design:
    marked = np.zeros(len(sites.mileposts), dtype=bool)
    marked[sites.index(listed(mileposts), name)] = True
    return marked
