"""A label may be dropped only for one that is nowhere higher and has as much money left."""

import numpy as np
import pytest

from corridor_lib.exact import dominance


def kept(h, left):
    """The rows that stay. The bound ranks them in order, and all share one band of money."""
    h, left = np.array(h, dtype=float), np.array(left)
    return sorted(dominance.undominated(h, left, 1000, np.arange(len(h)), lambda: None).tolist())


def test_a_label_that_is_nowhere_lower_is_dropped():
    assert kept([[1, 1, 1], [1, 2, 1], [1, 1, 1]], left=[5, 5, 4]) == [0]


@pytest.mark.parametrize("site", range(20))
def test_a_label_that_is_lower_at_any_one_site_stays(site):
    h = np.full((2, 20), [[1.0], [2.0]])
    h[1, site] = 0.999
    assert kept(h, left=[5, 5]) == [0, 1]


def test_a_higher_label_with_more_money_left_stays():
    assert kept([[1, 1, 1], [2, 2, 2]], left=[5, 6]) == [0, 1]


def test_every_dropped_label_has_a_better_one_that_stays(monkeypatch):
    monkeypatch.setattr(dominance, "BLOCK", 7)
    monkeypatch.setattr(dominance, "RIVALS", 12)
    rng = np.random.default_rng(0)
    h = rng.random((200, 15)) + np.linspace(0, 1, 200)[:, None]
    left = rng.integers(0, 4, 200)
    stay = kept(h, left)
    dropped = sorted(set(range(200)) - set(stay))
    assert 20 < len(dropped) < 180
    for row in dropped:
        assert any((h[other] <= h[row]).all() and left[other] >= left[row] for other in stay)
