"""The label method: every design that could be the best, built from left to right.

A partial design's label h(t) is its expected error so far if the next working sensor is at site
t. With no sensors, h(t) = e_0t. A sensor at site k turns it into

    h'(t) = (1 - q_k) (h(k) + e_kt) + q_k h(t),    for t > k,

and h(end) is the error if no more are placed. A label is dropped when another with as many
sensors is nowhere higher, or when a lower bound shows that it cannot beat the best design known.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.validate import Array
from ..model.problem import Design, Problem
from .completions import Completions
from .local_search import TOLERANCE

RIVALS = 1024  # A label is compared with at most this many, so that time grows linearly.


class Labels(NamedTuple):
    """Partial designs on the sites before some site k, one to a row."""

    design: Design
    left: NDArray[np.intp]  # The new sensors still to place.
    h: Array  # h(t), for t from k to the end.
    last: Array  # For each site before k, the chance that it has the last working sensor.
    spent: Array  # The expected error to the left of that sensor.

    def rows(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "Labels":
        return Labels._make(column[which] for column in self)


def sweep(
    problem: Problem,
    ahead: Completions,
    to_beat: float,
    width: int,
    found: Callable[[Design], object],
    tick: Callable[[], None],
) -> float:
    """Pass ever better designs, with errors below ``to_beat``, to ``found``. Return a lower bound.

    At most ``width`` labels are carried along. If that is enough, the bound is the optimum itself.
    """
    none = np.zeros((1, len(problem.q)), dtype=bool)
    labels = Labels(
        none, np.array([problem.budget]), problem.e[:1, 1:], np.ones((1, 1)), np.zeros(1)
    )
    abandoned = np.inf  # The lowest bound of a label for which there was no room.
    for k in range(1, len(problem.q) - 1):
        tick()
        if problem.kept[k]:
            labels = _place(problem, labels, k)
        else:
            choices = _skip(labels), _place(problem, labels.rows(labels.left > 0), k)
            labels = Labels._make(map(np.concatenate, zip(*choices, strict=True)))
        bound = labels.spent + ahead.least(labels.last, labels.left)
        if not problem.kept[k + 1 :].any():  # Each label is then a whole design too.
            errors = labels.h[:, -1]
            if errors.min() < to_beat:
                to_beat = errors.min()
                found(labels.design[errors.argmin()])
            bound[labels.left == 0] = np.inf
        hopeful = np.flatnonzero(bound < to_beat * (1 - TOLERANCE))
        if not len(hopeful):
            break
        ranked = _undominated(labels, hopeful[np.argsort(bound[hopeful], kind="stable")], tick)
        abandoned = bound[ranked[width:]].min(initial=abandoned)
        labels = labels.rows(ranked[:width])
    return float(min(to_beat, abandoned))


def _skip(labels: Labels) -> Labels:
    """Pass the next site without placing a sensor."""
    last = np.column_stack([labels.last, np.zeros(len(labels.last))])
    return labels._replace(h=labels.h[:, 1:], last=last)


def _place(problem: Problem, labels: Labels, k: int) -> Labels:
    """Place a sensor at the next site, k."""
    q, h = problem.q[k], labels.h
    return Labels(
        design=labels.design | (np.arange(len(problem.q)) == k),
        left=labels.left - (not problem.kept[k]),
        h=(1 - q) * (h[:, :1] + problem.e[k, k + 1 :]) + q * h[:, 1:],
        last=np.column_stack([q * labels.last, np.full(len(h), 1 - q)]),
        spent=(1 - q) * h[:, 0] + q * labels.spent,
    )


def _undominated(
    labels: Labels, rows: NDArray[np.intp], tick: Callable[[], None]
) -> NDArray[np.intp]:
    """Drop from ``rows``, which come best first, those with an earlier label nowhere higher.

    The rest are returned with each count of sensors taking turns, so that a cut spares them all.
    A few columns pick out a likely rival, which is then compared in full. That misses some
    dominated labels, which costs time but never the optimum.
    """
    columns = np.unique((labels.h.shape[1] ** np.linspace(0, 1, 8)).round().astype(int)) - 1
    samples, left = labels.h[:, columns].T, labels.left[rows]
    turn = np.full(len(rows), np.inf)
    for seniority, count in enumerate(dict.fromkeys(left.tolist())):
        places = np.flatnonzero(left == count)
        group, alive = rows[places], np.ones(len(places), dtype=bool)
        for start in range(0, len(group), RIVALS):
            tick()
            block, rivals = group[start : start + RIVALS], group[:RIVALS]
            below = np.tri(len(block), len(rivals), k=start - 1, dtype=bool)
            for sample in samples:
                below &= sample[rivals] <= sample[block, None]
            suspects = np.flatnonzero(below.any(axis=1))
            rival = rivals[below[suspects].argmax(axis=1)]
            alive[start + suspects] = (labels.h[rival] > labels.h[block[suspects]]).any(axis=1)
        turn[places[alive]] = (1 + np.arange(alive.sum())) * (1 + seniority)
    return rows[np.argsort(turn, kind="stable")[: np.isfinite(turn).sum()]]
