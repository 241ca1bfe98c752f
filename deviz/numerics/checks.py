"""Checks on numbers that come from users."""

import re
from numbers import Integral, Real

from deviz.support.names import brief


def whole_number(value: object, what: str, low: int, high: int) -> int:
    """`value` as an int in [low, high]. Whole floats such as 1e5 are welcome."""
    if (isinstance(value, float) and value.is_integer()) or isinstance(value, Integral):
        number = int(value)
        if low <= number <= high and not isinstance(value, bool):
            return number
    raise ValueError(f"{what} must be a whole number from {low:,} to {high:,}, not {brief(value)}.")


def real_number(value: object, what: str, low: float, high: float) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        number = value if isinstance(value, int) else float(value)
        if low <= number <= high:
            return float(number)
    raise ValueError(f"{what} must be a number from {low:g} to {high:g}, not {brief(value)}.")


def count(typed: object, what: str = "") -> int:
    """A whole number as people type it: also 1e5, 100_000, 100,000 or 100 000."""
    text = str(typed).strip()
    if re.fullmatch(r"\d{1,3}([,\s]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    if re.fullmatch(r"\d+(\.\d+)?[eE]\+?\d\d?", text) and float(text).is_integer():
        return int(float(text))
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"{what} {brief(typed)} is not a whole number.".lstrip()) from None
