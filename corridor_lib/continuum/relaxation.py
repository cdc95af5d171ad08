"""The continuum approximation (CA), solved by Lagrangian relaxation.

    minimise the integral of C(x, A(x))  subject to  the integral of 1 / A(x) <= N + 1

Charging a price w for each sensor splits this into one small problem at each x: minimise
C(x, A) + w / A. The price at which the budget is just met solves the original problem.
"""

import warnings
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .._support.display import Summary, span
from .._support.validate import Array, read_only, whole_number
from ..model.corridor import Corridor
from ..model.error_functions import PowerLaw
from ..model.evaluation import MAX_SENSORS
from .bisection import nested_bisection
from .grid import Grid, Optimum, Step, integration_weights
from .ihc import failure_factor, require_convergence
from .newton import newton
from .scan import scan

MAX_NODES = 100_001


@dataclass(frozen=True, repr=False, eq=False)
class ContinuumSolution(Summary):
    """The best ``spacing`` A at each milepost ``x`` of a ``road``, for a budget of ``n`` sensors.

    ``cost`` is C(x, A) and ``predicted_error`` its integral: an estimate, not a bound.
    ``multiplier`` is the error saved by one more sensor. Where e is 0 the spacing is inf.
    ``method`` names the search used. For bisection and Newton's method, ``history`` holds a
    named tuple (low, high, multiplier, gaps) for each multiplier tried, where ``gaps`` is the
    integral of 1/A. Newton's method keeps no bracket: its low and high are 0 and inf.
    """

    road: Corridor
    n: int
    x: Array
    spacing: Array
    cost: Array
    multiplier: float
    predicted_error: float
    method: str
    history: tuple[Step, ...]

    def _rows(self) -> dict[str, str]:
        return {
            "sensors N": str(self.n),
            "spacing A(x)": span(self.spacing),
            "multiplier ω": f"{self.multiplier:.6g}",
            "predicted error": f"{self.predicted_error:.6g}",
            "method": f"{self.method}, {len(self.x):,} nodes",
        }


def solve_continuum(
    road: Corridor,
    n: int,
    nodes: int | None = None,
    method: Literal["auto", "bisection"] = "auto",
) -> ContinuumSolution:
    """The spacing A(x) that gives the least predicted error with ``n`` sensors.

    ``nodes`` fixes the number of grid points. By default the grid starts at 401 and is refined,
    up to 6,401, until halving it changes the integrals by less than 2 parts in a million.

    ``method="auto"`` uses the closed form for a PowerLaw, Newton's method for any other e that
    is convex in a, and a global scan otherwise. ``"bisection"`` is the nested search of the course.
    """
    if not isinstance(road, Corridor):
        raise ValueError(
            f"road must be a Corridor, not {type(road).__name__}. For Sites, pass sites.corridor()."
        )
    n = whole_number(n, "n", most=MAX_SENSORS)
    if method not in ("auto", "bisection"):
        raise ValueError(f"method must be 'auto' or 'bisection', not {method!r}.")
    sizes = (401, 1601, 6401) if nodes is None else (whole_number(nodes, "nodes", 2, MAX_NODES),)
    for size in sizes:
        grid = Grid.along(road, n, size)
        used, (spacing, cost, multiplier, history) = _solve(grid, method)
        if nodes is not None:
            break
        change = max(_change_on_half_grid(grid, values) for values in (1 / spacing, cost))
        if change < 2e-6 or (used == "scan" and size > sizes[0]):  # Scans are slow.
            break
    if nodes is None and change > 3e-3:
        warnings.warn(
            f"q or e changes so sharply along the road that {size:,} nodes leave the result "
            f"uncertain by about {change:.1%}. Pass a larger nodes=.",
            stacklevel=2,
        )
    x, spacing, cost = map(read_only, (grid.x, spacing, cost))
    error = float(grid.weights @ cost)
    return ContinuumSolution(road, n, x, spacing, cost, multiplier, error, used, history)


