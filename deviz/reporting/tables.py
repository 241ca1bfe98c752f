"""A table of results, and its forms as text, CSV, Markdown, LaTeX and JSON."""

import csv
import io
import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

from tabulate import tabulate

from deviz.support.files import as_csv_text

TableValue = str | int | float | None


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[TableValue]]
    notes: Sequence[str] = ()
    formats: dict[str, str] = field(default_factory=dict)  # by column, for floats; else .4e
    bold: Collection[tuple[int, int]] = ()  # rows and columns
    # What an entry stands for, such as an experiment's cell. The column None means any.
    links: Mapping[tuple[int, int | None], Any] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)  # such as jSO for jso
    remarks: Sequence[str] = ()  # notes on the whole experiment, which are shown as they are
    has_totals: bool = False  # in the last row

    @cached_property
    def variants(self) -> dict[str, str]:
        """People read a variant's name; CSV and JSON keep its whole spec."""
        return short_names(chain(self.columns, *self.rows))

    @cached_property
    def shown(self) -> dict[str, str]:
        return {**self.names, **self.variants}

    @property
    def footnotes(self) -> list[str]:
        notes = list(self.notes)
        for spec, name in self.shown.items():
            whole = re.compile(rf"(?<![\w-]){re.escape(spec)}(?![\w(-]| #| \(imp)")
            notes = [name.join(whole.split(note)) for note in notes]
        meanings = [
            f"{name} is {re.sub(r'(, )?name=.*', ')', spec).removesuffix('()')}."
            for spec, name in self.variants.items()
        ]
        return [*notes, *meanings, *self.remarks]

    def cell_at(self, row: int, column: int) -> Any:
        return self.links.get((row, column)) or self.links.get((row, None))

    def heading(self, column: int) -> str:
        """Our own column names have underscores for spaces; algorithms' names stay as they are."""
        name = self.columns[column]
        return (
            self.shown.get(name, name) if self.name.startswith("means") else name.replace("_", " ")
        )

    def text(self, row: int, column: int) -> str:
        entry = self.rows[row][column]
        if isinstance(entry, float):
            return format(entry, self.formats.get(self.columns[column], ".4e"))
        return "" if entry is None else self.shown.get(str(entry), str(entry))

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) for row in self.rows)

    def records(self) -> list[dict[str, TableValue]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def _grid(table: Table, style: str, escape: Callable[[str], str] = str, bold: str = "%s") -> str:
    def entry(row: int, column: int) -> str:
        return (bold if (row, column) in table.bold else "%s") % escape(table.text(row, column))

    columns = range(len(table.columns))
    # Without a row, tabulate would give LaTeX and Markdown no columns.
    blank = [[""] * len(columns)] * (style != "simple")
    return tabulate(
        [[entry(r, c) for c in columns] for r in range(len(table.rows))] or blank,
        [escape(table.heading(c)) for c in columns],
        style,
        disable_numparse=True,
        colalign=["right" if table.is_numeric(c) else "left" for c in columns]
        if table.rows
        else None,
    )


def _text(tables: Sequence[Table]) -> str:
    """A terminal shows the ids, which are what one types there, but for the user's own."""
    tables = [replace(t, names={k: v for k, v in t.names.items() if ":" in k}) for t in tables]
    return "\n\n".join("\n".join([t.title, _grid(t, "simple"), *t.footnotes]) for t in tables)


def _markdown(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))

    return "\n\n".join(
        "\n\n".join(
            [
                f"### {escape(t.title)}",
                _grid(t, "pipe", escape, "**%s**"),
                *map(escape, t.footnotes),
            ]
        )
        for t in tables
    )


_ROWS_PER_PAGE = 55
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
    | {"±": r"$\pm$", "−": "$-$", "×": r"$\times$", "α": r"$\alpha$", "\n": " "}
    | {"†": r"\dag{}"}
)


def _latex(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        """pdfLaTeX stops at letters beyond the Latin ones, so those become their code points."""
        escaped = text.translate(_LATEX)
        return "".join(c if _is_latin(c) else f"U+{ord(c):04X}" for c in escaped)

    def floats(table: Table) -> Iterator[str]:
        """A float cannot break across pages, so a long table becomes several."""
        lines = _grid(table, "latex_raw", escape, r"\textbf{%s}").split("\n")
        head, rows, foot = lines[:4], lines[4:-2], lines[-2:]
        for start in range(0, max(len(rows), 1), _ROWS_PER_PAGE):
            yield "\n".join(
                [
                    r"\begin{table}[htbp]\centering\scriptsize\setlength{\tabcolsep}{3pt}",
                    rf"\caption{{{escape(table.title)}{' (continued)' * bool(start)}}}",
                    *head, *rows[start : start + _ROWS_PER_PAGE], *foot,
                    r"\par\smallskip " + escape(" ".join(table.footnotes)),
                    r"\end{table}",
                ]
            )  # fmt: skip

    return "\n\n".join(text for table in tables for text in floats(table))


def _is_latin(character: str) -> bool:
    """ASCII, or an ASCII letter with an accent that LaTeX's default fonts have."""
    base, *accents = list(unicodedata.normalize("NFD", character))
    plain = base.isascii() and set(accents) <= set(
        "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"
    )
    return (plain and character < "\u017f") or character in "ßøØæÆłŁ"


def _csv(tables: Sequence[Table]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for table in tables:
        for row in (table.columns, *table.rows, ()):
            writer.writerow(as_csv_text(each) if isinstance(each, str) else each for each in row)
    return out.getvalue().rstrip("\n")


def _json(tables: Sequence[Table]) -> str:
    def finite(entry: TableValue) -> TableValue:
        return None if isinstance(entry, float) and not math.isfinite(entry) else entry

    return json.dumps(
        {t.name: [{k: finite(v) for k, v in row.items()} for row in t.records()] for t in tables}
    )


FORMATS = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex, "json": _json}


def short_names(texts: Iterable[object]) -> dict[str, str]:
    """The names of the variants' specs among `texts`, except for a name that two would share."""
    given = {text for text in texts if isinstance(text, str)}
    found = {t: m[1] for t in given if (m := re.fullmatch(r"[\w-]+\((?:.*, )?name=([^(),]+)\)", t))}
    uses = Counter([*found.values(), *given])
    return {text: name for text, name in sorted(found.items()) if uses[name] == 1}
