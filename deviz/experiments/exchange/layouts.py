"""Which way a matrix of results lies, and which of its rows and columns are not errors.

Each way to read it is tried. Errors fall during a run, so a reading must show falling columns,
and of those that do, the one that fits the suite's checkpoints best is taken.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from deviz.experiments.exchange.results import NoResult
from deviz.numerics import Array
from deviz.problems.cec.suites import SUITES
from deviz.problems.problem import ZERO_ERROR

BUDGET_SLACK = 0.01  # programs finish the generation in which the budget ends, or skip it
NOT_FALLING = "its numbers do not fall as a run's errors do"
_FALLING = 0.75  # of the changes down the columns; unrelated numbers give a half
_FALLING_ALONE = 0.9  # one column could as well be a list of final errors
_EVEN_ROWS = 100  # CEC2024 records 1,000 evenly spaced errors, and its entrants other hundreds


class Fit(IntEnum):
    NONE = 0
    LAST_ROW = 1  # more rows than the suite has, at unknown evaluations
    FINALS = 2
    EVEN = 3
    CHECKPOINTS = 4  # the suite's own, or those that the file lists


@dataclass
class Layout:
    errors: Array  # a row for each checkpoint, and a column for each run
    fit: Fit = Fit.NONE
    evaluations: Array | None = None  # of each row
    ends: Array | None = None  # the evaluations that each run used
    remarks: list[str] = field(default_factory=list)


def find_layout(grid: Array, suite: str, checkpoints: Sequence[int]) -> Layout:
    readings = list(_readings(grid, suite, checkpoints))
    falling = [each for each in readings if falls(each.errors)]
    fitting = [each for each in falling if each.fit]
    exact = [each for each in readings if each.fit == Fit.CHECKPOINTS and each.errors.shape[1] > 1]
    if fitting:
        best = max(fitting, key=lambda each: (each.fit, _falling_share(each.errors)))
        if best.fit > Fit.LAST_ROW or not exact:
            return best
    if exact:
        return max(exact, key=lambda each: _falling_share(each.errors))
    if not falling:
        raise NoResult(NOT_FALLING)
    rows = len(max(falling, key=lambda each: _falling_share(each.errors)).errors)
    others = _suites_with(rows)
    raise ValueError(
        f"it has {rows} rows of errors, but {suite} has {len(checkpoints)}"
        + (f"; is it of {' or '.join(others)} (--suite)?" if others else "; is it cut short?")
    )


def could_hold_runs(grid: Array) -> bool:
    """Whether it is worth asking for what its name leaves open."""
    return any(falls(each.errors) for each in _readings(grid, "", [1]))


def _readings(grid: Array, suite: str, checkpoints: Sequence[int]) -> Iterator[Layout]:
    """In the order of preference between equally good ones."""
    budget = checkpoints[-1]
    for turned, numbered, counted in itertools.product((False, True), (True, False), (True, False)):
        table = grid.T if turned else grid
        if len(table) <= numbered + counted or (numbered and not _numbers_the_runs(table[0])):
            continue
        body = table[int(numbered) : len(table) - counted]
        labels = np.array([_is_label(column) for column in body.T])
        labels[0] |= numbered and not _counts_up(table[0])
        if labels.all():
            continue
        layout = Layout(body[:, ~labels])
        remarks = {
            "each row is a run": turned and len(body) > 1,
            "the runs' numbers are passed over": numbered,
            "the checkpoints' labels are not a run": labels.any(),
        }
        layout.remarks = [remark for remark, applies in remarks.items() if applies]
        if counted:
            last, final = table[-1, ~labels], layout.errors[-1]
            is_row_17 = suite == "cec2022" and len(body) == len(checkpoints)
            if _are_ends(last, final, budget) or (is_row_17 and _are_counts(last, final, budget)):
                layout.ends = last
                layout.remarks.append("each run's last number is its count of evaluations")
            elif is_row_17 and not _goes_on(last, final):
                layout.remarks.append("row 17 is passed over, as it is no count of evaluations")
            else:
                continue
        _place_rows(layout, body[:, labels], checkpoints)
        yield layout


def _place_rows(layout: Layout, labels: Array, checkpoints: Sequence[int]) -> None:
    rows, budget = len(layout.errors), checkpoints[-1]
    listed = [column for column in labels.T if _is_label(column) and not _counts_up(column)]
    if listed:
        scale = {1: budget, 100: budget / 100}.get(listed[0][-1], 1)  # shares, or per cent
        layout.fit, layout.evaluations = Fit.CHECKPOINTS, np.round(listed[0] * scale)
    elif rows == len(checkpoints):
        layout.fit, layout.evaluations = Fit.CHECKPOINTS, np.array(checkpoints, float)
    elif rows == 1:
        layout.fit = Fit.FINALS
        layout.remarks.append(f"it holds the final errors alone, of {layout.errors.size} runs")
    elif rows % _EVEN_ROWS <= 1 and not _could_be_finals(layout.errors):
        steps = rows - rows % _EVEN_ROWS
        even = np.round(np.linspace(0, budget, steps + 1))
        layout.fit, layout.evaluations = Fit.EVEN, np.maximum(even[-rows:], 1)
        layout.remarks.append(f"its {rows:,} checkpoints are taken to be evenly spaced")
    elif rows > len(checkpoints) and not _suites_with(rows):
        layout.fit = Fit.LAST_ROW
    if layout.errors.shape[1] == 1 and rows > 1:
        layout.remarks.append("it holds the checkpoints of one run")


def _could_be_finals(errors: Array) -> bool:
    """A hundred runs that all reached 0 look like one run's hundred checkpoints."""
    return errors.shape[1] == 1 and len(errors) < 1000 and bool((errors == errors[0]).all())


