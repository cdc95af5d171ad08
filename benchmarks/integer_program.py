"""The peer: sensor placement as a mixed-integer program, solved by HiGHS through SciPy.

A binary y_k says whether site k has a sensor, and the flow f_jk is the probability that j and k
are neighbouring working sensors. With p = 1 - q, minimise the sum of e_jk f_jk subject to

    sum of y_k <= N,
    one unit of flow leaves the left end,
    the flow into k and the flow out of k are both p_k y_k,
    q_k f_jk <= p_k (the flow from j to sites beyond k).

The last line says that of the flow from j that reaches k, at most the share p_k stops there. All
the flow together stops with exactly that share, so each part does. There are no big-M constants,
and the variables are running sums of the flows, which leaves O(J^2) entries in the matrix and
suits HiGHS better than the flows themselves.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import corridor_lib as cl


class Answer(NamedTuple):
    positions: np.ndarray
    error: float
    lower_bound: float


def solve(sites: cl.Sites, n: int, time_limit: float = 300) -> Answer:
    """HiGHS's answer, with its default stopping gap of 0.01%."""
    size, q = len(sites.q), sites.q
    j, k = np.triu_indices(size, 1)
    pairs = np.arange(len(j))

    def matrix(rows: np.ndarray, columns: np.ndarray, height: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (height, len(j)))

    inner = pairs[k < size - 1]
    # The variable for the pair (j, k) is the flow from j that gets as far as k.
    beyond = matrix(inner, inner + 1, len(j))
    flow = matrix(pairs, pairs, len(j)) - beyond
    works = sparse.diags_array(1 - q).tocsr()
    share = (sparse.diags_array(q[k]) @ flow - sparse.diags_array(1 - q[k]) @ beyond).tocsr()[inner]
    blocks = [
        ([-works[:-1], (matrix(j, pairs, size) @ flow)[:-1]], 0, 0),
        ([-works[1:], (matrix(k, pairs, size) @ flow)[1:]], 0, 0),
        ([sparse.csr_array((len(inner), size)), share], -np.inf, 0),
        ([sparse.csr_array((len(j), size)), flow], 0, np.inf),
        ([sparse.csr_array(np.ones((1, size))), sparse.csr_array((1, len(j)))], 0, n + 2),
    ]
    lowest = np.zeros(size + len(j))
    lowest[[0, size - 1]] = 1  # The ends.
    result = milp(
        np.r_[np.zeros(size), sites.e[j, k] @ flow],
        constraints=[LinearConstraint(sparse.hstack(row), low, high) for row, low, high in blocks],
        integrality=np.arange(len(lowest)) < size,
        bounds=Bounds(lowest, 1),
        options={"time_limit": time_limit},
    )
    chosen = result.x[1 : size - 1] > 0.5
    return Answer(sites.mileposts[1:-1][chosen], result.fun, result.mip_dual_bound)
