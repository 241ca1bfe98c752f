"""A point in a run, as a lesson or a command names it."""

import re
from typing import Literal, NamedTuple

from deviz.numerics.checks import count
from deviz.recording.recording import Recording
from deviz.support.names import brief

PATTERN = r"start|end|generation \d{1,9}|\d{1,3}(?:\.\d+)? ?%|\d[\d,_e]{0,14} evaluations"


class Moment(NamedTuple):
    amount: float
    unit: Literal["generation", "evaluations", "share"]

    def nfev(self, recording: Recording) -> float:
        """The cursor's place. The recording must have ended."""
        if self.unit == "generation":
            return recording.nfev(min(int(self.amount), recording.last))
        return self.amount * (recording.setup.budget if self.unit == "share" else 1)


START, END = Moment(0, "generation"), Moment(1, "share")


def parse_moment(typed: str) -> Moment:
    text = " ".join(typed.lower().split())
    if re.fullmatch(PATTERN, text):
        if text.startswith("generation"):
            return Moment(int(text.split()[1]), "generation")
        if text.endswith("evaluations"):
            return Moment(count(text.split()[0]), "evaluations")
        if not text.endswith("%"):
            return START if text == "start" else END
        if float(text[:-1]) <= 100:
            return Moment(float(text[:-1]) / 100, "share")
    raise ValueError(
        f"Cannot read the moment {brief(typed)}; "
        "write start, end, 25%, generation 10 or 5000 evaluations."
    )
