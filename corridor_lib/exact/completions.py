"""A tight lower bound for any q: the label method run backwards, with similar labels merged.

A *completion* is a choice of sensors among the sites from k on. Its label g(j) is its expected
error if the last working sensor before k is at j, plus a price for each new sensor. Putting a
sensor at k in front of it gives

    g'(j) = (1 - q_k) (e_jk + g(k)) + q_k g(j) + price.

Two relaxations keep the labels few. The price replaces the budget, as in the continuum's
Lagrangian relaxation. And labels of nearly the same shape are replaced by their pointwise
minimum. So every true completion lies on or above one of the labels, whichever are merged:
that choice decides only how tight the bound is.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from .._support.validate import Array
from ..model.problem import Design, Problem


@dataclass(frozen=True, eq=False)
class Completions:
    """For each site k, labels that lie below all the completions from k on.

    The last working sensor is seldom far back. So ``near[k]`` has a row for each label but
    columns only for the sites just before k, and for earlier sites all labels share ``far[k]``.
    """

    price: float
    near: dict[int, Array]
    far: dict[int, Array]

    def least(self, last: Array, left: NDArray[np.intp]) -> Array:
        """A bound on the error to come, for partial designs with ``left`` sensors to place.

        Each row of ``last`` gives, for every site so far, the chance that the last working sensor
        is there.
        """
        near, far = self.near[last.shape[1]], self.far[last.shape[1]]
        priced = last[:, : len(far)] @ far + (last[:, len(far) :] @ near.T).min(axis=1)
        return np.asarray(priced - self.price * left)

    def bound(self, budget: int) -> float:
        """A bound on the error of every design with at most ``budget`` new sensors."""
        return float(self.near[1].min() - self.price * budget)


def completions(
    problem: Problem, price: float, width: int, window: int, memory: float, tick: Callable[[], None]
) -> Completions:
    """Sweep from right to left, keeping at most ``width`` labels, each ``window`` sites long.

    The copies that are stored for each site are merged further, to fit in ``memory`` bytes.
    """
    q, e, end = problem.q, problem.e, len(problem.q) - 1
    behind, weights = _probes(problem, window)
    lowest = e[:end, end]  # The pointwise minimum of the labels, used beyond the window.
    g = lowest[None, -window:]
    near, far = {end: g}, {end: lowest[:-window]}
    for k in range(end - 1, 0, -1):
        tick()
        at_k, g, lowest = g[:, -1:], g[:, :-1], lowest[:k]
        if k >= window:  # The window slides back by one site.
            g = np.column_stack([np.full(len(g), lowest[-window]), g])
        works = (1 - q[k]) * e[:k, k] + (0 if problem.kept[k] else price)
        placed = works[-window:] + (1 - q[k]) * at_k + q[k] * g
        placed_lowest = works + (1 - q[k]) * at_k.min() + q[k] * lowest
        probes = -np.minimum(behind, k)
        if problem.kept[k]:
            g, lowest = placed, placed_lowest
        else:
            g = _merge(np.vstack([g, placed]), probes, weights, width)
            lowest = np.minimum(lowest, placed_lowest)
        room = 1 + int(memory / (8 * end * g.shape[1]))
        near[k] = g if len(g) <= room else _merge(g, probes, weights, room)
        far[k] = lowest[:-window]
    return Completions(price, near, far)


def cheapest_design(problem: Problem, ahead: Completions, tick: Callable[[], None]) -> Design:
    """Place a sensor wherever the bound says that it is worth its price, whatever the budget."""
    design, last = problem.kept.copy(), np.ones(1)
    for k in range(1, len(design) - 1):
        tick()
        q = problem.q[k]
        choices = np.array([np.append(last, 0), np.append(q * last, 1 - q)])
        skip, place = ahead.least(choices, np.array([0, -1]))
        design[k] |= place + (1 - q) * (last @ problem.e[:k, k]) < skip
        last = choices[int(design[k])]
    return design


def reach(problem: Problem) -> float:
    """The usual distance, in sites, between working sensors."""
    working = problem.sensors * (1 - problem.q[1:-1].mean()) if problem.sensors else 0
    return float(len(problem.q) / (working + 1))


def _probes(problem: Problem, window: int) -> tuple[NDArray[np.intp], Array]:
    """The distances back from a site at which labels are compared, and a weight for each.

    The weight is a rough chance that the last working sensor is about that far back. A few
    distances tell the shape of a label on a smooth table, but a rough one needs nearly all.
    """
    usual = min(reach(problem), window / 6)
    errors = np.diagonal(problem.e, int(np.ceil(usual)))
    rough = np.abs(np.diff(errors, 2)).sum() > 0.02 * errors.sum()
    steps = np.geomspace(1, min(window, 1 + 6 * usual), 200 if rough else 16)
    behind = np.unique(steps.round().astype(np.intp))
    edges = np.r_[0, (behind[1:] + behind[:-1] - 1) / 2, np.inf]
    return behind, -np.diff(np.exp(-edges / usual))


def _merge(g: Array, probes: NDArray[np.intp], weights: Array, width: int) -> Array:
    """At most ``width`` labels with one below each row of g.

    Merging two labels loses nothing if one is below the other, and more the more they cross.
    The labels that cross most with every label of a lower mean each lead a group.
    """
    samples = g[:, probes] * weights
    order = np.argsort(samples.sum(axis=1), kind="stable")
    samples = samples[order]
    mean = samples.sum(axis=1)
    crossing = cdist(samples, samples, "cityblock") - np.abs(mean - mean[:, None])
    lower = np.tri(len(g), k=-1, dtype=bool)
    loss = crossing.min(axis=1, where=lower, initial=np.inf)
    leaders = np.argsort(-loss, kind="stable")[:width]
    leaders = leaders[loss[leaders] > 1e-13 * mean[leaders]]
    group = crossing[:, leaders].argmin(axis=1)
    group[leaders] = np.arange(len(leaders))
    by_group = np.argsort(group, kind="stable")
    starts = np.searchsorted(group[by_group], np.arange(len(leaders)))
    return np.minimum.reduceat(g[order[by_group]], starts)
