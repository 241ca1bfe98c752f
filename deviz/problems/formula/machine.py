"""One kernel that runs any formula's instructions on a whole population.

Memory is rows of `width` values, one per point. An instruction works on a block of rows in one flat
loop, which vectorises as the built-in functions' loops do. Nothing is compiled for a new formula.
"""

import math
from collections.abc import Callable

import numpy as np

from deviz.numerics import Array
from deviz.numerics import elementary as el
from deviz.numerics.jit import inline, kernel

# An instruction is (code, target row, rows, a, b). a and b are rows unless a comment says more.
ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, LEAST, GREATEST = range(7)
SCALE = 7  # a times the constant b, plus the constant b + 1
SPREAD = 8  # row a, into every row
FILL = 9  # the constants from b on, one for each row
SUM, PRODUCT = 10, 11  # of the rows from a on, into one
ABS, SQRT, SIN, COS, EXP, FLOOR, CEIL, SIGN = range(12, 20)
TAN, SINH, COSH, TANH, ASIN, ACOS, ATAN, LOG, LOG2, LOG10 = range(20, 30)

CODES: dict[Callable[..., object], int] = {
    np.add: ADD, np.subtract: SUBTRACT, np.multiply: MULTIPLY, np.divide: DIVIDE, np.power: POWER,
    np.minimum: LEAST, np.maximum: GREATEST, np.abs: ABS, np.sqrt: SQRT, np.sin: SIN, np.cos: COS,
    np.exp: EXP, np.floor: FLOOR, np.ceil: CEIL, np.sign: SIGN, np.tan: TAN, np.sinh: SINH,
    np.cosh: COSH, np.tanh: TANH, np.arcsin: ASIN, np.arccos: ACOS, np.arctan: ATAN, np.log: LOG,
    np.log2: LOG2, np.log10: LOG10,
}  # fmt: skip


@kernel
def run(
    program: Array, constants: Array, memory: Array, widest: int, points: Array, n: int, out: Array
) -> None:
    """The variables are the first rows, and the last instruction's target is the result."""
    for start in range(0, n, widest):
        width = min(n - start, widest)
        for j in range(points.shape[1]):
            variable = memory[j * width :]
            for k in range(width):
                variable[k] = points[np.uint64(start + k), j]
        for line in range(len(program)):
            code, target, rows = program[line, 0], program[line, 1], program[line, 2]
            first, second = program[line, 3], program[line, 4]
            to = memory[target * width : (target + rows) * width]
            a = memory[first * width :]
            if code <= GREATEST:
                _combine(code, a, memory[second * width :], to)
            elif code == SCALE:
                factor, offset = constants[second], constants[second + 1]
                for k in range(len(to)):
                    to[k] = a[k] * factor + offset
            elif code <= PRODUCT:
                _reshape(code, rows, width, constants[second:], a, to)
            else:
                _apply(code, a, to)
        result = memory[program[-1, 1] * width :]
        for k in range(width):
            out[np.uint64(start + k)] = result[k]


@inline
def _combine(code: int, a: Array, b: Array, to: Array) -> None:
    if code == ADD:
        for k in range(len(to)):
            to[k] = a[k] + b[k]
    elif code == SUBTRACT:
        for k in range(len(to)):
            to[k] = a[k] - b[k]
    elif code == MULTIPLY:
        for k in range(len(to)):
            to[k] = a[k] * b[k]
    elif code == DIVIDE:
        for k in range(len(to)):
            to[k] = a[k] / b[k]
    elif code == POWER:
        for k in range(len(to)):
            to[k] = a[k] ** b[k]
    else:
        for k in range(len(to)):
            takes_a = a[k] != a[k] or (a[k] < b[k] if code == LEAST else a[k] > b[k])
            to[k] = a[k] if takes_a else b[k]  # NaN on either side comes through


@inline
def _reshape(code: int, rows: int, width: int, constants: Array, a: Array, to: Array) -> None:
    for row in range(rows):
        source, target = a[row * width :], to[row * width :]
        if code == FILL:
            value = constants[row]
            for k in range(width):
                target[k] = value
        elif code == SPREAD or row == 0:
            for k in range(width):
                target[k] = a[k]
        elif code == SUM:
            for k in range(width):
                to[k] += source[k]
        else:
            for k in range(width):
                to[k] *= source[k]


@inline
def _apply(code: int, a: Array, to: Array) -> None:
    if code == ABS:
        for k in range(len(to)):
            to[k] = abs(a[k])
    elif code == SQRT:
        for k in range(len(to)):
            to[k] = math.sqrt(a[k])
    elif code == SIN:
        for k in range(len(to)):
            to[k] = el.sin(a[k])
    elif code == COS:
        for k in range(len(to)):
            to[k] = el.cos(a[k])
    elif code == EXP:
        for k in range(len(to)):
            to[k] = el.exp(a[k])
    else:
        for k in range(len(to)):
            to[k] = _rare(code, a[k])


@inline
def _rare(code: int, x: float) -> float:
    """Those that no built-in function uses, one value at a time."""
    if code <= SIGN:
        return np.floor(x) if code == FLOOR else np.ceil(x) if code == CEIL else np.sign(x)
    if code >= LOG:
        return np.log(x) if code == LOG else np.log2(x) if code == LOG2 else np.log10(x)
    if code >= ASIN:
        return np.arcsin(x) if code == ASIN else np.arccos(x) if code == ACOS else np.arctan(x)
    if code >= SINH:
        return np.sinh(x) if code == SINH else np.cosh(x) if code == COSH else np.tanh(x)
    return np.tan(x)
