"""A tight lower bound for any q: the label method run backwards, with similar labels merged.

A *completion* is a choice of sensors among the sites from k on. Its label g(j) is its expected
error if the last working sensor before k is at j, plus a price for what it spends. Putting a
sensor at k in front of it gives

    g'(j) = (1 - q_k) (e_jk + g(k)) + q_k g(j) + price * cost.

Two relaxations keep the labels few. The price replaces the budget, as in the continuum's
Lagrangian relaxation. And labels of nearly the same shape are replaced by their pointwise
minimum. So every true completion lies on or above one of the labels, whichever are merged:
that choice decides only how tight the bound is, and is made in ``merging``.
"""

from dataclasses import dataclass

import numpy as np

from .._support.arrays import Array
from ..model.problem import Choices, Design, Problem
from .merging import Merger
from .stopping import Tick

BLOCK = 256  # So many designs at a time fit in the processor's cache, and take little memory.


@dataclass(frozen=True, eq=False)
class Completions:
    """For each site k, labels that lie below all the completions from k on.

    The last working sensor is seldom far back. So ``near[k]`` has a row for each label but
    columns only for the sites just before k, and for earlier sites all labels share ``far[k]``.
    """

    price: float
    choices: list[Choices]
    near: dict[int, Array]
    far: dict[int, Array]

    def least(self, last: Array) -> Array:
        """A bound on the priced error to come, for each choice at site k and each partial design.

        Each row of ``last`` is a design. It gives, for every site before k, the chance that the
        last working sensor is there. The error up to a working sensor at k is not included.
        """
        if len(last) > BLOCK:
            blocks = np.split(last, range(BLOCK, len(last), BLOCK))
            return np.hstack([self.least(block) for block in blocks])
        k = last.shape[1]
        near, far = self.near[k + 1], self.far[k + 1]
        works, fails, _, _ = self.choices[k]
        if_it_fails = near[:, :-1] @ last[:, len(far) :].T
        if len(far):
            if_it_fails += last[:, : len(far)] @ far
        least = np.empty((len(works), len(last)))
        for row, (p, q) in enumerate(zip(works.flat, fails.flat, strict=True)):
            to_come = q * if_it_fails + p * near[:, -1:] if p else if_it_fails
            to_come.min(axis=0, out=least[row])
        return least

    def bound(self, budget: int) -> float:
        """A bound on the error of every design that costs at most ``budget``."""
        return float(self.near[1].min() - self.price * budget)


def completions(
    problem: Problem, price: float, width: int, window: int, memory: float, tick: Tick
) -> Completions:
    """Go from right to left, keeping at most ``width`` labels, each ``window`` sites long.

    The copies that are stored for each site are merged further, to fit in ``memory`` bytes.
    """
    e, end = problem.e, len(problem.q) - 1
    choices, merger = problem.choices(), Merger(problem, window, width)
    lowest = e[:end, end]  # The pointwise minimum of the labels, used beyond the window.
    g = lowest[None, -window:]
    near, far = {end: g}, {end: lowest[:-window]}
    for k in range(end - 1, 0, -1):
        tick()
        works, fails, cost, _ = choices[k]
        at_k, g, lowest = g[:, -1:], g[:, :-1], lowest[:k]
        gap = works * e[:k, k] + price * cost
        if k >= window:  # The window slides back by one site.
            g = np.column_stack([np.full(len(g), lowest[-window]), g])
            lowest = (gap + works * at_k.min() + fails * lowest).min(axis=0)
        grown = gap[:, None, -window:] + works[:, None] * at_k + fails[:, None] * g
        g = grown[0]
        for more in grown[1:]:
            g = merger.merge(np.concatenate([g, more]), width)
        room = 1 + int(memory / (g.itemsize * end * g.shape[1]))
        near[k] = g if len(g) <= room else merger.merge(g, room)
        far[k] = lowest[:-window]
    return Completions(price, choices, near, far)


def cheapest_design(problem: Problem, ahead: Completions, tick: Tick) -> Design:
    """Buy a sensor wherever the bound says that it is worth its price, whatever the budget."""
    design = np.zeros(len(problem.q), dtype=np.int8)
    last = np.zeros(len(problem.q))
    last[0] = 1
    for k in range(1, len(last) - 1):
        tick()
        works, fails, cost, number = ahead.choices[k]
        so_far = works * (last[:k] @ problem.e[:k, k]) + ahead.price * cost
        best = (so_far + ahead.least(last[None, :k])).argmin()
        last *= fails[best, 0]
        last[k], design[k] = works[best, 0], number[best]
    return design
