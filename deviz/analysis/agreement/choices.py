"""Choosing which of the files' algorithms, functions and dimensions are to be checked."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from deviz.analysis.agreement.log_files import LogTable
from deviz.experiments.exchange.gathering import function_named
from deviz.experiments.exchange.results import Hints, Notes
from deviz.problems import catalogue
from deviz.support import names

Place = tuple[str, int]  # a function's id, and the dimension


@dataclass(frozen=True)
class Choices:
    """What a check may need besides an import's hints."""

    function: str | None = None  # of a log that does not name it, or the one to check of several
    budget: str | None = None  # of a log, where its last rows do not show it
    only: str | None = None  # the algorithm to check, where the files hold several


def chosen_algorithm(known: list[str], only: str | None) -> str:
    if only:
        return only if only in known else names.match(only, known, "algorithm in the files")
    if len(known) > 1:
        raise ValueError(
            f"The files hold {', '.join(map(names.brief, known[:8]))}; say which to check (--only)."
        )
    return known[0]


def logs_of_one_algorithm(
    logs: list[LogTable], only: str | None, notes: Notes
) -> tuple[str, list[LogTable]]:
    """Without a column for the algorithm, `only` may name a file."""
    if not only and not any(log.algorithm for log in logs):
        places = [(log.function, log.suite, log.dim) for log in logs]
        if len(set(places)) < len(places):
            for log in logs:
                notes.understood(str(log.file), "they are one program's, unless --only names one")
        return logs[0].file.path.stem, logs
    owners = [log.algorithm or log.file.path.stem for log in logs]
    name = chosen_algorithm(sorted(set(owners)), only)
    return name, [log for log, owner in zip(logs, owners, strict=True) if owner == name]


def chosen_places(
    places: Sequence[Place], hints: Hints, choices: Choices, notes: Notes
) -> list[Place]:
    """Where the files name their functions and dimensions, --function and --dim choose."""

    def listed(some: Iterable[Place]) -> str:
        return ", ".join([f"{function} at D = {dim}" for function, dim in some][:8])

    wanted = choices.function and function_called(choices.function, hints.suite, None, hints)
    if not (chosen := [place for place in places if wanted in (None, place[0])]):
        raise ValueError(f"The files have no runs on {wanted}, only on {listed(places)}.")
    if at_dim := [place for place in chosen if place[1] == hints.dim]:
        chosen = at_dim
    elif hints.dim:
        notes.warn(f"--dim {hints.dim}", f"the files have only {listed(chosen)}, which is taken")
    others = listed(place for place in places if place not in chosen)
    if others:
        notes.leave_out(f"the runs on {others}", "another function or dimension was chosen")
    return chosen


def function_called(typed: str, suite: str | None, dim: int | None, hints: Hints) -> str:
    """Its id. With a `dim`, it must exist there."""
    bare = re.fullmatch(r"(?i)f?\s*(\d{1,4})", typed)
    suite = catalogue.find_suite(suite).id if suite else None
    found = function_named(int(bare[1]) if bare else typed, suite, hints.numbering)
    if dim and (reason := found.lacks(dim)):
        raise ValueError(reason)
    return found.id
