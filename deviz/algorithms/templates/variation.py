"""Templates for the p-best mutations, binomial crossover and bound repair."""

from deviz.algorithms.templates.adaptation import Writer, function, staged
from deviz.engine.parts.variation.crossover import Crossover
from deviz.engine.parts.variation.pbest import PBestMutation
from deviz.engine.parts.variation.repair import Repair
from deviz.engine.recipe import Recipe

_OTHER_THAN = '''\
def other_than(draw, *taken):
    """Rows from draw(), drawn again wherever they are taken."""
    rows, taken = draw(), np.array(taken)
    while (clash := (rows == taken).any(axis=0)).any():
        rows = np.where(clash, draw(), rows)
    return rows

'''
_DONORS = {
    "standard": [
        "r1 = other_than(lambda: g.rng.integers(n, size=n), i)",
        "r2 = other_than(lambda: g.rng.integers(len(x), size=n), i, r1)",
    ],
    "distinct": [
        "r1 = other_than(lambda: g.rng.integers(n, size=n), i, pbest)",
        "r2 = other_than(lambda: g.rng.integers(len(x), size=n), i, pbest, r1)",
    ],
    "ranked": [
        "chance = np.arange(n, 0, -1) / (n * (n + 1) / 2)  # by rank",
        "r1 = other_than(lambda: g.rng.choice(g.order, n, p=chance), pbest)",
        "r2 = other_than(lambda: g.rng.choice(g.order, n, p=chance), pbest, r1)",
        "row = g.rng.integers(len(x), size=n)",
        "r2 = np.where(row >= n, row, r2)  # the archive gets its share",
    ],
}
_REPAIRS = {
    "midpoint": "(inside + g.x) / 2",
    "redraw": "g.rng.uniform(g.low, g.high, g.u.shape)",
    "reflect": "np.clip(2 * inside - g.u, g.low, g.high)",
    "clip": "inside",
}


def _pbest(part: PBestMutation, _recipe: Recipe) -> list[str]:
    draw = "g.order[g.rng.integers(g.pool)]"
    pbest = [f"pbest = {draw}"]
    if part.donors == "distinct" or part.avoids_target_until >= 1:
        pbest = [f"pbest = other_than(lambda: {draw}, i)"]
    elif part.avoids_target_until:
        pbest += [
            f"if g.t < {part.avoids_target_until:g}:",
            f"    pbest = other_than(lambda: {draw}, i)",
        ]
    factor = "Fw" if part.weights else "F"
    return [
        _OTHER_THAN,
        *function(
            "mutation",
            "Step towards one of the best members, and add a difference.",
            "n, x = len(g.x), np.vstack([g.x, g.archive])",
            "i, F = np.arange(n), g.F[:, None]",
            *pbest,
            *_DONORS[part.donors],
            f"Fw = F * ({staged(part.weights, 1)})" * bool(part.weights),
            f"return g.x + {factor} * (x[pbest] - g.x) + F * (x[r1] - x[r2])",
        ),
    ]


def _crossover(part: Crossover, _recipe: Recipe) -> list[str]:
    if part.crossover != "bin":
        return []
    return function(
        "crossover",
        "Take each coordinate from the mutant with chance CR.",
        "n, D = g.x.shape",
        "taken = g.rng.random((n, D)) < g.CR[:, None]",
        "taken[np.arange(n), g.rng.integers(D, size=n)] = True  # one always",
        "return np.where(taken, g.v, g.x)",
    )


def _repair(part: Repair, _recipe: Recipe) -> list[str]:
    return function(
        "repair",
        "Bring the coordinates that have left the box back into it.",
        "inside = np.clip(g.u, g.low, g.high)",
        f"repaired = {_REPAIRS[part.repair]}",
        "return np.where(inside == g.u, g.u, repaired)",
    )


WRITERS: dict[type, Writer] = {PBestMutation: _pbest, Crossover: _crossover, Repair: _repair}
