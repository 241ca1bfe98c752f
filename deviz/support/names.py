"""Forgiving look-up of the names that users type."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=1024)  # each look-up folds every known name
def fold(name: str) -> str:
    """The form in which names are compared: no case, spaces, hyphens or underscores."""
    plain = unicodedata.normalize("NFKC", name)
    return re.sub(r"[\s_\-\u2010-\u2015\u2212]", "", plain).casefold()


def match(name: object, known: Iterable[str], what: str) -> str:
    """The entry of `known` that `name` spells, or a ValueError that offers the nearest."""
    if not isinstance(name, str):
        raise ValueError(f"The {what} must be given by name, not as {brief(name)}.")
    by_fold = {fold(entry): entry for entry in known}
    if fold(name) in by_fold:
        return by_fold[fold(name)]
    nearest = difflib.get_close_matches(fold(name)[:80], by_fold, n=1, cutoff=0.5)
    if nearest:
        raise ValueError(f"Unknown {what} {brief(name)}; did you mean '{by_fold[nearest[0]]}'?")
    entries = list(by_fold.values())
    listed = ", ".join(entries[:24]) + (", ..." if len(entries) > 24 else "")
    raise ValueError(f"Unknown {what} {brief(name)}; choose from {listed}.")


def brief(value: object) -> str:
    """A repr that is short enough to quote in a one-line message."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def split_list(text: str) -> list[str]:
    """The items between commas, leaving commas inside brackets alone."""
    pieces, is_inside, end = [], False, len(text)
    for mark in reversed([*re.finditer(r"[(),]", text)]):  # a look-ahead would take quadratic time
        if mark[0] != ",":
            is_inside = mark[0] == ")"
        elif not is_inside:
            pieces.append(text[mark.end() : end])
            end = mark.start()
    items = [item.strip() for item in (text[:end], *reversed(pieces)) if item.strip()]
    if not items:
        raise ValueError(f"The list {brief(text)} is empty.")
    return items
