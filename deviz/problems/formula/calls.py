"""The grammar of functions, sums and products.

call     = name ["^" signed] ("(" items {"," items} ")" | power {power})      or cos 2pi x
         | fold "(" items [limits] ")"
limits   = "," counter "=" sum ".." sum ["by" sum]
         | "for" counter "in range(" sum {"," sum} ")"
operator = ("∑" | "∏" | fold) ["_" (counter | "(" counter "=" sum ")" "^" atom)] product
"""

import math

import numpy as np

from deviz.problems.formula import reductions, tree
from deviz.problems.formula.rules import Rules
from deviz.problems.formula.tokens import CALLS, Token
from deviz.problems.formula.tree import Node, apply, number

_CLOSING = {"(": ")", "[": "]"}
_LIMITS = "Write the limits like sum(x[i]^2, i = 1..n) or ∑_{i=1}^{n}"


def call(parser: Rules, token: Token) -> Node:
    tokens, name = parser.tokens, token.text
    if name in tree.FOLDS and tokens.next.kind == "_":
        return operator(parser, name, token.at)
    base = parser.nested(parser.atom) if name == "log" and tokens.take("_") else None
    exponent = parser.nested(parser.signed) if tokens.take("^") else None
    if exponent and tree.offset_of(exponent) == (None, -1):
        raise tokens.error(f"{name}^-1 is ambiguous; write asin(x) or 1/sin(x)", token.at)
    if opening := tokens.take(*_CLOSING):
        node = parser.nested(lambda: _inside(parser, token), bars=0)
        tokens.expect(_CLOSING[opening.kind])
    elif name in tree.FUNCTIONS and tree.FUNCTIONS[name].nin == 1:
        node = apply(tree.FUNCTIONS[name], parser.nested(lambda: _bare_argument(parser, name)))
    else:
        raise tokens.error(f"Expected '(' after {name}")
    if base:
        node = Node("chain", [np.divide], (node, apply(np.log, base)))
    return apply(np.power, node, exponent) if exponent else node


def method(parser: Rules, owner: Node, token: Token) -> Node:
    """Such as (x**2).sum()."""
    parser.tokens.expect("(")
    if token.text == "dot":
        node = parser.dot(owner, parser.nested(parser.items, bars=0), token)
    else:
        node = _reduced(parser, token.text, owner, token.at)
    parser.tokens.expect(")")
    return node


def operator(parser: Rules, name: str, at: int) -> Node:
    """As in print, its term ends at the next + or - outside brackets."""
    tokens, counter, limits = parser.tokens, None, None
    if tokens.ahead(2)[1:] == ["="]:
        raise tokens.error(_LIMITS)
    if tokens.take("_"):
        opening = tokens.take("(")
        counter = _counter(parser)
        first = parser.nested(parser.sum, bars=0) if opening and tokens.take("=") else None
        if (opening and not tokens.take(")")) or (first and tokens.next.kind != "^"):
            raise tokens.error(_LIMITS)
        if tokens.take("^"):
            is_bare = tokens.next.kind != "("
            limits = tree.span(first or number(1), parser.nested(parser.atom), at=at)
            if is_bare and tokens.ahead(2) == ["-", "1"]:
                raise tokens.error("Put the upper limit in brackets, as in ^(n-1)")
    is_bracketed = tokens.next.kind in _CLOSING
    term = parser.nested(parser.product)
    is_chain = term.kind == "chain" and term.value[0] not in (np.add, np.subtract)
    if (name != "sum" and is_chain) or (is_bracketed and not counter and term.value is np.power):
        parser.notes.append(f"The term of the {name} takes in all up to the next + or -.")
    if counter and limits:
        return _series(parser, name, term, counter, limits)
    return _reduced(parser, name, term, at, counter)


def norm_order(parser: Rules) -> float:
    tokens = parser.tokens
    opening = tokens.take("(")
    order = tokens.take("number", "name")
    if order is None or not (order.text == "inf" or order.kind == "number"):
        raise tokens.error("Expected the norm's order, such as 1, 2 or inf", order and order.at)
    if not float(order.text):
        raise tokens.error("A norm's order must be above 0", order.at)
    if opening:
        tokens.expect(")")
    return float(order.text)


