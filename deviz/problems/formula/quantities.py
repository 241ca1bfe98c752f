"""Numbers, bounds and budgets as people type them."""

import math
import re
from contextlib import suppress

from deviz.numerics.checks import count
from deviz.problems.formula import tree
from deviz.problems.formula.dialects import typeset
from deviz.problems.formula.parser import Parser
from deviz.problems.formula.program import Program
from deviz.problems.problem import MAX_DIM
from deviz.support.names import brief

Box = list[tuple[float, float]]

_MAX_BOUNDS_LENGTH = 100_000
_MAX_NESTING = 4
_SUFFIXES = {"k": "e3", "K": "e3", "M": "e6"}
_VARIABLE = r"(?:[xyz]|x_?[{(\[]?\s*\w+\s*[})\]]?)"
_VARIABLES = rf"({_VARIABLE}(?:\s*,\s*{_VARIABLE})*)"
_NAMED = (
    rf"(?P<low>[^<]+)<=?\s*(?P<names>{_VARIABLES})\s*<=?(?P<high>[^<]+)",
    rf"(?P<names>{_VARIABLES})\s*(?:∈|\bin\b|=)(?P<box>.+)",
)


def parse_number(text: str, dim: int | None = None) -> float:
    """A formula without variables, such as "-2pi". It may use D if `dim` is given."""
    with suppress(ValueError):
        return float(text)
    (root,) = Parser(text).sides
    if tree.holds(root, "variable", "element", "series", "reduce", *["dim"] * (dim is None)):
        raise ValueError(f"{brief(text)} is not a number.")
    return Program(root, dim or 1).number


def parse_budget(text: str, dim: int) -> int:
    """Such as "100,000", "1e5", "50k", "10^4*D" or "1000D"."""
    with suppress(ValueError):
        return count(text)
    if re.search(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\deEkKM])", text):
        raise ValueError(f"The point in the budget {brief(text)} is ambiguous; leave it out.")
    plain = re.sub(
        r"(?<![\d.,^])\d{1,3}(?:[,\s_'\u2019]\d{3})+(?!\d)", lambda f: re.sub(r"\D", "", f[0]), text
    )
    plain = re.sub(r"(?<=\d)\s*([kKM])(?![a-z])", lambda found: _SUFFIXES[found[1]], plain)
    plain = re.sub(r"(?<=[\dD])\s*x\s*(?=[\dDdNn])", "*", plain)
    try:
        budget = parse_number(plain, dim)
    except ValueError:
        budget = math.nan
    if not (math.isfinite(budget) and math.isclose(budget, round(budget), rel_tol=1e-14)):
        raise ValueError(
            f"The budget {brief(text)} is not a whole number; write it like 50000, 50k or 1000*D."
        )
    return round(budget)


def parse_bounds(text: str) -> Box:
    """One pair, such as "-5:5", "[-5, 5]" or "±5", or a pair for each variable in turn."""
    try:
        if len(text) > _MAX_BOUNDS_LENGTH:
            raise ValueError
        plain = text if text.isascii() and not set(text) & set("\\$") else typeset(text).text
        return _box(re.sub(r"^\s*bounds\s*=", "", plain), _MAX_NESTING)
    except ValueError:
        advice = ", with a decimal point and no comma in a number" * bool(re.search(r"\d,\d", text))
        raise ValueError(
            f"Cannot read the bounds {brief(text)}; write -5:5 or [-5, 5] for all variables, "
            f"or -5:5,0:1 for each in turn{advice}."
        ) from None


def _box(text: str, nesting: int) -> Box:
    text = text.strip().rstrip(",;")
    if nesting < 0:
        raise ValueError
    if re.search(r"[<∈=]|\bin\b", text):
        return _named_box(text, nesting)
    items = _split(text, r"[,;\n]|(?<=[\])])\s*[*x]?\s*(?=\[)")
    if len(items) == 2:
        with suppress(ValueError):
            return [(parse_number(items[0]), parse_number(items[1]))]
    if len(items) > 1:
        return [pair for item in items for pair in _box(item, nesting - 1)]
    if len(ends := _split(text, r":|\.\.\.?|\bto\b")) == 2:
        return [(parse_number(ends[0]), parse_number(ends[1]))]
    if found := re.fullmatch(r"(?:±|\+/?-)(.+)", text):
        return [(-parse_number(found[1]), parse_number(found[1]))]
    if found := re.fullmatch(r"(?s)(.*[\])])\s*(?:\^|\*\*?)\s*[{(]?\s*(\d+|[dDnN]|dim)[})]?", text):
        times = int(found[2]) if found[2].isdecimal() else 1
        box = _box(found[1], nesting - 1)
        if not 1 <= times * len(box) <= 10 * MAX_DIM:
            raise ValueError
        return box * times
    if found := re.fullmatch(r"(?s)[\[(](.*)[\])]", text):
        return _box(found[1], nesting - 1)
    low, high = text.split()
    return [(parse_number(low), parse_number(high))]


def _named_box(text: str, nesting: int) -> Box:
    """Such as "-5 <= x, y <= 5". Several such ranges must name the variables in their order."""
    box: Box = []
    items = _split(text, r"[;\n]|,(?=[^,<]*<[^,<]*<|\s*\w+\s*(?:∈|in\b))")
    for item in items:
        found = next(filter(None, (re.fullmatch(form, item.strip()) for form in _NAMED)), None)
        if found is None:
            raise ValueError
        parts = found.groupdict()
        pairs = _box(parts.get("box") or f"{parts['low']}:{parts['high']}", nesting - 1)
        names = [re.sub(r"[\W_]", "", name) for name in parts["names"].split(",")]
        if len(items) == len(names) == 1 and re.fullmatch(r"x[ijk]?", names[0]):
            return pairs
        for name in names:
            if len(pairs) > 1 or name not in (f"x{len(box) + 1}", "xyz"[len(box) :][:1]):
                raise ValueError
            box += pairs
    return box


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is outside all brackets."""
    items, start, depth = [], 0, 0
    for found in re.finditer(rf"(?P<separator>{separator})|[\[({{]|[\])}}]", text):
        if found["separator"] is None:
            depth += 1 if found[0] in "[({" else -1
        elif depth == 0:
            items.append(text[start : found.start()])
            start = found.end()
    return [item for item in (*items, text[start:]) if item.strip()]
