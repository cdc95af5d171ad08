"""Ways to stop a search that do not depend on the machine's speed."""

import itertools

from corridor_lib.exact.stopping import Stopwatch


def interrupt_after(monkeypatch, ticks):
    counter = itertools.count()

    def tick(self):
        if next(counter) >= ticks:
            raise KeyboardInterrupt

    monkeypatch.setattr(Stopwatch, "tick", tick)