def _solve(grid: Grid, method: str) -> tuple[str, Optimum]:
    """Check e, choose a search to suit it, and run that on the nodes where e is not 0."""
    if method == "auto" and type(grid.road.e) is PowerLaw:
        return "closed form", _closed_form(grid, grid.road.e.exponent)
    lengths, errors = _sample_e(grid)
    live = _where_positive(errors.max(axis=1))
    part = replace(grid, x=grid.x[live], q=grid.q[live], weights=grid.weights[live])
    _require_super_linear(part, lengths, errors[live])
    convex = _is_convex(part, lengths, errors[live])
    if method == "bisection":
        if not convex:
            raise ValueError(
                "e is not convex in a, so C + w / A may have several dips and bisection may stop "
                "in the wrong one. The default method handles such an e."
            )
        used, best = "bisection", nested_bisection(part)
    elif convex and (found := newton(part)):
        used, best = "Newton", found
    else:
        used, best = "scan", scan(part, lengths)
    require_convergence(grid.road, part.x, part.q, best.spacing, best.cost)
    spacing, cost = np.full(len(grid.x), np.inf), np.zeros(len(grid.x))
    spacing[live], cost[live] = best.spacing, best.cost
    return used, best._replace(spacing=spacing, cost=cost)


def _closed_form(grid: Grid, p: float) -> Optimum:
    """For e = c a^p the best density is proportional to (c K)^(1/p)."""
    scale = grid.road.e_at(grid.x, 1.0)
    _where_positive(scale)
    with np.errstate(all="ignore"):
        need = (scale * failure_factor(grid.q, p)) ** (1 / p)
        share = grid.weights @ need / grid.budget
        spacing, cost = share / need, need * share ** (p - 1)
        multiplier = float((p - 1) * share**p)
    if not np.isfinite(multiplier):
        raise ValueError(f"e = {grid.road.e!r} is infinite, or overflows, on this road.")
    return Optimum(spacing, cost, multiplier)


def _where_positive(errors: Array) -> np.ndarray:
    if not errors.any():
        raise ValueError("e is 0 everywhere on the road, so there is nothing to optimise.")
    return errors > 0


def _sample_e(grid: Grid) -> tuple[Array, Array]:
    """e at every node, for gaps from tiny to as far beyond the road's length as e is defined."""

    def up_to(longest: float) -> tuple[Array, Array]:
        shortest = grid.even / 4096
        lengths = np.geomspace(shortest, longest, int(4 * np.log2(longest / shortest)))
        return lengths, grid.road.e_at(grid.x[:, None], lengths)

    for times in (4096, 16):
        try:
            return up_to(times * grid.road.length)
        except ValueError:
            continue  # The series will report it, if it ever needs such a length.
    return up_to(grid.road.length)


def _require_super_linear(grid: Grid, lengths: Array, errors: Array) -> None:
    """The error per unit length must end up above its values on the gaps that the road can have."""
    rate = errors / lengths
    usual = (lengths >= grid.even / 4) & (lengths <= grid.road.length / 2)
    highest = rate[:, usual].max(axis=1)
    wrong = np.isfinite(rate[:, -1]) & (rate[:, -1] <= highest * (1 + 1e-9))
    if wrong.any():
        raise ValueError(
            f"e is not super-linear: at milepost {grid.x[wrong][0]:g}, e(x, a) / a does not rise "
            "with the gap a, so a sensor would not lower the error. Use an e that grows faster "
            "than a, such as a**2, and keeps doing so for gaps longer than the road."
        )


def _is_convex(grid: Grid, lengths: Array, errors: Array) -> bool:
    """Whether the slope of e never falls. If so, C + w / A has a single dip for every q and w."""
    with np.errstate(invalid="ignore"):
        slopes = np.diff(errors) / np.diff(lengths)
        rounding = 1e-8 * (np.abs(slopes[:, 1:]) + slopes[:, [np.argmax(lengths > grid.even)]])
        return not (np.diff(slopes) < -rounding).any()


def _change_on_half_grid(grid: Grid, values: Array) -> float:
    whole = grid.weights @ values
    half = integration_weights(grid.road.length, len(values[::2])) @ values[::2]
    return float(abs(half / whole - 1)) if whole else 0.0
