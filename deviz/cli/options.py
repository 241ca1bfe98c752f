"""The options that describe one run, shared by `deviz run`, `gui` and `ablate`."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from deviz.algorithms import find_algorithm, parse_settings
from deviz.algorithms.constraint_rules import with_constraint_rule
from deviz.numerics.checks import count
from deviz.problems.catalogue import problem
from deviz.problems.formula.building import from_formula
from deviz.problems.formula.quantities import parse_bounds
from deviz.problems.formula.reading import reading_of
from deviz.problems.problem import Problem
from deviz.problems.script import run_script, split_reference
from deviz.runs.setup import Setup


def run_options(command: Callable[..., Any]) -> Callable[..., Any]:
    algorithm = click.option(
        "--algorithm", help="An id from 'deviz list algorithms'.  [default: jso]"
    )
    settings = click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Change one of the algorithm's settings. May be repeated.",
    )
    return algorithm(problem_options(settings(command)))


def own_function_options(command: Callable[..., Any]) -> Callable[..., Any]:
    options = (
        click.option(
            "--bounds", metavar="LOW:HIGH[,...]", help="Your function's box, as in --bounds=-5:5."
        ),
        click.option(
            "--constraint",
            "constraints",
            multiple=True,
            metavar="INEQUALITY",
            help="For your function, such as 'x1 + x2 <= 1'. May be repeated.",
        ),
        click.option(
            "--constraint-rule",
            metavar="RULE",
            help="deb, 'penalty(weight=1)' or epsilon.  [default: deb]",
        ),
        click.option("--maximise", "--maximize", is_flag=True, help="Maximise your function."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def problem_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The function, the budget and the seed."""
    options: tuple[Callable[..., Any], ...] = (
        click.option("--function", help="An id from 'deviz list functions'."),
        click.option("--formula", help="A function of your own, such as 'x1^2 + sin(x2)'."),
        click.option(
            "--python", metavar="FILE[:NAME]", help="Run this Python file, and use its function."
        ),
        own_function_options,
        click.option("--dim", type=count, help="The dimension.  [default: 10 where it exists]"),
        click.option("--seed", type=count, help="Equal seeds give equal runs."),
        click.option(
            "--max-evals", metavar="N", help="Such as 50k or 1000*D.  [default: the suite's own]"
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


def setup_from(
    algorithm: str | None,
    seed: int | None,
    max_evals: str | None,
    settings: Sequence[str],
    constraint_rule: str | None,
    **described: Any,
) -> Setup:
    """It says on standard error how a typed formula was read."""
    recipe = find_algorithm("jso" if algorithm is None else algorithm, parse_settings(settings))
    recipe = with_constraint_rule(recipe, constraint_rule)
    setup = Setup.checked(_problem_from(**described), recipe, max_evals, seed)
    if recipe.constraint_rule and not setup.problem.constraints:
        click.echo(
            "The function has no constraints, so the constraint rule does nothing.", err=True
        )
    if described["formula"] is not None or described["constraints"]:
        click.echo(reading_of(setup.problem), err=True)
    return setup


def _problem_from(
    function: str | None,
    formula: str | None,
    python: str | None,
    bounds: str | None,
    constraints: Sequence[str],
    maximise: bool,
    dim: int | None,
) -> Problem:
    box = None if bounds is None else parse_bounds(bounds)
    if sum(each is not None for each in (function, formula, python)) == 1:
        if function is not None:
            if box or constraints or maximise:
                raise ValueError(
                    "A built-in function takes no --bounds, --constraint or --maximise; "
                    "for your own, give both --formula and --bounds, or --python."
                )
            return problem(function, dim)
        if python is not None:
            path, name = split_reference(python)
            return run_script(path).problem(name, box, dim, constraints, maximise)
        if formula is not None and box:
            return from_formula(formula, box, dim, constraints, maximise)
    raise ValueError(
        "Name a function, as in --function cec2017:5, "
        "or give both --formula and --bounds, or --python."
    )
