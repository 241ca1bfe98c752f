"""What the checks share."""

from deviz.algorithms import find_algorithm
from deviz.problems.catalogue import problem
from deviz.runs.setup import Setup


class CheckFailed(Exception):
    pass


def expect(holds: object, complaint: str) -> None:
    if not holds:
        raise CheckFailed(complaint)


def short_run() -> Setup:
    return Setup.checked(problem("cec2017:5", 10), find_algorithm("jso"), 5000, 1)
