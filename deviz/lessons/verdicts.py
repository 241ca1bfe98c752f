"""Making the runs that claims speak of, and saying how near each claim is to holding."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from deviz.lessons.box_watch import BoxWatch
from deviz.lessons.claims import OVER_SEEDS, YOURS, Claim, ClaimContext, Term, measure
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.recording.repeats import Bands, repeat
from deviz.runs.setup import MAX_SEED, Setup

Measured = dict[tuple[int, Term], float]  # by the seed's offset


class Verdict(NamedTuple):
    claim: Claim
    values: list[float]  # of its terms; over several seeds, their medians
    holds: bool
    seeds_held: int = 0

    @property
    def account(self) -> str:
        figures = " and ".join(
            f"{term.text} is {'undefined' if np.isnan(value) else format(value, '.3g')}"
            for term, value in zip(self.claim.terms, self.values, strict=True)
            if term.name
        )
        if not self.claim.seeds:
            return f"{'Met' if self.holds else 'Not met'}: {self.claim.text}. Here, {figures}."
        held = f"It holds on {self.seeds_held} of {self.claim.seeds} seeds."
        return f"{held} The aim was {self.claim.text}. At the median, {figures}."


class Judge:
    """Makes only the runs that are asked about, and keeps one seed's at a time."""

    def __init__(
        self, context: ClaimContext, yours: Setup | None = None, known: Measured | None = None
    ) -> None:
        """`known` holds what was measured of the step's own runs, and is added to."""
        self._context, self._known = context, {} if known is None else known
        self._setups = dict(enumerate(context.runs)) | ({YOURS: yours} if yours else {})
        self.has_left_box = False  # in a run of the student's

    def verdicts(
        self, claims: Sequence[Claim], progress: Callable[[int, int], None] = lambda *_: None
    ) -> list[Verdict]:
        seeds = max(claim.seeds or 1 for claim in claims)
        banded = sorted({t.run for claim in claims for t in claim.terms if t.summary in OVER_SEEDS})
        repeats = self._context.seeds or 0
        total = seeds + repeats * len(banded)
        bands: dict[int, Bands] = {}
        for run in banded:
            report = partial(_shifted, progress, repeats * len(bands), total)
            bands[run] = repeat(self._setups[run], repeats, report)
        rows: list[list[list[float]]] = [[] for _ in claims]
        terms = [term for claim in claims for term in claim.terms if term.name]
        for seed in range(seeds):
            on_seed = partial(progress, total - seeds + seed, total)
            record = cache(partial(self._record, terms, seed, on_seed))
            for claim, found in zip(claims, rows, strict=True):
                if seed < (claim.seeds or 1):
                    found.append([self._measure(t, seed, record, bands) for t in claim.terms])
        return [_verdict(claim, found) for claim, found in zip(claims, rows, strict=True)]

    def _measure(
        self,
        term: Term,
        offset: int,
        record: Callable[[int], Recording],
        bands: Mapping[int, Bands],
    ) -> float:
        if term.run == YOURS:
            return measure(term, record, bands, self._context)
        if (offset, term) not in self._known:
            self._known[offset, term] = measure(term, record, bands, self._context)
        return self._known[offset, term]

    def _record(
        self, terms: Iterable[Term], offset: int, report: Callable[[], None], run: int
    ) -> Recording:
        """A goal's run ends once it is past every moment that is asked about."""
        setup = self._setups[run]
        seeded, box = replace(setup, seed=(setup.seed + offset) % (MAX_SEED + 1)), BoxWatch(setup)
        recorder = Recorder(seeded, observe=box.see if run == YOURS else None)
        recording = recorder.recording
        moments = [each for term in terms if term.run == run for each in (term.start, term.end)]
        generation = max((m.amount for m in moments if m.unit == "generation"), default=0)
        nfev = max((m.nfev(recording) for m in moments if m.unit != "generation"), default=0)
        ends_early = self._context.yours is not None and nfev < setup.budget

        def should_stop() -> bool:
            report()  # which raises to stop the run
            last = recording.last
            return ends_early and last > generation and recording.nfev(last) > nfev

        recorder.run(should_stop)
        if run == YOURS:
            self.has_left_box |= box.is_left
            box.discount(recording)
        return recording


def _shifted(progress: Callable[[int, int], None], by: int, total: int, done: int, _: int) -> None:
    progress(by + done, total)


def _verdict(claim: Claim, rows: list[list[float]]) -> Verdict:
    held = sum(claim.holds(values) for values in rows)
    with np.errstate(invalid="ignore"):  # values may be infinite
        medians = np.median(rows, axis=0).tolist()
    return Verdict(claim, medians, held >= claim.needed, held)
