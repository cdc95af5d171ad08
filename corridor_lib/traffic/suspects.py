"""Stations whose speeds may show a fault, and not traffic."""

import numpy as np

from .._support.arrays import Array
from .report import Notes, listing

SUSPECT_BY = 0.15  # A suspect station is this much slower, or faster, than both neighbours
SUSPECT_SHARE = 2 / 3  # at this share of the time steps.
ENOUGH_STEPS = 24  # With fewer, any speed can look steady.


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
        if len(own) >= ENOUGH_STEPS and np.ptp(own) == 0 < min(np.ptp(low), np.ptp(high)):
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


def note_offsets(x: Array, values: Array, notes: Notes) -> None:
    """A mean square is a squared mean plus a variance. Name the links where the first is larger."""
    jumps = np.diff(values)
    links = np.flatnonzero((~np.isnan(jumps)).sum(axis=0) >= ENOUGH_STEPS)
    offset, squared = (np.nanmean(jumps[:, links] ** power, axis=0) for power in (1, 2))
    if steady := [f"{x[j]:g} to {x[j + 1]:g}" for j in links[offset**2 > squared / 2]]:
        notes.say(
            "check",
            "On these links the stations differ mostly by a steady offset, which may be "
            f"calibration or the road itself, and which attracts sensors: {listing(steady, 6)}.",
            kind="offset",
        )
