"""Start here."""

from ...continuum.discretization import discretize
from ...continuum.relaxation import solve_continuum
from ...model.corridor import Corridor
from ...model.error_functions import PowerLaw
from ...model.evaluation import expected_error
from ...model.spacing import even_spacing
from ...views.lesson00_start_here import DEFAULTS, explorer_road
from ..exercises import Exercise


def _errors(road: Corridor, n: int) -> dict[str, float]:
    solution = solve_continuum(road, n)
    return {
        "predicted": solution.predicted_error,
        "exact": expected_error(road, discretize(solution)),
        "even": expected_error(road, even_spacing(road, n)),
    }


def _first_below_200(bar: str) -> int:
    return next(n for n in range(1, 61) if _errors(explorer_road(**DEFAULTS), n)[bar] < 200)


def _plain(q: float, n: int, bar: str = "exact") -> float:
    return _errors(Corridor(40, q, PowerLaw()), n)[bar]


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
        {
            "That is for even spacing. Read the middle bar.": lambda: _first_below_200("even"),
            "There the error is still above 200.": lambda: _first_below_200("exact") - 1,
        },
    ),
    "0.3": Exercise(
        _plain,
        {
            "That is the predicted error. Score the mileposts with cl.expected_error.": (
                lambda q, n: _plain(q, n, "predicted")
            ),
            "Your sensors never fail. Give q to the Corridor.": lambda q, n: _plain(0, n),
            "Use n, not n + 1: the library adds the 1.": lambda q, n: _plain(q, n + 1),
        },
        cases=[(0.2, 9), (0.5, 3), (0.0, 19)],
    ),
}
