"""A typed formula, its bounds and typed constraints as a problem."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from deviz.problems.formula import tree
from deviz.problems.formula.dialects import counts_from_zero
from deviz.problems.formula.parser import Parser
from deviz.problems.formula.program import Misfit, Program
from deviz.problems.formula.source import FormulaError
from deviz.problems.formula.tree import Node
from deviz.problems.problem import EVALS_PER_DIM, MAX_DIM, Constraints, Problem, box_for

MAX_CONSTRAINTS = 50
_DIM_OF_SUMS = 10
_DIMS_TRIED = 12

Parsed = dict[int, Parser]  # the formula is 0, and the constraints count from 1


def from_formula(
    text: str,
    bounds: ArrayLike,
    dim: int | None = None,
    constraints: Sequence[str] = (),
    maximise: bool = False,
) -> Problem:
    """One pair of bounds stands for every variable. By default `dim` is what the texts need."""
    parsed = parse(text, constraints)
    least, is_scalable = _dimensions(parsed) if dim is None else (1, False)
    box = box_for(bounds, dim, max(least, _DIM_OF_SUMS * is_scalable))
    text, program = " ".join(text.split()), compiled(parsed, 0, len(box))
    name = text if len(text) <= 60 else text[:57] + "..."
    problem = Problem(
        "formula", name, box, program.new_evaluator, EVALS_PER_DIM * len(box),
        formula=text, maximise=maximise,
    )  # fmt: skip
    return _constrained(problem, parsed)


def least_dim(text: str, constraints: Sequence[str]) -> tuple[int, bool]:
    """The variables that the texts need, and whether the formula runs over any number of them."""
    return _dimensions(parse(text, constraints))


def subject_to(problem: Problem, texts: Sequence[str]) -> Problem:
    """`problem` with inequalities such as "x + y <= 1". A bare g stands for g <= 0."""
    return _constrained(problem, parse(problem.formula, texts))


def parse(formula: str | None, constraints: Sequence[str]) -> Parsed:
    """Together, since x[1] must be the same variable in all. Blank constraints are passed over."""
    texts = {number: text for number, text in enumerate(constraints, start=1) if text.strip()}
    if len(texts) > MAX_CONSTRAINTS:
        raise ValueError(f"There are {len(texts)} constraints; the limit is {MAX_CONSTRAINTS}.")
    texts = texts if formula is None else {0: formula} | texts
    from_zero, parsed = False, {}
    for number, text in texts.items():
        with _blamed(number):
            from_zero |= counts_from_zero(text, number > 0)
    for number, text in texts.items():
        with _blamed(number):
            parsed[number] = Parser(text, number > 0, from_zero)
    return parsed


def compiled(parsed: Parsed, number: int, dim: int) -> Program:
    try:
        return Program(_root(parsed, number), dim)
    except Misfit as misfit:
        least, _ = _dimensions({number: parsed[number]})
        if least > dim:
            whole = f"Constraint {number}" if number else "The formula"
            raise ValueError(f"{whole} needs {least} variables, but D is {dim}.") from None
        text = parsed[number].tokens.source.typed
        raise FormulaError(text, misfit.at, misfit.cause, number or None) from None


def _root(parsed: Parsed, *numbers: int) -> Node:
    """The formula, or the constraints' violation."""
    if numbers == (0,):
        return parsed[0].expressions[0]
    excesses = [
        tree.apply(np.maximum, g, tree.number(0))
        for number in numbers
        for g in parsed[number].expressions
    ]
    return Node("chain", [np.add] * (len(excesses) - 1), tuple(excesses))


def _constrained(problem: Problem, parsed: Parsed) -> Problem:
    numbers = [number for number in parsed if number]
    if not numbers:
        return problem
    for number in numbers:  # one by one, to blame the right one
        compiled(parsed, number, problem.dim)
    try:
        program = Program(_root(parsed, *numbers), problem.dim)
    except Misfit as misfit:
        raise ValueError(f"{misfit.cause} in the constraints.") from None
    tidy = tuple(" ".join(parsed[number].tokens.source.typed.split()) for number in numbers)
    return replace(problem, constraints=Constraints(tidy, program.new_evaluator))


def _dimensions(parsed: Parsed) -> tuple[int, bool]:
    """If no dimension fits, 1 is given, and compiling says what is wrong."""
    root = _root(parsed, *parsed)
    named = (each.value + 1 for each in tree.walk(root) if each.kind == "variable")
    dim = max(named, default=1)
    for _ in range(_DIMS_TRIED):
        misfit = _misfit(root, dim)
        if misfit is None:
            return dim, _runs_over_all(parsed) and not _misfit(root, max(dim, _DIM_OF_SUMS))
        if not dim < misfit.needs <= MAX_DIM:
            break
        dim = misfit.needs
    return 1, _runs_over_all(parsed)


def _runs_over_all(parsed: Parsed) -> bool:
    parts = tree.walk(_root(parsed, 0)) if 0 in parsed else ()
    return any(each.kind in ("range", "element") and tree.holds(each, "dim") for each in parts)


def _misfit(root: Node, dim: int) -> Misfit | None:
    try:
        Program(root, dim)
    except Misfit as misfit:
        return misfit
    return None


@contextmanager
def _blamed(number: int) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise replace(error, constraint=number or None) from None
