"""Noticing the first DBSCAN cluster, with the settings of Viktorin et al. 2019, section 4.1.

DBSCAN finds a cluster exactly when some member has `MIN_POINTS` members, itself included, within
Eps in every coordinate. A new such member has moved or has a neighbour that has, so only the
members that moved need a look.
"""

import numpy as np

from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import inline, kernel

EPS_SHARE = 0.01  # of the box's width
MIN_POINTS = 4
MAX_SIZE = 6000  # the search is quadratic, so larger populations are not searched
_SIEVE = 4  # coordinates that are compared for all members at once


class ClusterWatch:
    def __init__(self, state: State) -> None:
        self._eps = EPS_SHARE * (state.high - state.low)
        self._seen_ids = np.full(state.initial_size, -1)
        self._columns = np.zeros((_SIEVE, state.initial_size))
        self._nfev = -1

    def sees_cluster(self, state: State, trials: Trials) -> bool:
        """Call it after every generation, until it first says yes."""
        if state.size > MAX_SIZE:
            return False
        # After a restart, unwatched generations or gathered parents, any member may have moved.
        if state.nfev - self._nfev != trials.n or trials.gathered is not None:
            self._seen_ids.fill(-1)
        self._nfev = state.nfev
        return _search(
            state.size,
            state.x,
            state.ids,
            trials.accepted,
            self._seen_ids,
            self._eps,
            self._columns,
        )


@inline
def _near(x: Array, a: int, b: int, eps: Array) -> bool:
    for j in range(len(eps)):  # noqa: SIM110 (Numba compiles no generator expressions)
        if abs(x[a, j] - x[b, j]) > eps[j]:
            return False
    return True


@inline
def _sieve(size: int, columns: Array, i: int, eps: Array) -> int:
    """An upper bound on the number of members near member i."""
    count, last = 0, len(eps) - 1
    for other in range(size):
        near = True
        for c in range(_SIEVE):
            near &= abs(columns[c, other] - columns[c, i]) <= eps[min(c, last)]
        count += near
    return count


@kernel
def _search(
    size: int, x: Array, ids: Array, accepted: Array, seen_ids: Array, eps: Array, columns: Array
) -> bool:
    for c in range(_SIEVE):
        for i in range(size):
            columns[c, i] = x[i, min(c, len(eps) - 1)]
    for i in range(size):
        moved = accepted[i] or ids[i] != seen_ids[i]
        seen_ids[i] = ids[i]
        if not moved or _sieve(size, columns, i, eps) == 1:
            continue
        for core in range(size):
            if _near(x, i, core, eps):
                neighbours = 0
                for other in range(size):
                    neighbours += _near(x, core, other, eps)
                if neighbours >= MIN_POINTS:
                    return True
    return False
