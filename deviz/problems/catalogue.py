"""Every built-in function, by id."""

import re
from collections.abc import Iterator, Mapping

from deviz.problems import bbob
from deviz.problems.bbob import BBOB, Bbob
from deviz.problems.cec import suites as cec
from deviz.problems.cec.suite import Suite
from deviz.problems.classics import CLASSICS
from deviz.problems.constrained import CONSTRAINED
from deviz.problems.problem import Function, Problem
from deviz.support import names

SUITES: dict[str, Suite | Bbob] = {**cec.SUITES, BBOB.id: BBOB}


class _Functions(Mapping[str, Function]):
    """It lists instance 1 of each BBOB function, and finds the other instances too."""

    def __init__(self) -> None:
        groups = (CLASSICS, CONSTRAINED, *(suite.functions for suite in SUITES.values()))
        self._listed = {function.id: function for group in groups for function in group}

    def __getitem__(self, id_: str) -> Function:
        found = re.fullmatch(r"(bbob:([0-9]+))@([1-9][0-9]{0,8})", id_)
        if found and found[1] in self._listed and 1 < int(found[3]) <= bbob.MAX_INSTANCE:
            return bbob.function(int(found[2]), int(found[3]))
        return self._listed[id_]

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)


FUNCTIONS = _Functions()
_ALIASES = {"cec2021-111": "cec2021"}
# What a first launch offers: every slice of it shows the grid of minima that the population finds.
FIRST_FUNCTION = "rastrigin"
FIRST_SEED = 1


def problem(name: str, dim: int | None = None) -> Problem:
    """A built-in function, such as "rastrigin", "cec2017:5" or "bbob:5".

    "bbob:5@3" is instance 3 of that BBOB function; without the "@", it is instance 1.
    `dim` defaults to 10, or to the function's own dimension where it lacks that. The command
    `deviz list functions` prints the names. An unknown name or dimension raises ValueError.

    >>> f5 = deviz.problem("cec2017:5", dim=30)
    >>> f5.dim, f5.optimum
    (30, 500.0)
    """
    function = find_function(name)
    return function.at(function.default_dim if dim is None else dim)


def find_function(name: str) -> Function:
    if isinstance(name, str) and "@" in name:
        first, _, instance = name.partition("@")
        function = find_function(first)
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*", instance):
            raise ValueError(
                f"In {names.brief(name)}, one instance's number must follow the @, as in bbob:5@3."
            )
        return instance_of(function, int(instance))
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


def instance_of(function: Function, instance: int) -> Function:
    if suite_of(function.id) is not BBOB:
        raise ValueError(f"{function.id} has no instances; only the functions of bbob do.")
    return bbob.function(numbers_of(function.id)[0], instance)


def numbers_of(function_id: str) -> tuple[int, int]:
    """The number of a suite's function, and its instance, which is 1 outside BBOB."""
    number, _, instance = function_id.partition(":")[2].partition("@")
    return int(number), int(instance or 1)


def first_instance(function_id: str) -> str:
    """The id that a function's instances share. Any other id stays as it is."""
    return function_id.partition("@")[0] if suite_of(function_id) is BBOB else function_id


def find_suite(name: str) -> Suite | Bbob:
    found = names.match(name, [*SUITES, *_ALIASES], "suite")
    return SUITES[_ALIASES.get(found, found)]


def suite_of(function_id: str) -> Suite | Bbob | None:
    return SUITES.get(function_id.partition(":")[0])
