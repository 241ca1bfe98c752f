"""The block of numbers in a text file, apart from its titles, labels and statistics."""

import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from deviz.experiments.exchange import sheets
from deviz.experiments.exchange.results import NoResult
from deviz.numerics import Array

_STATISTIC = re.compile(
    r"(?i)(best|worst|min|max|median|mean|average|avg|std|stdev|std\.? ?dev|sd)\W*"
)


class _Line(NamedTuple):
    number: int
    label: list[str]  # the words that it starts with
    cells: list[str]


def read_grid(text: str, remark: Callable[[str], None]) -> Array:
    """NaN stands for a cell that is empty or not finite, and for a label among numeric ones."""
    delimiter = sheets.matrix_delimiter(text)
    if (plain := _read_plain(text, delimiter)) is not None:
        return plain
    lines = _lines(text, delimiter)
    numeric = [k for k, line in enumerate(lines) if _is_numeric(line)]
    if not numeric:
        raise NoResult("it holds no table of numbers")
    if all(not _is_value(lines[k].cells[-1]) for k in numeric) and len(numeric) > 1:
        remark("its last column is text, and is passed over")
        lines = [_without_last_cell(line) for line in lines]
    widths = Counter(len(lines[k].cells) for k in reversed(numeric))
    width = max(widths, key=lambda n: (widths[n], n))
    # A title such as "CEC 2017" has a number in it, but not a row's worth.
    inside = [k for k in numeric if not lines[k].label or len(lines[k].cells) >= width - 1]
    labelled = Counter(bool(lines[k].label) for k in inside)
    if width <= 2 and labelled[False] > labelled[True]:
        inside = [k for k in inside if not lines[k].label or k > inside[0]]
    head, body = lines[: inside[0]], lines[inside[0] : inside[-1] + 1]
    for line in lines[inside[-1] + 1 :]:
        if width == 1 and len(line.label + line.cells) == 1:
            body.append(line)  # it may be a damaged number, and will be named as one
        else:
            remark("the text below the numbers is passed over")
    titles = head[-1].label + head[-1].cells if head else []
    body = _without_statistics(body, remark)
    rows = [(line.number, _filled(line, width, line is body[0])) for line in body]
    numbers = sheets.Numbers(((n, cell) for n, cells in rows for cell in cells), delimiter)
    grid = np.array([[numbers.read_or_nan(n, cell) for cell in cells] for n, cells in rows])
    statistics = [bool(_STATISTIC.fullmatch(title)) for title in titles[-width:]]
    if len(statistics) == width > 1 and any(statistics):
        if sum(statistics) > 1 and sum(statistics) >= width - 1:
            raise NoResult("it holds statistics, not runs")
        if width > 2:
            remark("the columns of statistics are passed over")
            return grid[:, ~np.array(statistics)]
    return grid


def _read_plain(text: str, delimiter: str) -> Array | None:
    """Most files are bare numbers with a decimal point, which NumPy reads many times faster."""
    comma = "," if delimiter == "," else None
    if re.search(r"\.\d{4}|\.\d+[eE]", text) and not re.search(r"[^-+.,0-9eE \t\n]", text):
        with suppress(ValueError):
            grid = np.loadtxt(io.StringIO(text), delimiter=comma, ndmin=2)
            return grid if np.isfinite(grid).all() else None
    return None


def _without_last_cell(line: _Line) -> _Line:
    if line.cells:
        return line._replace(cells=line.cells[:-1])
    return line._replace(label=line.label[:-1])


def _lines(text: str, delimiter: str) -> list[_Line]:
    rows = [
        (number, [cell.strip("\"'") for cell in cells])
        for number, cells in sheets.split_rows(text, delimiter)
        if not cells[0].startswith(("#", "%", "//")) or sheets.is_missing(cells[0])
    ]
    used = {k for _, cells in rows for k, cell in enumerate(cells) if cell}
    counts = {sum(map(bool, cells)) for _, cells in rows if any(map(sheets.is_number, cells[1:]))}
    lines = []
    for number, cells in rows:  # where no row lacks a number, empty cells only align the others
        cells = [c for k, c in enumerate(cells) if c or (k in used and len(counts) > 1)]
        words = next((k for k, cell in enumerate(cells) if _is_value(cell)), len(cells))
        lines.append(_Line(number, cells[:words], cells[words:]))
    return lines


def _is_value(cell: str) -> bool:
    return sheets.is_number(cell) or sheets.is_missing(cell)


def _is_numeric(line: _Line) -> bool:
    cells = [cell for cell in line.cells if cell]
    if set(cells) == {"-"} and len(line.label + cells) > 1:
        return False  # a row of units, with dashes where there are none
    return 2 * sum(map(_is_value, cells)) > len(cells)


def _without_statistics(body: list[_Line], remark: Callable[[str], None]) -> list[_Line]:
    kept = [line for line in body if not _STATISTIC.fullmatch(" ".join(line.label))]
    if not kept:
        raise NoResult("it holds statistics, not runs")
    if len(kept) < len(body):
        remark("the rows of statistics are passed over")
    return kept


def _filled(line: _Line, width: int, is_first: bool) -> list[str]:
    cells = line.cells
    if not cells:
        return line.label[:1]  # so that reading it names the word
    numbered = is_first and all(cell.isdecimal() for cell in cells)
    if len(cells) == width - 1 and (line.label or numbered):
        return [*(line.label[-1:] if re.match(r"[-+.]?\d", "".join(line.label)) else [""]), *cells]
    if len(cells) != width:
        raise ValueError(f"line {line.number} has {len(cells)} numbers, not {width}")
    return cells
