"""Cutting a formula into numbers, names and signs, as people type or paste them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

MAX_LENGTH = 2000

_SIGNS = {"**": "^", "{": "(", "}": ")", "÷": "/", "\u2044": "/"}
_SIGNS |= dict.fromkeys("\u2212\u2013\u2014", "-") | dict.fromkeys("×·\u22c5\u2217\u2219", "*")
_SIGNS |= dict.fromkeys(("<=", "=<", "≤", "⩽", "≦"), "<")
_SIGNS |= dict.fromkeys((">=", "=>", "≥", "⩾", "≧"), ">")
_NAMES = {"π": "pi", "σ": "sum", "∑": "sum", "∏": "prod"}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(_RAISED + _LOWERED, "0123456789-+0123456789")
_HEAD = re.compile(r"\s*[fFgG]\d*\s*(\([\w\s,.]*\))?\s*=(?![<>])")  # such as "f(x, y) ="


class Token(NamedTuple):
    kind: str  # number, variable, name, raised, end, or the sign itself
    text: str
    at: int


@dataclass
class FormulaError(ValueError):
    """It points at a character, with what stands on either side."""

    text: str
    at: int
    cause: str
    constraint: int | None = None  # its number, if the text is a constraint

    def __str__(self) -> str:
        text, at = self.text, self.at
        before = "..." * (at > 20) + text[max(0, at - 20) : at]
        after = text[at : at + 20] + "..." * (len(text) > at + 20)
        whole = f"constraint {self.constraint}" if self.constraint else "the formula"
        return f"{self.cause} at character {at + 1} of {whole}: " + " ".join(
            f"{before}▸{after}".split()
        )


def tokens(text: str, names: Iterable[str]) -> Iterator[Token]:
    """The longest known name is taken first, so "xy" is two names and "exp" is one."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(text, MAX_LENGTH, f"Too long (the limit is {MAX_LENGTH:,} characters)")
    known = "|".join(sorted(names, key=len, reverse=True))
    pattern = re.compile(
        r"(?P<skip>\s+|(?:np|numpy|math)\.)"
        r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+\u2212]?[0-9]+)?)"
        rf"|x_?(?P<variable>[0-9]+|[{_LOWERED}]+)"
        rf"|(?P<raised>[⁻⁺]?[{_RAISED[:10]}]+)"
        rf"|(?P<name>(?a:{known})|(?-i:[πΣ∑∏]))"
        rf"|(?P<sign>{'|'.join(map(re.escape, _SIGNS))}|[-+*/^(),|\[\]√<>=])",
        re.IGNORECASE,
    )
    at = head.end() if (head := _HEAD.match(text)) else 0
    word_start = at
    while at < len(text):
        word_start = word_start if at and text[at - 1].isalpha() else at
        found = pattern.match(text, at)
        if found is None or found.lastgroup is None:
            if word := re.match(r"[^\W\d]+", text[word_start:]) if text[at].isalpha() else None:
                raise FormulaError(text, word_start, f"Unknown name {word[0][:20]!r}")
            raise FormulaError(text, at, f"Unexpected {text[at]!r}")
        kind, spelt = found.lastgroup, found[found.lastgroup].lower().translate(_PLAIN)
        if kind == "sign":
            kind = spelt = _SIGNS.get(spelt, spelt)
        if kind != "skip":
            yield Token(kind, _NAMES.get(spelt, spelt).replace("\u2212", "-"), at)
        at = found.end()
    yield Token("end", "", len(text))
