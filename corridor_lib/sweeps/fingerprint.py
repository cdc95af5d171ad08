"""A digest of what a function will compute, which stays the same when Python restarts.

A plain value stands for itself. Any other is taken apart, as ``parts`` says, and its digest is a
hash of its type's name and its parts' digests. Stored sweeps hold these, so they must not change.
"""

import hashlib
from typing import Any

from .details import details_of
from .parts import is_own_generator, parts_of
from .values import is_plain, native


class Fingerprint:
    """`digest` identifies the value. `has_generator` tells if a random generator is part of it.

    With ``details``, it also covers what earlier releases left out, such as a frame's units.
    `has_details` tells if the value holds any such thing. If not, both digests are the same.
    """

    def __init__(self, value: Any, *, details: bool = False) -> None:
        self.has_generator = False
        self.has_details = False
        self._with_details = details
        self._seen: dict[int, tuple[Any, str]] = {}  # Holding each object keeps its id unique.
        try:
            self.digest = self._digest([value])[:16]
        except RecursionError:
            raise ValueError(
                "the function or a parameter refers to data nested too deeply to identify; "
                "pass it only the values that it needs."
            ) from None

    def _digest(self, value: Any) -> str:
        value = native(value)
        if is_plain(value):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"  # What it counts as inside itself.
            digest = hashlib.sha256(type(value).__qualname__.encode())
            digest.update(self._contents(value))
            self._seen[id(value)] = value, digest.hexdigest()
        return self._seen[id(value)][1]

    def _contents(self, value: Any) -> bytes:
        if isinstance(value, bytes):
            return value
        if isinstance(value, set | frozenset):  # Their order differs from one process to the next.
            return ",".join(sorted(map(self._digest, value))).encode()
        parts = self._parts(value)
        if is_own_generator(value):
            self.has_generator = True
        if details := details_of(value):
            self.has_details = True
            if self._with_details:
                parts = [*parts, *details]
        return ",".join(map(self._digest, parts)).encode()

    def _parts(self, value: Any) -> list[Any]:
        return parts_of(value)
