"""The grammar of formulas, once `dialects` has rewritten them.

limit   = sum {("<=" | ">=") sum}                      for constraints
items   = sum [":" sum [":" sum]]
sum     = product {("+" | "-") product}
product = signed {("*" | "/" | "%" | "@") signed | power}      the second form is 2x or 3(y - 1)
signed  = {"+" | "-"} power
power   = atom {"." method} ["^" signed]
atom    = number | name | "x" subscript | call | "(" items ")" | "[" sum {"," sum} "]" | "|" sum "|"

`calls` has the rules for functions, sums and products, and `subscripts` those for x[...].
"""

import math
import re
from collections.abc import Callable

import numpy as np

from deviz.problems.formula import calls, reductions, subscripts, tree
from deviz.problems.formula.dialects import normalised
from deviz.problems.formula.tokens import CALLS, DIMENSION, Token, Tokens
from deviz.problems.formula.tree import Node, apply

MAX_NESTING = 40

_OPERATORS: dict[str, np.ufunc] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_X1 = Node("variable", 0)


class Parser:
    def __init__(self, text: str, is_constraint: bool = False, from_zero: bool = False) -> None:
        """With `from_zero`, x[0] is the first variable."""
        self.tokens = Tokens(normalised(text, is_constraint))
        self.from_zero = from_zero
        self.notes: list[str] = []  # on what could have been meant otherwise
        self.has_plain_x1 = False
        self._depth = self._bars = 0
        self.sides = [self._finished(self.sum())]
        self.relations: list[str] = []
        while is_constraint and (relation := self.tokens.take("<", ">")):
            self.relations.append(relation.kind)
            self.sides.append(self._finished(self.sum()))
        if is_constraint and self.tokens.next.kind == "=":
            raise self.tokens.error(
                "No point meets an equation; write <= or >= if one will do, "
                "or else |a - b| <= 0.001 under the epsilon rule"
            )
        self.tokens.expect("end", "an operator")

    @property
    def expressions(self) -> list[Node]:
        """A formula's one tree, or each of a constraint's inequalities as the g of g <= 0."""
        pairs = zip(self.sides, self.relations, self.sides[1:], strict=False)
        found = [apply(np.subtract, *((a, b) if sign == "<" else (b, a))) for a, sign, b in pairs]
        return found or self.sides

    @property
    def starts_factor(self) -> bool:
        kinds = ("variable", "name", "(", "[", "√", "∑", "∏", *["|"] * (not self._bars))
        return self.tokens.next.kind in kinds

    def nested(self, parse: Callable[[], Node], bars: int | None = None) -> Node:
        """`bars` says whether a bar would close; by default, as it does outside."""
        self._deepen()
        outer, self._bars = self._bars, self._bars if bars is None else bars
        node = parse()
        self._bars, self._depth = outer, self._depth - 1
        return node

    def items(self) -> Node:
        at, parts = self.tokens.next.at, [self.sum()]
        while len(parts) < 3 and self.tokens.take(":"):
            parts.append(self.sum())
        return tree.span(parts[0], parts[-1], *parts[1:-1], at=at) if parts[1:] else parts[0]

    def sum(self) -> Node:
        terms, joins = [self.product()], []
        while sign := self.tokens.take("+", "-"):
            joins.append(_OPERATORS[sign.kind])
            terms.append(self.product())
        return _chain(joins, terms)

    def product(self) -> Node:
        factors, depth = [self.signed()], self._depth
        joins: list[np.ufunc] = []
        while True:
            if sign := self.tokens.take("*", "/", "%", "@"):
                right = self.signed()
                if sign.kind == "@" or (sign.text == "*" and self.tokens.take("'")):
                    self._deepen()
                    factors, joins = [self.dot(_chain(joins, factors), right, sign)], []
                elif sign.kind == "%":
                    self._deepen()
                    factors, joins = [apply(np.mod, _chain(joins, factors), right)], []
                else:
                    joins.append(_OPERATORS[sign.kind])
                    factors.append(right)
            elif self.starts_factor:
                if joins[-1:] == [np.divide]:
                    self.notes.append("a/b c is read as (a/b)*c. To divide by both, write a/(b c).")
                joins.append(np.multiply)
                factors.append(self.power())
            elif not self.tokens.take("'"):  # a row and a column are the same list here
                self._depth = depth
                return _chain(joins, factors)

    def dot(self, left: Node, right: Node, sign: Token) -> Node:
        if not (reductions.is_list(left) and reductions.is_list(right)):
            raise self.tokens.error("A scalar product needs a vector on either side", sign.at)
        return reductions.dot(left, right, sign.at)

    def signed(self) -> Node:
        negative = False
        while sign := self.tokens.take("+", "-"):
            negative ^= sign.kind == "-"
        return apply(np.negative, self.power()) if negative else self.power()

    def power(self) -> Node:
        base, depth = self.atom(), self._depth
        while method := self.tokens.take("method"):
            self._deepen()
            base = calls.method(self, base, method)
        self._depth = depth
        return apply(np.power, base, self.nested(self.signed)) if self.tokens.take("^") else base

    def atom(self) -> Node:
        token = self.tokens.take("number", "variable", "name", "√", "∑", "∏", "(", "[", "|")
        if token is None:
            raise self.tokens.error("Expected a number, a variable or a bracket")
        match token.kind:
            case "number":
                if math.isinf(float(token.text)):
                    raise self.tokens.error("The number is too large", token.at)
                return tree.number(float(token.text))
            case "variable":
                return subscripts.element(self, tree.number(float(token.text)), token.at)
            case "name":
                return self._named(token)
            case "√":
                return apply(np.sqrt, self.nested(self.power))
            case "∑" | "∏":
                return calls.operator(self, "sum" if token.kind == "∑" else "prod", token.at)
            case "|":
                return self._between_bars(token)
        return self._bracketed(token)

    def _bracketed(self, opening: Token) -> Node:
        items = [self.nested(self.items, bars=0)]
        if opening.kind == "[":
            while self.tokens.take(","):
                items.append(self.nested(self.sum, bars=0))
        self.tokens.expect("]" if opening.kind == "[" else ")")
        if len(items) == 1:
            return items[0]
        return Node("list", None, tuple(map(self._scalar, items)), opening.at)

    def _between_bars(self, opening: Token) -> Node:
        is_double = self.tokens.next.kind == "|" and not self._spaced(opening.at)
        inside = self.nested(self.sum, bars=1)
        self.tokens.expect("|")
        if not (is_double and inside[:2] == ("apply", np.abs)):
            return apply(np.abs, inside)
        order = calls.norm_order(self) if self.tokens.take("_") else 2
        return reductions.norm(inside.children[0], order, opening.at)

    def _spaced(self, at: int) -> bool:
        return bool(re.match(r"\|\s", self.tokens.source.typed[at:]))

    def _named(self, token: Token) -> Node:
        name = token.text
        if name in CALLS:
            return calls.call(self, token)
        if name == "frac":
            return _chain([np.divide], [self.nested(self.atom), self.nested(self.atom)])
        if name in tree.CONSTANTS:
            return tree.number(tree.CONSTANTS[name])
        if name in DIMENSION:
            return tree.DIM
        if name in tree.COUNTERS:
            return Node("counter", name, at=token.at)
        if name == "x":
            return subscripts.after_x(self, token.at)
        if name == "inf":
            raise self.tokens.error("Infinity is not a number here", token.at)
        if self.tokens.next.kind == "_":
            raise self.tokens.error("Only x takes a subscript", token.at)
        return Node("variable", tree.LETTERS.index(name), at=token.at)

    def _deepen(self) -> None:
        if self._depth >= MAX_NESTING:
            raise self.tokens.error(f"Nesting passes the limit of {MAX_NESTING}")
        self._depth += 1

    def _scalar(self, node: Node) -> Node:
        self.has_plain_x1 |= tree.holds(node, "x")
        return tree.with_x(self.one_value(node), _X1)

    def one_value(self, node: Node) -> Node:
        if several := tree.open_list(node):
            cause = "Expected one value, not several; put sum(...) around them"
            if several.kind == "list":
                cause += ", or write decimals with a point"
            raise self.tokens.error(cause, several.at)
        return node

    def _finished(self, node: Node) -> Node:
        for counter, at in tree.free_counters(node).items():
            cause = f"{counter} has a meaning only inside a sum or product that runs over it"
            raise self.tokens.error(f"{cause} (bracket a term of several parts)", at)
        return self._scalar(node)


def _chain(joins: list[np.ufunc], operands: list[Node]) -> Node:
    return Node("chain", joins, tuple(operands)) if joins else operands[0]
