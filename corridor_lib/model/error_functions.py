"""Shapes for e(x, a), the error across a gap of length a centred on milepost x."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array
from .._support.elementwise import elementwise
from .._support.validate import number

ErrorFunction: TypeAlias = Callable[[Any, Any], Any]
Profile: TypeAlias = float | Callable[[Any], Any]  # One number, or a function of the milepost.


@dataclass(frozen=True, repr=False)
class _Scaled:
    """What the shapes share: a factor c(x) a^p."""

    scale: Profile = 1.0
    exponent: float = 2.0

    def __post_init__(self) -> None:
        if not callable(self.scale):
            number(self.scale, "scale", above=0)
        if number(self.exponent, "exponent") <= 1:
            raise ValueError(
                f"exponent must be greater than 1, not {self.exponent:g}: with 1 or less, "
                "splitting a gap with a sensor does not lower the error."
            )

    def scale_at(self, x: ArrayLike) -> Array:
        """The factor c at each milepost in ``x``."""
        if callable(self.scale):
            return elementwise(self.scale, "scale", x)
        return np.full(np.shape(x), float(self.scale))

    def _power(self, x: ArrayLike, a: ArrayLike) -> Array:
        return np.asarray(self.scale_at(x) * np.asarray(a, dtype=float) ** self.exponent)

    def __repr__(self) -> str:
        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        shown = (
            f"{name}={getattr(value, '__name__', 'c(x)') if callable(value) else f'{value:g}'}"
            for name, value in values
        )
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class PowerLaw(_Scaled):
    """e = c a^p, with a ``scale`` c (a number or a function of x) and an ``exponent`` p > 1."""

    def __call__(self, x: ArrayLike, a: ArrayLike) -> Array:
        return self._power(x, a)


@dataclass(frozen=True, repr=False)
class _Bent(_Scaled):
    """A power law whose exponent changes by one around the gap length ``reach``."""

    reach: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        number(self.reach, "reach", above=0)


@dataclass(frozen=True, repr=False)
class Forgiving(_Bent):
    """e = c a^p a / (a + reach): a power law that forgives gaps shorter than ``reach``."""

    def __call__(self, x: ArrayLike, a: ArrayLike) -> Array:
        a = np.asarray(a, dtype=float)
        return np.asarray(self._power(x, a) * (a / (a + self.reach)))


@dataclass(frozen=True, repr=False)
class Steepening(_Bent):
    """e = c a^p (1 + a / reach): a power law that punishes gaps longer than ``reach``."""

    def __call__(self, x: ArrayLike, a: ArrayLike) -> Array:
        a = np.asarray(a, dtype=float)
        return np.asarray(self._power(x, a) * (1 + a / self.reach))


def is_product(e: ErrorFunction) -> TypeGuard[PowerLaw | Forgiving | Steepening]:
    """Whether e is known to be c(x) times a function of a alone. A subclass may not be."""
    return type(e) in (PowerLaw, Forgiving, Steepening)


@dataclass(frozen=True, repr=False, eq=False)
class Polyline:
    """Straight lines through the points (x, y), level beyond the outermost."""

    x: Array
    y: Array

    def __call__(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(x, dtype=float), self.x, self.y))
