"""The label method: every design that could be the best, built from left to right.

A partial design's *label* h(t) is its expected error to the left of site t, if the next working
sensor is at t.

1. Start. With no sensors there is one gap, so h(t) = e_0t.
2. Add a sensor at site k. It works or it fails, so for t > k

       h'(t) = (1 - q_k) (h(k) + e_kt) + q_k h(t).

3. Finish. The right end always works, so the design's error is h(end).
4. Discard a label that is dominated: another has cost no more and is nowhere higher. Discard it
   too if its error so far, plus a bound on the error to come, cannot beat the best design known.

Why dominance is safe: step 2 takes the old label with weights q and 1 - q, and neither is negative.
So if the same sensors are added to both designs, the dominated one can never get ahead.

``label`` is steps 1 and 2 for one design. ``label_method`` is all four, for every design at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support.arrays import Array, Indexes, Mask
from ..model.problem import Choices, Design, Problem, Units
from .completions import Completions
from .dominance import undominated
from .stopping import Tick

TOLERANCE = 1e-9  # Errors that differ by a smaller share than this count as equal.
FEW = 64  # So few labels cost less to carry along than to compare.
CROWDED = 2  # More are compared each time that their number has grown by this factor.


def label(q: Array, e: Array) -> Array:
    """h(t) at every site t, for the sensors before t. A site with no sensor has q = 1."""
    h: Array = e[0].copy()
    for k in np.flatnonzero(q < 1)[1:-1].tolist():
        h[k + 1 :] = (1 - q[k]) * (h[k] + e[k, k + 1 :]) + q[k] * h[k + 1 :]
    return h


class Labels(NamedTuple):
    """Partial designs on the sites before some site k, one to a row.

    Each label is held in two parts, h(t) = spent + sum over j < k of last(j) e_jt, because the
    bound on the error to come needs them apart.
    """

    design: Design
    left: Units  # What is left of the budget.
    last: Array  # For each site before k, the chance that it has the last working sensor.
    spent: Array  # The expected error to the left of that sensor.

    def h(self, e: Array) -> Array:
        """The labels themselves, for t from k to the end."""
        used = np.flatnonzero(self.last.any(axis=0))
        return self.spent[:, None] + self.last[:, used] @ e[used, self.last.shape[1] :]

    def rows(self, which: Indexes) -> "Labels":
        return Labels._make([column.take(which, axis=0) for column in self])


def label_method(
    problem: Problem,
    ahead: Completions,
    to_beat: float,
    width: int,
    spare: int,
    found: Callable[[Design], object],
    tick: Tick,
) -> tuple[float, bool]:
    """Pass ever better designs, with errors below ``to_beat``, to ``found``.

    Returns a lower bound, and whether it is the optimum itself. It is, if there are never more than
    ``width`` labels. Otherwise the proof is lost, and only about ``spare`` labels go on.
    """
    e, end = problem.e, len(problem.q) - 1
    last_kept = np.flatnonzero(problem.kept).max(initial=0)
    cheapest, left = problem.cheapest, np.array([problem.budget], np.int64)
    labels = Labels(np.zeros((1, end + 1), np.int8), left, np.ones((1, 1)), np.zeros(1))
    abandoned = np.inf  # The lowest bound of a label for which there was no room.
    compared = FEW  # How many labels the last comparison left.
    for k in range(1, end):
        tick()
        # These arrays have a row for each choice at site k, and a column for each label.
        works, fails, cost, number = ahead.choices[k]
        left = labels.left - cost
        spent = labels.spent + works * (labels.last @ e[:k, k])
        bound = spent + ahead.least(labels.last) - ahead.price * left
        alive = left >= 0
        if k >= last_kept:  # Each label is then a whole design too.
            errors = spent + works * e[k, end] + fails * (labels.last @ e[:k, end])
            errors[~alive] = np.inf
            choice, parent = divmod(int(errors.argmin()), len(labels.left))
            if errors[choice, parent] < to_beat:
                to_beat = errors[choice, parent]
                found(np.where(np.arange(end + 1) == k, number[choice], labels.design[parent]))
            alive = left >= cheapest
        alive &= bound < to_beat * (1 - TOLERANCE)
        labels, bound = _extended(labels, ahead.choices[k], alive, left, spent), bound[alive]
        if not len(bound):
            break
        if len(bound) > CROWDED * min(compared, width):
            ranked = undominated(labels.h(e), labels.left, problem.usual_cost, bound, tick)
            if len(ranked) > width:
                width = min(width, spare)
                abandoned = min(abandoned, np.partition(bound[ranked], width)[width])
            # A label helps the bound only if it is below those abandoned. The most promising go on
            # in any case, as they may lead to a better design.
            needed = bound[ranked] < abandoned
            needed[: 1 + width // 2] = True
            labels = labels.rows(ranked[needed])
            compared = max(FEW, len(labels.left))
    return float(min(to_beat, abandoned)), bool(to_beat <= abandoned)


def _extended(labels: Labels, choices: Choices, wanted: Mask, left: Units, spent: Array) -> Labels:
    """The labels one site further on: one for each ``wanted`` pair of a choice and a label."""
    choice, parent = wanted.nonzero()
    k = labels.last.shape[1]
    design = labels.design.take(parent, axis=0)
    design[:, k] = choices.number.take(choice)
    if_it_fails = labels.last.take(parent, axis=0)
    if_it_fails *= choices.fails.take(choice, axis=0)
    last = np.concatenate([if_it_fails, choices.works.take(choice, axis=0)], axis=1)
    return Labels(design, left[wanted], last, spent[wanted])
