"""How the algorithms are grouped, which to try first, and how far each has been verified."""

from typing import NamedTuple

from deviz.algorithms.registry import ALGORITHMS
from deviz.engine.recipe import Recipe

RECOMMENDED = {
    "jso": "A strong default, and the baseline of most recent papers.",
    "de": "The simplest, and the place to start learning.",
    "l-shade": "The ancestor of most competition winners.",
    "l-srtde": "The newest winner here.",
}

GROUPS = {
    "Classic and early adaptive": ("de", "jde", "dynnp-de", "jade"),
    "Success history": ("shade", "l-shade", "il-shade", "jso", "lshade-rsp", "ilshade-rsp"),
    "Later winners": ("nl-shade-rsp", "l-srtde"),
    "Distance weights": ("db-shade", "dbl-shade", "dish"),
    "Ordered mutations": ("ede", "ebde", "eshade", "ebshade", "elshade", "eblshade"),
    "FD-DE and its forerunners": ("lpalmde", "pade", "hip-de", "fd-de"),
    "Covariance hybrids": (
        "lshade-cnepsin", "eblshade-cnepsin", "lshade-spacma", "eblshade-spacma",
    ),
    "Ensembles of strategies": ("sade", "code", "epsde", "mpede", "edev"),
    "Tanabe's releases": ("l-shade-1.0.0", "l-shade-1.0.1"),
    "Other rivals of the ordered mutations": ("cobide", "mde-pbx", "cipde", "decc-dml"),
    "For constrained problems": ("colshade", "enmode"),
    "Not Differential Evolution": ("cma-es", "nbipop-acma-es", "icmaes-ils", "ccpso2"),
}  # fmt: skip

WHOLE_RUNS = "reproduces whole runs"
TABLE = "reproduces a table"
RANKS = "reproduces ranks"
PEER = "cross-checked with a peer"
DESCRIPTION = "from the description only"
APPROXIMATE = "approximate"
OWN = "not verified"


class Verification(NamedTuple):
    level: str
    evidence: str


def _table(paper: str) -> Verification:
    return Verification(TABLE, f"On most functions, its final errors agree with {paper}.")


def _whole_runs(whose: str) -> Verification:
    return Verification(WHOLE_RUNS, f"From start to end, its errors agree with {whose}.")


# docs/reproduction.md has the figures behind these.
_VERIFIED = {
    Verification(DESCRIPTION, "No published table is at hand to compare it with."): (
        "jde", "il-shade", "l-shade-1.0.1",
    ),
    Verification(PEER, "With the same settings, its errors are like SciPy's."): ("de",),
    _table("Brest et al. 2017"): ("l-shade",),
    _whole_runs("those of Brest et al.'s own runs"): ("jso",),
    _whole_runs("those of Tanabe's program"): ("l-shade-1.0.0",),
    _whole_runs("those of Mohamed et al.'s own runs, but for the first checkpoint"): (
        "lshade-spacma",
    ),
    _whole_runs("those of Stanovov's own runs"): ("l-srtde",),
    _whole_runs("runs that were published under its name, with repair_perturbed off"): (
        "lshade-cnepsin",
    ),
    _table("Choi & Ahn 2021"): ("jade", "shade", "lshade-rsp", "ilshade-rsp"),
    _table("Viktorin et al. 2019"): ("db-shade", "dbl-shade", "dish"),
    _table("Meng et al. 2023"): ("fd-de", "pade", "hip-de"),
    Verification(RANKS, "Mohamed et al. 2019 print only ranks, and ours are close to them."): (
        "ede", "ebde", "eshade", "ebshade", "elshade", "eblshade",
    ),
    Verification(DESCRIPTION, "Mohamed et al. 2019 print only its rank among close relatives."): (
        "eblshade-cnepsin", "eblshade-spacma",
    ),
    Verification(APPROXIMATE, "Built from a summary, it misses Meng et al. 2023 at D = 30."): (
        "lpalmde",
    ),
    Verification(PEER, "Most of its final errors agree with minionpy's."): ("nl-shade-rsp",),
    Verification(DESCRIPTION, "It differs from Choi & Ahn's column, whose settings are unknown."): (
        "sade", "code", "epsde", "mpede", "edev", "dynnp-de",
    ),
    Verification(PEER, "It takes the same steps as the cmaes package does on its own."): (
        "cma-es",
    ),
    Verification(DESCRIPTION, "Its counts of wins are within one of Mohamed et al. 2019's."): (
        "cobide", "decc-dml",
    ),
    Verification(DESCRIPTION, "Its counts of wins miss Mohamed et al. 2019's by three to six."): (
        "mde-pbx", "nbipop-acma-es", "icmaes-ils", "ccpso2",
    ),
    Verification(APPROXIMATE, "Its formulas are recalled, but it wins about as published."): (
        "cipde",
    ),
    Verification(DESCRIPTION, "On the spring, its best and median are those of its authors."): (
        "colshade",
    ),
    Verification(APPROXIMATE, "On the spring, it does not stall as its authors' program does."): (
        "enmode",
    ),
}  # fmt: skip
VERIFICATION = {id_: verification for verification, ids in _VERIFIED.items() for id_ in ids}


def verification(recipe: Recipe) -> Verification:
    if recipe.parts == ALGORITHMS[recipe.id].parts:
        return VERIFICATION[recipe.id]
    return Verification(OWN, f"It is your own variant of {ALGORITHMS[recipe.id].name}.")


def children(recipe: Recipe | None) -> list[Recipe]:
    """Of None, the algorithms that have no parent."""
    return [each for each in ALGORITHMS.values() if each.parent is recipe]
