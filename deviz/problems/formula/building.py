"""A typed formula and its bounds as a problem."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deviz.names import brief
from deviz.numerics import Array
from deviz.numerics.checks import whole_number
from deviz.problems.formula.parser import Node, Parser
from deviz.problems.problem import EVALS_PER_DIM, MAX_DIM, Problem, checked_bounds

_DIM_OF_SUMS = 10


def from_formula(text: str, bounds: ArrayLike, dim: int | None = None) -> Problem:
    """One pair of bounds stands for every variable. By default `dim` is what the text needs."""
    parsed, box = Parser(text), checked_bounds(bounds)
    if dim is None:
        dim = (
            len(box) if len(box) > 1 else max(parsed.least_dim, _DIM_OF_SUMS * parsed.has_reduction)
        )
    dim = whole_number(dim, "The dimension", 1, MAX_DIM)
    if dim < parsed.least_dim:
        raise ValueError(f"The formula needs {parsed.least_dim} variables, but D is {dim}.")
    if len(box) not in (1, dim):
        raise ValueError(f"The bounds give {len(box)} variables, but D is {dim}.")
    text, evaluate = " ".join(text.split()), partial(_evaluate, parsed.tree)
    name = text if len(text) <= 60 else text[:57] + "..."
    return Problem(
        "formula", name, np.full((dim, 2), box), lambda: evaluate, EVALS_PER_DIM * dim, formula=text
    )


def parse_bounds(text: str) -> list[tuple[float, float]]:
    """Such as "-5:5", or "-5:5,0:1" for each variable in turn."""
    try:
        pairs = [pair.split(":") for pair in text.replace("\u2212", "-").split(",")]
        return [(float(low), float(high)) for low, high in pairs]
    except ValueError:
        raise ValueError(f"Cannot read the bounds {brief(text)}; write -5:5 or -5:5,0:1.") from None


def _evaluate(tree: Node, points: Array, n: int, out: Array) -> None:
    with np.errstate(all="ignore"):  # where a formula is undefined it gives NaN, which ranks last
        out[:n] = _value(tree, np.ascontiguousarray(points[:n].T), range(0))


def _value(node: Node, x: Array, rows: range) -> Any:
    """`x` has a row per variable, and `rows` are the values of i, from 0, inside a reduction."""
    match node.kind:
        case "number":
            return node.value
        case "dim":
            return float(len(x))
        case "variable":
            return x[node.value]
        case "each":
            return x[rows.start + node.value : rows.stop + node.value]
        case "index":
            return np.arange(rows.start + 1.0, rows.stop + 1.0)[:, None]
        case "apply":
            return node.value(*(_value(child, x, rows) for child in node.children))
        case "chain":
            total = _value(node.children[0], x, rows)
            for join, child in zip(node.value, node.children[1:], strict=True):
                total = join(total, _value(child, x, rows))
            return total
        case _:  # i takes the values for which every x[i + k] exists
            function, least, most = node.value
            rows = range(-least, len(x) - most)
            terms = _value(node.children[0], x, rows)
            return function.reduce(np.broadcast_to(terms, (len(rows), x.shape[1])), axis=0)
