"""Templates for drawing, limiting, weighing and learning F and CR, and for the size schedule."""

from collections.abc import Callable
from typing import Any

from deviz.engine.parts.parameters.control import FixedParameters, SuccessHistory
from deviz.engine.parts.parameters.limits import Limits, StageLimits
from deviz.engine.parts.parameters.memory import MemoryUpdate
from deviz.engine.parts.parameters.weights import Weights
from deviz.engine.parts.stages import Stages
from deviz.engine.parts.survival.population import LinearReduction, Population
from deviz.engine.parts.survival.schedules import NonlinearReduction
from deviz.engine.recipe import Recipe

Writer = Callable[[Any, Recipe], list[str]]  # no lines if these settings have no template
_WEIGHTS = {
    "gain": ["return g.gain"],
    "distance": ["return np.linalg.norm(g.u - g.x, axis=1)"],
    "deviation": [
        "mean = np.abs(g.gain).mean()",
        "return np.abs(g.gain - mean) / np.where(g.gain > 0, g.gain, np.inf)",
    ],
    "equal": ["return np.ones(len(g.x))"],
}


def function(name: str, about: str, *body: str) -> list[str]:
    """Empty lines of the body are left out."""
    return [f"def {name}(g):", f'    """{about}"""', *(f"    {line}" for line in body if line)]


def staged(stages: Stages, afterwards: float) -> str:
    """An expression for a value that changes in steps with g.t."""
    steps = "".join(f"{value:g} if g.t < {end:g} else " for end, value in stages if end < 1)
    return f"{steps}{next((value for end, value in stages if end >= 1), afterwards):g}"


def _fixed(part: FixedParameters, _recipe: Recipe) -> list[str]:
    pair = f"return np.full(n, {part.F!r}), np.full(n, {part.CR!r})"
    about = "Give every member the same F and CR."
    return function("sample", about, "n = len(g.x)", pair) if part.F > 0 else []


def _history(part: SuccessHistory, _recipe: Recipe) -> list[str]:
    return function(
        "sample",
        "Draw F and CR around a random slot of the memories.",
        "n = len(g.x)",
        'g.slot = g.rng.integers(len(g.memory["M_F"]), size=n)',
        'M_F, M_CR = g.memory["M_F"][g.slot], g.memory["M_CR"][g.slot]',
        f"CR = M_CR + {part.spread_CR!r} * g.rng.standard_normal(n)",
        "CR[M_CR < 0] = 0  # a terminal slot",
        f"F = M_F + {part.spread_F!r} * g.rng.standard_cauchy(n)",
        "while (low := F <= 0).any():",
        f"    F[low] = M_F[low] + {part.spread_F!r} * g.rng.standard_cauchy(low.sum())",
        "return F, CR  # the limits come next, and cap them",
    )


def _limits(part: Limits, _recipe: Recipe) -> list[str]:
    caps: Stages = ()
    floors: Stages = ()
    if isinstance(part, StageLimits) and part.stage_limits:
        caps, floors = part.F_caps, part.CR_floors
        if part.CR_uncapped_until:
            return []
    if part.F_max != 1:  # `limits` is handed values that are at most 1
        return []
    return function(
        "limits",
        "Keep F below a cap, and CR above a floor.",
        f"cap = {staged(caps, 1)}",
        f"floor = {staged(floors, 0)}",
        "return np.minimum(g.F, cap), np.maximum(g.CR, floor)",
    )


def _weights(part: Weights, _recipe: Recipe) -> list[str]:
    note = "# One number per member. The successes' are scaled to sum to 1."
    return function("weights", "Say how much each success counts.", note, *_WEIGHTS[part.weights])


def _moved(slot: str, rate: float, target: str) -> str:
    return f"{slot} = {target}" if rate == 1 else f"{slot} += {rate!r} * ({target} - {slot})"


def _learn(part: MemoryUpdate, recipe: Recipe) -> list[str]:
    pinned = getattr(recipe.control, "pinned", "none")
    mean_CR = "w @ CR**2 / (w @ CR)" if part.CR_mean == "lehmer" else "w @ CR"
    terminal = {
        "soft": ["else:  # only CR = 0 succeeded", "    " + _moved("M_CR[k]", part.rate_CR, "-1")],
        "sticky": ["else:  # terminal for good", "    M_CR[k] = -1"],
        "none": [],
    }[part.terminal]
    weightless = ["if not w.any():", "    return"]
    mean_F = "w @ F**2 / (w @ F)  # Lehmer's mean" if part.F_mean == "lehmer" else "w @ F"
    if part.weightless_mean is not None:
        neutral = f"    w, F, CR = np.ones(1), *np.full((2, 1), {part.weightless_mean!r})"
        weightless = ["if not len(w):", "    return", "if not w.any():", neutral]
    return function(
        "learn",
        "Write the successes' weighted means into the next slot.",
        "w, F, CR = g.weights[g.success], g.F[g.success], g.CR[g.success]",
        *weightless,
        'M_F, M_CR = g.memory["M_F"], g.memory["M_CR"]',
        'k = int(g.memory["k"][0])',
        "# The last slot is pinned, so a write to it is lost." * (pinned == "last"),
        f"mean_F = {mean_F}",
        _moved("M_F[k]", part.rate_F, "mean_F"),
        "if w @ CR > 0" + " and M_CR[k] >= 0" * (part.terminal == "sticky") + ":",
        f"    mean_CR = {mean_CR}",
        "    " + _moved("M_CR[k]", part.rate_CR, "mean_CR"),
        *terminal,
        f'g.memory["k"][0] = (k + 1) % {"(len(M_F) - 1)" if pinned == "extra" else "len(M_F)"}',
    )


def _constant(_part: Population, _recipe: Recipe) -> list[str]:
    return function("size", "Keep every member.", "return g.initial_size")


def _reduction(part: LinearReduction, _recipe: Recipe) -> list[str]:
    curved = isinstance(part, NonlinearReduction)
    return function(
        "size",
        f"Shrink along a {'curve' if curved else 'straight line'}; the worst members leave.",
        f"share = {'g.t ** (1 - g.t)' if curved else 'g.t'}",
        "size = g.initial_size + (g.final_size - g.initial_size) * share",
        "return int(size)" if part.rounds_down and not curved else "return int(size + 0.5)",
    )


WRITERS: dict[type, Writer] = {
    FixedParameters: _fixed,
    SuccessHistory: _history,
    Limits: _limits,
    StageLimits: _limits,
    Weights: _weights,
    MemoryUpdate: _learn,
    Population: _constant,
    LinearReduction: _reduction,
    NonlinearReduction: _reduction,
}
