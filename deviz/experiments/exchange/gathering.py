"""Sorting the files' results into cells: one algorithm, function and dimension each."""

from collections import Counter, defaultdict

import numpy as np

from deviz.experiments.exchange.results import (
    OWN_FUNCTION,
    Hints,
    ImportedRun,
    NoResult,
    Notes,
    Results,
    printable,
)
from deviz.experiments.running.own_specs import OWN_SUITE
from deviz.experiments.running.plan import suite_name
from deviz.problems import catalogue
from deviz.problems.problem import Function

SUFFIX = " (imported)"
MAX_NAME = 500  # an exported variant's name lists all its settings
Key = tuple[str, str, int]


def gather(found: list[Results], hints: Hints, notes: Notes) -> dict[Key, Results]:
    algorithms = {each.algorithm for each in found}
    if hints.name and len(algorithms) > 1:
        raise ValueError("The files hold several algorithms, so one name cannot stand for them.")
    numbers = defaultdict(set)
    for each in found:
        if each.suite and isinstance(each.function, int):
            each.suite = catalogue.find_suite(each.suite).id
            if each.suite == "cec2017":
                numbers[each.algorithm].add(each.function)
    if not hints.numbering and set(range(1, 30)) in numbers.values():
        raise ValueError(
            "The functions are numbered 1 to 29. Say whether that is CEC2017's revised "
            "numbering, which drops F2 (--numbering 29), or the original one (--numbering 30)."
        )
    gathered: dict[Key, Results] = {}
    per_file = Counter(each.file for each in found)
    for each in found:
        try:
            name = _name(hints.name or each.algorithm, algorithms)
            key = name, function_id(each, hints.numbering), each.dim
        except ValueError as error:
            # Among a table's other rows, a function that does not exist is rather a slip.
            is_whole_file = len(found) > per_file[each.file] == 1
            if isinstance(error, NoResult) and (is_whole_file or str(error) == OWN_FUNCTION):
                notes.leave_out("some runs of " * (per_file[each.file] > 1) + each.file, str(error))
                continue
            raise ValueError(f"{next(iter(each.runs.values())).where}: {error}") from None
        if not hints.numbering and _looks_like_cec2024(each) and 30 not in numbers[each.algorithm]:
            notes.warn(
                each.file,
                "its functions are taken to be numbered 1 to 30, but CEC2024 numbers them "
                "1 to 29 (--numbering 29)",
            )
        if (first := gathered.setdefault(key, each)) is not each:
            _merge(first, each, notes)
    return gathered


def _looks_like_cec2024(results: Results) -> bool:
    numbered = results.suite == "cec2017" and isinstance(results.function, int)
    return numbered and all(len(run.errors) in (1000, 1001) for run in results.runs.values())


def _merge(first: Results, other: Results, notes: Notes) -> None:
    """Entrants often hand in the same runs twice, as text and as a MATLAB file."""
    if first.series is not None and first.series == other.series:
        _continue(first, other, notes)
        return
    if not (shared := first.runs.keys() & other.runs.keys()):
        first.runs.update(other.runs)
        return
    finals = [[run.errors[-1] for run in each.runs.values()] for each in (first, other)]
    if len(finals[0]) != len(finals[1]) or not np.allclose(finals[0], finals[1], 1e-4, 1e-8):
        raise ValueError(
            f"{other.runs[min(shared)].where} repeats the run of {first.runs[min(shared)].where} "
            "with other errors; import them apart, under two names."
        )
    notes.leave_out(other.file, "another file holds the same runs")


def _continue(first: Results, other: Results, notes: Notes) -> None:
    """A logger that is started again writes a new batch of runs, and counts from 1 again."""

    def is_known(run: ImportedRun) -> bool:
        return any(
            np.array_equal(run.errors, each.errors)
            and np.array_equal(run.evaluations, each.evaluations)  # type: ignore[arg-type]
            for each in first.runs.values()
        )

    new = [run for run in other.runs.values() if other.file == first.file or not is_known(run)]
    if not new:
        notes.leave_out(other.file, "another file holds the same runs")
    elif len(new) < len(other.runs):
        notes.understood(other.file, "runs that another file holds too are counted once")
    if new and other.file != first.file:
        notes.understood(other.file, f"these are taken as further runs of {other.algorithm}")
    first.runs.update(enumerate(new, start=max(first.runs) + 1))


def _name(given: str, algorithms: set[str]) -> str:
    name = " ".join(printable(given).split())
    if name.removesuffix(SUFFIX) not in algorithms:  # an export may hold both
        name = name.removesuffix(SUFFIX)
    if not 0 < len(name) <= MAX_NAME:
        raise ValueError(f"an algorithm's name takes 1 to {MAX_NAME} characters.")
    return name + SUFFIX


def function_id(results: Results, numbering: int | None) -> str:
    """Raises NoResult for a function or a dimension that cannot stand in an experiment."""
    if isinstance(results.function, str) and suite_name(results.function) == OWN_SUITE:
        raise NoResult(OWN_FUNCTION)
    try:
        found = function_named(results.function, results.suite, numbering)
    except ValueError as error:  # real runs may rather show that the suite is another
        is_unused = results.suite and _is_placeholder(results)
        raise (NoResult if is_unused else ValueError)(str(error)) from None
    if reason := found.lacks(results.dim):
        raise NoResult(reason)
    return found.id


def function_named(function: str | int, suite: str | None, numbering: int | None) -> Function:
    if isinstance(function, int):
        if not suite:
            raise ValueError(
                f"Function {function} could be of any suite; name the suite (--suite)."
            )
        shift = suite == "cec2017" and numbering == 29 and function > 1
        if shift and function > 29:
            raise ValueError(f"Numbering 29 has no function {function}.")
        function = f"{suite}:{function + shift}"
    return catalogue.find_function(function)


def _is_placeholder(results: Results) -> bool:
    """Whether it has one number throughout, as programs write for what they did not run."""
    errors = [run.errors for run in results.runs.values()]
    return sum(map(len, errors)) > len(errors) and len(np.unique(np.concatenate(errors))) == 1
