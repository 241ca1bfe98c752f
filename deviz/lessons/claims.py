"""What a lesson says about its runs, in a form that can be checked.

claim = term relation term {relation term} ["on" number "of" number "seeds"]
term  = number | [number "*"] [summary] name ["of" run] [when]
when  = "at" moment | "from" moment "to" moment

In a goal, a term without a run speaks of the student's.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from deviz.engine.loop import signals_of
from deviz.engine.state import CROSSED, PERTURBED
from deviz.recording import moments
from deviz.recording.events import RELATIONS, line, series_labels
from deviz.recording.explain import explain_trial, explain_write, last_write
from deviz.recording.measures import MEASURES
from deviz.recording.moments import END, START, Moment, parse_moment
from deviz.recording.recording import Recording
from deviz.recording.repeats import Bands
from deviz.recording.replay import Replayer
from deviz.runs.setup import Setup
from deviz.support import names

MAX_LENGTH = 300
MAX_SEEDS = 100
YOURS = -1  # in place of a run's index: the student's own

_OVER_TIME: dict[str, Callable[..., Any]] = {
    "mean": np.nanmean,
    "least": np.nanmin,
    "greatest": np.nanmax,
    "total": np.nansum,
}
OVER_SEEDS = ("q1", "q2", "q3")
_BANDED = ("error", "diversity")
_OF_TRIAL = ("trial_gain", "trial_crossed", "trial_perturbed", "trial_archived")
_OF_WRITE = ("F_by_gain", "F_by_distance", "F_by_deviation", "F_by_equal")
_OUTSIDE = "outside_box"
_SPELLINGS = {"<=": "≤", ">=": "≥"}
_ON_SEEDS = re.compile(r",? on (?:(\d{1,9}) (?:out )?of |all )(\d{1,9}) seeds$", re.IGNORECASE)
_TERM = re.compile(
    r"(?:(?P<factor>[-\d.e]+) ?[*×] ?)?"
    rf"(?:(?P<summary>{'|'.join((*_OVER_TIME, *OVER_SEEDS))}) )?(?P<name>\w+)"
    r"(?: of (?P<run>\d|yours))?"
    rf"(?: at (?P<at>{moments.PATTERN})"
    rf"| from (?P<start>{moments.PATTERN}) to (?P<end>{moments.PATTERN}))?",
    re.IGNORECASE,
)


class Term(NamedTuple):
    factor: float
    name: str = ""  # none for a plain number
    run: int = 0
    summary: str = ""
    start: Moment = START
    end: Moment = END
    text: str = ""


class Claim(NamedTuple):
    text: str
    line: int
    terms: tuple[Term, ...]
    relations: tuple[str, ...]
    seeds: int | None = None  # it is tried on so many, from the step's own on
    needed: int = 1  # of those

    def holds(self, values: Sequence[float]) -> bool:
        pairs = zip(self.relations, pairwise(values), strict=True)
        return all(RELATIONS[sign](np.array(left), right) for sign, (left, right) in pairs)


class ClaimContext(NamedTuple):
    """What a step gives its claims to speak of."""

    runs: Sequence[Setup]
    cursor: Moment  # where the step ends
    member: int | None
    slot: int | None
    seeds: int | None
    yours: Setup | None = None  # where the student starts, if this is for a goal


def parse_claim(typed: str, line: int, context: ClaimContext) -> Claim:
    text = " ".join(typed.split())
    on = _ON_SEEDS.search(text)
    pieces = re.split(r" ?(<=|>=|[<>=≤≥]) ?", text[: on.start()] if on else text)
    if len(pieces) < 3 or len(text) > MAX_LENGTH:
        raise ValueError(
            f"A claim compares things in up to {MAX_LENGTH} characters, as in 'error of 1 < 1e-8'."
        )
    relations = tuple(_SPELLINGS.get(sign, sign) for sign in pieces[1::2])
    terms = tuple(_term(piece, context) for piece in pieces[::2])
    if context.yours and not any(term.run == YOURS for term in terms):
        raise ValueError("A goal is about the student's run, with no 'of 1', as in 'error < 1e-6'.")
    if not on:
        return Claim(text, line, terms, relations)
    needed, seeds = int(on[1] or on[2]), int(on[2])
    if not 1 <= needed <= seeds <= MAX_SEEDS:
        raise ValueError(f"Ask for 1 to all of up to {MAX_SEEDS} seeds, as in 'on 9 of 10 seeds'.")
    if any(term.summary in OVER_SEEDS for term in terms):
        raise ValueError(f"A quartile is over all seeds, so it cannot go with '{on[0].strip()}'.")
    return Claim(text, line, terms, relations, seeds, needed)


class Viewpoint(NamedTuple):
    """What measuring a term needs besides the run, in a form that workers can be sent."""

    member: int | None
    slot: int | None
    bands: Bands | None  # the run's, if a term asks for a quartile


def measure(term: Term, recording: Recording, clock: Recording, view: Viewpoint) -> float:
    """The term's value, or NaN where there is nothing to measure, so that the claim fails.

    The generations of `clock` say when a moment is.
    """
    nfev = term.end.nfev(clock)
    first, last = map(recording.generation_at, (term.start.nfev(clock), nfev))
    if term.run == YOURS and (0 < nfev < recording.nfev(0) or not _has(recording, term.name)):
        return np.nan  # a huge first population must not buy evaluations that the goal denies
    if term.summary in OVER_SEEDS:
        repeats = view.bands
        assert repeats
        rows = repeats.quartiles["best" if term.name == "error" else term.name]
        place = max(int(np.searchsorted(repeats.nfev, nfev, side="right")) - 1, 0)
        value = rows[OVER_SEEDS.index(term.summary), place]
        value = recording.setup.problem.error_or_value(value) if term.name == "error" else value
    elif term.name in _OF_TRIAL:
        value = _of_trial(term.name, recording, last, view.member or 0)
    elif term.name == _OUTSIDE:
        value = not recording.setup.problem.contains(Replayer(recording).state_at(last).best_x)
    elif term.name in _OF_WRITE:
        value = _of_write(term.name, recording, last, view.slot)
    else:
        values = line(recording, term.name)[first if term.summary else last : last + 1]
        value = np.nan if np.isnan(values).all() else _OVER_TIME[term.summary or "mean"](values)
    return term.factor * float(value)


def _has(recording: Recording, name: str) -> bool:
    """A student may have chosen an algorithm without the signal that a goal names."""
    return name in series_labels(recording) or name in (*_OF_TRIAL, *_OF_WRITE, _OUTSIDE)


def _term(text: str, context: ClaimContext) -> Term:
    with suppress(ValueError):
        return Term(float(text))
    found = _TERM.fullmatch(text)
    is_yours = found is not None and (found["run"] or "yours").lower() == "yours"
    if (
        not found
        or (is_yours and not context.yours)
        or not re.fullmatch(r"-?\d+\.?\d*(e-?\d+)?", found["factor"] or "1")
    ):
        raise ValueError(
            f"Cannot read {names.brief(text)}; write it like 'error of 1 at 50%' "
            "or 'mean success_rate of 2 from start to 20%'."
        )
    run, summary = YOURS if is_yours else int(found["run"]) - 1, (found["summary"] or "").lower()
    if not is_yours and not 0 <= run < len(context.runs):
        raise ValueError(f"This step has no run {found['run']}.")
    setup = context.yours if context.yours and is_yours else context.runs[run]
    own = [signal.name for signal in signals_of(setup.recipe, setup.problem.dim)]
    known = [*MEASURES, "error", "stagnation", *own, *_OF_TRIAL, *_OF_WRITE, _OUTSIDE]
    name = found["name"] if found["name"] in known else names.match(found["name"], known, "series")
    if summary in OVER_SEEDS and not (context.seeds and name in _BANDED):
        raise ValueError(f"{summary} is for error and diversity, in a step that has 'seeds'.")
    if name in _OF_TRIAL and is_yours:
        raise ValueError(f"{name} speaks of one trial, so it cannot be a goal.")
    if name in _OF_TRIAL and context.member is None:
        raise ValueError(f"{name} needs a step that has 'member'.")
    if summary in _OVER_TIME and (name in (*_OF_TRIAL, *_OF_WRITE, _OUTSIDE) or found["at"]):
        raise ValueError(f"'{summary}' is for a series over a stretch: 'from start to 20%'.")
    if found["start"] and summary not in _OVER_TIME:
        raise ValueError(f"Over a stretch, put one of {', '.join(_OVER_TIME)} before {name}.")
    end = parse_moment(when) if (when := found["at"] or found["end"]) else context.cursor
    start = parse_moment(found["start"] or "start")
    return Term(float(found["factor"] or 1), name, run, summary, start, end, text)


def _of_trial(name: str, recording: Recording, generation: int, member: int) -> float:
    explained = min(generation + 1, recording.last)
    explanation = (
        explain_trial(Replayer(recording).generation(explained), member) if explained else None
    )
    if explanation is None:
        return np.nan
    figures = (
        explanation.parent_value - explanation.trial_value,
        np.count_nonzero(explanation.origin & CROSSED),
        np.count_nonzero(explanation.origin & PERTURBED),
        sum(donor.member is None for donor in explanation.donors),
    )
    return float(figures[_OF_TRIAL.index(name)])


def _of_write(name: str, recording: Recording, generation: int, slot: int | None) -> float:
    written = last_write(recording, slot, generation)
    explanation = explain_write(Replayer(recording).generation(written)) if written else None
    means = (
        {f"F_by_{each.name}": each.means for each in explanation.weighings} if explanation else {}
    )
    return (means.get(name) or (np.nan,))[0]
