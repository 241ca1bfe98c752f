"""The grammar of what follows an x. In the tree, variables always count from 1.

subscript = "_" atom | "[" sum "]" | "[" [sum] ":" [sum] [":" sum] "]"
"""

import re

from deviz.problems.formula import tree
from deviz.problems.formula.rules import Rules
from deviz.problems.formula.tree import DIM, Node, number, shifted
from deviz.problems.problem import MAX_DIM


def after_x(parser: Rules, at: int) -> Node:
    if parser.tokens.take("_"):
        return element(parser, parser.nested(parser.atom), at)
    if not parser.tokens.take("["):
        return Node("x", at=at)
    if parser.from_zero:
        index = parser.nested(lambda: _python_index(parser, at), bars=0)
    else:
        index = parser.nested(parser.items, bars=0)
    parser.tokens.expect("]")
    return element(parser, index, at)


def element(parser: Rules, index: Node, at: int) -> Node:
    if tree.holds(index, "x", "variable", "element"):
        raise parser.tokens.error("An index cannot depend on the variables", at)
    rest, place = tree.offset_of(index)
    if rest:
        return Node("element", None, (index,), at)
    if not (1 <= place <= MAX_DIM and place == int(place)):
        cause = f"Variables are numbered from 1 to {MAX_DIM} (only x[0] counts from 0)"
        raise parser.tokens.error(cause, at)
    return Node("variable", int(place) - 1, at=at)


def _python_index(parser: Rules, at: int) -> Node:
    tokens, parts = parser.tokens, list[Node | None]()
    while not parts or (len(parts) < 3 and tokens.take(":")):
        parts.append(None if tokens.next.kind in (":", "]") else parser.sum())
    first, stop, step, *_ = *parts, None, None
    if len(parts) == 1:
        if first is None:
            raise tokens.error("Expected an index")
        counters = tree.free_counters(first)
        # A counter without a range(...) of its own counts from 1, as it does everywhere.
        if counters and not any(re.search(rf"for\s+{c}\s", tokens.source.text) for c in counters):
            return first
        return shifted(_from_end(first), 1)
    if step and tree.offset_of(step)[1] < 0:
        if first or stop:
            raise tokens.error("Of slices that run backwards, only x[::-1] is read", at)
        return tree.span(DIM, number(1), step, at=at)
    return tree.span(shifted(_from_end(first or number(0)), 1), _from_end(stop or DIM), step, at=at)


def _from_end(index: Node) -> Node:
    rest, offset = tree.offset_of(index)
    return shifted(DIM, offset) if rest is None and offset < 0 else index
