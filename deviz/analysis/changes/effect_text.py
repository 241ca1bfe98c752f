"""An effect in words, and as the numbers that the commands print."""

import math

import numpy as np

from deviz.analysis.changes.effects import LEVEL, Effect, Shift
from deviz.analysis.changes.reliability import Reliability
from deviz.analysis.changes.replicates import Sample
from deviz.numerics import Array

CONFIDENCE = f"{1 - LEVEL:.0%}"
_MANY_TIES = 0.1  # of the pairs
_RELIABILITY_WORDS = {
    "better": "surer",
    "worse": "less sure",
    "unclear": "not clearly surer or less sure",
}
_SPEED_WORDS = {"better": "faster", "worse": "slower", "unclear": "not clearly faster or slower"}
_MISS_WORDS = {
    "better": "closer when it misses",
    "worse": "further off when it misses",
    "unclear": "not clearly closer or further off when it misses",
}


def sentence(effect: Effect, kept: Sample, changed: Sample) -> str:
    """The verdict, as in "Worse: with the change, the final error is 19% higher (...)"."""
    reliability, shift, verdict = effect.reliability, effect.shift, effect.verdict.capitalize()
    if effect.identical:
        return "Unclear: every run ends the same with the change as without it."
    clauses = [_shift_clause(effect, kept.problem.maximise)] * bool(shift.compared)
    failed = [int(np.isinf(each.errors).sum()) for each in (kept, changed)]
    if any(failed):
        lacking = "feasible point" if kept.problem.constraints else "finite value"
        clauses.append(
            f"{failed[1]} of {reliability.runs} runs find no {lacking}, against {failed[0]} "
            "without it"
        )
    counts = (
        f"{reliability.changed} of {reliability.runs} runs reach the target, against "
        f"{reliability.kept} without it"
    )
    if shift.is_of_all or not reliability.is_mixed:
        return f"{verdict}: with the change, {'; '.join(clauses + [counts] * shift.is_of_all)}."
    reach = (
        f"{counts} ({100 * reliability.gap:+.0f} percentage points; "
        f"{CONFIDENCE} interval: {reach_interval_text(reliability)}; {p_text(reliability.p)})."
    )
    if effect.is_split:
        lead = f"{both_results(effect).capitalize()}: with"
    elif effect.verdict == "unclear":
        lead = "Unclear: with"
    else:
        lead = f"{verdict}: {both_results(effect)}. With"
    rest = "; ".join(clauses)
    return f"{lead} the change, {reach}" + f" {rest[:1].upper()}{rest[1:]}." * bool(rest)


def both_results(effect: Effect) -> str:
    """Reliability and speed, as in "surer, but slower". A result that is clear comes first."""
    reliability, shift = effect.reliability, effect.shift
    words = [_RELIABILITY_WORDS[reliability.verdict]]
    if shift.compared:
        words.append(
            (_SPEED_WORDS if shift.measure == "evaluations" else _MISS_WORDS)[shift.verdict]
        )
    if reliability.verdict == "unclear":
        words.reverse()
    is_alike = reliability.verdict == shift.verdict
    return (", but " if effect.is_split else " and " if is_alike else ", and ").join(words)


def reach_text(reliability: Reliability) -> str:
    """Reliability for a row of a table, such as "12 → 25 of 25, surer"."""
    word = _RELIABILITY_WORDS[reliability.verdict]
    counts = f"{reliability.kept} → {reliability.changed} of {reliability.runs}"
    return counts + f", {word}" * (reliability.verdict != "unclear")


def reach_interval_text(reliability: Reliability) -> str:
    """Reliability's interval, in percentage points. An end that is not 0 never rounds to it."""
    ends = (100 * reliability.low, 100 * reliability.high)
    return " to ".join(
        f"{end:+{'.0f' if abs(end) >= 1 else '.1g'}}" if end else "0" for end in ends
    )


