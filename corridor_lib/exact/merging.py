"""Which completions to merge. Any choice gives a true bound, so this decides only how tight."""

import numpy as np

from .._support.arrays import Array
from ..model.problem import Problem

FURTHEST_PROBE = 6  # In usual gaps. The last working sensor is hardly ever further back.
SMOOTH_PROBES, ROUGH_PROBES = 12, 200
ROUGH = 0.02  # A table is rough if the second differences of e are this share of e itself.
ROUNDING = 1e-13  # Labels that cross by less than this share of their size do not cross at all.
NARROW = 32  # With no more labels than this, more probes cost time and gain little.


class Merger:
    """Merges the labels that cross least. Taking the lower of two loses more the more they cross.

    Labels are compared at a few distances back from their site, the *probes*. Each probe's weight
    is a rough chance that the last working sensor is about that far back. A few probes tell the
    shape of a label on a smooth table, but a rough one needs nearly all.
    """

    def __init__(self, problem: Problem, window: int, width: int) -> None:
        usual = min(problem.usual_gap, window / FURTHEST_PROBE)
        errors = np.diagonal(problem.e, int(np.ceil(usual)))
        rough = np.abs(np.diff(errors, 2)).sum() > ROUGH * errors.sum() and width > NARROW
        furthest = min(window, 1 + FURTHEST_PROBE * usual)
        steps = np.geomspace(1, furthest, ROUGH_PROBES if rough else SMOOTH_PROBES)
        behind = np.unique(steps.round().astype(np.intp))
        edges = np.r_[0, (behind[1:] + behind[:-1] - 1) / 2, np.inf]
        self._behind = behind
        # A point of the road is about half a gap from the last working sensor, but failures
        # make the gaps uneven, and a point is more likely to lie in a long one.
        mean_distance = usual * (1 + problem.q.mean()) / 2
        self._weights = -np.diff(np.exp(-edges / mean_distance))
        self._not_earlier = np.empty((0, 0))

    def merge(self, g: Array, width: int) -> Array:
        """At most ``width`` labels, with one below each row of g.

        The labels that cross most with every label of a lower mean each lead a group. The others
        join the leader that they cross least.
        """
        from scipy.spatial.distance import cdist  # Slow to import, so not before it is needed.

        samples = g.take(g.shape[1] - self._behind, axis=1, mode="clip") * self._weights
        mean = samples.sum(axis=1)
        order = mean.argsort(kind="stable")
        samples, mean = samples.take(order, axis=0), mean[order]
        crossing = cdist(samples, samples, "cityblock")
        crossing -= np.abs(mean - mean[:, None])
        if len(self._not_earlier) < len(g):
            self._not_earlier = np.triu(np.full(crossing.shape, np.inf))
        loss = (crossing + self._not_earlier[: len(g), : len(g)]).min(axis=1)
        leaders = (-loss).argsort(kind="stable")[:width]
        leaders = leaders[loss[leaders] > ROUNDING * mean[leaders]]
        numbers = np.arange(len(leaders))
        group = crossing.take(leaders, axis=1).argmin(axis=1)
        group[leaders] = numbers
        by_group = group.argsort(kind="stable")
        starts = group[by_group].searchsorted(numbers)
        return np.minimum.reduceat(g.take(order[by_group], axis=0), starts)
