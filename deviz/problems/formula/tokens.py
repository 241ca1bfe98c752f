"""Cutting a normalised formula into numbers, names and signs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from deviz.problems.formula.source import FormulaError, FormulaText
from deviz.problems.formula.tree import CONSTANTS, COUNTERS, FUNCTIONS, LETTERS, REDUCTIONS

CALLS = (*FUNCTIONS, *REDUCTIONS, "dot", "square", "arange")
DIMENSION = ("d", "n", "dim", "end")
_NAMES = (*CALLS, *CONSTANTS, *LETTERS, *COUNTERS, *DIMENSION, "frac", "inf")
_SIGNS = {"{": "(", "}": ")", ".*": "*", "<=": "<", "=<": "<", ">=": ">", "=>": ">", "==": "="}
_DECIMAL_COMMA = "Write decimals with a point (0.5), and numbers without any comma"


def _any_of(names: tuple[str, ...]) -> str:
    return "|".join(sorted(names, key=len, reverse=True))


_TOKEN = re.compile(
    r"(?P<skip>\s+)"
    r"|(?P<number>(?:[0-9]+(?:\.(?![.*])[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)"
    r"|x_?(?P<variable>[0-9]+)"
    r"|(?P<subscripted>x)(?=i|[jknd](?![a-w]))"  # xi for x_i
    r"|\.(?P<method>sum|prod|mean|max|min|dot)(?=\s*\()"
    r"|(?P<for>for(?=\s))|(?P<by>by(?=\s))|(?P<range>in\s+(?:a?range))"
    rf"|(?P<name>{_any_of(_NAMES)})"
    rf"|(?P<sign>\.\.|{'|'.join(map(re.escape, _SIGNS))}|[-+*/^(),|\[\]√<>=_:@'%∑∏])",
    re.IGNORECASE | re.ASCII,
)
# sinx and cos2pi x are calls, but sind(x) and exp2(x) are functions that we lack.
_LONGER_NAME = re.compile(r"(?!pi)[a-w]|\d+\s*\(", re.IGNORECASE)


class Token(NamedTuple):
    kind: str  # number, variable, name, method, for, by, range, end, or the sign itself
    text: str
    at: int  # in the typed text


class Tokens:
    """A text's tokens, to be taken from the front."""

    def __init__(self, source: FormulaText) -> None:
        self.source = source
        self._left = list(_cut(source))[::-1]

    @property
    def next(self) -> Token:
        return self._left[-1]

    @property
    def at_decimal_comma(self) -> bool:
        return bool(re.match(r"\d,\d", self.source.typed[self.next.at - 1 :]))

    def ahead(self, count: int) -> list[str]:
        return [token.text for token in self._left[: -count - 1 : -1]]

    def is_comprehension(self) -> bool:
        """Whether square brackets open here that hold a "for" of their own."""
        depth = 0
        for token in self._left[::-1] if self.next.kind == "[" else ():
            depth += (token.kind in "([") - (token.kind in ")]")
            if not depth or (depth == 1 and token.kind == "for"):
                break
        return bool(depth)

    def take(self, *kinds: str) -> Token | None:
        return self._left.pop() if self.next.kind in kinds else None

    def expect(self, kind: str, what: str = "") -> Token:
        if token := self.take(kind):
            return token
        if self.at_decimal_comma:
            raise self.error(_DECIMAL_COMMA)
        if self.next.kind in "<>=":
            raise self.error("Expected one expression; conditions and definitions have no place")
        raise self.error(f"Expected {what or repr(kind)}")

    def error(self, cause: str, at: int | None = None) -> FormulaError:
        return FormulaError(self.source.typed, self.next.at if at is None else at, cause)


def _cut(source: FormulaText) -> Iterator[Token]:
    """The longest known name is taken first, so "xy" is two names and "exp" is one."""
    source.refuse(r"(?<=\d)\{,\}(?=\d)", _DECIMAL_COMMA)
    text, at = source.text, 0
    while at < len(text):
        found = _TOKEN.match(text, at)
        if found is None or found.lastgroup is None:
            raise _unknown(source, at)
        kind, spelt, origin = found.lastgroup, found[found.lastgroup].lower(), source.origins[at]
        if kind == "name" and spelt in CALLS and _LONGER_NAME.match(text, found.end()):
            raise _unknown(source, at)
        if kind == "subscripted":
            yield from (Token("name", "x", origin), Token("_", "_", origin))
        elif kind != "skip":
            yield Token(_SIGNS.get(spelt, spelt) if kind == "sign" else kind, spelt, origin)
        at = found.end()
    yield Token("end", "", len(source.typed))


def _unknown(source: FormulaText, at: int) -> FormulaError:
    for word in re.finditer(r"[^\W\d_][^\W_]*", source.text):
        if word.start() <= at < word.end():
            name, is_call = word[0], source.text[word.end() :].lstrip().startswith("(")
            if len(name) > 2 or (is_call and len(name) > 1):
                return source.error(word.start(), f"Unknown name {name[:20]!r}")
            advice = "call a variable x, y, z or x1, x2 …; for a constant, write its value"
            return source.error(at, f"Unknown name {source.text[at]!r} ({advice})")
    if source.text[at] == ";":
        return source.error(at, "Expected one expression, without statements or matrices")
    return source.error(at, f"Unexpected {source.text[at]!r}")
