"""Stations whose speeds look like a fault, and not like traffic."""

import numpy as np

from .._support.validate import Array

SUSPECT_BY = 0.15  # A suspect station is this much slower, or faster, than both neighbours
SUSPECT_SHARE = 2 / 3  # at this share of the time steps.


def find_suspects(mileposts: Array, speeds: Array) -> dict[float, str]:
    """A queue slows a station for hours, and its neighbour too. A fault sets it apart all day."""
    live = np.flatnonzero(~np.isnan(speeds).all(axis=0))
    found = {}
    for n, j in enumerate(live if len(live) > 2 else []):
        middle = min(max(n, 1), len(live) - 2)  # An end is compared with the next two.
        a, b = (speeds[:, k] for k in live[middle - 1 : middle + 2] if k != j)
        together = ~np.isnan(a + b + speeds[:, j])
        own, low, high = speeds[together, j], np.minimum(a, b)[together], np.maximum(a, b)[together]
        if len(own) < 3:
            continue
        if len(own) >= 24 and np.ptp(own) == 0 < min(np.ptp(low), np.ptp(high)):
            found[float(mileposts[j])] = f"always reports {own[0]:g}"
        for word, odd, theirs in (
            ("slower", own < (1 - SUSPECT_BY) * low, low),
            ("faster", own > (1 + SUSPECT_BY) * high, high),
        ):
            if odd.mean() >= SUSPECT_SHARE:
                found[float(mileposts[j])] = (
                    f"is much {word} than both its neighbours {odd.mean():.0%} of the time "
                    f"(median {np.median(own):.1f} against {np.median(theirs):.1f})"
                )
    return found
