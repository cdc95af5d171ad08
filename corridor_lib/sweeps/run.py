"""`sweep`: check the request, run the points that are left, and build the table."""

import inspect
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import Any

import pandas as pd

from .._support.caller import warn
from .._support.progress import progress_bar, running_shell
from .._support.streams import printable
from .fingerprint import Mentions
from .naming import describe
from .outcomes import Outcome, evaluate, tabulate
from .parameters import EXCEPTION, Parameters
from .saved import SavedSweep

MAX_WORKERS = 256
_OPTIONS = ("executor", "file", "progress", "trust_file")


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
        A number of worker processes, or any `concurrent.futures.Executor`, which is left open.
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
        A result that shares a parameter's name gets the suffix `_result`.
    """
    _check_options(executor, file, progress, trust_file)
    points = Parameters.of(_merged(grid, parameters))
    _check_function(function, points)
    if (executor or file) and Mentions([function, points.values]).has_generator:
        warn(
            "the points share a random generator, so their results depend on how the sweep is "
            "run and may repeat. Make seed a parameter, and call np.random.default_rng(seed) "
            "inside the function",
            RuntimeWarning,
        )

    with ExitStack() as stack:
        saved = None if file is None else SavedSweep(file, function, points, trust_file)
        outcomes = dict(saved.outcomes) if saved else {}
        if saved:
            stack.callback(saved.close)
        left = [p for p in range(len(points)) if p not in outcomes or outcomes[p].exception]
        if reused := len(points) - len(left):
            notice = (
                f"Reused {reused:,} of {len(points):,} rows from {file}. "
                "To start afresh, delete that file or name another."
            )
            print(printable(notice), file=sys.stdout if running_shell() else sys.stderr)
        bar = {"initial": reused, "delay": 0, "disable": not progress}
        advance = stack.enter_context(progress_bar(len(points), "sweep", "point", **bar))
        for finished in stack.enter_context(closing(_run(function, points, left, executor))):
            outcomes.update(finished)
            if saved and finished:
                saved.add(finished)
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
    function: Callable[..., Any], grid: Parameters, left: list[int], executor: Executor | int | None
) -> Generator[dict[int, Outcome], None, None]:
    if executor is None or sys.platform == "emscripten":  # A browser has no workers.
        return _one_by_one(function, grid, left)
    from .parallel import Dispatcher  # Serial sweeps need not load loky.

    return Dispatcher(function, grid, executor).run(left)


def _one_by_one(
    function: Callable[..., Any], grid: Parameters, left: list[int]
) -> Generator[dict[int, Outcome], None, None]:
    """An interrupt ends the sweep even if the point catches it, as `optimize` does.

    Otherwise the sweep could not be stopped, and would save that point's half-finished result.
    """
    usual = signal.default_int_handler
    watching = threading.current_thread() is threading.main_thread()
    watching = watching and signal.getsignal(signal.SIGINT) is usual
    interrupted = False

    def notice(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    try:
        if watching:
            signal.signal(signal.SIGINT, notice)
        for point in left:
            outcome = evaluate(function, grid.arguments(point))
            if interrupted:
                raise KeyboardInterrupt
            yield {point: outcome}
    finally:
        if watching:
            signal.signal(signal.SIGINT, usual)


def _check_options(executor: Any, file: Any, progress: Any, trust_file: Any) -> None:
    def refuse(name: str, value: Any, right: str) -> ValueError:
        return ValueError(f"{name} must be {right}, not {describe(value)}. {_as_parameter(name)}.")

    workers = type(executor) is int and 1 <= executor <= MAX_WORKERS
    if not (executor is None or workers or isinstance(executor, Executor)):
        if hasattr(executor, "get_executor"):
            raise ValueError("executor is a Dask client; pass client.get_executor(pure=False).")
        raise refuse("executor", executor, f"an Executor, or 1 to {MAX_WORKERS} workers")
    if file is not None and not isinstance(file, str | os.PathLike):
        raise refuse("file", file, "a path to save the table in, such as 'study.csv'")
    for name, value in (("progress", progress), ("trust_file", trust_file)):
        if not isinstance(value, bool):
            raise refuse(name, value, "True or False")


def _as_parameter(name: str) -> str:
    return f"To pass {name} to your function, write sweep(function, {{{name!r}: [...]}})"


def _merged(grid: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    if grid is None:
        return parameters
    if not isinstance(grid, Mapping):
        raise ValueError(f"give each parameter a name, as in q=[0.1, 0.2], not {describe(grid)}.")
    if twice := [name for name in parameters if name in grid]:
        raise ValueError(f"{twice[0]} is given both in the dict and by name; give it once.")
    return {**grid, **parameters}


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
        hints = [_as_parameter(n) for n in _OPTIONS if n in takes and n not in grid.values]
        problem = (
            f"the function takes ({', '.join(takes)}) but the sweep gives it "
            f"({', '.join(grid.values)}): {error}"
        )
        raise ValueError(". ".join([problem, *hints]) + ".") from None
