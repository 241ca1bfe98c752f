"""How often what-if and ablation claim an effect: python -m tests.benchmarks.false_alarms [TRIES]

A change that leaves the runs as they are would prove nothing. A perturbation
with a chance of 1e-12 never acts, but takes numbers from the stream: every later draw is another,
and the distribution is the same.
"""

import sys

import deviz
from deviz.algorithms import find_algorithm
from deviz.analysis.changes.ablation import Ablation
from deviz.analysis.changes.what_if import typed_what_if
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

SEEDS = 25
IDLE = "perturbation_from=ilshade-rsp, pj=1e-12"
FIRST = "de(pop_size=20)"


def what_if(setup, to, fresh):
    at = "generation 1" if setup.problem.id == "rosenbrock" else "30%"  # before any stall
    question = typed_what_if(Recorder(setup).run(), at, to, fresh)
    effect = question.run(SEEDS, lambda *_: None, 1).effect
    return effect.verdict != "unclear", effect.identical


def ablation(setup, to):
    """Any verdict anywhere in the table counts."""
    ranking = Ablation(setup, find_algorithm(to)).run(SEEDS, lambda *_: None, 1)
    effects = [ranking.whole, *(each for row in ranking.rows for each in (row.added, row.removed))]
    return any(each.verdict != "unclear" for each in effects), ranking.whole.identical


def main(tries):
    missed, mixed = ("rastrigin", 4, 600), ("sphere", 2, 1000)
    stalling = "rosenbrock", 2, 2500  # some runs stall for good, and the others are quick
    # With ties=reject, which needs equal values to act, there are two differences and five tests.
    two = f"de(pop_size=20, ties=reject, {IDLE})"
    cases = {
        "what if, no run reaches the target": (missed, what_if, IDLE, False),
        "what if, some do": (mixed, what_if, IDLE, False),
        "what if, some stall": (stalling, what_if, IDLE, False),
        "what if from fresh starts, none does": (missed, what_if, IDLE, True),
        "what if from fresh starts, some do": (mixed, what_if, IDLE, True),
        "what if from fresh starts, some stall": (stalling, what_if, IDLE, True),
        "ablation, some stall": (stalling, ablation, f"de(pop_size=20, {IDLE})"),
        "ablation, one difference": (mixed, ablation, f"de(pop_size=20, {IDLE})"),
        "ablation, two differences": (missed, ablation, two),
        "power: what if F=0.6": (mixed, what_if, "F=0.6", False),
        "power: the same from fresh starts": (mixed, what_if, "F=0.6", True),
        "power: ablation of F=0.6": (mixed, ablation, "de(pop_size=20, F=0.6)"),
    }
    for title, ((function, dim, budget), test, *given) in cases.items():
        problem, recipe = deviz.problem(function, dim), find_algorithm(FIRST)
        count = tries // 4 if title.startswith("power") else tries
        # Seeds far apart, so that no two tries share a run.
        ends = [
            test(Setup.checked(problem, recipe, budget, 1000 * k), *given) for k in range(count)
        ]
        claims, identical = map(sum, zip(*ends, strict=True))
        assert identical < count / 20, "the change left the runs as they were"
        print(
            f"{title}: {claims} of {count} ({claims / count:.1%}); {identical} identical",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