def _suites_with(rows: int) -> list[str]:
    return [
        id_
        for id_, suite in SUITES.items()
        if "-" not in id_ and len(suite.protocol.checkpoints(10, 100_000)) == rows
    ]


def _is_whole(values: Array) -> bool:
    return bool((np.isfinite(values) & (values == np.round(values))).all())


def _counts_up(values: Array) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def _numbers_the_runs(row: Array) -> bool:
    return len(row) > 1 and (_counts_up(row) or (np.isnan(row[0]) and _counts_up(row[1:])))


def _is_label(column: Array) -> bool:
    """Row numbers, evaluation counts and shares of the budget all rise, which no run does."""
    rises = len(column) > 2 and column[0] >= 0 and (column[1:] > column[:-1]).all()
    return bool(rises and (_is_whole(column) or column[-1] in (1, 100)))


def _are_ends(last: Array, final: Array, budget: int) -> bool:
    whole_budget = np.abs(last - budget) <= BUDGET_SLACK * budget
    counts = (last > 1) & ~(last <= final)
    return _is_whole(last) and bool((whole_budget | counts).all())


def _are_counts(last: Array, final: Array, budget: int) -> bool:
    """Where the format has counts, they may be smaller than the errors of runs that are stuck."""
    return _is_whole(last) and bool(((last > 1) & (last <= budget) & (last != final)).all())


def _goes_on(last: Array, final: Array) -> bool:
    """Whether `last` could be one more row of errors."""
    return bool((last <= final).all() and ((last < final) & (last > ZERO_ERROR)).any())


def _falling_share(errors: Array) -> float:
    floored = np.maximum(errors, ZERO_ERROR)
    falls, rises = (floored[1:] < floored[:-1]).sum(), (floored[1:] > floored[:-1]).sum()
    return float(falls / (falls + rises)) if rises else 1.0


def falls(errors: Array) -> bool:
    return _falling_share(errors) >= (_FALLING if errors.shape[1] > 1 else _FALLING_ALONE)
