"""The path that release 5f55044 documents for ``Replay`` and ``Score``."""

from ..traffic.replay import Replay, Score

__all__ = ["Replay", "Score"]
