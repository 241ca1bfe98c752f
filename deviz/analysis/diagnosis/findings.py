"""What went wrong in a run, when, on what evidence, and which change would test it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from deviz.algorithms.specs import adjusted
from deviz.analysis.diagnosis.payoff import Payoff, smoothed
from deviz.analysis.diagnosis.payoff_history import PayoffHistory, is_readable
from deviz.engine.parts.parameters.control import SPREAD
from deviz.engine.recipe import Recipe
from deviz.engine.state import REPAIRED
from deviz.numerics import Array
from deviz.problems.problem import ZERO_ERROR
from deviz.recording.events import line
from deviz.recording.recording import Recording
from deviz.recording.replay import Replayer, ReplayError

# The thresholds are our own choice. docs/debugging.md lists them.
_WINDOWS = 20  # the run is judged in so many equal stretches
_LONG = 4  # stretches in a row
_LATE = 0.9  # a shrinking population is meant to converge at the very end
_COLLAPSED, _WIDE = 1e-4, 0.05  # of the first population's diversity
_RARE_SUCCESS = 0.02
_LIMITED_MOMENTS, _ALLOWED_GAIN = 3, 0.6
_STILL_FALLING = 0.05  # of the error, within the last stretch

Change = Mapping[str, object]


@dataclass(frozen=True)
class Finding:
    rule: str
    generation: int  # where it begins
    headline: str
    evidence: str
    view: str  # the plot that shows it, by the name that lessons use
    change: Recipe | None = None  # the what-if that tests it, if one is known
    fork: int = 0  # the generation from which the change should apply


def findings(
    recording: Recording, history: PayoffHistory | None, check: Callable[[], object] = lambda: None
) -> list[Finding]:
    """What went wrong in an ended run, in order. `check` is called often, and may raise."""
    run = _Run(recording)
    found = list(_held_by_a_limit(run, history)) if history else []
    if run.solved_at is None and recording.last >= _WINDOWS:
        for rule in (_collapse, _stall, _terminal_slot, _still_improving):
            found += rule(run)
        found += _repairs(run, check)
    return sorted(found, key=lambda finding: finding.generation)


class _Run:
    """The series that the rules share."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.nfev = recording, recording.series("nfev")
        self.error, self.diversity = line(recording, "error"), recording.series("diversity")
        self.has_optimum = recording.setup.problem.optimum is not None
        self.word = "error" if self.has_optimum else "best value"
        solved = np.flatnonzero((self.error < ZERO_ERROR) & self.has_optimum)
        self.solved_at = int(solved[0]) if len(solved) else None
        ends = np.linspace(self.nfev[0], self.nfev[-1], _WINDOWS + 1)
        self.edges = [recording.generation_at(end) for end in ends]

    def when(self, generation: int) -> str:
        return f"{self.nfev[generation] / self.recording.setup.budget:.0%}"

    def during(self, first: int, last: int) -> str:
        return f"From {self.when(first)} to {self.when(last)} of the budget"

    def longest(self, holds: Callable[[int, int], bool]) -> tuple[int, int] | None:
        """The first and last generation of the longest long run of stretches for which it holds."""
        flags = [a < b and holds(a, b) for a, b in zip(self.edges, self.edges[1:], strict=False)]
        start, end = _longest_run(flags)
        return (self.edges[start], self.edges[end]) if end - start >= _LONG else None

    def first_change(self, generation: int, *changes: Change) -> Recipe | None:
        """The first of `changes` that the recipe accepts, and that changes it."""
        recipe = self.recording.recipe_for(generation + 1)
        for change in changes:
            with suppress(ValueError):
                if (changed := adjusted(recipe, change)).parts != recipe.parts:
                    return changed
        return None

    def setting(self, name: str, default: float) -> float:
        return float(self.recording.recipe.values().get(name) or default)


def _longest_run(flags: list[bool]) -> tuple[int, int]:
    steps = np.flatnonzero(np.diff([False, *flags, False])).reshape(-1, 2).tolist()
    start, end = max(steps, key=lambda pair: pair[1] - pair[0], default=(0, 0))
    return start, end


def _collapse(run: _Run) -> Iterator[Finding]:
    spread = np.flatnonzero(run.diversity > _COLLAPSED * run.diversity[0])
    if not (run.has_optimum and len(spread) and np.isfinite(run.error[-1])):
        return
    g = max(int(spread[-1]) + 1, int(np.argmax(run.error <= 1.01 * run.error[-1])))
    if g < len(run.nfev) and run.nfev[g] <= _LATE * run.nfev[-1]:
        fork = int(np.flatnonzero(run.diversity[:g] >= 0.5 * run.diversity[0])[-1])
        yield Finding(
            "collapse", g, "The population collapsed short of the optimum.",
            f"By {run.when(g)} of the budget its diversity had fallen from {run.diversity[0]:.3g} "
            f"to {run.diversity[g]:.2g}, and the error stayed at {run.error[-1]:.4g} from then on. "
            "Members so alike have no differences left to step by.",
            "diversity",
            run.first_change(
                fork, {"F": round(min(run.setting("F", 0.5) + 0.3, 2), 6)}, {"p": 0.5},
                {"restart_from": "fd-de"},
            ),
            fork,
        )  # fmt: skip


