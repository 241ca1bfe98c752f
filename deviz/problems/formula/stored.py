"""Formulas in files, which keep the meaning that they had when they were written.

In grammar 1, x(1) was a product, ||x|| was |x1|, and a sum sign took only the next brackets.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

from numpy.typing import ArrayLike

from deviz.problems.formula.building import from_formula
from deviz.problems.formula.dialects import counts_from_zero
from deviz.problems.formula.parser import Parser
from deviz.problems.formula.printing import written
from deviz.problems.problem import Problem

GRAMMAR = 2

_FIRST_HEAD = re.compile(r"^\s*[fFgG]\d*\s*(\([\w\s,.]*\))?\s*=(?![<>])")
_FIRST_TOKEN = re.compile(
    r"(?:np|numpy|math)\.|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+\u2212]?[0-9]+)?"
    r"|x_?(?:[0-9]+|[₀-₉]+)|x\s*\[[^\]]*\]|x_?i|[⁻⁺]?[⁰¹²³⁴-⁹]+"
    r"|(?:arc|a)(?:sin|cos|tan)|(?:sin|cos|tan)h?|log10|log2?|ln|exp|sqrt|abs|sign|floor|ceil"
    r"|min|max|sum|prod|pi|\*\*|[<>]=|=[<>]|\S",
    re.IGNORECASE,
)
_SPELLINGS = {"Σ": "sum", "∑": "sum", "∏": "prod", "[": "(", "{": "(", "]": ")", "}": ")"}


def from_stored(
    text: str,
    bounds: ArrayLike,
    dim: int | None,
    constraints: Sequence[str],
    maximise: bool,
    grammar: object = 1,
) -> Problem:
    """A text in an earlier grammar is reworded, if today's would read it differently."""
    if grammar == 1:
        text, constraints = _reworded(text, False), [_reworded(each, True) for each in constraints]
    elif grammar != GRAMMAR:
        raise ValueError("The formula needs a newer deviz.")
    return from_formula(text, bounds, dim, constraints, maximise)


def _reworded(text: str, is_constraint: bool) -> str:
    explicit = _explicit(text)
    with suppress(ValueError):
        if _meaning(text, is_constraint) == _meaning(explicit, is_constraint):
            return text
    return explicit


def _meaning(text: str, is_constraint: bool) -> list[str]:
    parsed = Parser(text, is_constraint, counts_from_zero(text, is_constraint))
    return [*map(written, parsed.sides), *parsed.relations]


def _explicit(text: str) -> str:
    """The tokens of grammar 1, spelt so that every grammar reads them alike."""
    result, depth, sum_depth = "", 0, None
    for typed in _FIRST_TOKEN.findall(_FIRST_HEAD.sub("", text)):
        token = _SPELLINGS.get(typed, typed)
        if token[0].isalpha() and token.endswith("."):  # np.
            continue
        if token.lower() in ("sum", "prod"):
            sum_depth = depth
        elif token.lower() == "x":
            token = "x1" if sum_depth is None else "x[i]"
        depth += (token == "(") - (token == ")")
        if token == ")" and depth == sum_depth:
            sum_depth = None
        is_joined = result[-1:].isalnum() or result.endswith(".")
        needs_space = (is_joined and token[0].isalpha()) or result[-1:] + token == "||"
        result += " " * needs_space + token
    return result
