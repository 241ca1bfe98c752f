"""The grammar of formulas.

limit   = sum {("<=" | ">=") sum}                  for constraints
sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}      the second form is 2x or 3(y - 1)
signed  = {"+" | "-"} power
power   = atom [superscript | "^" signed]
atom    = number | variable | constant | name "(" sum {"," sum} ")" | "(" sum ")" | "|" sum "|"
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from deviz.problems.formula.tokens import FormulaError, Token, tokens
from deviz.problems.problem import MAX_DIM

MAX_NESTING = 40

FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp")},
    **{name: getattr(np, name) for name in ("log", "log2", "log10", "sqrt", "abs", "sign")},
    **{name: getattr(np, name) for name in ("floor", "ceil", "arcsin", "arccos", "arctan")},
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "ln": np.log,
    "min": np.minimum, "max": np.maximum,
}  # fmt: skip
_OPERATORS: dict[str, np.ufunc] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_REDUCTIONS: dict[str, np.ufunc] = {"sum": np.add, "prod": np.multiply}
_CONSTANTS = {"pi": math.pi, "e": math.e}
_LETTERS = ("x", "y", "z")
_NAMES = (*FUNCTIONS, *_REDUCTIONS, *_CONSTANTS, *_LETTERS, "xi", "x_i", "i", "d", "n")


class Node(NamedTuple):
    """`kind` says what `value` and `children` are.

    number: its value. dim, index: nothing. variable: its place, from 0. each: x[i + value].
    apply: a function of the children. chain: the functions that join the children, left to right.
    reduce: the function, and the least and greatest offset of i in the one child.
    """

    kind: str
    value: Any = None
    children: tuple["Node", ...] = ()


class Parser:
    def __init__(self, text: str, is_constraint: bool = False) -> None:
        self._text = text
        self._tokens = list(tokens(text, _NAMES))[::-1]
        self._depth = self._bars = 0
        self._offsets: list[int] | None = None  # inside a sum or a product
        self.least_dim = 1
        self.has_reduction = self.has_variables = False
        self.tree = self._sum()
        self.inequalities = self._inequalities() if is_constraint else []
        self._expect("end", "an operator")

    @property
    def _next(self) -> Token:
        return self._tokens[-1]

    def _take(self, *kinds: str) -> Token | None:
        return self._tokens.pop() if self._next.kind in kinds else None

    def _expect(self, kind: str, what: str = "") -> Token:
        if token := self._take(kind):
            return token
        raise self._error(self._next, f"Expected {what or repr(kind)}")

    def _error(self, token: Token, cause: str) -> ValueError:
        return FormulaError(self._text, token.at, cause)

    def _nested(self, parse: Callable[[], Node], bars: int = 0) -> Node:
        if self._depth == MAX_NESTING:
            raise self._error(self._next, f"Nesting passes the limit of {MAX_NESTING}")
        outer, self._bars, self._depth = self._bars, bars, self._depth + 1
        node = parse()
        self._bars, self._depth = outer, self._depth - 1
        return node

    def _inequalities(self) -> list[Node]:
        """Each as the g of g <= 0."""
        left, found = self.tree, []
        while relation := self._take("<", ">"):
            right = self._sum()
            sides = (left, right) if relation.kind == "<" else (right, left)
            found.append(Node("apply", np.subtract, sides))
            left = right
        if self._next.kind == "=":
            raise self._error(self._next, "No point meets an equation; write |a - b| <= 0.001")
        return found or [left]

    def _sum(self) -> Node:
        terms, joins = [self._product()], []
        while sign := self._take("+", "-"):
            joins.append(_OPERATORS[sign.kind])
            terms.append(self._product())
        return Node("chain", joins, tuple(terms)) if joins else terms[0]

    def _product(self) -> Node:
        factors, joins = [self._signed()], []
        while True:
            if sign := self._take("*", "/"):
                joins.append(_OPERATORS[sign.kind])
                factors.append(self._signed())
            elif self._next.kind in ("variable", "name", "(", "√", *["|"] * (not self._bars)):
                joins.append(np.multiply)
                factors.append(self._power())
            else:
                return Node("chain", joins, tuple(factors)) if joins else factors[0]

    def _signed(self) -> Node:
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign.kind == "-"
        return Node("apply", np.negative, (self._power(),)) if negative else self._power()

    def _power(self) -> Node:
        operands = [self._atom()]
        if raised := self._take("raised"):
            operands.append(Node("number", float(raised.text)))
        elif self._take("^"):
            operands.append(self._nested(self._signed, self._bars))
        return Node("apply", np.power, tuple(operands)) if operands[1:] else operands[0]

    def _atom(self) -> Node:
        token = self._next
        if self._take("number"):
            if math.isinf(float(token.text)):
                raise self._error(token, "The number is too large")
            return Node("number", float(token.text))
        if self._take("variable"):
            return self._variable(token, token.text)
        if self._take("name"):
            return self._named(token)
        if self._take("√"):
            return Node("apply", np.sqrt, (self._nested(self._power, self._bars),))
        for opening, closing in ("()", "[]", "||"):
            if self._take(opening):
                inside = self._nested(self._sum, bars=opening == "|")
                self._expect(closing)
                return Node("apply", np.abs, (inside,)) if opening == "|" else inside
        raise self._error(token, "Expected a number, a variable or a bracket")

    def _variable(self, token: Token, number: str) -> Node:
        if not (number.isdecimal() and 1 <= int(number) <= MAX_DIM):
            raise self._error(token, f"Variables are numbered from 1 to {MAX_DIM}")
        self.least_dim, self.has_variables = max(self.least_dim, int(number)), True
        return Node("variable", int(number) - 1)

    def _named(self, token: Token) -> Node:
        name = token.text
        if name in FUNCTIONS:
            return self._call(token)
        if name in _REDUCTIONS:
            return self._reduction(token)
        if name in _CONSTANTS:
            return Node("number", _CONSTANTS[name])
        if name in ("d", "n"):
            self.has_variables = True
            return Node("dim")
        if name == "x" and self._take("["):
            return self._subscript(token)
        if name in _LETTERS and not (name == "x" and self._offsets is not None):
            return self._variable(token, str(_LETTERS.index(name) + 1))
        each = self._each(token, 0)
        return Node("index") if name == "i" else each

    def _subscript(self, token: Token) -> Node:
        if number := self._take("number"):
            node = self._variable(number, number.text)
        elif self._next.text == "i" and self._take("name"):
            sign = self._take("+", "-")
            step = self._expect("number", "a whole number") if sign else Token("number", "0", 0)
            if not step.text.isdecimal() or int(step.text) >= MAX_DIM:
                raise self._error(step, f"Expected a whole number below {MAX_DIM}")
            node = self._each(token, int((sign.kind if sign else "") + step.text))
        else:
            raise self._error(self._next, "Expected a number or i")
        self._expect("]")
        return node

    def _each(self, token: Token, offset: int) -> Node:
        if self._offsets is None:
            raise self._error(token, "i has a meaning only inside sum(...) or prod(...)")
        self._offsets.append(offset)
        return Node("each", offset)

    def _call(self, token: Token) -> Node:
        function = FUNCTIONS[token.text]
        self._expect("(", f"'(' after {token.text}")
        arguments = [self._nested(self._sum)]
        while function.nin == 2 and (self._take(",") or (len(arguments) < 2 and self._expect(","))):
            arguments.append(self._nested(self._sum))
        self._expect(")")
        if function.nin == 1:
            return Node("apply", function, tuple(arguments))
        return Node("chain", [function] * (len(arguments) - 1), tuple(arguments))

    def _reduction(self, token: Token) -> Node:
        if self._offsets is not None:
            raise self._error(token, "A sum or product cannot stand inside another")
        self._expect("(", f"'(' after {token.text}")
        self._offsets = offsets = [0]
        term, self._offsets = self._nested(self._sum), None
        self._expect(")")
        self.least_dim = max(self.least_dim, max(offsets) - min(offsets) + 1)
        self.has_reduction = self.has_variables = True
        return Node("reduce", (_REDUCTIONS[token.text], min(offsets), max(offsets)), (term,))
