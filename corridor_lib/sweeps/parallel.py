"""Run points on an executor, in batches that size themselves, and outlive a worker that dies."""

import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent import futures
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from loky import ProcessPoolExecutor as LokyPool  # type: ignore[import-untyped]

from .._support.warning import warn
from .differences import Differences
from .points import Outcome, Parameters, Study, evaluate
from .sending import Arguments, Sender, receive

BATCH_SECONDS = 0.2  # Long enough to hide the cost of sending, short enough to share out evenly.
MAX_BATCH = 5_000
MAX_DEATHS = 5  # Points in a row that each kill a worker before the rest are given up.


class _Reply(NamedTuple):
    """The outcomes of a batch's first points, and the seconds that they took."""

    outcomes: list[Outcome]
    seconds: float
    differences: Differences


def _run_points(function: Study, points: Arguments) -> _Reply:
    """It stops early if the points turn out to be slow, so that the rest can be shared out."""
    began, outcomes = time.perf_counter(), []
    for arguments in points:
        outcomes.append(evaluate(function, arguments))
        if time.perf_counter() - began > 3 * BATCH_SECONDS:
            break
    return _Reply(outcomes, time.perf_counter() - began, Differences())


def _run_batch(batch: bytes, token: UUID) -> _Reply:
    """The token differs in every call, or Dask might answer with an earlier call's results."""
    function, points, differences = receive(batch)
    if function is None:
        return _Reply([], 0.0, differences)
    return _run_points(function, points)._replace(differences=differences)


def _workers(executor: Any) -> int:
    """How many points can run at once. Executors have no public way to ask, so it may guess."""
    if hasattr(executor, "_max_workers"):
        return int(executor._max_workers)
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        with suppress(Exception):
            return max(2, int(sum(client.nthreads().values())))  # type: ignore[union-attr]
    return 64


class Dispatcher:
    """Feeds an executor a few batches at a time.

    When a batch is lost, nobody knows which of its points is to blame. They become suspects,
    which run one at a time and alone, and only a suspect that is lost again counts as failed.
    """

    def __init__(self, function: Study, grid: Parameters, executor: Executor | int) -> None:
        self._function, self._grid, self._given = function, grid, executor
        self._sender: Sender | None = None
        if not isinstance(executor, futures.ThreadPoolExecutor):  # Threads share all there is.
            self._sender = Sender(function, grid, fresh=isinstance(executor, int))
        self._executor: Executor = LokyPool(executor) if isinstance(executor, int) else executor
        self._waiting: deque[int] = deque()
        self._suspects: deque[int] = deque()
        self._running: dict[Future[_Reply], list[int]] = {}
        self._on_trial: Future[_Reply] | None = None
        self._size = 1  # Of the next batch.
        self._deaths = 0  # In a row.
        self._started = False
        self._workers = 0
        self._counted = -float("inf")  # When the workers were last counted.

    def run(self, points: Sequence[int]) -> Generator[dict[int, Outcome], None, list[int]]:
        """Yield outcomes as they arrive, and an empty dict for each second without any.

        Returns the points that are left, if it turns out that they must run in the caller.
        """
        self._waiting.extend(points)
        try:
            while self._waiting or self._suspects or self._running:
                yield self._fill()
                done, _ = futures.wait(self._running, 1, return_when=futures.FIRST_COMPLETED)
                for future in done | {f for f in self._running if f.cancelled()}:
                    yield self._collect(future)
                    if self._sender and self._sender.must_run_here:
                        return sorted(chain(self._waiting, self._suspects, *self._running.values()))
            return []
        finally:
            for future in self._running:
                future.cancel()
            if self._executor is not self._given:
                self._executor.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]

    def _fill(self) -> dict[int, Outcome]:
        """Submit what there is room for. Returns the points given up, if nothing more can run."""
        if time.monotonic() > self._counted + 5:  # A cluster can grow.
            self._workers, self._counted = _workers(self._executor), time.monotonic()
        try:
            if self._deaths >= MAX_DEATHS:
                raise RuntimeError(f"workers were lost on {MAX_DEATHS} points in a row")
            if self._suspects and not self._running:
                self._on_trial = self._submit(self._suspects, 1)
            room = 0 if self._suspects or self._on_trial else 2 * self._workers
            while self._waiting and len(self._running) < room:
                fair_share = len(self._waiting) // room
                self._submit(self._waiting, max(1, min(self._size, fair_share)))
        except Exception as error:
            if not self._started:
                raise ValueError(f"executor cannot take work ({error}); make a new one.") from error
            if isinstance(error, BrokenExecutor) and self._replace_pool():
                return {}
            rest = [*self._suspects, *self._waiting]
            self._suspects.clear()
            self._waiting.clear()
            return dict.fromkeys(rest, Outcome.failed(error, "not run: "))
        return {}

    def _submit(self, queue: deque[int], count: int) -> Future[_Reply]:
        batch = list(islice(queue, count))
        if self._sender:
            future = self._executor.submit(_run_batch, self._sender.pack(batch), uuid4())
        else:
            points = [self._grid.arguments(point) for point in batch]
            future = self._executor.submit(_run_points, self._function, points)
        self._started = True
        # The points leave the queue only now, in case the executor refuses them.
        self._running[future] = [queue.popleft() for _ in batch]
        return future

    def _collect(self, future: Future[_Reply]) -> dict[int, Outcome]:
        batch = self._running.pop(future)
        alone = future is self._on_trial
        self._on_trial = None  # A suspect has no company, so any trial is over.
        try:
            outcomes, seconds, differences = future.result()
        except Exception as error:
            if not alone:
                self._suspects.extend(batch)
                return {}
            self._deaths += 1
            return {batch[0]: Outcome.failed(error, "the worker died, or could not start it: ")}
        if self._sender:
            self._sender.hear(differences)
        self._waiting.extendleft(reversed(batch[len(outcomes) :]))
        fits = int(len(outcomes) * BATCH_SECONDS / max(seconds, 1e-9))
        self._size = max(1, min(fits, 4 * self._size, MAX_BATCH))
        self._deaths = 0
        return dict(zip(batch, outcomes, strict=False))

    def _replace_pool(self) -> bool:
        """One dead worker breaks a process pool for good, so go on with a pool set up like it."""
        if not isinstance(self._executor, futures.ProcessPoolExecutor | LokyPool):
            return False
        if self._executor is not self._given:
            self._executor.shutdown(wait=True)
        else:
            warn(
                "a worker died and broke the executor; going on with new workers, which are set "
                "up by its initializer alone",
                RuntimeWarning,
            )
        setup = {}
        for name in ("initializer", "initargs", "env"):  # Pools have no public way to ask.
            if value := getattr(self._given, f"_{name}", None):
                setup[name] = value
        self._executor = LokyPool(self._workers, **setup)
        return True
