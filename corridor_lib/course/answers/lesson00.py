"""Start here."""

from ... import discretize, even_spacing, expected_error, solve_continuum
from ...views.lesson00_start_here import Settings
from ..exercises import Exercise


def _error(q: float, n: int, bar: str = "exact", peak: float = 1) -> float:
    """One of the main explorer's bars. With a ``peak`` of 1 the road has no bottleneck."""
    road = Settings(q=q, peak=peak).road()
    solution = solve_continuum(road, n)
    design = even_spacing(road, n) if bar == "even" else discretize(solution)
    return solution.predicted_error if bar == "predicted" else expected_error(road, design)


def _first_below_200(bar: str) -> int:
    return next(n for n in range(1, 61) if _error(Settings.q, n, bar, Settings.peak) < 200)


EXERCISES = {
    "0.1": Exercise(
        lambda: 5 * (20 / 5) ** 2,
        {
            "N sensors make N + 1 gaps, not N.": lambda: 4 * (20 / 4) ** 2,
            "The two ends do not count as sensors.": lambda: 3 * (20 / 3) ** 2,
            "That is the error of one gap. Add up all of them.": lambda: (20 / 5) ** 2,
        },
    ),
    "0.2": Exercise(
        lambda: _first_below_200("exact"),
        {"That is for even spacing. Read the middle bar.": lambda: _first_below_200("even")},
    ),
    "0.3": Exercise(
        _error,
        {
            "That is predicted. Use cl.expected_error.": lambda q, n: _error(q, n, "predicted"),
            "Your sensors never fail. Give q to the Corridor.": lambda q, n: _error(0, n),
            "Use n, not n + 1: the library adds the 1.": lambda q, n: _error(q, n + 1),
        },
        cases=[(0.2, 9), (0.5, 3), (0.0, 19)],
    ),
}
