"""Send a study to its workers, so that it runs the caller's code and leaves theirs as it is.

Pickle sends a module, and its functions and classes, by name alone, so a worker uses its own. That
is right unless the worker's is out of date. So each worker first looks for ``differences``. If it
finds the caller's modules changed, it hands the batch back, and the study is sent again with
private ``copies`` of them. Nothing is written into a module or an environment on either side.
"""

import functools
import os
import pickle
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from uuid import UUID, uuid4

import cloudpickle  # type: ignore[import-untyped]

from .._support.warning import warn
from . import copies
from .differences import Differences, Expected, Variable, listed, variables_of
from .needs import Needs
from .points import Parameters, Study

Arguments = list[dict[str, Any]]

# For an executor that runs in the caller's process. A forked worker has this too, but another id.
_SENDERS: "weakref.WeakValueDictionary[tuple[int, UUID], Sender]" = weakref.WeakValueDictionary()


class _Study(NamedTuple):
    """What a worker runs. With copies it has the grid too, whose values must use the same ones."""

    function: Study
    queried: list[tuple[Any, dict[str, Any]]]
    grid: Parameters | None = None


class Sender:
    """The caller's half: it packs batches, and hears how the workers differ. See `receive`.

    `must_run_here` is set if the workers cannot be given the caller's values, and have none of
    their own that the study needs.
    """

    def __init__(self, function: Study, grid: Parameters, fresh: bool) -> None:
        self.function, self.grid = function, grid
        self.must_run_here = False
        self._sweep = uuid4()
        _SENDERS[os.getpid(), self._sweep] = self
        self._needs = Needs([function, grid.values])
        self._expected = Expected(self._needs, fresh)
        self._heard = Differences()
        with _refusing("the function"):
            study = cloudpickle.dumps(_Study(function, self._needs.queried()))
        self._parcel = pickle.dumps((self._expected, study, False))
        for name, values in grid.values.items():
            with _refusing(f"a value of {name}"):
                cloudpickle.dumps(values)

    def pack(self, points: list[int]) -> bytes:
        arguments = [] if self._heard.need_copies else [self.grid.arguments(p) for p in points]
        return pickle.dumps((self._sweep, self._parcel, points, cloudpickle.dumps(arguments)))

    def hear(self, differences: Differences) -> None:
        """Tell the user what is new in a worker's reply. Once one needs copies, all get them."""
        had_copies = self._heard.need_copies
        news = self._heard.add(differences)
        if news.need_copies and not had_copies:
            unsent = copies.unsendable(self._needs.modules())
            obstacle = self._obstacle(unsent)
            if obstacle and not (self._heard.set_up or self._heard.kept):
                self.must_run_here = True
                warn(f"the points run here, one by one: {obstacle}")
                return
            if obstacle:
                warn(f"the results may be stale: {obstacle}")
            self._pack_copies(unsent)
        news.report()

    def _pack_copies(self, unsent: set[Variable]) -> None:
        study = _Study(self.function, self._needs.queried(), self.grid)
        with _refusing("the function"):
            packed = copies.pack(study, self._needs.modules(), unsent)
        self._parcel = pickle.dumps((self._expected, packed, True))

    def _obstacle(self, unsent: set[Variable]) -> str:
        """Why even copies may not give the study the caller's values, if there is a reason."""
        changed = self._heard.overruled | self._heard.outdated
        differs = f"the workers' {listed(changed)} is not what you have here"
        if imported := self._needs.imported_as_it_runs():
            return (
                f"{differs}, and an import of {listed(imported)} inside a function finds theirs. "
                "Import it at the top instead"
            )
        if needed := {name for name in unsent if name in changed or _has_code(name)}:
            return (
                f"{differs}, and {listed(needed)} cannot be sent to them. "
                "Open files, locks and connections inside the function instead"
            )
        return ""


def receive(batch: bytes) -> tuple[Study | None, Arguments, Differences]:
    """The worker's half: the function, its arguments, and how this worker differs from the caller.

    The function is None if the worker needs copies that it was not sent.
    """
    sweep, parcel, points, arguments = pickle.loads(batch)
    if sender := _SENDERS.get((os.getpid(), sweep)):
        return sender.function, [sender.grid.arguments(p) for p in points], Differences()
    study, differences = _open(parcel, sweep)
    if study is None:
        return None, [], differences
    if study.grid is None:
        return study.function, pickle.loads(arguments), differences
    return study.function, [study.grid.arguments(point) for point in points], differences


@functools.lru_cache(maxsize=1)  # Once in each sweep, so that a study keeps its own caches.
def _open(parcel: bytes, sweep: UUID) -> tuple[_Study | None, Differences]:
    expected, packed, has_copies = pickle.loads(parcel)
    differences = expected.compare()
    if has_copies:
        modules, study = copies.unpack(packed)
        _add_workers_values(modules, expected, differences.set_up | differences.kept)
    elif differences.need_copies:
        return None, differences
    else:
        study = pickle.loads(packed)
    for function, variables in study.queried:
        function.__globals__.update(variables)  # A notebook's function has its own copy of them.
    return study, differences


def _add_workers_values(
    modules: dict[str, copies.ModuleCopy], expected: Expected, theirs: set[Variable]
) -> None:
    """Give the copies what was set up on this worker, and whatever the study does not mention."""
    for place, copy in modules.items():
        for name, value in variables_of(place).items():
            variable = Variable(place, name)
            unmentioned = name not in vars(copy) and not expected.mentions(variable)
            if unmentioned or variable in theirs:
                setattr(copy, name, value)


def _has_code(variable: Variable) -> bool:
    """Whether it holds functions of the user's, which would read the worker's own modules."""
    return bool(Needs(variables_of(variable.place)[variable.name]).functions)


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"{what} cannot be sent to a worker ({error}). Open files and connections inside "
            "the function, keep widgets out of it, or leave out the executor."
        ) from error
