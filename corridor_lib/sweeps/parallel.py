"""Run points on an executor, in batches that size themselves, and outlive a worker that dies."""

import pickle
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent import futures
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from itertools import islice
from typing import Any
from uuid import UUID, uuid4

from loky import ProcessPoolExecutor as LokyPool  # type: ignore[import-untyped]

from .._support.warning import warn
from .points import Outcome, Parameters, Study, evaluate
from .sending import Sender, unpack

BATCH_SECONDS = 0.2  # Long enough to hide the cost of sending, short enough to share out evenly.
MAX_BATCH = 5_000
MAX_DEATHS = 5  # Points in a row that each kill a worker before the rest are given up.

_Reply = tuple[list[Outcome], float]


def _run_batch(function: Any, points: Any, token: UUID) -> _Reply:
    """On a worker: the outcomes of the points, and the seconds that they took.

    It stops early if the points turn out to be slow, so that the rest can be shared out again.
    The token differs in every call, or Dask might answer with an earlier call's random numbers.
    """
    if isinstance(function, bytes):
        function, points = unpack(function), pickle.loads(points)
    began, outcomes = time.perf_counter(), []
    for arguments in points:
        outcomes.append(evaluate(function, arguments))
        if time.perf_counter() - began > 3 * BATCH_SECONDS:
            break
    return outcomes, time.perf_counter() - began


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
        self._grid, self._given = grid, executor
        self._executor: Any = LokyPool(executor) if isinstance(executor, int) else executor
        names = ("initializer", "initargs", "env")
        self._setup = {n: value for n in names if (value := getattr(executor, f"_{n}", None))}
        threads = isinstance(executor, futures.ThreadPoolExecutor)
        self._sender = None if threads else Sender(function, grid.values, bool(self._setup))
        self._study = self._sender.study if self._sender else function
        self._waiting: deque[int] = deque()
        self._suspects: deque[int] = deque()
        self._running: dict[Future[_Reply], list[int]] = {}
        self._on_trial: Future[_Reply] | None = None
        self._size, self._deaths, self._started = 1, 0, False
        self._workers, self._counted = 0, -float("inf")

    def run(self, points: Sequence[int]) -> Generator[dict[int, Outcome], None, None]:
        """Yield outcomes as they arrive, and an empty dict for each second without any."""
        self._waiting.extend(points)
        try:
            while self._waiting or self._suspects or self._running:
                yield self._fill()
                done, _ = futures.wait(self._running, 1, return_when=futures.FIRST_COMPLETED)
                for future in done | {f for f in self._running if f.cancelled()}:
                    yield self._collect(future)
        finally:
            for future in self._running:
                future.cancel()
            if self._executor is not self._given:
                self._executor.shutdown(wait=True, kill_workers=True)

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
        points = [self._grid.arguments(point) for point in batch]
        packed = self._sender.pack(points, "a parameter") if self._sender else points
        future: Future[_Reply] = self._executor.submit(_run_batch, self._study, packed, uuid4())
        self._running[future], self._started = [queue.popleft() for _ in batch], True
        return future

    def _collect(self, future: Future[_Reply]) -> dict[int, Outcome]:
        batch = self._running.pop(future)
        alone, self._on_trial = future is self._on_trial, None  # A suspect has no company.
        try:
            outcomes, seconds = future.result()
        except Exception as error:
            if not alone:
                self._suspects.extend(batch)
                return {}
            self._deaths += 1
            return {batch[0]: Outcome.failed(error, "the worker died, or could not start it: ")}
        self._waiting.extendleft(reversed(batch[len(outcomes) :]))
        fits = int(len(outcomes) * BATCH_SECONDS / max(seconds, 1e-9))
        self._size, self._deaths = max(1, min(fits, 4 * self._size, MAX_BATCH)), 0
        return dict(zip(batch, outcomes, strict=False))

    def _replace_pool(self) -> bool:
        """One dead worker breaks a process pool for good, so go on with a pool set up like it."""
        if not isinstance(self._executor, futures.ProcessPoolExecutor | LokyPool):
            return False
        if self._executor is not self._given:
            self._executor.shutdown(wait=True)
        else:
            warn("a worker died and broke the executor; going on with new workers", RuntimeWarning)
        self._executor = LokyPool(self._workers, **self._setup)
        return True
