"""A formula as a tree, and the names that it may use."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp")},
    **{name: getattr(np, name) for name in ("log", "log2", "log10", "sqrt", "abs", "sign")},
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "ln": np.log, "round": np.rint,
    "min": np.minimum, "max": np.maximum, "pow": np.power, "fabs": np.abs, "sgn": np.sign,
    **{name: getattr(np, name) for name in ("floor", "ceil", "arcsin", "arccos", "arctan")},
    **{name: getattr(np, name) for name in ("mod", "power", "minimum", "maximum", "absolute")},
}  # fmt: skip
FOLDS: dict[str, np.ufunc] = {
    "sum": np.add, "prod": np.multiply, "mean": np.add, "min": np.minimum, "max": np.maximum,
}  # fmt: skip
REDUCTIONS = (*FOLDS, "norm", "cumsum")
CONSTANTS = {"pi": math.pi, "e": math.e}
LETTERS = ("x", "y", "z")
COUNTERS = ("i", "j", "k")


class Node(NamedTuple):
    """`kind` says what `value` and `children` are.

    number: its value. dim: nothing. counter: its letter. variable: its place, from 0.
    x: a plain x, until it is known whether that is x1 or each variable.
    element: the variables whose numbers, from 1, the child gives.
    range: the first, the last and the step. list: the items. cumsum: the list to add up.
    apply: a function of the children. chain: the functions that join the children, left to right.
    reduce: a name in FOLDS, of the list that the child gives.
    series: such a name and a counter; the children are the term and the counter's range.
    """

    kind: str
    value: Any = None
    children: tuple["Node", ...] = ()
    at: int = 0


DIM = Node("dim")


def number(value: float) -> Node:
    return Node("number", float(value))


def apply(function: np.ufunc, *operands: Node) -> Node:
    return Node("apply", function, operands)


def span(first: Node, last: Node, step: Node | None = None, *, at: int = 0) -> Node:
    return Node("range", None, (first, last, step or number(1)), at)


def offset_of(node: Node) -> tuple[Node | None, float]:
    """`node` as something, or nothing, plus a number."""
    if node.kind == "number":
        return None, node.value
    if node.kind == "apply" and node.value is np.negative and node.children[0].kind == "number":
        return None, -node.children[0].value
    if node.kind == "chain" and node.value in ([np.add], [np.subtract]):
        left, right = node.children
        if right.kind == "number":
            return left, right.value if node.value == [np.add] else -right.value
        if left.kind == "number" and node.value == [np.add]:
            return right, left.value
    return node, 0


def shifted(node: Node, by: float) -> Node:
    rest, offset = offset_of(node)
    offset += by
    if rest is None or not offset:
        return rest or number(offset)
    return Node("chain", [np.add if offset > 0 else np.subtract], (rest, number(abs(offset))))


def walk(node: Node, closed: tuple[str, ...] = ()) -> Iterator[Node]:
    """Every node, except those within one of the `closed` kinds."""
    waiting = [node]
    while waiting:
        yield (each := waiting.pop())
        if each.kind not in closed:
            waiting += each.children[::-1]


def holds(node: Node, *kinds: str) -> bool:
    return any(each.kind in kinds for each in walk(node))


def open_list(node: Node) -> Node | None:
    """A part that has several values, unless a reduction makes one number of them."""
    parts = walk(node, ("reduce", "series"))
    return next((each for each in parts if each.kind in ("range", "list", "cumsum")), None)


def free_counters(node: Node) -> dict[str, int]:
    """Those that no series within `node` runs over, each with a place where it was typed."""
    found: dict[str, int] = {}
    for each in walk(node, ("series",)):
        if each.kind == "counter":
            found.setdefault(each.value, each.at)
        elif each.kind == "series":
            term, limits = map(free_counters, each.children)
            term.pop(each.value[1], None)
            found = term | limits | found
    return found


def with_x(node: Node, meaning: Node) -> Node:
    """`node` with `meaning` for each plain x."""
    if node.kind == "x":
        return meaning._replace(at=node.at)
    return node._replace(children=tuple([with_x(child, meaning) for child in node.children]))
