"""A typed text that remembers, through any rewriting, where each character was typed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

MAX_LENGTH = 10_000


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


class FormulaText:
    def __init__(self, typed: str) -> None:
        if len(typed) > MAX_LENGTH:
            cause = f"Too long (the limit is {MAX_LENGTH:,} characters)"
            raise FormulaError(typed, MAX_LENGTH, cause)
        self.typed = self.text = typed
        self.origins: Sequence[int] = range(len(typed) + 1)  # the last is that of the end

    def replace(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> None:
        """Like `re.sub`. New characters count as typed where those that they replace were."""
        pieces: list[str] = []
        origins: list[int] = []
        done = 0
        for found in re.finditer(pattern, self.text):
            piece = found.expand(new) if isinstance(new, str) else new(found)
            pieces += self.text[done : found.start()], piece
            origins += self.origins[done : found.start()]
            own = self.origins[found.start() : max(found.end(), found.start() + 1)]
            origins += (own[min(k, len(own) - 1)] for k in range(len(piece)))
            done = found.end()
        self.text = "".join(pieces) + self.text[done:]
        self.origins = [*origins, *self.origins[done:]]

    def refuse(self, pattern: str, cause: str) -> None:
        """`cause` may refer to the pattern's groups."""
        if found := re.search(pattern, self.text):
            raise self.error(found.start(), cause.format(found[0][:30], *found.groups()))

    def error(self, at: int, cause: str) -> FormulaError:
        return FormulaError(self.typed, self.origins[at], cause)
