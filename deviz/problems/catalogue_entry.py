"""Any problem as an entry like the catalogue's, so that a set-up can offer it again."""

from functools import partial

import numpy as np

from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.formula.building import from_formula, least_dim
from deviz.problems.problem import MAX_DIM, OWN, Function, Problem


def function_of(problem: Problem) -> Function:
    if problem.id in FUNCTIONS:
        return FUNCTIONS[problem.id]
    texts = problem.constraint_texts
    count = len(texts) + (problem.constraints.functions if problem.constraints else 0)
    hint = (
        f"Your own, to be {'maximised' if problem.maximise else 'minimised'}"
        + f" under {count} constraint{'s' * (count > 1)}" * bool(count)
        + "."
    )
    entry = partial(Function, problem.id, problem.name, "multimodal", hint, OWN)
    if problem.formula and np.all(problem.bounds == problem.bounds[0]):
        least, has_sum = least_dim(problem.formula, texts)
        if has_sum:
            build = partial(
                from_formula, problem.formula, problem.bounds[:1],
                constraints=texts, maximise=problem.maximise,
            )  # fmt: skip
            return entry(range(least, MAX_DIM + 1), build)
    return entry((problem.dim,), lambda _: problem)
