"""Saying what ended a run early, and handing on what it had found."""

from deviz.runs.result import Result
from deviz.support.errors import describe
from deviz.support.interrupts import Terminated
from deviz.support.names import brief
from deviz.support.stopping import Cancelled

_MAX_CHARACTERS = 600
_NOTE = "deviz kept the result so far in this exception's attribute deviz_result"


def cause_of_error(error: BaseException) -> str:
    if isinstance(error, Cancelled):
        return ""
    if isinstance(error, Terminated):
        return f"The run was interrupted by the signal {error.name}."
    if isinstance(error, KeyboardInterrupt):
        return "The run was interrupted."
    detail = " ".join(describe(error).split())[:_MAX_CHARACTERS].rstrip(".: ")
    return f"An error stopped the run: {detail or type(error).__name__}."


def cause_of_callback(returned: object) -> str:
    how = "raising StopIteration" if returned is StopIteration else f"returning {brief(returned)}"
    return f"The callback asked to stop, by {how}."


def attach_result(error: BaseException, result: Result) -> None:
    vars(error)["deviz_result"] = result
    error.add_note(f"{_NOTE}: fun = {result.fun:.10g} after {result.nfev:,} evaluations.")


def result_so_far(error: BaseException) -> Result | None:
    """None unless the error ended a run that had evaluated something."""
    result: Result | None = vars(error).get("deviz_result")
    return result if result and result.nfev else None
