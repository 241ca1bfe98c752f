"""The options that describe one run, shared by `deviz run` and `deviz gui`."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from deviz.algorithms import find_algorithm, parse_settings
from deviz.numerics.checks import count
from deviz.optimize import Setup
from deviz.problems.catalogue import problem
from deviz.problems.formula.building import from_formula, parse_bounds


def run_options(command: Callable[..., Any]) -> Callable[..., Any]:
    options = (
        click.option("--algorithm", help="An id from 'deviz list algorithms'.  [default: jso]"),
        click.option("--function", help="An id from 'deviz list functions'."),
        click.option("--formula", help="A function of your own, such as 'x1^2 + sin(x2)'."),
        click.option(
            "--bounds", metavar="LOW:HIGH[,...]", help="The formula's box, as in --bounds=-5:5."
        ),
        click.option("--dim", type=count, help="The dimension.  [default: 10 where it exists]"),
        click.option("--seed", type=count, help="Equal seeds give equal runs."),
        click.option("--max-evals", type=count, help="The budget.  [default: the suite's own]"),
        click.option(
            "--set",
            "settings",
            multiple=True,
            metavar="NAME=VALUE",
            help="Change one of the algorithm's settings. May be repeated.",
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


def setup_from(
    algorithm: str | None,
    function: str | None,
    formula: str | None,
    bounds: str | None,
    dim: int | None,
    seed: int | None,
    max_evals: int | None,
    settings: Sequence[str],
) -> Setup:
    recipe = find_algorithm("jso" if algorithm is None else algorithm, parse_settings(settings))
    if function is not None and formula is None and bounds is None:
        chosen = problem(function, dim)
    elif function is None and formula is not None and bounds is not None:
        chosen = from_formula(formula, parse_bounds(bounds), dim)
    else:
        raise ValueError(
            "Name a function, as in --function cec2017:5, or give both --formula and --bounds."
        )
    return Setup.checked(chosen, recipe, max_evals, seed)
