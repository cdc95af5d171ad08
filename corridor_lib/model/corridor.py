"""What a problem is: a road described by functions, or by tables at candidate sites."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Array, read_only
from .._support.display import Summary, span
from .._support.elementwise import elementwise
from .._support.validate import finite, floats, number, probabilities
from .._support.warning import warn
from .charges import CHARGES
from .error_functions import ErrorFunction, Profile, is_product
from .fitting import ROUNDING
from .interpolation import to_functions
from .per_site import Index, by_site
from .source_road import SourceRoad

MAX_SITES = 5001  # The table of pair errors then takes 200 MB.


@dataclass(frozen=True, repr=False)
class Corridor(Summary):
    """A road from milepost ``start`` to ``start + length``, whose two ends never fail.

    ``q`` is the probability that a sensor fails: a number, or a function q(x) of the milepost.
    ``e(x, a)`` is the error between two neighbouring working sensors, ``a`` apart with
    midpoint ``x``. Functions may be written for NumPy arrays (faster) or for single numbers.
    For a SciPy ``RectBivariateSpline`` over x and a, pass ``e=spline.ev``.

    ``charge="average"`` makes a gap cost the average of e(x, a) along it, in place of the value
    at its midpoint.
    """

    length: float
    q: Profile
    e: ErrorFunction
    start: float = 0.0
    charge: Literal["midpoint", "average"] = field(default="midpoint", kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", number(self.length, "length"))
        if self.length <= 0:
            raise ValueError(
                f"length must be greater than 0, not {self.length:g}. If the mileposts "
                "descend, let start be the lowest: the direction of travel changes nothing."
            )
        if not isinstance(self.charge, str) or self.charge not in CHARGES:
            raise ValueError(f"charge must be 'midpoint' or 'average', not {self.charge!r:.80}.")
        object.__setattr__(self, "start", number(self.start, "start"))
        if self.length < 1e-9 * abs(self.start):
            raise ValueError(
                f"length {self.length:g} is lost in rounding beside start {self.start:g}. "
                "Measure mileposts from a nearer origin."
            )
        if not callable(self.e) or isinstance(self.e, type):
            raise ValueError(
                f"e must be a function e(x, a), such as PowerLaw(1, 2), not {self.e!r:.80}."
            )
        # SciPy's splines are called as curve(x, nu).
        if type(self.e).__module__.startswith("scipy.") and "nu" in signature(self.e).parameters:
            raise ValueError(
                f"e is a {type(self.e).__name__}, a curve of one variable, which would take the "
                "gap for the order of a derivative. Pass e=lambda x, a: curve(a)."
            )
        if not callable(self.q):
            if probabilities(self.q).ndim:
                raise ValueError("q must be a number or a function q(x). For a list, use Sites.")
            object.__setattr__(self, "q", number(self.q, "q"))
        x = np.linspace(self.start, self.end, 21)
        self.q_at(x)
        self.e_at(x[1:-1], self.length / 20)

    @property
    def end(self) -> float:
        """The last milepost."""
        return self.start + self.length

    def q_at(self, x: ArrayLike) -> Array:
        """The failure probability at each milepost in ``x``."""
        if not callable(self.q):
            return np.full(np.shape(x), self.q)
        return probabilities(elementwise(self.q, "q", x), "q(x)")

    def e_at(self, x: ArrayLike, a: ArrayLike) -> Array:
        """The error e(x, a), checked to be neither negative nor NaN. Overflow gives inf."""
        try:
            if is_product(self.e):  # The library's own shapes are known to work on arrays.
                with np.errstate(all="ignore"):
                    values = self.e(x, a)
            else:
                values = elementwise(self.e, "e", x, a)
            if not (values >= 0).all():
                i = np.argmin(values >= 0)
                at, gap = (array.flat[i] for array in np.broadcast_arrays(x, a))
                raise ValueError(f"e({at:g}, {gap:g}) is {values.flat[i]:g}; it must be 0 or more.")
        except ValueError as error:
            if np.max(a) <= self.length:
                raise
            if np.max(a) <= self.length + 4 * np.spacing(abs(self.start) + self.length):
                return self.e_at(x, np.minimum(a, self.length))  # end - start was rounded up.
            raise ValueError(
                f"{error} The continuum approximation imagines an endless road, so e must also "
                f"be defined for gaps longer than the corridor ({self.length:g})."
            ) from error
        return values

    def sites(self, mileposts: ArrayLike) -> "Sites":
        """The tables of this road at candidate sites. The first and last are taken as the ends."""
        x = np.sort(_mileposts(mileposts))
        slack = 1e-9 * self.length
        if x[0] < self.start - slack or x[-1] > self.end + slack:
            raise ValueError(
                f"mileposts run from {x[0]:g} to {x[-1]:g}, off the road, which runs from "
                f"{self.start:g} to {self.end:g}."
            )
        if x[0] > self.start + slack or x[-1] < self.end - slack:
            warn(
                f"The first and last mileposts are taken as ends that never fail, so these sites "
                f"describe only {x[0]:g} to {x[-1]:g} of the road from {self.start:g} to "
                f"{self.end:g}. To plan all of it, include its ends: "
                "road.sites(np.union1d(mileposts, [road.start, road.end]))."
            )
        j, k = np.triu_indices(len(x), 1)
        e = np.zeros((len(x), len(x)))
        e[j, k] = CHARGES[self.charge](self)(x)(j, k)
        sites = Sites(x, np.pad(self.q_at(x[1:-1]), 1), e)
        if self.charge == "midpoint":
            object.__setattr__(sites, "_source", SourceRoad(self.e))
        return sites

    def _rows(self) -> dict[str, str]:
        rows = {
            "mileposts": f"{self.start:g} to {self.end:g}",
            "failure probability q": span(self.q_at(np.linspace(self.start, self.end, 201))),
            "error function e": getattr(self.e, "__name__", None) or repr(self.e),
        }
        if self.charge == "average":
            rows["charge for a gap"] = "the average of e along it"
        return rows


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Sites(Summary):
    """A road with J candidate sites, at ascending ``mileposts``. The first and last are its ends.

    ``q`` is one failure probability, or J of them. The ends never fail, so theirs are stored as 0.
    ``e[j, k]``, for j < k, is the error when j and k are neighbouring working sensors; the rest of
    the J x J table is ignored and stored as 0, as is a negative entry that is only rounding error.
    ``names`` optionally labels the sites. A Series or a DataFrame that is indexed by milepost is
    read by its index.
    If the mileposts descend, everything is turned round and stored in ascending order.
    """

    mileposts: Array
    q: Array
    e: Array
    names: tuple[str, ...] | None
    # The table's history. These are not fields, because they change no expected error.
    _source = SourceRoad()
    _bought = frozenset[float]()  # The mileposts whose q is that of a purchase.

    def __init__(
        self, mileposts: ArrayLike, q: ArrayLike, e: ArrayLike, names: Sequence[str] | None = None
    ) -> None:
        x = _mileposts(mileposts)
        size = len(x)
        if names is not None and not _share_an_index(names, mileposts):
            names = list(by_site(names, x, None, "names"))
        if not _share_an_index(q, mileposts):
            q = by_site(q, x, names, "q")
        e = by_site(e, x, names, "e")
        q = probabilities(q, allow_one=True)
        if q.shape not in ((), (size,)):
            raise ValueError(f"q must be one number or {size}, one for each site, not {q.size}.")
        if callable(e):
            raise ValueError("e must be a table. For a function, use Corridor(...).sites(...).")
        e = floats(e, "e")
        if e.shape != (size, size):
            raise ValueError(f"e must be a {size} x {size} table, but its shape is {e.shape}.")
        upper = np.triu(e, 1)
        if not upper.any() and (np.tril(e, -1) > 0).any():
            raise ValueError("e is read above its diagonal, but is filled only below: pass e.T.")
        largest = upper.max(where=np.isfinite(upper), initial=0)
        upper[(upper < 0) & (upper >= -ROUNDING * largest)] = 0
        wrong = ~np.isfinite(upper) | (upper < 0)
        if wrong.any():
            j, k = np.argwhere(wrong)[0]
            raise ValueError(
                f"e[{j}, {k}], between mileposts {x[j]:g} and {x[k]:g}, is {e[j, k]:g}; "
                "it must be finite and 0 or more."
            )
        if names is not None and len(names) != size:
            raise ValueError(f"names must hold {size} names, one for each site, not {len(names)}.")
        if x[0] > x[-1]:
            x, q, upper = x[::-1].copy(), np.flip(q), np.flip(upper).T.copy()
            names = None if names is None else list(names)[::-1]
        object.__setattr__(self, "mileposts", read_only(x))
        object.__setattr__(self, "q", read_only(np.pad(np.broadcast_to(q, size)[1:-1], 1)))
        object.__setattr__(self, "e", read_only(upper))
        object.__setattr__(self, "names", None if names is None else tuple(map(str, names)))

    def index(self, positions: ArrayLike, name: str = "positions") -> NDArray[np.intp]:
        """The site numbers, ascending, of mileposts that are candidate sites between the ends."""
        x = self.mileposts
        wanted = design(positions, x[0], x[-1], name)
        nearest = np.searchsorted((x[1:] + x[:-1]) / 2, wanted)
        # A milepost that has been stored as a float32 is right to only 7 digits.
        slack = np.clip(1e-7 * np.abs(wanted), 1e-6 * np.diff(x).min(), 0.01 * np.diff(x).min())
        missed = np.abs(x[nearest] - wanted) > slack
        if missed.any():
            raise ValueError(
                f"{name} holds {wanted[missed][0]:.12g}, which is not a candidate site. "
                f"The nearest is at milepost {x[nearest[missed][0]]:.12g}."
            )
        design(x[nearest], x[0], x[-1], name)  # Rounding may have led to an end or a repeat.
        return nearest

    def corridor(self, method: Literal["fit", "interpolate"] = "fit") -> Corridor:
        """Functions q(x) and e(x, a) for these tables.

        q(x) is interpolated linearly. ``"fit"`` smooths the pair errors into c(x) a^p;
        ``"interpolate"`` passes through every one of them, noise included.
        """
        x = self.mileposts
        q, e = to_functions(x, self.q, self.e, method)
        return Corridor(length=x[-1] - x[0], q=q, e=e, start=x[0])

    @property
    def _unbuilt(self) -> tuple[float, ...]:
        """The sites that are known to have no station. A plain table cannot tell."""
        return ()

    def _headline(self, plan: Any) -> dict[str, str]:
        """What a ``plan`` on these sites says first. Only real speeds have plain units."""
        return {}

    def _about(self, plan: Any) -> dict[str, str]:
        """What a ``plan`` on these sites says last. A plain table has nothing."""
        return {}

    def _rows(self) -> dict[str, str]:
        x = self.mileposts
        return {
            "ends": f"mileposts {x[0]:g} and {x[-1]:g}",
            "candidate sites between them": str(len(x) - 2),
            "failure probability q": span(self.q[1:-1]) if len(x) > 2 else "none",
            "error with no sensors": f"{self.e[0, -1]:.6g}",
        }


def design(positions: ArrayLike, start: float, end: float, name: str = "positions") -> Array:
    """Sensor positions in ascending order, checked to be distinct and strictly between the ends."""
    x = finite(sorted(positions) if isinstance(positions, set) else positions, name)
    if x.ndim > 1:
        raise ValueError(f"{name} must be a flat list of mileposts, but its shape is {x.shape}.")
    x = np.sort(x.ravel())
    outside = (x <= start) | (x >= end)
    if outside.any():
        value = x[outside][0]
        why = "an end, which needs no sensor" if value in (start, end) else "off the road"
        raise ValueError(
            f"{name} holds {value:g}, which is {why}. "
            f"Give mileposts strictly between {start:g} and {end:g}."
        )
    if (np.diff(x) == 0).any():
        raise ValueError(f"{name} holds {x[np.argmin(np.diff(x))]:g} twice. List each once.")
    return x


def _share_an_index(values: Any, mileposts: Any) -> bool:
    """Two columns of one table are in the same order already, whatever its index is."""
    index = Index.of(values)
    return index is not None and index == Index.of(mileposts)


def _mileposts(mileposts: ArrayLike) -> Array:
    x = finite(mileposts, "mileposts")
    if x.ndim != 1 or not 2 <= len(x) <= MAX_SITES:
        raise ValueError(
            f"mileposts must list from 2 to {MAX_SITES:,} sites, both ends included, "
            f"but its shape is {x.shape}."
        )
    out_of_order = np.diff(x) * np.sign(x[-1] - x[0]) <= 0
    if out_of_order.any():
        j = np.argmax(out_of_order)
        raise ValueError(
            f"mileposts must ascend strictly or descend strictly: {x[j + 1]:g} follows {x[j]:g}."
        )
    return x