def _shift_clause(effect: Effect, maximise: bool) -> str:
    shift, is_mixed = effect.shift, effect.reliability.is_mixed and not effect.shift.is_of_all
    counts = shift.measure == "evaluations"
    among = f"among the runs that {'reach' if counts else 'miss'} it, " * is_mixed
    subject = f"the final {shift.measure} is"
    if counts:
        subject = f"the evaluations needed{' to reach the target' * (not is_mixed)} are"
    if not shift.has_size:
        return f"{among}{subject} the same in every pair of runs, which says nothing of a size"
    ties = ""
    if shift.tied > _MANY_TIES * shift.compared:
        ties = f" in the {1 - shift.tied / shift.compared:.0%} of pairs that do not tie"
    return (
        f"{among}{subject} {amount(shift.size, shift.measure, maximise)}{ties} "
        f"({CONFIDENCE} interval: {interval_text(shift, maximise)}; {p_text(shift.p)})"
    )


def amount(size: float, measure: str, maximise: bool = False) -> str:
    """An effect's size in words, such as "19% higher" or "3.2 times higher"."""
    if size == 0:
        return "as often higher as lower"
    word = "higher" if (size > 0) != (maximise and measure == "value") else "lower"
    if math.isinf(size):
        return f"far {word}"
    if measure == "value":
        return f"{abs(size):.3g} {word}"
    if abs(size) < math.log10(1.0001):
        return f"under 0.01% {word}"
    if -1 < size < math.log10(1.995):
        return f"{100 * abs(math.expm1(size * math.log(10))):.2g}% {word}"
    times = float(f"{10 ** min(abs(size), 300):.2g}")
    return f"{times:,g} times {word}" if times < 1e6 else f"10^{abs(size):.0f} times {word}"


def interval_text(shift: Shift, maximise: bool = False) -> str:
    """Empty where there is no size."""
    if not shift.has_size:
        return ""
    if (shift.low, shift.high) == (-math.inf, math.inf):
        return "unbounded"
    ends = sorted((shift.low, shift.high), key=abs if shift.low * shift.high > 0 else None)
    return " to ".join(dict.fromkeys(amount(end, shift.measure, maximise) for end in ends))


def size_text(effect: Effect, maximise: bool = False) -> str:
    """The size of the shift, for a row of a table."""
    shift = effect.shift
    if effect.identical:
        return "no effect at all"
    if not shift.has_size:
        return "all pairs tie" if shift.compared else "no runs to compare"
    ties = ", or tied" * (shift.tied > _MANY_TIES * shift.compared)
    return amount(shift.size, shift.measure, maximise) + ties


def p_text(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"


def fields_of(effect: Effect, maximise: bool) -> dict[str, object]:
    """The effect as the commands print it in JSON."""
    reliability, shift = effect.reliability, effect.shift
    compared = {"pairs": shift.compared, "ties": shift.tied, "all_runs": shift.is_of_all}
    return _shift_fields(effect.overall, maximise) | {
        "reliability": {
            "verdict": reliability.verdict, "p": reliability.p,
            "kept": reliability.kept, "changed": reliability.changed, "runs": reliability.runs,
            "effect": reliability.gap, "interval": [reliability.low, reliability.high],
        },
        "speed": _shift_fields(shift, maximise) | compared,
        "paired": effect.paired,
    }  # fmt: skip


def _shift_fields(shift: Shift, maximise: bool) -> dict[str, object]:
    """The effect is changed over kept, or for values changed less kept."""
    sizes = np.array([shift.size, shift.low, shift.high])
    if shift.measure == "value":
        sizes = -sizes[[0, 2, 1]] if maximise else sizes
    else:
        with np.errstate(over="ignore"):
            sizes = 10**sizes
    size, *interval = listed(sizes)
    return {
        "verdict": shift.verdict, "p": shift.p, "measure": shift.measure,
        "effect": size, "interval": interval,
    }  # fmt: skip


def listed(values: Array) -> list[float | None]:
    """JSON has no infinity."""
    return [each if math.isfinite(each) else None for each in values.tolist()]