def _inside(parser: Rules, token: Token) -> Node:
    """What the brackets after a function's name hold."""
    tokens, name, at = parser.tokens, token.text, token.at
    if name in tree.FOLDS and tokens.ahead(2)[1:] == ["="]:
        raise tokens.error(_LIMITS)
    if name in tree.FOLDS and tokens.is_comprehension() and tokens.take("["):
        node = parser.nested(lambda: _inside(parser, token))
        tokens.expect("]")
        return node
    is_square = tokens.next.kind == "["
    first = parser.items()
    if name in tree.FOLDS and (limits := _limits(parser, at)):
        return _series(parser, name, first, *limits)
    if name in tree.REDUCTIONS and is_square and not _varies(first):
        raise tokens.error("Put commas between the items of a list", at)
    if name == "norm":
        return reductions.norm(first, norm_order(parser) if tokens.take(",") else 2, at)
    if name in tree.REDUCTIONS and not (name in tree.FUNCTIONS and tokens.next.kind == ","):
        if tokens.ahead(3)[::2] == [",", ")"] and tokens.ahead(2)[1] in ("1", "2"):
            raise tokens.error(f"x is one point, so {name} takes no axis")
        return _reduced(parser, name, first, at)
    arguments = [first]
    function = tree.FUNCTIONS.get(name)
    most = {"dot": 2, "arange": 3, "min": math.inf, "max": math.inf}.get(name)
    while len(arguments) < (most or (function.nin if function else 1)) and tokens.take(","):
        arguments.append(parser.items())
    if tokens.next.kind == "," and not tokens.at_decimal_comma:
        raise tokens.error(
            f"{name} takes only {len(arguments)} argument{'s' * bool(arguments[1:])}"
        )
    if name == "arange":
        return _python_range(arguments, at)
    if name == "square":
        return apply(np.power, first, number(2))
    if len(arguments) < (function.nin if function else 2):
        tokens.expect(",")
    if function is None:
        return parser.dot(first, arguments[1], token)
    if function in (np.minimum, np.maximum):
        return Node("chain", [function] * (len(arguments) - 1), tuple(arguments))
    return apply(function, *arguments)


def _limits(parser: Rules, at: int) -> tuple[str, Node] | None:
    tokens = parser.tokens
    if tokens.take("for"):
        counter = _counter(parser)
        tokens.expect("range", "'in range(...)'")
        tokens.expect("(")
        arguments = [parser.sum()]
        while len(arguments) < 3 and tokens.take(","):
            arguments.append(parser.sum())
        tokens.expect(")")
        return counter, _python_range(arguments, at)
    if tokens.ahead(3)[::2] != [",", "="]:
        return None
    tokens.take(",")
    counter = _counter(parser)
    tokens.take("=")
    first = parser.sum()
    if not tokens.take("..", ":"):
        raise tokens.error(_LIMITS)
    last = parser.sum()
    return counter, tree.span(first, last, parser.sum() if tokens.take("by") else None, at=at)


def _python_range(arguments: list[Node], at: int) -> Node:
    first, stop, *step = arguments if arguments[1:] else (number(0), *arguments)
    is_falling = bool(step) and tree.offset_of(step[0])[1] < 0
    return tree.span(first, tree.shifted(stop, 1 if is_falling else -1), *step[:1], at=at)


def _counter(parser: Rules) -> str:
    if parser.tokens.next.text not in tree.COUNTERS:
        raise parser.tokens.error("Expected the counter i, j or k")
    return parser.tokens.expect("name").text


def _bare_argument(parser: Rules, name: str) -> Node:
    """It ends at an operator or another function, and at a bracket once it has a variable."""
    tokens, factors = parser.tokens, [parser.signed()]
    while parser.starts_factor and tokens.next.text not in (*CALLS, "∑", "∏"):
        if tokens.next.kind in _CLOSING and any(each.kind != "number" for each in factors):
            break
        factors.append(parser.power())
    if factors[1:] or tokens.next.kind in ("*", "/", *_CLOSING):
        parser.notes.append(f"{name} has no brackets, so check where its argument ends.")
    joins = [np.multiply] * (len(factors) - 1)
    return Node("chain", joins, tuple(factors)) if joins else factors[0]


def _varies(term: Node) -> bool:
    return reductions.is_list(term) or bool(tree.free_counters(term))


def _reduced(parser: Rules, name: str, term: Node, at: int, counter: str | None = None) -> Node:
    if not _varies(term):
        if name not in ("sum", "prod") or tree.holds(term, "series", "reduce"):
            raise parser.tokens.error(f"{name} needs several values, but is given one", at)
        parser.notes.append(f"The term of the {name} has no i or x in it, so it counts D times.")
    return reductions.reduced(name, term, at, counter)


def _series(parser: Rules, name: str, term: Node, counter: str, limits: Node) -> Node:
    if tree.holds(limits, "x", "variable", "element"):
        raise parser.tokens.error("A limit cannot depend on the variables", limits.at)
    if tree.holds(term, "x"):
        meaning = f"x[{counter}]" if tree.holds(limits, "dim") else f"the same for each {counter}"
        parser.notes.append(f"In the {name} over {counter}, a plain x is {meaning}.")
    return reductions.series(name, parser.one_value(term), counter, limits, limits.at)
