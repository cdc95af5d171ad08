"""A lower bound for a dense table, from a coarse one with only a few of its sites, the *nodes*.

Take any design. A sensor stands a share t of the way from one node to the next. Move it at random:
to the next node with chance t, and back to the first otherwise. On average, each pair of sensors
now costs the coarse table's e, interpolated linearly at both ends of the gap. Lower the coarse
table until that interpolation is nowhere above the true e_jk. Then the average of the moved designs
is no worse than the design itself, and so neither is the best design on the coarse table.

A smooth e needs very little lowering: it falls as the square of the distance between nodes.

Three details make this exact, whatever the table.

- Sensors between the same two nodes move by one shared draw, which keeps their order. They
  part less often than with separate draws, so the interpolation only overstates their cost.
  Several may land on one node, so the coarse table lets them stack.
- A node has the least q of the sites that can move to it. A moved sensor is then taken away with
  just the chance that restores its own q. That leaves at most n sensors, which is allowed.
- The ends and the kept sites are nodes, and so are their neighbours. Nothing moves on to them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.arrays import Array, Indexes
from ..model.problem import NOT_OFFERED, Design, Problem
from .labels import label
from .stopping import Tick

RARE = 0.03  # A stack that fails as seldom as this may as well count as one that never does.
TALLEST_STACK = 8  # Each further height is one more choice at every node.


class Table(NamedTuple):
    """What a round of the search works on: a problem on the ``nodes``, or on all the sites."""

    problem: Problem
    nodes: Indexes
    kinds: int  # The kinds of sensor. Any later choice is a stack.
    loss: float = 0  # About the share by which its optimum lies below the true one.

    def rounded(self, design: Design) -> Design:
        """A design on all the sites, with each sensor moved on to the next node."""
        on_nodes = np.zeros(len(self.nodes), dtype=np.int8)
        on_nodes[self.nodes.searchsorted(np.flatnonzero(design))] = design[design > 0]
        return on_nodes

    def on_all_sites(self, on_nodes: Design) -> Design:
        """A design on the nodes, with one sensor for each stack."""
        design = np.zeros(self.nodes[-1] + 1, dtype=np.int8)
        design[self.nodes] = np.minimum(on_nodes, self.kinds)
        return design


def whole_table(problem: Problem) -> Table:
    return Table(problem, np.arange(len(problem.q)), problem.cost.shape[1] - 1)


def choose_nodes(problem: Problem, count: int) -> Indexes:
    """About ``count`` sites at even steps, and the ends and kept sites with their neighbours."""
    is_node = np.convolve(~problem.open, [1, 1, 1])[1:-1] > 0
    is_node[np.linspace(0, len(is_node) - 1, count).round().astype(np.intp)] = True
    return np.flatnonzero(is_node)


def coarse_table(problem: Problem, nodes: Indexes, good: Design, tick: Tick) -> Table:
    """A table whose optimum is at most this count's. Its loss is that of a ``good`` design."""
    e = np.triu(problem.e[np.ix_(nodes, nodes)], 1)
    q, is_open = _least_around(problem.q, nodes), problem.open[nodes]
    # Any height from 2 gives a true bound. This is the least at which a stack seldom fails.
    tallest = 2 + np.count_nonzero(np.median(q) ** np.arange(2, TALLEST_STACK) > RARE)
    heights = np.arange(tallest + 1)
    fails = np.where(is_open[:, None], q[:, None] ** heights, q[:, None])
    fails[is_open, -1] = 0  # So the tallest stack is at least as good as any taller.
    coarse = replace(
        problem,
        mileposts=problem.mileposts[nodes],
        q=q,
        e=e * _lowering(problem, nodes, e, tick),
        kept=problem.kept[nodes],
        fails=fails,
        cost=np.where(is_open[:, None] | (heights == 0), heights, NOT_OFFERED),
    )
    table = Table(coarse, nodes, kinds=1)
    true = label(problem.fails[nodes, table.rounded(good)], e)[-1]
    lowered = label(coarse.q_of(table.rounded(good)), coarse.e)[-1]
    return table._replace(loss=float(1 - lowered / true) if true else 1)


def _lowering(problem: Problem, nodes: Indexes, e: Array, tick: Tick) -> Array:
    """For each pair of nodes, the least ratio of true to interpolated error that it has part in."""
    x, numbers = problem.mileposts, np.arange(len(nodes))
    place = np.interp(x, x[nodes], numbers)  # 2.25 is a quarter of the way to node 3.
    least = np.ones((len(nodes), len(x)))
    for j in range(len(x) - 1):
        tick()
        before, after, t = int(place[j]), int(np.ceil(place[j])), place[j] % 1
        guess = np.interp(place[j + 1 :], numbers, (1 - t) * e[before] + t * e[after])
        true = problem.e[j, j + 1 :]
        ratio = np.divide(true, guess, out=np.ones_like(true), where=guess > true)
        around = least[before : after + 1, j + 1 :]
        np.minimum(around, ratio, out=around)
    return _least_around(least.T, nodes).T


def _least_around(values: Array, nodes: Indexes) -> Array:
    """For each node, the least value after the node before it, and before the node after it."""
    starts, stops = np.r_[0, nodes[:-1] + 1], np.r_[nodes[1:], len(values)]
    return np.array([values[a:b].min(axis=0) for a, b in zip(starts, stops, strict=True)])
