"""A table of results, and its forms as text, CSV, Markdown, LaTeX and JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from tabulate import tabulate

Entry = str | int | float | None


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    notes: Sequence[str] = ()
    formats: dict[str, str] = field(default_factory=dict)  # by column, for floats; else .4e

    def text(self, row: int, column: int) -> str:
        entry = self.rows[row][column]
        if isinstance(entry, float):
            return format(entry, self.formats.get(self.columns[column], ".4e"))
        return "" if entry is None else str(entry)

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) for row in self.rows)

    def records(self) -> list[dict[str, Entry]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def _grid(table: Table, style: str, escape: Callable[[str], str] = str) -> str:
    columns = range(len(table.columns))
    return tabulate(
        [[escape(table.text(r, c)) for c in columns] for r in range(len(table.rows))],
        [escape(name.replace("_", " ")) for name in table.columns],
        style,
        disable_numparse=True,
        colalign=["right" if table.is_numeric(c) else "left" for c in columns]
        if table.rows
        else None,
    )


def _text(tables: Sequence[Table]) -> str:
    return "\n\n".join("\n".join([t.title, _grid(t, "simple"), *t.notes]) for t in tables)


def _markdown(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))

    return "\n\n".join(
        "\n\n".join([f"### {escape(t.title)}", _grid(t, "pipe", escape), *map(escape, t.notes)])
        for t in tables
    )


_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
    | {"±": r"$\pm$", "−": "$-$", "×": r"$\times$", "α": r"$\alpha$", "\n": " "}
)


def _latex(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return text.translate(_LATEX)

    return "\n\n".join(
        "\n".join([f"% {escape(t.title)}", _grid(t, "latex_raw", escape)])
        + "".join(f"\n\n{escape(note)}" for note in t.notes)
        for t in tables
    )


def _csv(tables: Sequence[Table]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for table in tables:
        writer.writerows([table.columns, *table.rows, []])
    return out.getvalue().rstrip("\n")


def _json(tables: Sequence[Table]) -> str:
    def finite(entry: Entry) -> Entry:
        return None if isinstance(entry, float) and not math.isfinite(entry) else entry

    return json.dumps(
        {t.name: [{k: finite(v) for k, v in row.items()} for row in t.records()] for t in tables}
    )


FORMATS = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex, "json": _json}
