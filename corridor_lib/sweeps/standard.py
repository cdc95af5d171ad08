"""The course's standard study of one corridor and one budget, ready to be swept."""

from contextlib import suppress
from typing import Literal

import numpy as np

from .._support.arrays import Array
from .._support.validate import whole_number
from ..continuum.bounds import NotConcaveError, continuum_bound
from ..continuum.discretization import discretize
from ..continuum.relaxation import solve_continuum
from ..exact import refining
from ..exact.bounds import constant_q, informed_bound, level_bound
from ..model.corridor import Corridor
from ..model.error_functions import ErrorFunction, Profile
from ..model.evaluation import expected_error
from ..model.spacing import even_spacing

MAX_SENSORS = 1000  # The bound's work grows as the cube of n.


def standard_study(
    q: Profile,
    e: ErrorFunction,
    n: int,
    length: float,
    start: float = 0.0,
    *,
    charge: Literal["midpoint", "average"] = "midpoint",
    reliable_ends: bool = False,
    refine: bool = False,
) -> dict[str, float]:
    """Design ``n`` sensors by the continuum approximation (CA), and judge the design.

    Sweep it as ``sweep(standard_study, q=[0.1, 0.3], e=road.e, n=[10, 20], length=40)``.

    - ``predicted_error``: the CA's estimate, which is not a bound.
    - ``exact_error``: the exact expected error of the CA's design.
    - ``even_error``: the same for n evenly spaced sensors.
    - ``multiplier``: the CA's estimate of the error saved by one more sensor.
    - ``lower_bound``: **not a bound for the road**, only for designs on the study's own candidate
      sites. Those are the mileposts of both designs, and three more in each gap of the CA's (one,
      if n is over 100). So it bounds both errors above, but not a design that leaves those sites.

    ``charge`` goes to the Corridor and ``reliable_ends`` to ``solve_continuum``. With either of
    them changed, or with ``refine=True``, there are two more columns:

    - ``refined_error``: the exact error of the CA's design after ``refine``; NaN without it.
    - ``bound_anywhere``: no design of at most n sensors has less, wherever they stand. It is the
      level bound, or ``continuum_bound`` if q varies. It is NaN if neither is a bound, which is
      so for the midpoint charge unless e is concave in x.
    """
    road = Corridor(length, q, e, start, charge=charge)
    n = whole_number(n, "n", most=MAX_SENSORS)
    if not isinstance(refine, bool | np.bool_):
        raise ValueError(f"refine must be True or False, not {refine!r:.80}.")
    ca = solve_continuum(road, n, reliable_ends=reliable_ends)
    designed, even = discretize(ca), even_spacing(road, n)
    even_error = expected_error(road, even)
    sites = road.sites(candidates(road, designed, even))
    bound = max(level_bound(sites, n), informed_bound(sites, n))
    row = {
        "predicted_error": ca.predicted_error,
        "exact_error": expected_error(road, designed),
        "even_error": even_error,
        "multiplier": ca.multiplier,
        # Even spacing may be a hair off its sites, and rounding must not lift a bound that is met.
        "lower_bound": min(bound, even_error) * (1 - 1e-12),
    }
    if charge != "midpoint" or reliable_ends or refine:
        refined = expected_error(road, refining.refine(road, designed)) if refine else np.nan
        row |= {"refined_error": refined, "bound_anywhere": np.nan}
        with suppress(NotConcaveError):
            anywhere = continuum_bound if constant_q(road) is None else level_bound
            row["bound_anywhere"] = anywhere(road, n)
    return row


def candidates(road: Corridor, designed: Array, even: Array) -> Array:
    """The ends, both designs, and points that cut each of the first design's gaps equally."""
    n, pieces = len(designed), 4 if len(designed) <= 100 else 2
    steps = np.arange(pieces * (n + 1) + 1) / pieces
    x = np.interp(steps, np.arange(n + 2), np.r_[road.start, designed, road.end])
    # A site that all but repeats another would ask e about a gap that is only rounding error.
    distance = np.abs(even[:, None] - x).min(axis=1)
    return np.union1d(x, even[distance > 1e-6 * road.length / (n + 1)])
