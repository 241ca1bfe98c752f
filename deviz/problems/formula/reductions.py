"""What a sum, a product or a norm runs over, and what a plain x means inside it."""

import math

import numpy as np

from deviz.problems.formula import tree
from deviz.problems.formula.tree import DIM, Node, apply, number

_WHOLE_X = Node("element", None, (tree.span(number(1), DIM),))


def is_list(node: Node) -> bool:
    """Whether it has several values where x is the whole point."""
    return bool(tree.open_list(node)) or tree.holds(node, "x")


def reduced(name: str, term: Node, at: int, counter: str | None = None) -> Node:
    """Over a slice's items, or else over each i for which every x[i + k] exists."""
    if name == "cumsum" or tree.open_list(term):
        kind = "cumsum" if name == "cumsum" else "reduce"
        return Node(kind, name, (tree.with_x(term, _WHOLE_X),), at)
    counter = counter or max(tree.free_counters(term), default="i")
    offsets = [0.0, *_offsets(term, counter)]
    limits = tree.span(number(1 - min(offsets)), tree.shifted(DIM, -max(offsets)), at=at)
    return Node("series", (name, counter), (_with_each(term, counter), limits), at)


def series(name: str, term: Node, counter: str, limits: Node, at: int) -> Node:
    """With limits that were given. Only if they depend on D is a plain x each variable in turn."""
    if tree.holds(limits, "dim"):
        term = _with_each(term, counter)
    return Node("series", (name, counter), (term, limits), at)


def norm(inside: Node, order: float, at: int) -> Node:
    size = apply(np.abs, inside)
    if not is_list(inside):
        return size
    if order in (1, math.inf):
        return reduced("sum" if order == 1 else "max", size, at)
    if order == 2:
        return apply(np.sqrt, reduced("sum", apply(np.power, inside, number(2)), at))
    total = reduced("sum", apply(np.power, size, number(order)), at)
    return apply(np.power, total, number(1 / order))


def dot(left: Node, right: Node, at: int) -> Node:
    return reduced("sum", Node("chain", [np.multiply], (left, right)), at)


def _with_each(term: Node, counter: str) -> Node:
    return tree.with_x(term, Node("element", "plain", (Node("counter", counter),)))


def _offsets(term: Node, counter: str) -> list[float]:
    found = []
    for each in tree.walk(term, ("series",)):
        if each.kind == "element":
            rest, offset = tree.offset_of(each.children[0])
            found += [offset] * bool(rest and rest[:2] == ("counter", counter))
        elif each.kind == "series" and each.value[1] != counter:
            found += _offsets(each.children[0], counter)
    return found
