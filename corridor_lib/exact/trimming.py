"""Take out of a design what saves nothing. Where errors tie, only rounding has put it there.

Let j be the last working sensor before site i, and k the first after it. A sensor that works at i
replaces e_jk by e_ji + e_ik. The mean of that saving, times the fall in q, is a purchase's worth.
"""

import numpy as np

from ..model.problem import Design, Problem
from .local_search import first_working

NOTHING = 1e-12  # As a share of the error: above its rounding, and far below a proof's tolerance.


def trimmed(problem: Problem, design: Design, error: float) -> Design:
    """The design, whose expected error is ``error``, without the purchases that save nothing."""
    design = design.copy()
    while _trim_once(problem, design, NOTHING * error):
        pass  # With fewer neighbours, a sensor that was worth having may no longer be.
    return design


def _trim_once(problem: Problem, design: Design, nothing: float) -> bool:
    """Go from left to right, and change ``design`` on the way. Return whether it changed."""
    chain = np.r_[np.flatnonzero(problem.placed(design)), len(design) - 1]
    q, changed = problem.q_of(design)[chain], False
    from_j = problem.e[0, chain]  # The mean of e_jk for each k, over the last working sensor j.
    for i, site in enumerate(chain[:-1].tolist()):
        from_here = problem.e[site, chain]
        if design[site]:
            later = slice(i + 1, None)
            saving = first_working(q[later]) @ (from_j[later] - from_here[later]) - from_j[i]
            if (problem.fails[site, 0] - q[i]) * saving <= nothing:
                design[site], q[i], changed = 0, problem.fails[site, 0], True
        from_j = (1 - q[i]) * from_here + q[i] * from_j
    return changed
