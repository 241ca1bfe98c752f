"""Finding the header of a table whose columns have names, and the rows below it."""

import re
from collections.abc import Callable, Mapping, Sequence

from deviz.experiments.exchange import sheets
from deviz.support import names

_HEADER_LINES = 20  # a title may come first

Places = dict[str, list[int]]  # where each known column is
Header = Callable[[list[str]], Places]  # it gives nothing for a row that is not the header
Record = tuple[int, dict[str, str]]  # a line's number, and its cells by column


def places_of(cells: list[str], columns: Mapping[str, Sequence[str]]) -> Places:
    """`columns` has the titles that each may have, folded."""
    titles = [names.fold(cell.lstrip("#")) for cell in cells]
    places = {
        name: [k for k, title in enumerate(titles) if title in known]
        for name, known in columns.items()
    }
    if len(places["run"]) > 1:  # a seed tells runs apart only where nothing else does
        places["run"] = [k for k in places["run"] if titles[k] != "seed"]
    return {name: found for name, found in places.items() if found}


def find_delimiter(text: str, header: Header) -> str | None:
    """None if the text does not start with such a header."""
    head = "\n".join(text.lstrip()[:100_000].split("\n", _HEADER_LINES)[:_HEADER_LINES])
    for delimiter in ",;\t| ":
        rows = sheets.split_rows(head, delimiter)
        if any(header(cells) for _, cells in rows):
            return delimiter
    return None


def records(rows: list[sheets.Row], header: Header) -> list[Record]:
    start = next(k for k, (_, cells) in enumerate(rows) if header(cells))
    (header_line, titles), places = rows[start], header(rows[start][1])
    for name, found in places.items():
        if len(found) > 1:
            raise ValueError(
                f"line {header_line} has {len(found)} columns that could be the {name}"
            )
    width = max(place for place, title in enumerate(titles) if title) + 1
    body = []
    for line, cells in rows[start + 1 :]:
        if any(cells[width:]):
            raise ValueError(
                f"line {line} has more cells than the header; is a comma a decimal mark?"
            )
        if names.fold(cells[0]) in ("total", "totals", "sum", "grandtotal"):
            raise ValueError(f"line {line} is a row of totals, not a run; remove it")
        if cells != titles and not re.match(r"#(?!DIV/0!|N/A)|```", cells[0]):
            cells = [*cells, *[""] * width]
            body.append((line, {name: cells[found[0]] for name, found in places.items()}))
    return body
