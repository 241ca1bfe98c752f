"""Every built-in function, by id."""

import re

from deviz.problems.cec.suite import Suite
from deviz.problems.cec.suites import SUITES
from deviz.problems.classics import CLASSICS
from deviz.problems.constrained import CONSTRAINED
from deviz.problems.problem import Function, Problem
from deviz.support import names

FUNCTIONS = {
    function.id: function
    for group in (CLASSICS, CONSTRAINED, *(suite.functions for suite in SUITES.values()))
    for function in group
}
_ALIASES = {"cec2021-111": "cec2021"}
# What a first launch offers: every slice of it shows the grid of minima that the population finds.
FIRST_FUNCTION = "rastrigin"
FIRST_SEED = 1


def problem(name: str, dim: int | None = None) -> Problem:
    """A built-in function, such as "rastrigin" or "cec2017:5".

    `dim` defaults to 10, or to the function's own dimension where it lacks that. The command
    `deviz list functions` prints the names. An unknown name or dimension raises ValueError.

    >>> f5 = deviz.problem("cec2017:5", dim=30)
    >>> f5.dim, f5.optimum
    (30, 500.0)
    """
    function = find_function(name)
    return function.at(function.default_dim if dim is None else dim)


def find_function(name: str) -> Function:
    numbered = isinstance(name, str) and re.fullmatch(r"(.*):\s*[fF]?(\d{1,9})\s*", name)
    if not numbered:
        found = names.match(name, [*FUNCTIONS, *SUITES], "function")
        if found in SUITES:
            raise ValueError(f"{found} is a suite; name one of its functions, such as '{found}:1'.")
        return FUNCTIONS[found]
    suite, number = find_suite(numbered[1]), int(numbered[2])
    if not 1 <= number <= len(suite.functions):
        raise ValueError(f"{suite.id} has the functions 1 to {len(suite.functions)}, not {number}.")
    return suite.functions[number - 1]


def find_suite(name: str) -> Suite:
    found = names.match(name, [*SUITES, *_ALIASES], "suite")
    return SUITES[_ALIASES.get(found, found)]


def suite_of(function_id: str) -> Suite | None:
    return SUITES.get(function_id.partition(":")[0])
