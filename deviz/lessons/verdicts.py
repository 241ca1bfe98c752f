"""Making the runs that claims speak of, and saying how near each claim is to holding."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from deviz.lessons.box_watch import BoxWatch
from deviz.lessons.claims import OVER_SEEDS, YOURS, Claim, ClaimContext, Term, Viewpoint, measure
from deviz.recording.moments import END, Moment
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.recording.repeats import repeat
from deviz.runs.batch import Job, Poll, run_batch
from deviz.runs.setup import Setup
from deviz.runs.specs import RunSpec
from deviz.support.stopping import Progress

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


class Judgement(NamedTuple):
    verdicts: tuple[Verdict, ...]
    left_box: bool = False  # in a run of the student's

    @property
    def met(self) -> bool:
        return all(verdict.holds for verdict in self.verdicts)

    @property
    def account(self) -> str:
        """How near the attempt is, in a line for each claim."""
        outside = ["Some points lay outside the box, and they count for nothing."] * self.left_box
        return "\n".join([*(verdict.account for verdict in self.verdicts), *outside])


def judge(
    claims: Sequence[Claim], context: ClaimContext, yours: Setup | None = None,
    known: Measured | None = None, progress: Progress = lambda *_: None, workers: int | None = None,
) -> Judgement:  # fmt: skip
    """Make the runs that the claims ask about, and measure them.

    `known` holds what was measured of the step's own runs before, and is added to.
    """
    known = {} if known is None else known
    setups = dict(enumerate(context.runs)) | ({YOURS: yours} if yours else {})
    specs = {run: RunSpec.of(setup) for run, setup in setups.items()}
    wanted: dict[tuple[int, int], list[Term]] = defaultdict(list)  # by seed's offset and run
    for claim in claims:
        for offset, term in product(range(claim.seeds or 1), claim.terms):
            if term.name and (offset, term) not in known:
                wanted[offset, term.run].append(term)
    banded = sorted({t.run for terms in wanted.values() for t in terms if t.summary in OVER_SEEDS})
    repeats = context.seeds or 0

    def after(batches: int) -> Progress:
        total = repeats * len(banded) + len(wanted)
        return lambda done, _: progress(repeats * batches + done, total)

    bands = {run: repeat(specs[run], repeats, after(k), workers) for k, run in enumerate(banded)}
    jobs = []
    for (offset, run), terms in wanted.items():
        # As on screen, the first run's generations set the cursor. A goal counts each run's own.
        clock = None if context.yours or run == 0 else specs[0].with_later_seed(offset)
        view = Viewpoint(context.member, context.slot, bands.get(run))
        measured = partial(_measured, terms, view, clock, context.yours is not None)
        jobs.append(Job(specs[run].with_later_seed(offset), measured))
    ends = run_batch(jobs, after(len(banded)), workers)
    found = dict(known)
    for (offset, _), (values, _) in zip(wanted, ends, strict=True):
        found |= {(offset, term): value for term, value in values.items()}
    known.update({key: value for key, value in found.items() if key[1].run != YOURS})
    verdicts = tuple(_verdict(claim, found) for claim in claims)
    return Judgement(verdicts, any(left_box for _, left_box in ends))


def _measured(
    terms: Sequence[Term], view: Viewpoint, clock: RunSpec | None, is_goal: bool, run: RunSpec,
    poll: Poll,
) -> tuple[dict[Term, float], bool]:  # fmt: skip
    """The values of one run's terms, and whether a student's run left the box."""
    setup = run.setup(afresh=True)
    moments = [each for term in terms for each in (term.start, term.end)]
    box = BoxWatch(setup) if terms[0].run == YOURS else None
    recorder = Recorder(setup, observe=box.see if box else None)
    recording = timing = _record_past(recorder, moments if is_goal else [END], poll)
    if box:
        box.discount(recording)
    if clock:
        generations = [each for each in moments if each.unit == "generation"]
        timing = _record_past(Recorder(clock.setup()), generations, poll)
    values = {term: measure(term, recording, timing, view) for term in terms}
    return values, bool(box and box.is_left)


def _record_past(recorder: Recorder, moments: Sequence[Moment], poll: Poll) -> Recording:
    """End the run once it is past every one of the moments."""
    recording = recorder.recording
    generation = max((m.amount for m in moments if m.unit == "generation"), default=0)
    nfev = max((m.nfev(recording) for m in moments if m.unit != "generation"), default=0)

    def is_past() -> bool:
        poll()
        return recording.last > generation and recording.nfev(recording.last) > nfev

    return recorder.run(is_past)


def _verdict(claim: Claim, found: Measured) -> Verdict:
    rows = [
        [found[offset, term] if term.name else term.factor for term in claim.terms]
        for offset in range(claim.seeds or 1)
    ]
    held = sum(claim.holds(values) for values in rows)
    with np.errstate(invalid="ignore"):  # values may be infinite
        medians = np.median(rows, axis=0).tolist()
    return Verdict(claim, medians, held >= claim.needed, held)
