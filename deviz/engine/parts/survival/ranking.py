"""Keeping the members in order of their values."""

from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct, inline

# Ciura's gaps for Shell's sort, continued by a factor of 2.25.
_GAPS = (44842, 19930, 8858, 3937, 1750, 701, 301, 132, 57, 23, 10, 4, 1)


def rank(state: State, trials: Trials) -> None:
    _rank(state.f, state.ranked_f, state.size, state.order, trials.scratch)


@inline
def sort_rows(count: int, f: Array, rows: Array) -> None:
    for gap in _GAPS:
        for i in range(gap, count):
            row, at = rows[i], i
            value = f[row]
            while at >= gap and f[rows[at - gap]] > value:
                rows[at] = rows[at - gap]
                at -= gap
            rows[at] = row


@direct
@brief_kernel
def _rank(f: Array, ranked_f: Array, size: int, order: Array, moved: Array) -> None:
    """Sort only the rows whose value changed, and merge them into the rest."""
    kept = count = 0
    for r in range(size):
        row = order[r]
        changed = f[row] != ranked_f[row]
        ranked_f[row] = f[row]
        order[kept] = moved[count] = row
        count += changed
        kept += not changed

    sort_rows(count, f, moved)
    for i in range(count - 1, -1, -1):
        row = moved[i]
        value = f[row]
        while kept > 0 and f[order[kept - 1]] > value:
            order[kept + i] = order[kept - 1]
            kept -= 1
        order[kept + i] = row
