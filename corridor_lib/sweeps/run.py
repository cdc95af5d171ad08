"""`sweep`: check the request, run the points that are left, and build the table."""

import inspect
import os
import signal
import sys
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing, suppress
from typing import Any

import pandas as pd

from .._support.progress import progress_bar
from .._support.warning import warn
from .mentions import Mentions
from .naming import describe
from .notice import tell
from .points import EXCEPTION, Outcome, Parameters, Study, evaluate, tabulate
from .saved import SavedSweep

MAX_WORKERS = 256
_OPTIONS = ("executor", "file", "progress", "trust_file")
_HINT = "To pass {0} to your function, write sweep(function, {{{0!r}: [...]}})."


def sweep(
    function: Callable[..., Any],
    grid: Mapping[str, Any] | None = None,
    /,
    *,
    executor: Executor | int | None = None,
    file: str | os.PathLike[str] | None = None,
    progress: bool = True,
    trust_file: bool = False,
    **parameters: Any,
) -> pd.DataFrame:
    """Call `function` with every combination of the parameters, and return a row for each.

    >>> table = sweep(lambda q, n: {"working": (1 - q) * n}, q=[0.0, 0.5], n=[10, 20])
    >>> table.working.tolist()
    [10.0, 20.0, 5.0, 10.0]

    Parameters
    ----------
    function
        Takes the parameters by name and returns a dict of numbers, text or lists. For random
        work, make `seed` a parameter and create the generator inside the function.
    grid
        Parameters as a dict, for names such as "file" that `sweep` itself uses.
    executor
        Up to 256 worker processes, or any `concurrent.futures.Executor`, which is left open.
        By default, and always in a browser, points run one by one.
    file
        A CSV file that gets each point as it finishes. Calling again runs only the points that
        are missing or failed, and says so. A file from another study is refused and left alone.
        Changes to data files, libraries and modules not yet imported go unnoticed.
    progress
        Whether to show a progress bar.
    trust_file
        Resume from `file` although the function has changed. The grid must still match.
    **parameters
        For each name, a list of values, a dict from labels to values, or one value to hold
        fixed. At most 1,000,000 combinations.

    Returns
    -------
    pandas.DataFrame
        The parameters, the results, and a column `exception` that is empty unless the point
        failed. The last parameter changes fastest. Functions and other objects appear as labels.
        A bare result is named `result`, and one named like a parameter gets the suffix `_result`.
    """
    _check_options(executor, file, progress, trust_file)
    points = Parameters({} if grid is None else grid, parameters)
    _check_function(function, points)
    if (executor or file) and Mentions([function, points.values]).has_generator:
        warn(
            "the points share a random generator, so their results depend on how the sweep is "
            "run and may repeat. Make seed a parameter, and call np.random.default_rng(seed) "
            "inside the function",
            RuntimeWarning,
        )

    with ExitStack() as stack:
        outcomes: dict[int, Outcome] = {}
        keep: Callable[[dict[int, Outcome]], None] = outcomes.update
        if file is not None:
            saved = stack.enter_context(closing(SavedSweep(file, function, points, trust_file)))
            outcomes, keep = saved.outcomes, saved.add
        left = [p for p in range(len(points)) if p not in outcomes or outcomes[p].exception]
        if reused := len(points) - len(left):
            tell(
                f"Reused {reused:,} of {len(points):,} rows from {file}. "
                f"To start afresh, delete that file or name another. {saved.caution}".rstrip()
            )
        bar = {"initial": reused, "delay": 0, "disable": not progress}
        advance = stack.enter_context(progress_bar(len(points), "sweep", "point", **bar))
        for finished in stack.enter_context(closing(_run(function, points, left, executor))):
            keep(finished)
            advance(len(finished))

    if failed := sorted(point for point, outcome in outcomes.items() if outcome.exception):
        where = ", ".join(f"{name}={label}" for name, label in points.row(failed[0]).items())
        warn(
            f"{len(failed):,} of {len(points):,} points failed; see the column {EXCEPTION!r}. "
            f"The first, at {where}: {outcomes[failed[0]].exception}",
            RuntimeWarning,
        )
    return tabulate(points.columns(), [outcomes[point] for point in range(len(points))])


def _run(
    function: Study, grid: Parameters, left: list[int], executor: Executor | int | None
) -> Generator[dict[int, Outcome], None, None]:
    """Yield the outcomes as they finish. What the workers leave, if there are any, runs here."""
    if executor is not None and sys.platform != "emscripten":  # A browser has no workers.
        from .parallel import Dispatcher  # Serial sweeps need not load loky.

        left = yield from Dispatcher(function, grid, executor).run(left)
    yield from _one_by_one(function, grid, left)


def _one_by_one(
    function: Study, grid: Parameters, left: list[int]
) -> Generator[dict[int, Outcome], None, None]:
    """An interrupt ends the sweep even if the point catches it, as `optimize` does.

    Otherwise the sweep could not be stopped, and would save that point's half-finished result.
    """
    interrupted = False

    def notice(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    with ExitStack() as stack:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            with suppress(ValueError):  # Only the main thread has signals.
                before = signal.signal(signal.SIGINT, notice)
                stack.callback(signal.signal, signal.SIGINT, before)
        for point in left:
            outcome = evaluate(function, grid.arguments(point))
            if interrupted:
                raise KeyboardInterrupt
            yield {point: outcome}


def _check_options(executor: Any, file: Any, progress: Any, trust_file: Any) -> None:
    workers = type(executor) is int and 1 <= executor <= MAX_WORKERS
    pool = f"an Executor, such as Dask's client.get_executor(pure=False), or 1 to {MAX_WORKERS}"
    for name, value, fits, right in (
        ("executor", executor, workers or isinstance(executor, Executor | None), pool),
        ("file", file, isinstance(file, str | os.PathLike | None), "a path, such as 'study.csv'"),
        ("progress", progress, isinstance(progress, bool), "True or False"),
        ("trust_file", trust_file, isinstance(trust_file, bool), "True or False"),
    ):
        if not fits:
            raise ValueError(f"{name} must be {right}, not {describe(value)}. {_HINT.format(name)}")


def _check_function(function: Any, grid: Parameters) -> None:
    """Refuse at once a call that would fail at every point."""
    if not callable(function):
        raise ValueError(f"function must be a function, without (), not {describe(function)}.")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # Some compiled functions do not tell.
        return
    try:
        signature.bind(**grid.arguments(0))
    except TypeError as error:
        takes = signature.parameters
        hints = [_HINT.format(n) for n in _OPTIONS if n in takes and n not in grid.values]
        raise ValueError(
            f"the function takes ({', '.join(takes)}) but the sweep gives it "
            f"({', '.join(grid.values)}): {error}. {' '.join(hints)}".strip()
        ) from None
