"""An effect in words, and as the numbers that the commands print."""

import math

import numpy as np

from deviz.analysis.effects import LEVEL, Effect, share_gap
from deviz.analysis.replicates import Sample
from deviz.numerics import Array

CONFIDENCE = f"{1 - LEVEL:.0%}"


def sentence(effect: Effect, kept: Sample, changed: Sample) -> str:
    """Such as "Worse: with the change, the final error is 19% higher (98% interval ...)"."""
    runs, lead = len(kept.reached), f"{effect.verdict.capitalize()}: with the change,"
    if effect.identical:
        return "Unclear: every run ends the same with the change as without it."
    old, new = (int(np.isfinite(each.reached).sum()) for each in (kept, changed))
    reach = f"{new} of {runs} runs reach the target, against {old} without it"
    gap, low, high = (round(100 * each) for each in share_gap(old, new, runs))
    direction = {"better": -1, "worse": 1, "unclear": 0}[effect.verdict]
    if effect.measure != "evaluations" and low * high > 0 and gap * direction <= 0:
        return (
            f"{lead} {reach} ({gap:+} percentage points; {CONFIDENCE} interval: {low:+} to "
            f"{high:+}; {p_text(effect.p)})."
        )
    maximise = kept.problem.maximise
    if math.isfinite(effect.size) and (effect.size * direction > 0 or not direction):
        subject = {
            "evaluations": "the evaluations needed to reach the target are",
            "error": "the final error is",
            "value": "the final value is",
        }[effect.measure]
        interval = f"{CONFIDENCE} interval: {interval_text(effect, maximise)}"
        size = amount(effect.size, effect.measure, maximise)
        size = size.replace("the same", "typically the same")
        text = f"{lead} {subject} {size} ({interval}; {p_text(effect.p)})"
    else:
        text = f"{lead} a run is the better one in {effect.wins:.0%} of pairs ({p_text(effect.p)})"
    failed = [int(np.isinf(each.errors).sum()) for each in (kept, changed)]
    if any(failed):
        lacking = "feasible point" if kept.problem.constraints else "finite value"
        text += f"; {failed[1]} of {runs} runs find no {lacking}, against {failed[0]} without it"
    elif 0 < old + new < 2 * runs:
        text += f"; {reach}"
    return text + "."


def amount(size: float, measure: str, maximise: bool = False) -> str:
    """Such as "19% higher" or "3.2 times higher"."""
    if size == 0:
        return "the same"
    word = "higher" if (size > 0) != (maximise and measure == "value") else "lower"
    if math.isinf(size):
        return f"far {word}"
    if measure == "value":
        return f"{abs(size):.3g} {word}"
    if abs(size) < 1e-9:
        return "the same"
    if -1 < size < math.log10(1.995):
        return f"{100 * abs(math.expm1(size * math.log(10))):.2g}% {word}"
    times = float(f"{10 ** min(abs(size), 300):.2g}")
    return f"{times:,g} times {word}" if times < 1e6 else f"10^{abs(size):.0f} times {word}"


def interval_text(effect: Effect, maximise: bool = False) -> str:
    if (effect.low, effect.high) == (-math.inf, math.inf):
        return "unbounded"
    ends = sorted((effect.low, effect.high), key=abs if effect.low * effect.high > 0 else None)
    text = " to ".join(dict.fromkeys(amount(end, effect.measure, maximise) for end in ends))
    return text.replace("the same", "no change")


def size_text(effect: Effect, maximise: bool = False) -> str:
    """For a row of a table."""
    if effect.identical:
        return "no effect at all"
    if effect.measure == "evaluations" and effect.size == math.inf:
        return "misses the target"
    return amount(effect.size, effect.measure, maximise)


def p_text(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"


def fields_of(effect: Effect, maximise: bool) -> dict[str, object]:
    """For JSON. The effect is changed over kept, or for values changed less kept."""
    sizes = np.array([effect.size, effect.low, effect.high])
    if effect.measure == "value":
        sizes = -sizes[[0, 2, 1]] if maximise else sizes
    else:
        with np.errstate(over="ignore"):
            sizes = 10**sizes
    size, *interval = listed(sizes)
    return {
        "verdict": effect.verdict, "p": effect.p, "measure": effect.measure,
        "effect": size, "interval": interval,
    }  # fmt: skip


def listed(values: Array) -> list[float | None]:
    """JSON has no infinity."""
    return [each if math.isfinite(each) else None for each in values.tolist()]
