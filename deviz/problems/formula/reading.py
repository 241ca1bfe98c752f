"""What was understood of a typed function: the formula, its variables, the box, and any doubts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from deviz.problems.formula import tree
from deviz.problems.formula.building import Parsed, compiled, parse
from deviz.problems.formula.parser import Parser
from deviz.problems.formula.printing import PLAIN, Style, written
from deviz.problems.problem import Problem

_MAX_LISTED = 6
_DOUBTS = {
    r"[xX]_?([ijk])([-+])([1-9])(?![\d.])": (
        r"x_\1\2\3 is read as x[\1] \2 \3. For the neighbouring variable, write x[\1\2\3]."
    ),
    r"[xX]_?([ijk])\s+\+\s*1\s*-\s*[xX]": (
        r"x_\1 + 1 is read as x[\1] + 1. For the next variable, write x[\1+1]."
    ),
    r"(?<![a-zA-Z])([yzYZ]|[xX]\d+)\s*[(\[]\s*(\d+|[ijk])\s*[)\]]": (
        r"\1(\2) is read as \1 times \2; only x takes an index."
    ),
    r"[xX](\d+)([ijk])\b": r"x\1\2 is read as x\1 times \2. For a power, write x[\2]^\1.",
    r"[xX]\s+([ijk])\b": r"x \1 is read as x times \1. For a subscript, write x[\1].",
    r"\^\s*1/(\d+)": r"^1/\1 is read as a division by \1. For a root, write ^(1/\1).",
}


@dataclass(frozen=True)
class Reading:
    formula: str | None  # None for a function in Python
    constraints: list[str]
    variables: str
    box: str
    notes: list[str]

    def __str__(self) -> str:
        rows = [("read as", self.formula)] * (self.formula is not None)
        rows += [("subject to", text) for text in self.constraints]
        rows += [("variables", self.variables), ("box", self.box)]
        rows += [("note", note) for note in self.notes]
        return "\n".join(f"{title:<13}{text}" for title, text in rows)


def reading_of(problem: Problem, style: Style = PLAIN) -> Reading:
    """Only the formula and the constraints are in `style`; the rest is plain text."""
    parsed = parse(problem.formula, problem.constraint_texts)
    formula = written(parsed[0].sides[0], style) if 0 in parsed else None
    constraints = [_inequality(each, style) for number, each in parsed.items() if number]
    variables = f"{_listed(range(problem.dim))} (D = {problem.dim})"
    notes = list(dict.fromkeys(_notes(problem, parsed)))
    return Reading(formula, constraints, variables, _box(problem), notes)


def quotable_texts(problem: Problem) -> tuple[str | None, Sequence[str]]:
    """The formula and constraints as typed, or as read if a shell would change them in quotes."""
    if not re.search(r'["$`!%\\]', " ".join([problem.formula or "", *problem.constraint_texts])):
        return problem.formula, problem.constraint_texts
    reading = reading_of(problem)
    return reading.formula, reading.constraints


def _inequality(parsed: Parser, style: Style) -> str:
    first, *others = (written(side, style) for side in parsed.sides)
    rest = zip(parsed.relations or "<", others or "0", strict=True)
    return first + "".join(style.signs[relation] + side for relation, side in rest)


def _box(problem: Problem) -> str:
    pairs = problem.bounds.tolist()
    parts = []
    for (low, high), places in groupby(range(problem.dim), pairs.__getitem__):
        names = _listed(places) if pairs.count(pairs[0]) < len(pairs) else "each"
        parts.append(f"{names} from {low:.10g} to {high:.10g}")
    return "; ".join(parts[:_MAX_LISTED] + ["..."] * (len(parts) > _MAX_LISTED))


def _listed(places: Iterable[int]) -> str:
    """Such as "x1, x4 to x9"."""
    parts = []
    for _, run in groupby(enumerate(places), lambda pair: pair[1] - pair[0]):
        names = [f"x{place + 1}" for _, place in run]
        parts += [f"{names[0]} to {names[-1]}"] if len(names) > 3 else names
    return ", ".join(parts[:_MAX_LISTED] + ["..."] * (len(parts) > _MAX_LISTED))


def _notes(problem: Problem, parsed: Parsed) -> Iterator[str]:
    used = {number: compiled(parsed, number, problem.dim).used for number in parsed}
    unused = sorted(set(range(problem.dim)).difference(*used.values())) if 0 in parsed else []
    is_summed = any(tree.holds(side, "element") for each in parsed.values() for side in each.sides)
    for each in parsed.values():
        yield from _doubts(each, is_python=problem.formula is None)
        if each.has_plain_x1 and (unused or is_summed):
            yield "A plain x means x1 here. It is every variable only inside sum(...) or a norm."
    if unused:
        yield f"{_listed(unused)} {'are' if unused[1:] else 'is'} never used."
    fixed = [place for place, (low, high) in enumerate(problem.bounds) if low == high]
    if fixed and 0 in parsed:
        yield f"Equal bounds fix {_listed(fixed)}. Bounds are a (low, high) pair for each variable."


def _doubts(parsed: Parser, is_python: bool) -> Iterator[str]:
    source = parsed.tokens.source
    yield from parsed.notes
    for pattern, note in _DOUBTS.items():
        if found := re.search(pattern, source.text):
            yield found.expand(note)
    if parsed.from_zero and re.search(r"[xX]\s*\[", source.text):
        yield "Indices in square brackets count from 0, as in Python: x[0] is x1."
    elif re.search(r"[xX]\s*\[\s*\d", source.text) and (
        is_python or re.search(r"\*\*|(np|numpy|math)\.", source.typed)
    ):
        yield "x[1] is the first variable, since no x[0] occurs. In Python it is the second."
    has_each = any(n[:2] == ("element", "plain") for side in parsed.sides for n in tree.walk(side))
    if has_each and re.search(r"(?<![a-zA-Z])[yzYZ](?![a-zA-Z])", source.text):
        yield "Inside a sum or norm, x is each variable in turn, while y and z are x2 and x3."
