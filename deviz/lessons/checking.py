"""Playing a lesson without the window, to see whether its claims hold."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from deviz.lessons.claims import Claim, Context, measure
from deviz.lessons.lesson import Lesson
from deviz.recording.recorder import Recorder
from deviz.recording.repeats import repeat


class Verdict(NamedTuple):
    claim: Claim
    values: list[float]  # of its terms
    holds: bool


def check_claims(lesson: Lesson) -> Iterator[Verdict]:
    record = cache(lambda setup: Recorder(setup).run())
    runs = None
    for step in (step for step in lesson.steps if step.claims):
        if step.runs is not runs:
            runs = step.runs
            record.cache_clear()
        recordings = [record(setup) for setup in runs]
        bands = [repeat(setup, step.seeds, lambda *_: None) for setup in runs if step.seeds]
        context = Context(runs, step.until or step.at, step.member, step.slot, step.seeds)
        for claim in step.claims:
            values = [measure(term, recordings, bands, context) for term in claim.terms]
            yield Verdict(claim, values, claim.holds(values))
