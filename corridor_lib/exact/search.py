"""The search for one budget: rounds of growing effort, each tightening the design and the bound."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from ..model.evaluation import expected_error
from ..model.problem import Design, Problem
from .bounds import informed, levels
from .completions import Completions, cheapest_design, completions, reach
from .labels import sweep
from .local_search import TOLERANCE, shifted, spread, swaps

WIDTHS = (48, 128, 200, 432)  # Completions kept, round by round. Time goes as the square.


class Search:
    """Holds the ``best`` (error, design) so far and a lower ``bound``, both valid at every moment.

    Effort is measured in labels, never in seconds, so a search that finishes gives the same
    answer on a fast machine as on a slow one. ``memory`` is in bytes.
    """

    def __init__(self, problem: Problem, memory: float, tick: Callable[[], None]) -> None:
        self.problem, self._memory, self._tick = problem, memory, tick
        self.best = np.inf, problem.kept
        self.offer(spread(problem))
        self.bound = 0.0 if problem.budget else self.error
        self.lines: list[tuple[float, float]] = []  # (a, b): a - b n bounds any budget n.
        self.rounds = 0
        self.out_of_memory = False
        self._price, self._stride, self._excess = 0.0, 2.0, 0

    @property
    def error(self) -> float:
        return self.best[0]

    @property
    def proved(self) -> bool:
        return self.bound >= self.error * (1 - TOLERANCE)

    @property
    def finished(self) -> bool:
        return self.proved or self.out_of_memory

    def offer(self, design: Design) -> float:
        """Return a design's error. Take it if it beats the best, or ties with fewer sensors."""
        error = expected_error(self.problem.sites, self.problem.mileposts[design])
        if (error, design.sum()) < (self.error, self.best[1].sum()):
            self.best = error, design
        return error

    def advance(self) -> None:
        """Do one more round, unless the search is finished."""
        self._tick()
        if self.finished:
            return
        if self.rounds == 0:
            self._polish(self.best[1], tries=3)
        elif self.rounds == 1:
            self._first_bound()
        else:
            self._widen(self.rounds - 2)
        self.rounds += 1

    def _first_bound(self) -> None:
        """Find a fair price, a first bound and a better design, with a fixed amount of work."""
        problem, size = self.problem, len(self.problem.q)
        if problem.sensors * size**2 < 5e8:
            for simple_bound in (informed, levels):
                self.bound = max(self.bound, simple_bound(problem, self._tick))
        self._price = self.error / (problem.sensors + 1)  # Right for e = a^2.
        for _ in range(5):
            if self.proved:
                return
            self._look_ahead(16)
            if abs(self._excess) <= 0.03 * problem.budget:
                break
        tries = 1 + int(3e7 / ((problem.sensors + 1) * (size + 1000)))
        design = self.best[1]
        for tried in islice(swaps(problem, design, self._tick), tries):
            if (tried != design).any():
                self.offer(design := tried)

    def _polish(self, design: Design, tries: int = 12) -> None:
        """Shift the sensors of a design for as long as that helps."""
        error = self.offer(design)
        for _ in range(tries):
            design = shifted(self.problem, design, self._tick)
            before, error = error, self.offer(design)
            if error >= before * (1 - TOLERANCE):
                break

    def _widen(self, step: int) -> None:
        """Bound the completions more tightly, then sweep with more labels."""
        size = len(self.problem.q)
        wanted = WIDTHS[min(step, len(WIDTHS) - 1)]
        ahead = self._look_ahead(wanted)
        if self.proved:
            return
        # At first the sweep gets about as much time as the completions, and later ever more.
        width = min(8 * wanted, 1 + 8 * wanted**2 // size) * 4 ** max(0, step - 3)
        # A label has a float and a flag for each site, and up to eight copies are alive at once.
        room = max(1, int(self._memory / 2 / (72 * size + 16 * wanted)))
        bound = sweep(self.problem, ahead, self.error, min(width, room), self.offer, self._tick)
        self.bound = max(self.bound, bound)
        self.out_of_memory = width >= room and wanted == WIDTHS[-1]

    def _look_ahead(self, width: int) -> Completions:
        """Bound the completions at the current price, and learn a design and a better price."""
        problem, size = self.problem, len(self.problem.q)
        longest = np.diff(np.flatnonzero(np.r_[True, self.best[1][1:-1], True])).max()
        window = int(min(size, max(32, 10 * reach(problem), 3 * longest)))
        self._price = min(self._price, self.error)  # No sensor can save more than all the error.
        ahead = completions(problem, self._price, width, window, self._memory / 2, self._tick)
        self.bound = max(self.bound, ahead.bound(problem.budget))
        self.lines.append((ahead.bound(0), ahead.price))
        design = cheapest_design(problem, ahead, self._tick)
        self._polish(spread(problem, like=design))
        used = int((design & problem.open).sum())
        if used < problem.budget:
            self.offer(design)
        self._adjust_price(used - problem.budget)
        return ahead

    def _adjust_price(self, excess: int) -> None:
        """Raise the price if too many sensors were bought, and lower it if too few.

        For e = a^2 the count goes as price^(-1/2), so a stride of 2 would land on the budget.
        The stride shrinks after an overshoot, and grows after a step that changed nothing.
        """
        if excess * self._excess < 0:
            self._stride = max(self._stride / 2, 1)
        elif excess and excess == self._excess:
            self._stride = min(2 * self._stride, 32)
        self._excess = excess
        self._price *= (1 + excess / (self.problem.budget + 1)) ** self._stride
