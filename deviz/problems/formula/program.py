"""A formula's tree as instructions for the machine."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from deviz.numerics import Array
from deviz.problems.costs import Evaluator
from deviz.problems.formula import machine
from deviz.problems.formula.parser import Node

_MAX_MULTIPLIED_POWER = 16
_BLOCK_VALUES = 1024  # a few such blocks fit the processor's first cache
_LEAST_WIDTH = 32


class Rows(NamedTuple):
    """Values in the machine's memory: a row for each i inside a sum or product, or else one."""

    first: int
    height: int


Operand = Rows | Array  # or what does not depend on the point: one number, or one for each i


class Program:
    def __init__(self, tree: Node, dim: int) -> None:
        self._dim = dim
        self._lines: list[tuple[int, int, int, int, int]] = []
        self._constants = [0.0]
        self._blocks = 1  # of `dim` rows each; the first holds the variables
        self._free: list[int] = []
        with np.errstate(all="ignore"):  # where a formula is undefined it gives NaN
            value = self._value(tree, range(0))
        self.number = np.nan if isinstance(value, Rows) else float(value[0])
        result = self._in_rows(value, 1)
        if not self._lines:
            self._emit(machine.SPREAD, 1, result)

    def new_evaluator(self) -> Evaluator:
        widest = max(_LEAST_WIDTH, min(_BLOCK_VALUES // self._dim, 256) // 32 * 32)
        size = self._blocks * self._dim * widest
        raw = np.zeros(size + 8)
        memory = raw[-raw.ctypes.data % 64 // raw.itemsize :][:size]
        program, constants = np.array(self._lines, np.int64), np.array(self._constants)
        return partial(machine.run, program, constants, memory, widest)

    def _value(self, node: Node, places: range) -> Operand:
        """`places` are the values of i, from 0, inside a sum or product."""
        match node.kind:
            case "number":
                return np.array([node.value])
            case "dim":
                return np.array([float(self._dim)])
            case "index":
                return np.array(places) + 1.0
            case "variable":
                return Rows(node.value, 1)
            case "each":
                return Rows(places.start + node.value, len(places))
            case "apply":
                return self._call(node.value, *(self._value(c, places) for c in node.children))
            case "chain":
                total = self._value(node.children[0], places)
                for join, child in zip(node.value, node.children[1:], strict=True):
                    total = self._call(join, total, self._value(child, places))
                return total
            case _:  # i takes the values for which every x[i + k] exists
                function, least, most = node.value
                places = range(-least, self._dim - most)
                terms = self._in_rows(self._value(node.children[0], places), len(places))
                code = machine.SUM if function is np.add else machine.PRODUCT
                return Rows(self._emit(code, len(places), terms).first, 1)

    def _call(self, function: Any, *operands: Operand) -> Operand:
        if not any(isinstance(each, Rows) for each in operands):
            return function(*operands)
        if function is np.negative:
            return self._call(np.multiply, np.array([-1.0]), *operands)
        for place, (rows, other) in enumerate(zip(operands, operands[::-1], strict=True)):
            if not isinstance(rows, Rows) or isinstance(other, Rows) or len(other) > 1:
                continue
            if quick := self._with_number(function, rows, float(other[0]), place == 0):
                return quick
        count = max(each.height if isinstance(each, Rows) else len(each) for each in operands)
        spread = [self._in_rows(each, count) for each in operands]
        return self._emit(machine.CODES[function], count, *spread)

    def _with_number(self, function: Any, rows: Rows, number: float, first: bool) -> Rows | None:
        """A shorter way to `function` of the rows, which come `first` or second, and a number."""
        if function is np.power and first and number in range(2, _MAX_MULTIPLIED_POWER + 1):
            power = rows
            for bit in f"{int(number):b}"[1:]:
                power = self._emit(machine.MULTIPLY, rows.height, power, power, keep=rows)
                if bit == "1":
                    power = self._emit(machine.MULTIPLY, rows.height, power, rows, keep=rows)
            self._release(rows)
            return power
        scaling = {
            np.add: (1.0, number),
            np.subtract: (1.0, -number) if first else (-1.0, number),
            np.multiply: (number, -0.0),  # adding this zero changes nothing, not even a zero's sign
        }.get(function)
        return scaling and self._emit(machine.SCALE, rows.height, rows, constants=scaling)

    def _in_rows(self, operand: Operand, count: int) -> Rows:
        if not isinstance(operand, Rows):
            return self._emit(machine.FILL, count, constants=np.broadcast_to(operand, count))
        return operand if operand.height == count else self._emit(machine.SPREAD, count, operand)

    def _emit(
        self, code: int, count: int, *operands: Rows, constants: Any = (), keep: Rows | None = None
    ) -> Rows:
        """The target is never an operand, for a loop over overlapping rows is not vectorised."""
        if not self._free:
            self._free.append(self._blocks * self._dim)
            self._blocks += 1
        target = self._free.pop()
        a, b, *_ = *(each.first for each in operands), 0, 0
        self._lines.append((code, target, count, a, len(self._constants) if len(constants) else b))
        self._constants += list(constants)
        for each in set(operands) - {keep}:
            self._release(each)
        return Rows(target, count)

    def _release(self, rows: Rows) -> None:
        if rows.first >= self._dim:
            self._free.append(rows.first)
