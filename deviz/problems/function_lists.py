"""Lists of functions and dimensions as users type them, such as "cec2017:3-10, sphere"."""

import itertools
import re
from collections.abc import Iterable, Sequence

from deviz.numerics.checks import whole_number
from deviz.problems import catalogue
from deviz.problems.classics import CLASSICS
from deviz.problems.problem import MAX_DIM, Function
from deviz.support import names

_RANGE = r"[fF]?(?P<first>\d{1,9})(?:\s*[-–]\s*[fF]?(?P<last>\d{1,9}))?"


def parse_dims(items: Iterable[str]) -> list[int]:
    numbers = (int(item) if re.fullmatch(r"[0-9]{1,9}", item) else item for item in items)
    return [whole_number(number, "A dimension", 1, MAX_DIM) for number in numbers]


def parse_functions(items: Iterable[str]) -> list[Function]:
    """Ids, whole suites, "classics", ranges such as cec2017:3-10, and numbers after a suite's.

    An item of BBOB may end in its instances, as in bbob@1-15 or bbob:3-5@2.
    """
    found: list[Function] = []
    suite = before = ""
    for whole in items:
        item, at, instances = (part.strip() for part in whole.partition("@"))
        numbers = re.fullmatch(rf"(?:(.*):)?\s*{_RANGE}", item)
        named: Sequence[Function]
        if numbers and (numbers[1] or suite):
            if not (numbers[1] or at) and "@" in before:
                raise ValueError(
                    f"After {names.brief(before)}, {item} could be a function or an instance; "
                    f"write it in full, as in {suite}:{item} or {suite}:1@{item}."
                )
            suite = numbers[1] or suite
            named = [catalogue.find_function(f"{suite}:{n}") for n in _span(numbers, whole)]
        elif names.fold(item) == "classics":
            named = CLASSICS
        elif names.fold(item).startswith(("cec", "bbob")) and ":" not in item:
            named = catalogue.find_suite(item).functions
        else:
            named = [catalogue.find_function(item or whole)]
        if at:
            if not (span := re.fullmatch(_RANGE.replace("[fF]?", ""), instances)):
                raise ValueError(
                    f"In {names.brief(whole)}, an instance or a range must follow the @, "
                    "as in bbob@1-15."
                )
            named = [catalogue.instance_of(f, n) for f in named for n in _span(span, whole)]
        found += named
        before = whole
    return list({function.id: function for function in found}.values())


def _span(found: re.Match[str], item: str) -> range:
    first, last = int(found["first"]), int(found["last"] or found["first"])
    if first > last:
        raise ValueError(f"The range in {names.brief(item)} is reversed.")
    return range(first, last + 1)


def spans(numbers: Iterable[int], prefix: str = "") -> list[str]:
    """Write numbers as ranges, such as "1" and "3-30"."""
    groups = itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    texts = ([f"{prefix}{number}" for _, number in group] for _, group in groups)
    return [each[0] if len(each) == 1 else f"{each[0]}-{each[-1]}" for each in texts]
