"""Trying a student's code on an exercise's worked cases."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from deviz.lessons.exercises import Exercise, ExerciseCase, as_text
from deviz.numerics import Array
from deviz.support import user_code
from deviz.support.limited_process import Halted, LimitedProcess, ProcessLimits

FILE_NAME = "exercise.py"  # what messages call the student's text
LIMITS = ProcessLimits(seconds=5, gigabytes=1)
GARBLED = "The code garbled the answer of its process."
_TOLERANCE = 1e-9
_MAX_PRINTED = 600  # characters
_ROW_NUMBERS = ("r1", "r2", "r3", "forced")


class CodeAttempt(NamedTuple):
    passed: int
    total: int
    fault: str = ""  # how the first case that fails differs
    line: int | None = None  # of the student's text, if that raised an error
    printed: str = ""  # in that case
    is_halted: bool = False  # the code did not come to its end

    @property
    def met(self) -> bool:
        return self.passed == self.total


class _Call(NamedTuple):
    """What the student's function did with one case."""

    returned: Any = None  # as lists, if it has the right shape
    fault: str = ""  # why it has none
    line: int | None = None
    printed: str = ""
    has_raised: bool = False


def try_exercise(exercise: Exercise, source: str) -> CodeAttempt:
    """This runs `source`, so call it only when the user has asked for that.

    The results are judged here, where the student's code cannot reach.
    """
    total = len(exercise.cases)
    try:
        with LimitedProcess() as process:
            answer = process.call(_call_all, (exercise, source), LIMITS)
        match answer:
            case {"fault": str(fault), "line": int() | None as line}:
                return CodeAttempt(0, total, fault, line)
        calls = zip(exercise.cases, (_Call(*each) for each in answer), strict=True)
        faults = [
            (
                f"Case {number} ({case.about}) {fault}",
                call.line and int(call.line),
                str(call.printed),
            )
            for number, (case, call) in enumerate(calls, start=1)
            if (fault := _fault(case, call))
        ]
    except Halted as halted:
        return CodeAttempt(0, total, str(halted), is_halted=True)
    except (TypeError, ValueError, OverflowError):
        return CodeAttempt(0, total, GARBLED, is_halted=True)
    return CodeAttempt(total - len(faults), total, *(faults[0] if faults else ("", None, "")))


def _call_all(exercise: Exercise, source: str, _progress: object) -> object:
    """In the student's process: a `_Call` for each case, or else why there is no function."""
    try:
        module = user_code.execute(FILE_NAME, source, "deviz_exercise")
    except user_code.CodeError as error:
        return {"fault": str(error), "line": error.line}
    function = getattr(module, exercise.function, None)
    if not callable(function):
        return {"fault": f"Your code must define the function {exercise.function}.", "line": None}
    provided = user_code.execute("provided.py", exercise.provided, "deviz_provided")
    for name, value in vars(provided).items():
        vars(module).setdefault(name, value)
    calls = []
    for case in exercise.cases:
        printed = io.StringIO()
        vars(module)["print"] = partial(_print_into, printed)
        call = _call(function, case)
        calls.append(call._replace(printed=printed.getvalue()[:_MAX_PRINTED].rstrip()))
    return calls


def _print_into(printed: io.StringIO, *values: object, **options: Any) -> None:
    """The window has no console."""
    if printed.tell() < _MAX_PRINTED:
        print(*values, **{**options, "file": printed})


def _call(function: Callable[..., Any], case: ExerciseCase) -> _Call:
    arguments = [
        np.array(value, int if name in _ROW_NUMBERS else float)
        if isinstance(value, list)
        else value
        for name, value in case.given.items()
    ]
    try:
        with np.errstate(all="ignore"):
            returned = function(*arguments)
    except (Exception, SystemExit) as error:
        blame = user_code.blamed("raised", error, FILE_NAME)
        return _Call(fault=str(blame), line=blame.line, has_raised=True)
    if fault := _wrong_form(returned, np.shape(case.expected)):
        return _Call(fault=fault)
    return _Call(np.asarray(returned, float).tolist())


def _wrong_form(returned: object, shape: tuple[int, ...]) -> str:
    if returned is None:
        return "returned nothing; end the function with return."
    try:
        found = np.asarray(returned)
    except ValueError:
        return "returned rows of different lengths."
    if found.dtype.kind not in "iuf":
        return f"returned {type(returned).__name__}, which does not hold real numbers."
    if found.shape != shape:
        wanted = f"the shape {shape}" if shape else "one number"
        return f"returned the shape {found.shape}, where {wanted} is expected."
    return ""


def _fault(case: ExerciseCase, call: _Call) -> str:
    expected = np.array(case.expected, float)
    fault = call.fault or _difference(np.reshape(call.returned, expected.shape), expected)
    working = f" {case.working}" * (not call.has_raised)
    return fault and f"{fault}{working}\nIt was given:\n{case.arguments}"


def _difference(found: Array, expected: Array) -> str:
    wrong = ~np.isclose(found, expected, rtol=_TOLERANCE, atol=_TOLERANCE)
    if not wrong.any():
        return ""
    if not expected.ndim:
        return f"gave {as_text(found)}, where {as_text(expected)} is expected."
    row = int(np.argwhere(wrong)[0, 0])
    return f"gave {as_text(found[row])} in row {row}, where {as_text(expected[row])} is expected."
