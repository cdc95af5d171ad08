"""The infinite homogeneous corridor."""

from ... import failure_factor
from ..exercises import Answer, Exercise


def _level(q: float, r: int) -> float:
    return (r + 1) * q**r * (1 - q) ** 2


def _cubic(p: int = 3, of_a: int = 2, working: int = 2) -> Answer:
    """The cost for e = a^3. Each usual mistake gets one power wrong: of r + 1, A or 1 - q."""
    return lambda q, a: float(failure_factor(q, p)) * a**of_a * (1 - q) ** (working - 2)


def _first_q(r: int, p: int = 2) -> float:
    """The first setting at which level r leads the cost. With p = 1, that is the probability."""

    def leader(q: float) -> int:
        return max(range(200), key=lambda level: _level(q, level) * (level + 1) ** (p - 1))

    return next(q / 20 for q in range(19) if leader(q / 20) == r)


EXERCISES = {
    "2.1": Exercise(
        lambda: 1 - _level(0.3, 0) - _level(0.3, 1),
        {
            "The factor r + 1 is missing: level r can happen in r + 1 ways.": lambda: (
                1 - _level(0.3, 0) - _level(0.3, 1) / 2
            ),
            "That is level 2 alone. Include the higher levels too.": lambda: _level(0.3, 2),
            "That is level 0 or 1. Subtract it from 1.": lambda: _level(0.3, 0) + _level(0.3, 1),
            "That is two particular sensors failing. Use the probabilities P_r.": lambda: 0.3**2,
            "That includes level 1. Subtract it as well.": lambda: 1 - _level(0.3, 0),
        },
    ),
    "2.2": Exercise(
        _cubic(),
        {
            "A factor r + 1 is missing: level r can happen in r + 1 ways.": _cubic(p=2),
            "There is one factor r + 1 too many: divide by the gap's length, (r + 1)A.": _cubic(4),
            "That is the error per sensor. Divide by A for the error per mile.": _cubic(of_a=3),
            "Both sensors around the gap must work: the factor is (1 - q)^2.": _cubic(working=1),
            "The factor (1 - q)^2, for the two working sensors, is missing.": _cubic(working=0),
        },
        cases=[(0.0, 2.0), (0.3, 1.5), (0.6, 0.5), (0.95, 2.0)],
    ),
    "2.3": Exercise(
        lambda: _first_q(2),
        {
            "That is from the left panel. The cost is in the right one.": lambda: _first_q(2, p=1),
            "There level 1 has the largest share. Go on to level 2.": lambda: _first_q(1),
            "That is the threshold rounded down. Give the slider's next setting.": lambda: 0.44,
        },
        also_right={
            "That is the exact threshold; the slider's next setting is 0.45.": lambda: 4 / 9
        },
    ),
}
