"""Reading tables of numbers as people, Windows and spreadsheets save them."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable

from deviz.support.names import brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Fortran writes its exponents with a D.
_GROUPING = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\uff0e": ".", "D": "e"} | dict.fromkeys(" \u00a0\u202f'\u2019")
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})")  # or three decimals: it could be either
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
_MISSING = re.compile(
    r"(?i)|[-+]?(inf(inity)?|∞|nan(\(ind\))?|1\.#(inf|ind|qnan)0*)|#?n/?a|none|null|-"
    r"|#(div/0|value|num|ref)!"
)

Row = tuple[int, list[str]]  # a line's number and its cells


def decode(content: bytes, encoding: str | None = None, labels_only: bool = False) -> str:
    """With `labels_only` no word of the text is kept, so any code page will do."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook or a zip file; save it as CSV, or unpack it")
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:200]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(marked or encoding or "utf-8")
    except LookupError:
        raise ValueError(f"{brief(encoding)} is not an encoding") from None
    except UnicodeDecodeError as error:
        if labels_only and not (marked or encoding):
            return decode(content, "latin-1")
        line = content.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"line {line} is not {marked or encoding or 'UTF-8'} text; save the file as UTF-8, "
            "or name its encoding, such as cp1252"
        ) from None
    return (
        unicodedata.normalize("NFC", text)
        .rstrip("\x1a\0")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )


def split_rows(text: str, delimiter: str) -> list[Row]:
    """Without blank lines, and with cells trimmed. A space stands for any run of white space."""
    if delimiter == " ":
        rows = [(number, line.split()) for number, line in enumerate(text.split("\n"), start=1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise ValueError(f"line {reader.line_num} cannot be read ({error})") from None
    return [(number, cells) for number, cells in rows if any(cells)]


def matrix_delimiter(text: str) -> str:
    """What separates the numbers of a table with no header, judged by its middle line."""
    lines = [line.strip() for line in text.split("\n") if line.strip()] or [""]
    line = lines[len(lines) // 2]
    if ";" in line or "\t" in line:
        return ";" if ";" in line else "\t"
    decimal_commas = re.fullmatch(r"([^ ,.]+(,[^ ,.]+)?( +|$))+", line)
    return "," if "," in line and not decimal_commas else " "


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.translate(_GROUPING)))


def is_missing(text: str) -> bool:
    """Whether this is how a program writes a value that it never recorded."""
    return bool(_MISSING.fullmatch(text))


class Numbers:
    """Reads the numbers of one file, whose decimal mark is whichever its own numbers prove."""

    def __init__(self, cells: Iterable[tuple[int, str]], delimiter: str) -> None:
        proofs: dict[str, tuple[int, str]] = {}
        for line, text in cells:
            plain = text.translate(_GROUPING)
            last = max(plain.rfind("."), plain.rfind(","))
            if last >= 0 and is_number(plain) and not _THOUSANDS.fullmatch(plain):
                mark, other = plain[last], ",."[plain[last] == ","]
                proofs.setdefault(other if plain.count(mark) > 1 else mark, (line, text))
        if len(proofs) > 1:
            (line, text), (other_line, other) = sorted(proofs.values())
            raise ValueError(
                f"line {other_line} has {brief(other)} but line {line} has {brief(text)}; "
                "use one decimal mark throughout"
            )
        self._mark = next(iter(proofs), None)
        self._point_is_safe = delimiter in (",", " ")  # decimal commas come with other delimiters

    @property
    def has_decimal_point(self) -> bool:
        return self._mark == "."

    def read(self, line: int, text: str) -> float:
        plain = text.translate(_GROUPING)
        if not is_number(plain):
            raise ValueError(f"line {line} has {brief(text)} where a number should be")
        mark = self._mark
        if mark is None and ("," in plain or ("." in plain and not self._point_is_safe)):
            raise ValueError(
                f"line {line} has {brief(text)}, whose mark may set off decimals or thousands; "
                "write it with an exponent, as in 1.234e0"
            )
        mark = mark or "."
        whole, _, decimals = plain.partition(mark)
        groups = whole.split(",."[mark == ","])
        try:
            value = float("".join(groups) + "." * (mark in plain) + decimals)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or any(len(group) != 3 for group in groups[1:]):
            raise ValueError(f"line {line} has {brief(text)}, which is not a finite number")
        return value

    def read_or_nan(self, line: int, text: str) -> float:
        return math.nan if is_missing(text) else self.read(line, text)

    def read_whole(self, line: int, text: str) -> int:
        """Here a lone mark before three digits sets off thousands, unless proved decimal."""
        plain = text.translate(_GROUPING)
        grouped = _THOUSANDS.fullmatch(plain) and self._mark is None
        value = float(re.sub("[.,]", "", plain)) if grouped else self.read(line, text)
        if not (value.is_integer() and 0 <= value <= 1e15):
            raise ValueError(f"line {line} has {brief(text)} where a whole number should be")
        return int(value)
