"""Functions of which the competition's entries ran another version than the organisers' present."""

from typing import NamedTuple


class OtherVersion(NamedTuple):
    brief: str  # for a table's column of notes
    remark: str


_UNSHIFTED_F4 = OtherVersion(
    "entries ran an unshifted F4",
    "the CEC2020 entries ran an unshifted F4, while ours is shifted and rotated, as in the "
    "organisers' later code, so results of F4 from that competition are not comparable with ours",
)
_OTHER_DATA_F5 = OtherVersion(
    "entries in C had other data for F5",
    "the organisers' C and MATLAB code for CEC2020 have different data for F5 at D = 5, and ours "
    "are MATLAB's, so results from the C code are not comparable with ours",
)


def other_version(function: str, dim: int) -> OtherVersion | None:
    if function == "cec2020:4":
        return _UNSHIFTED_F4
    return _OTHER_DATA_F5 if (function, dim) == ("cec2020:5", 5) else None