def _stall(run: _Run) -> Iterator[Finding]:
    series = run.recording.series
    rate, median, best = series("success_rate"), series("median"), series("best")

    def is_stuck(a: int, b: int) -> bool:
        differ = median[b] > best[b] + ZERO_ERROR  # members in equally good minima have finished
        wide = run.diversity[a : b + 1].min() >= _WIDE * run.diversity[0] > 0
        return bool(wide and differ and rate[a + 1 : b + 1].mean() < _RARE_SUCCESS)

    if stretch := run.longest(is_stuck):
        a, b = stretch
        fixed = {"F": 0.5} if run.setting("F", 0) > 0.9 else {"CR": 0.1}
        yield Finding(
            "stall", a, "The population stayed wide, but stopped succeeding.",
            f"{run.during(a, b)}, {rate[a + 1 : b + 1].mean():.1%} of the trials succeeded, while "
            f"it kept {run.diversity[b] / run.diversity[0]:.0%} of its first diversity. The "
            f"{run.word} went from {run.error[a]:.4g} to {run.error[b]:.4g}.",
            "success",
            run.first_change(a, fixed, {"CR": 0.9}, {"stage_limits": False}, {"p": 0.02}), a,
        )  # fmt: skip


def _terminal_slot(run: _Run) -> Iterator[Finding]:
    recording = run.recording
    if not (memory := recording.memory_of("CR")):
        return
    terminal = recording.series(memory) < 0
    successes = recording.series("CR_successful").sum(axis=1)
    for g, slot in (np.argwhere(terminal[1:] & ~terminal[:-1]) + np.array([1, 0])).tolist():
        if successes[g] != 1 or run.nfev[g] > _LATE * run.nfev[-1]:
            continue
        end = g + int(np.argmin(np.r_[terminal[g:, slot], False])) - 1
        if run.nfev[end] - run.nfev[g] >= run.nfev[-1] / _WINDOWS:
            until = "the end" if end == recording.last else run.when(end)
            yield Finding(
                "terminal", g, f"Slot {slot + 1} turned terminal on one success.",
                f"At {run.when(g)} of the budget, the only success of generation {g:,} had CR = 0. "
                f"The slot then gave CR = 0 until {until}. That may or may not have done harm.",
                "memories", run.first_change(g - 1, {"terminal": "none"}), g - 1,
            )  # fmt: skip
            return


def _held_by_a_limit(run: _Run, history: PayoffHistory) -> Iterator[Finding]:
    """A memory learns from allowed values only, so it comes to rest just inside its limit."""
    end = run.recording.last if run.solved_at is None else run.solved_at
    maps = [each for each in history.maps if each.generation < end and is_readable(each)]
    for axis, (name, kind) in enumerate((("F", "cap"), ("CR", "floor"))):
        held = []
        for each in maps:
            sampling = each.sampling
            limit = (sampling.F_cap, sampling.CR_floor)[axis]
            slots = sampling.slots[: sampling.pinned_slot, axis]
            nearest = slots.min(initial=np.inf) if axis else slots.max(initial=-np.inf)
            if (
                abs(nearest - limit) <= SPREAD
                and (share := _allowed_share(each, axis)) < _ALLOWED_GAIN
            ):
                peak = (each.peak(each.gain) or (0, 0))[axis]
                held.append((each.generation, limit, nearest, peak, share))
        if len(held) < _LIMITED_MOMENTS:
            continue
        a, b = held[0][0], held[-1][0]
        _, limit, nearest, peak, share = np.quantile(held, 0.5, axis=0, method="nearest")
        yield Finding(
            "limit", a, f"The {name} memory sat at its {kind}, while the payoff lay beyond it.",
            f"{run.during(a, b)}, at {len(held)} of the moments mapped, a slot held about "
            f"{nearest:.2f} against a {kind} of {limit:.2g}. Gain peaked near {name} = {peak:.2f}, "
            f"and the best allowed {name} got {share:.0%} of that gain.",
            "payoff", run.first_change(a, {"stage_limits": False}), a,
        )  # fmt: skip


def _allowed_share(payoff: Payoff, axis: int) -> float:
    """The best gain within one limit, as a share of the best of all."""
    gain: Array = smoothed(payoff.gain)
    sampling = payoff.sampling
    allowed = gain[:, sampling.CR_floor <= payoff.CR] if axis else gain[sampling.F_cap >= payoff.F]
    return float(allowed.max(initial=0) / gain.max())


def _repairs(run: _Run, check: Callable[[], object]) -> Iterator[Finding]:
    replayer, shares = Replayer(run.recording), {}

    def is_mostly_repaired(a: int, b: int) -> bool:
        repaired: list[bool] = []
        for g in range(max(a + 1, b - 4), b + 1):
            check()
            with suppress(ReplayError):
                trials = replayer.generation(g).trials
                repaired += list(np.any(trials.origin[: trials.n] & REPAIRED, axis=1))
        shares[b] = np.mean(repaired or [False])
        return bool(shares[b] > 0.5)

    if stretch := run.longest(is_mostly_repaired):
        a, b = stretch
        share = np.mean([value for g, value in shares.items() if a < g <= b])
        smaller = [{"F": 0.5}] * (run.setting("F", 0) > 0.5)
        yield Finding(
            "repair", a, "Most trials needed repair.",
            f"{run.during(a, b)}, {share:.0%} of the trials sampled had left the box, so the rule "
            "of repair shaped the search. The steps are too long, or good points lie near a bound.",
            "population",
            run.first_change(a, *smaller, {"repair": "reflect"}, {"repair": "midpoint"}), a,
        )  # fmt: skip


def _still_improving(run: _Run) -> Iterator[Finding]:
    g, recording = run.edges[-2], run.recording
    before, after = run.error[g], run.error[-1]
    if run.nfev[-1] < recording.setup.budget or not np.isfinite(before):
        return
    if abs(before - after) > max(_STILL_FALLING * abs(before), ZERO_ERROR):
        yield Finding(
            "improving", g, "It was still improving at the end.",
            f"In the last {1 / _WINDOWS:.0%} of the run, the {run.word} went from {before:.4g} to "
            f"{after:.4g}. A larger budget may end better.",
            "convergence",
        )  # fmt: skip
