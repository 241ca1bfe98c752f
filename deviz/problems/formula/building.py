"""A typed formula, its bounds and typed constraints as a problem."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from deviz.problems.formula.parser import Node, Parser
from deviz.problems.formula.program import Program
from deviz.problems.formula.tokens import FormulaError
from deviz.problems.problem import EVALS_PER_DIM, Constraints, Problem, box_for
from deviz.support.names import brief

MAX_CONSTRAINTS = 50
_DIM_OF_SUMS = 10


def from_formula(
    text: str,
    bounds: ArrayLike,
    dim: int | None = None,
    constraints: Sequence[str] = (),
    maximise: bool = False,
) -> Problem:
    """One pair of bounds stands for every variable. By default `dim` is what the texts need."""
    parsed = Parser(text)
    least, has_sum = least_dim(text, constraints)
    box = box_for(bounds, dim, max(least, _DIM_OF_SUMS * has_sum))
    if len(box) < parsed.least_dim:
        raise ValueError(f"The formula needs {parsed.least_dim} variables, but D is {len(box)}.")
    text, program = " ".join(text.split()), Program(parsed.tree, len(box))
    name = text if len(text) <= 60 else text[:57] + "..."
    problem = Problem(
        "formula", name, box, program.new_evaluator, EVALS_PER_DIM * len(box),
        formula=text, maximise=maximise,
    )  # fmt: skip
    return subject_to(problem, constraints)


def least_dim(text: str, constraints: Sequence[str]) -> tuple[int, bool]:
    """The variables that the texts need, and whether the formula runs over any number of them."""
    parsed = Parser(text)
    needs = [each.least_dim for each in (parsed, *_parse_constraints(constraints).values())]
    return max(needs), parsed.has_reduction


def subject_to(problem: Problem, texts: Sequence[str]) -> Problem:
    """`problem` with inequalities such as "x + y <= 1". A bare g stands for g <= 0."""
    parsed = _parse_constraints(texts)
    if not parsed:
        return problem
    for number, each in parsed.items():
        if each.least_dim > problem.dim:
            raise ValueError(
                f"Constraint {number} needs {each.least_dim} variables, but D is {problem.dim}."
            )
    excesses = [
        Node("apply", np.maximum, (g, Node("number", 0.0)))
        for each in parsed.values()
        for g in each.inequalities
    ]
    total = Node("chain", [np.add] * (len(excesses) - 1), tuple(excesses))
    tidy = tuple(" ".join(texts[number - 1].split()) for number in parsed)
    return replace(
        problem, constraints=Constraints(tidy, Program(total, problem.dim).new_evaluator)
    )


def parse_bounds(text: str) -> list[tuple[float, float]]:
    """Such as "-5:5", or "-5:5,0:1" for each variable in turn."""
    try:
        pairs = [pair.split(":") for pair in text.replace("\u2212", "-").split(",")]
        return [(float(low), float(high)) for low, high in pairs]
    except ValueError:
        raise ValueError(f"Cannot read the bounds {brief(text)}; write -5:5 or -5:5,0:1.") from None


def parse_number(text: str) -> float:
    """A formula without variables, such as "-2pi"."""
    parsed = Parser(text)
    if parsed.has_variables:
        raise ValueError(f"{brief(text)} is not a number.")
    return Program(parsed.tree, 1).number


def _parse_constraints(texts: Sequence[str]) -> dict[int, Parser]:
    """By number, from 1. Blank ones are passed over."""
    given = {number: text for number, text in enumerate(texts, start=1) if text.strip()}
    if len(given) > MAX_CONSTRAINTS:
        raise ValueError(f"There are {len(given)} constraints; the limit is {MAX_CONSTRAINTS}.")
    parsed = {}
    for number, text in given.items():
        try:
            parsed[number] = Parser(text, is_constraint=True)
        except FormulaError as error:
            raise replace(error, constraint=number) from None
    return parsed
