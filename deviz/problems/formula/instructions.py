"""Arithmetic on numbers and rows, as instructions for the machine."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from deviz.numerics import Array, Evaluator
from deviz.problems.formula import machine

_MAX_MULTIPLIED_POWER = 16
_BLOCK_VALUES = 1024  # a few such blocks fit the processor's first cache
_LEAST_WIDTH = 32
_ROUNDER = 1.5 * 2.0**52  # adding it leaves no bits for a fraction, so halves go to even


class Rows(NamedTuple):
    """Values in the machine's memory: a row for each i inside a sum or product, or else one."""

    first: int
    height: int


Operand = Rows | Array  # or what does not depend on the point: one number, or one for each i


def height(operand: Operand) -> int:
    return operand.height if isinstance(operand, Rows) else len(operand)


class Instructions:
    """Each method uses up its operands: their rows may be written over afterwards."""

    def __init__(self, dim: int) -> None:
        self._dim = self._size = dim  # in rows; the first hold the variables
        self._lines: list[tuple[int, int, int, int, int]] = []
        self._constants = [0.0]
        self._in_use: dict[int, int] = {}  # the height of each block, by its first row
        self._free: dict[int, list[int]] = {}  # the first rows of blocks, by height

    @property
    def size(self) -> int:
        """What is held, in rows and instructions."""
        return self._size + len(self._lines)

    def finish(self, result: Operand) -> None:
        rows = self._in_rows(result, 1)
        if not self._lines or self._lines[-1][1] != rows.first:
            self._emit(machine.SPREAD, 1, rows)

    def new_evaluator(self) -> Evaluator:
        tallest = max(self._dim, *self._in_use.values(), *self._free)
        widest = max(_LEAST_WIDTH, min(_BLOCK_VALUES // tallest, 256) // 32 * 32)
        size = self._size * widest
        raw = np.zeros(size + 8)
        memory = raw[-raw.ctypes.data % 64 // raw.itemsize :][:size]
        program, constants = np.array(self._lines, np.int64), np.array(self._constants)
        return partial(machine.run, program, constants, memory, widest)

    def joined(self, items: list[Operand]) -> Operand:
        """A list of single values."""
        if not any(isinstance(each, Rows) for each in items):
            return np.concatenate(items)
        target = self._block(len(items))
        for k, item in enumerate(items):
            rows = self._in_rows(item, 1)
            self._lines.append((machine.SPREAD, target + k, 1, rows.first, 0))
            self._release(rows)
        return Rows(target, len(items))

    def folded(self, function: np.ufunc, terms: Operand, count: int) -> Rows:
        """The sum, product, least or greatest of `count` terms."""
        rows = self._in_rows(terms, count)
        if function in (np.add, np.multiply):
            code = machine.SUM if function is np.add else machine.PRODUCT
            return Rows(self._emit(code, count, rows).first, 1)
        while rows.height > 1:  # halves that overlap, as a term may count twice here
            half = (rows.height + 1) // 2
            halves = Rows(rows.first, half), Rows(rows.first + rows.height - half, half)
            rows = self._emit(machine.CODES[function], half, *halves)
        return rows

    def running_sums(self, terms: Operand) -> Operand:
        if not isinstance(terms, Rows):
            return np.cumsum(terms)
        target = self._block(terms.height)
        self._lines.append((machine.SPREAD, target, 1, terms.first, 0))
        for k in range(1, terms.height):
            self._lines.append((machine.ADD, target + k, 1, target + k - 1, terms.first + k))
        self._release(terms)
        return Rows(target, terms.height)

    def call(self, function: Any, *operands: Operand) -> Operand:
        if not any(isinstance(each, Rows) for each in operands):
            return function(*operands)
        if function is np.negative:
            return self.call(np.multiply, np.array([-1.0]), *operands)
        if function is np.rint:
            raised = self.call(np.add, *operands, np.array([_ROUNDER]))
            return self.call(np.subtract, raised, np.array([_ROUNDER]))
        if function is np.mod:
            return self._remainder(*operands)
        for place, (rows, other) in enumerate(zip(operands, operands[::-1], strict=True)):
            if not isinstance(rows, Rows) or isinstance(other, Rows) or len(other) > 1:
                continue
            if quick := self._with_number(function, rows, float(other[0]), place == 0):
                return quick
        count = max(map(height, operands))
        spread = [self._in_rows(each, count) for each in operands]
        return self._emit(machine.CODES[function], count, *spread)

    def _remainder(self, a: Operand, b: Operand) -> Operand:
        firsts = [each.first for each in (a, b) if isinstance(each, Rows)]
        held = {first: self._in_use.pop(first) for first in firsts if first in self._in_use}
        quotient = self.call(np.floor, self.call(np.divide, a, b))
        self._in_use |= held  # they are needed once more
        return self.call(np.subtract, a, self.call(np.multiply, b, quotient))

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
        target = self._block(count)
        a, b, *_ = *(each.first for each in operands), 0, 0
        self._lines.append((code, target, count, a, len(self._constants) if len(constants) else b))
        self._constants += list(constants)
        for each in set(operands) - {keep}:
            self._release(each)
        return Rows(target, count)

    def _block(self, count: int) -> int:
        rows = max(count, self._dim)
        if not self._free.get(rows):
            self._free[rows] = [self._size]
            self._size += rows
        first = self._free[rows].pop()
        self._in_use[first] = rows
        return first

    def _release(self, rows: Rows) -> None:
        if rows.first in self._in_use:
            self._free[self._in_use.pop(rows.first)].append(rows.first)
