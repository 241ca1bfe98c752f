"""A formula's tree at one dimension, as instructions for the machine."""

from dataclasses import dataclass

import numpy as np

from deviz.numerics import Array
from deviz.problems.formula import tree
from deviz.problems.formula.instructions import Instructions, Operand, Rows, height
from deviz.problems.formula.tree import Node

MAX_TERMS = 2000
MAX_STEPS = 100_000
_PLACES_PER_STEP = 20  # so that long inner sums reach the limit as quickly as short ones

Counters = dict[str, Array]


@dataclass
class Misfit(ValueError):
    """The tree has no value at this dimension."""

    at: int
    cause: str
    needs: int = 0  # a dimension that may do, if there is one


class Program:
    def __init__(self, root: Node, dim: int) -> None:
        self._dim, self._steps = dim, 0
        self._code = Instructions(dim)
        self.used: set[int] = set()  # the variables' places, from 0
        with np.errstate(all="ignore"):  # where a formula is undefined it gives NaN
            value = self._value(root, {})
        self.number = np.nan if isinstance(value, Rows) else float(value[0])
        self._code.finish(value)
        self.new_evaluator = self._code.new_evaluator

    def _value(self, node: Node, counters: Counters) -> Operand:
        self._steps += 1
        if max(self._steps, self._code.size) > MAX_STEPS:
            cause = f"At D = {self._dim}, the sums pass the limit of {MAX_STEPS:,} steps"
            raise Misfit(node.at, cause)
        match node.kind:
            case "number":
                return np.array([node.value])
            case "dim":
                return np.array([float(self._dim)])
            case "counter":
                return counters[node.value]
            case "variable":
                return self._variables(node, np.array([node.value + 1]))
            case "element":
                return self._variables(node, self._numbers(node.children[0], counters))
            case "range":
                return self._range(node, counters)
            case "series":
                return self._series(node, counters)
            case "chain":
                total = self._value(node.children[0], counters)
                for join, child in zip(node.value, node.children[1:], strict=True):
                    total = self._call(join, node, total, self._value(child, counters))
                return total
        operands = [self._value(child, counters) for child in node.children]
        match node.kind:
            case "list":
                if any(height(each) > 1 for each in operands):
                    raise Misfit(node.at, "A list's items cannot depend on a counter")
                return self._code.joined(operands)
            case "cumsum":
                return self._code.running_sums(*operands)
            case "reduce":
                return self._fold(node.value, operands[0], height(operands[0]))
        return self._call(node.value, node, *operands)

    def _numbers(self, node: Node, counters: Counters) -> Array:
        value = self._value(node, counters)
        if isinstance(value, Rows):
            raise Misfit(node.at, "A range or an index cannot depend on the variables or a sum")
        return value

    def _call(self, function: np.ufunc, node: Node, *operands: Operand) -> Operand:
        heights = [height(each) for each in operands]
        # One value goes with any list, unless it is itself a list that happens to be short.
        if len(set(heights)) > 1 and (1 not in heights or all(map(tree.open_list, node.children))):
            several = tree.open_list(node) or node
            cause = f"At D = {self._dim}, {heights[0]} values meet {heights[1]}"
            raise Misfit(several.at, cause, max(*heights, self._dim + 1))
        return self._code.call(function, *operands)

    def _variables(self, node: Node, numbers: Array) -> Operand:
        for k in numbers[~((numbers >= 1) & (numbers <= self._dim) & (numbers % 1 == 0))]:
            cause = f"Variables are numbered from 1 to D = {self._dim}, but this reaches x[{k:g}]"
            most = numbers.max()
            raise Misfit(node.at, cause, int(most) if self._dim < most < 1e9 else self._dim + 1)
        places = (numbers.astype(int) - 1).tolist()
        self.used.update(places)
        self._steps += len(places) // _PLACES_PER_STEP
        if places == list(range(places[0], places[0] + len(places))):
            return Rows(places[0], len(places))
        return self._code.joined([Rows(place, 1) for place in places])

    def _range(self, node: Node, counters: Counters, may_be_empty: bool = False) -> Array:
        first, last, step = (float(self._numbers(child, counters)[0]) for child in node.children)
        count = np.floor(np.divide(last - first, step) + 1e-9) + 1
        if not count <= MAX_TERMS:
            raise Misfit(node.at, f"A range may have up to {MAX_TERMS:,} values")
        if count < 1 and not may_be_empty:
            cause = f"At D = {self._dim}, the range from {first:g} to {last:g} is empty"
            raise Misfit(node.at, cause, self._dim + int(min(1 - count, MAX_TERMS)))
        return first + step * np.arange(max(count, 0))

    def _series(self, node: Node, counters: Counters) -> Operand:
        (name, counter), (term, limits) = node.value, node.children
        function = tree.FOLDS[name]
        values = self._range(limits, counters, bool(counters) and name in ("sum", "prod"))
        if not len(values):
            return np.array([float(function.identity)])
        inner = (
            each
            for each in tree.walk(term, ("series", "reduce"))
            if each.kind in ("series", "reduce")
        )
        if not any(counter in tree.free_counters(each) for each in inner):
            return self._fold(name, self._value(term, counters | {counter: values}), len(values))
        # The machine has one direction for terms, and the inner sum needs it.
        total = self._value(term, counters | {counter: values[:1]})
        for value in values[1:, None]:
            total = self._code.call(function, total, self._value(term, counters | {counter: value}))
        return self._averaged(name, total, len(values))

    def _fold(self, name: str, terms: Operand, count: int) -> Operand:
        return self._averaged(name, self._code.folded(tree.FOLDS[name], terms, count), count)

    def _averaged(self, name: str, total: Operand, count: int) -> Operand:
        if name != "mean":
            return total
        return self._code.call(np.divide, total, np.array([float(count)]))
