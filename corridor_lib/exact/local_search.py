"""A design to beat: spread the sensors out, then move them about for as long as that helps.

This proves nothing. But the better the design, the more labels a bound can rule out.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..model.problem import Design, Problem
from .labels import TOLERANCE, label

LONGEST_SHIFT = 30  # In sites. The work of a shift goes as the square.
LOOK_AHEAD = 12  # The next working sensor is nearly always among so many.


def spread(problem: Problem, like: Design | None = None) -> Design:
    """A design that spends the whole budget: evenly over the open sites, or in the pattern
    of the design ``like``, which may have more sensors or fewer."""
    sites = np.flatnonzero(problem.open)
    pattern = np.r_[-1, [] if like is None else np.flatnonzero(like[sites]), len(sites)]
    i = np.arange(problem.budget)
    wanted = np.interp((i + 1) / (len(i) + 1), np.linspace(0, 1, len(pattern)), pattern)
    skipped = np.maximum.accumulate(np.rint(wanted).astype(int) - i)  # Keeps the sites distinct.
    design = problem.kept.copy()
    design[sites[i + skipped.clip(0, len(sites) - len(i))]] = True
    return design


def shifted(problem: Problem, design: Design, tick: Callable[[], None]) -> Design:
    """Move all the new sensors at once, each by up to a gap or so. The result may be worse.

    This is the label method with one label for each place that a sensor might take: the best if
    the sensors after it moved by as much. It finds the joint moves that single swaps cannot.
    """
    q, e, end = problem.q, problem.e, len(problem.q) - 1
    sensors = np.r_[np.flatnonzero(design), end]
    radius = min(LONGEST_SHIFT, 1 + end // len(sensors))
    is_open = problem.open
    places, h, choices = np.array([0]), e[:1], []
    for i, site in enumerate(sensors[:-1]):
        tick()
        options = np.arange(max(site - radius, places[0] + 1), min(site + radius + 1, end))
        options = np.array([site]) if problem.kept[site] else options[is_open[options]]
        later = sensors[i + 1 : i + 1 + LOOK_AHEAD]
        next_to_work = (1 - q[later]) * np.append(1, q[later[:-1]]).cumprod()
        moved = np.where(later < end, np.minimum(later + (options - site)[:, None], end), end)
        if_it_fails = h[:, moved] @ next_to_work / (next_to_work.sum() or 1)
        score = (1 - q[options]) * h[:, options] + q[options] * if_it_fails
        best = np.where(places[:, None] < options, score, np.inf).argmin(axis=0)
        fails = q[options, None]
        h = (1 - fails) * (h[best, options][:, None] + e[options]) + fails * h[best]
        places = options
        choices.append((options, best))
    design, choice = np.zeros_like(design), h[:, end].argmin()
    for options, best in reversed(choices):
        design[options[choice]] = True
        choice = best[choice]
    return design


def swaps(problem: Problem, design: Design, tick: Callable[[], None]) -> Iterator[Design]:
    """Take each new sensor out in turn and put it back where it does most good, if anywhere.

    Yields the design after every such try, until a whole round of them changes nothing.
    """
    before = None
    while before is None or (design != before).any():
        before = design
        for site in np.flatnonzero(design & problem.open).tolist():
            tick()
            design = design.copy()
            design[site] = False
            design = _with_one_more(problem, design, site)
            yield design
        if np.count_nonzero(design & problem.open) < problem.budget:
            design = _with_one_more(problem, design, 0)
            yield design


def _with_one_more(problem: Problem, design: Design, usual: int) -> Design:
    """Add a sensor at the best site, unless none helps. The ``usual`` site wins a tie.

    A sensor at l changes the error only when it works. The error is then left(l) + right(l).
    """
    q, e = problem.q, problem.e
    left = label(q, e, design)
    right = label(q[::-1], e[::-1, ::-1].T, design[::-1])[::-1]
    error = left[-1]
    saving = np.where(problem.open & ~design, (1 - q) * (error - left - right), 0)
    best = usual if saving[usual] >= saving.max() - TOLERANCE * error else np.argmax(saving)
    design = design.copy()
    if saving[best] > 0:
        design[best] = True
    return design
