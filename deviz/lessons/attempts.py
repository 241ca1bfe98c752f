"""Trying a student's code on an exercise's worked cases."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from deviz.lessons.exercises import Case, Exercise, as_text
from deviz.numerics import Array
from deviz.support import user_code
from deviz.support.stopping import stoppably

FILE_NAME = "exercise.py"  # what messages call the student's text
MAX_SECONDS = 5.0
_TOLERANCE = 1e-9
_MAX_PRINTED = 600  # characters
_ROW_NUMBERS = ("r1", "r2", "r3", "forced")


class Attempt(NamedTuple):
    passed: int
    total: int
    fault: str = ""  # how the first case that fails differs
    line: int | None = None  # of the student's text, if that raised an error
    printed: str = ""  # in that case

    @property
    def met(self) -> bool:
        return self.passed == self.total


def try_exercise(exercise: Exercise, source: str, seconds: float = MAX_SECONDS) -> Attempt:
    """This runs `source`, so call it only when the user has asked for that."""
    try:
        return stoppably(partial(_try, exercise, source), seconds)
    except TimeoutError:
        fault = f"Your code was stopped after {seconds:g} seconds. Look for a loop that never ends."
        return Attempt(0, len(exercise.cases), fault)


def _try(exercise: Exercise, source: str) -> Attempt:
    total = len(exercise.cases)
    try:
        module = user_code.execute(FILE_NAME, source, "deviz_exercise")
    except user_code.CodeError as error:
        return Attempt(0, total, str(error), error.line)
    function = getattr(module, exercise.function, None)
    if not callable(function):
        return Attempt(0, total, f"Your code must define the function {exercise.function}.")
    provided = user_code.execute("provided.py", exercise.provided, "deviz_provided")
    for name, value in vars(provided).items():
        vars(module).setdefault(name, value)
    faults = []
    for number, case in enumerate(exercise.cases, start=1):
        printed = io.StringIO()
        vars(module)["print"] = partial(_print_into, printed)
        if fault := _fault(function, case):
            text = printed.getvalue()[:_MAX_PRINTED].rstrip()
            faults.append((f"Case {number} ({case.about}) {fault[0]}", fault[1], text))
    return Attempt(total - len(faults), total, *(faults[0] if faults else ("", None, "")))


def _print_into(printed: io.StringIO, *values: object, **options: Any) -> None:
    """The window has no console."""
    if printed.tell() < _MAX_PRINTED:
        print(*values, **{**options, "file": printed})


def _fault(function: Callable[..., Any], case: Case) -> tuple[str, int | None] | None:
    arguments = [
        np.array(value, int if name in _ROW_NUMBERS else float)
        if isinstance(value, list)
        else value
        for name, value in case.given.items()
    ]
    given = case.arguments
    try:
        with np.errstate(all="ignore"):
            returned = function(*arguments)
    except (Exception, SystemExit) as error:
        blame = user_code.blamed("raised", error, FILE_NAME)
        return f"{blame}\nIt was given:\n{given}", blame.line
    difference = _difference(returned, np.array(case.expected, float))
    return (f"{difference} {case.working}\nIt was given:\n{given}", None) if difference else None


def _difference(returned: object, expected: Array) -> str:
    if returned is None:
        return "returned nothing; end the function with return."
    try:
        found = np.asarray(returned)
    except ValueError:
        return "returned rows of different lengths."
    if found.dtype.kind not in "iuf":
        return f"returned {type(returned).__name__}, which does not hold real numbers."
    if found.shape != expected.shape:
        wanted = f"the shape {expected.shape}" if expected.ndim else "one number"
        return f"returned the shape {found.shape}, where {wanted} is expected."
    wrong = ~np.isclose(found, expected, rtol=_TOLERANCE, atol=_TOLERANCE)
    if not wrong.any():
        return ""
    if not expected.ndim:
        return f"gave {as_text(found)}, where {as_text(expected)} is expected."
    row = int(np.argwhere(wrong)[0, 0])
    return f"gave {as_text(found[row])} in row {row}, where {as_text(expected[row])} is expected."
