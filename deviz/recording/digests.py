"""A checksum of what a generation did, by which replay shows that it has repeated it."""

from zlib import crc32

import numpy as np

from deviz.engine.state import State, Trials
from deviz.numerics import Array

UNKNOWN = -1


def blank_digests(generations: int) -> Array:
    return np.full(generations, UNKNOWN, np.int64)


def digest(state: State, trials: Trials) -> int:
    """Of all that a part in Python decides. The built-in parts make the rest out of that."""
    n, found = trials.n, state.size
    for array in (trials.F[:n], trials.CR[:n], trials.v[:n], trials.u[:n], *state.signals.values()):
        found = crc32(array.data, found)
    return found
