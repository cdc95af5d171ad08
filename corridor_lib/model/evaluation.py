"""The expected error of a design: exactly, and by simulating failures.

Sensors j < k are neighbours when both work and all between them have failed, so

    E = sum over j < k of (1 - q_j) (1 - q_k) q_{j+1} ... q_{k-1} e_jk.
"""

from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Array, read_only
from .._support.display import Summary
from .._support.validate import instance, whole_number
from .charges import CHARGES, PairError
from .corridor import Corridor, Sites, design

MAX_DRAWS = 2_000_000_000  # Trials times sensors.


def sum_over_pairs(q: Array, e: Array) -> float:
    """E as it is written, ends included. ``expected_error`` is tested against this."""
    total = 0.0
    for j in range(len(q)):
        for k in range(j + 1, len(q)):
            total += (1 - q[j]) * (1 - q[k]) * np.prod(q[j + 1 : k]) * e[j, k]
    return total


def expected_error(problem: Corridor | Sites, positions: ArrayLike) -> float:
    """The exact expected error of sensors at the mileposts ``positions``, ends left out.

    It adds each pair's error times the chance that the two are neighbouring working sensors. The
    sum goes by levels, k - j - 1, and ends when the rest is too small to change a float.
    """
    q, pair_error = _chain(problem, positions)
    if isinstance(problem, Sites):
        largest = problem.e.max()
    else:
        largest = pair_error(np.array([0]), np.array([len(q) - 1]))[0]
    return sum_by_levels(q, pair_error, largest)


def sum_by_levels(q: Array, pair_error: PairError, largest: float) -> float:
    """E for sensors with these q's, ends included. ``largest`` is about the greatest pair error."""
    last = len(q) - 1
    total = 0.0
    # The chance that j works, and the `level` sensors after it do not.
    reaches: Array = 1 - q[:last]
    block = int(np.clip(200_000 // last, 1, 32))  # Levels handled in one call of e.
    for level in range(0, last, block):
        j = np.arange(last - level)[:, None]
        k = np.minimum(j + level + 1 + np.arange(block), last)  # Past the end, chances are 0.
        chances = np.column_stack([reaches[: len(j)], q[k]]).cumprod(axis=1)
        reaches = chances[:, -1]
        neighbours = chances[:, :-1] * (1 - q[k])
        row, column = np.nonzero(neighbours)
        if len(row):
            errors = pair_error(row, k[row, column])
            total += float(neighbours[row, column] @ errors)
            largest = max(largest, errors.max())
        if not reaches.any() or reaches.sum() * largest < 1e-17 * total:
            break
    return _finite(total)


@dataclass(frozen=True, repr=False)
class Simulation(Summary):
    """A simulated ``mean`` error, with a 95% confidence interval from ``low`` to ``high``.

    The interval is the normal approximation. It is too narrow when rare scenarios that the
    trials missed carry much of the error, as with a tiny q and a steep e. ``errors`` holds the
    error of each trial.
    """

    mean: float
    low: float
    high: float
    standard_error: float
    trials: int
    errors: Array = field(default_factory=lambda: np.empty(0), kw_only=True, compare=False)

    def _rows(self) -> dict[str, str]:
        return {
            "simulated mean error": f"{self.mean:.5g}",
            "95% confidence interval": f"{self.low:.5g} to {self.high:.5g}",
            "trials": f"{self.trials:,}",
        }


def simulate_error(
    problem: Corridor | Sites, positions: ArrayLike, trials: int = 10_000, seed: int = 0
) -> Simulation:
    """Average the error over ``trials`` random scenarios. One ``seed`` always gives one result."""
    q, pair_error = _chain(problem, positions)
    trials = whole_number(trials, "trials", least=2, most=min(10**8, MAX_DRAWS // len(q)))
    whole_number(seed, "seed")
    rng = np.random.default_rng(int(seed))
    errors = np.empty(trials)
    for batch in np.array_split(errors, min(trials, 1 + trials * len(q) // 1_000_000)):
        trial, working = np.nonzero(rng.random((len(batch), len(q))) >= q)
        same = trial[:-1] == trial[1:]
        gaps = pair_error(working[:-1][same], working[1:][same])
        batch[:] = np.bincount(trial[1:][same], weights=gaps)
    mean = _finite(float(errors.mean()))
    standard_error = float(errors.std(ddof=1) / np.sqrt(trials))
    margin = NormalDist().inv_cdf(0.975) * standard_error
    low, high = mean - margin, mean + margin
    return Simulation(mean, low, high, standard_error, trials, errors=read_only(errors))


def _chain(problem: Corridor | Sites, positions: ArrayLike) -> tuple[Array, PairError]:
    """Number the design 0 to N + 1, ends included. Return its q's, and e as a function of j, k."""
    instance(problem, "problem", Corridor, Sites)
    if isinstance(problem, Sites):
        site = np.r_[0, problem.index(positions), len(problem.mileposts) - 1]
        return problem.q[site], lambda j, k: problem.e[site[j], site[k]]
    x = np.r_[problem.start, design(positions, problem.start, problem.end), problem.end]
    q = np.r_[0.0, problem.q_at(x[1:-1]), 0.0]
    return q, CHARGES[problem.charge](problem)(x)


def _finite(error: float) -> float:
    if not np.isfinite(error):
        raise ValueError("e is infinite, or overflows, on a gap that this design can leave.")
    return error
