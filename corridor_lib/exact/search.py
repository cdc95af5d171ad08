"""The search for one budget: a design to beat, then rounds of growing effort until it is proved.

A round has two passes. ``completions`` goes from right to left, and bounds the error still to come
at every site. ``label_method`` goes from left to right, and drops each partial design that this
bound rules out. If it has room for all the rest, the best design is proved. If not, the next round
has more room. A dense table is first bounded through ``coarse`` copies, which are far quicker.

The backward pass puts a price on the budget. Any price gives a true bound, and a fair one gives a
tight one. As in the continuum's relaxation, a planner who pays the fair price, and has no budget,
spends just the budget. So each round corrects the price by what it buys.
"""

import math
from dataclasses import replace

from .._support.validate import number
from ..model.problem import Design, Problem
from . import effort
from .coarse import Table, choose_nodes, coarse_table, whole_table
from .completions import Completions, cheapest_design, completions
from .labels import TOLERANCE, label_method
from .local_search import saving_per_unit, shifted, spread
from .stopping import Tick
from .trimming import trimmed


class Search:
    """Holds the ``best`` (error, design) so far and a lower ``bound``, both valid at every moment.

    Effort is measured in labels, never in seconds, so a search that finishes gives the same
    answer on a fast machine as on a slow one. ``memory_limit`` is in megabytes.
    """

    def __init__(self, problem: Problem, memory_limit: float, tick: Tick) -> None:
        self.problem, self._tick = problem, tick
        self._memory_limit = number(memory_limit, "memory_limit", above=0)
        first = spread(problem)
        self.best = problem.error_of(first), first
        self.bound = 0.0 if problem.budget >= problem.cheapest else self.error
        self.lines: list[tuple[float, float]] = []  # (a, b): a - b n bounds any budget n.
        self.rounds = 0
        self.out_of_memory = False
        self._price = 0.0
        self._ceiling = math.inf  # A design with this error or more is of no interest.
        self._level = int(len(problem.q) > effort.DENSE_SITES)  # Rises when a round lacks room.
        self._node_counts = effort.node_counts(problem)  # For the coarse tables still to try.

    @property
    def error(self) -> float:
        return self.best[0]

    @property
    def proved(self) -> bool:
        return self.bound >= self.error * (1 - TOLERANCE)

    @property
    def finished(self) -> bool:
        return self.proved or self.out_of_memory

    @property
    def cost(self) -> int:
        return self.problem.cost_of(self.best[1])

    def offer(self, design: Design) -> float:
        """Return a design's error. Take it if it is within the budget, and is better or cheaper."""
        if (design == self.best[1]).all():
            return self.error
        error, cost = self.problem.error_of(design), self.problem.cost_of(design)
        if cost <= self.problem.budget and (error, cost) < (self.error, self.cost):
            self.best = error, design
        return error

    def advance(self) -> None:
        """Do one more round, unless the search is finished."""
        self._tick()
        if self.finished:
            return
        if self.rounds == 0:
            self._polish(self.best[1], effort.FIRST_SHIFTS)
            self._price = saving_per_unit(self.problem, self.best[1], self._tick)
        elif self._both_passes(self._table()) and self._node_counts:
            del self._node_counts[0]  # This table is solved, so next comes a finer one.
        elif not self.proved:
            self._level += 1
        if self.rounds == 1 and not self.proved:
            # Where sensors do not help, as with a linear e, only a price of 0 gives a tight bound.
            free = completions(self.problem, 0, width=1, window=1, memory=0, tick=self._tick)
            self.bound = max(self.bound, free.bound(0))
        self.rounds += 1

    def trim(self) -> None:
        """Take out of the best design whatever saves nothing."""
        design = trimmed(self.problem, self.best[1], self.error)
        if (design != self.best[1]).any():
            proved = self.proved
            self.best = self.problem.error_of(design), design
            self.bound = self.error if proved else min(self.bound, self.error)

    def economize(self) -> None:
        """Replace a proved design by the cheapest that is as good.

        Usually one more search shows that any less money does worse. If not, bisect on the budget.
        """
        enough = self.error * (1 + TOLERANCE)
        too_little = -1  # The largest budget that is known to do worse.
        budget = self.cost - 1
        while too_little < budget:
            cheaper = self._reach(enough, budget)
            if cheaper.error <= enough:
                self.best, self.bound = cheaper.best, cheaper.error
                budget = (too_little + self.cost) // 2
            else:
                too_little = budget
                budget = self.cost - 1

    def _reach(self, enough: float, budget: int) -> "Search":
        """Search a smaller budget, until its error is low ``enough`` or is shown not to be."""
        other = Search(replace(self.problem, budget=budget), self._memory_limit, self._tick)
        # It starts from what this search has learnt.
        other.rounds, other._price, other._level = self.rounds, self._price, self._level
        for intercept, price in self.lines:
            other.bound = max(other.bound, intercept - price * budget)
        if enough > 0:  # A ceiling of 0 would rule out the designs that have no error.
            other._ceiling = enough * (1 + 2 * TOLERANCE)
        while not other.finished and other.error > enough and other.bound < other._ceiling:
            other.advance()
        return other

    def _polish(self, design: Design, tries: int) -> None:
        """Shift the sensors of a design for as long as that helps."""
        error = self.offer(design)
        for _ in range(tries):
            design = shifted(self.problem, design, self._tick)
            before, error = error, self.offer(design)
            if error >= before * (1 - TOLERANCE):
                break

    def _table(self) -> Table:
        """The coarsest table that is still worth trying.

        It is built afresh each time, because a search for every budget may be waiting its turn.
        """
        while self._node_counts:
            nodes = choose_nodes(self.problem, self._node_counts[0])
            table = coarse_table(self.problem, nodes, self.best[1], self._tick)
            closes_half_the_gap = 2 * table.loss * self.error <= self.error - self.bound
            if table.loss <= effort.GREATEST_LOSS and closes_half_the_gap:
                return table
            del self._node_counts[0]
        return whole_table(self.problem)

    def _both_passes(self, table: Table) -> bool:
        """One round. Return whether it reached the optimum of the table."""
        labels, window = effort.effort_at(self._level), effort.window(table, self.best[1])
        memory = 1e6 * self._memory_limit / 2  # The bytes for each of the two passes.
        price = min(self._price, self.error / self.problem.usual_cost)  # No sensor can save more.
        ahead = completions(table.problem, price, labels.backward, window, memory, self._tick)
        self.bound = max(self.bound, ahead.bound(self.problem.budget))
        self.lines.append((ahead.bound(0), price))
        if self.proved:
            return True
        width, full = effort.forward_width(table, labels, memory)
        final = full and labels.backward == effort.ROUNDS[-1].backward
        bound, solved = label_method(
            table.problem,
            ahead,
            min(self.error, self._ceiling),
            width,
            width if final else labels.spare,
            lambda design: self.offer(table.on_all_sites(design)),
            self._tick,
        )
        self.bound = max(self.bound, bound)
        if not self.proved:
            self._buy(table, ahead)
        self.out_of_memory = final and not solved
        return solved

    def _buy(self, table: Table, ahead: Completions) -> None:
        """Try the design that the price buys, and correct the price."""
        design = cheapest_design(table.problem, ahead, self._tick)
        bought, design = table.problem.cost_of(design), table.on_all_sites(design)
        self._polish(spread(self.problem, like=design), effort.LATER_SHIFTS)
        self.offer(design)
        # For e = a^2, this factor's square would land on the budget, but on real tables it swings.
        usual = self.problem.usual_cost
        factor = (bought + usual) / (self.problem.budget + usual)
        self._price = ahead.price * min(factor, 2)
