"""A tree written out with nothing left to guess, as plain text or as HTML."""

from typing import NamedTuple

import numpy as np

from deviz.problems.formula import tree
from deviz.problems.formula.tree import Node

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)  # how tightly each binds
_NAMES = {function: name for name, function in reversed(tree.FUNCTIONS.items())}
_CONSTANTS = {value: name for name, value in tree.CONSTANTS.items()}


class Style(NamedTuple):
    signs: dict[object, str]
    variable: str
    element: str
    slice: str
    power: str
    series: str
    raises: bool  # an exponent is set apart without brackets


PLAIN = Style(
    {np.add: " + ", np.subtract: " - ", np.multiply: "*", np.divide: "/"}
    | {np.negative: "-", "<": " <= ", ">": " >= "},
    "x{}", "x[{}]", "x({})", "{}^{}", "{name}({term}, {counter} = {first}..{last})", False,
)  # fmt: skip
HTML = Style(
    {np.add: " + ", np.subtract: " − ", np.multiply: "·", np.divide: "/"}
    | {np.negative: "−", "<": " ≤ ", ">": " ≥ ", "pi": "π", "sum": "∑", "prod": "∏", "sqrt": "√"},
    "<i>x</i><sub>{}</sub>", "<i>x</i><sub>{}</sub>", "<i>x</i><sub>{}</sub>", "{}<sup>{}</sup>",
    "{name}<sub>{counter}={first}…{last}</sub>({term})", True,
)  # fmt: skip


def written(node: Node, style: Style = PLAIN, least: int = _SUM) -> str:
    """In brackets, if it binds less tightly than `least`."""
    text, binding = _written(node, style)
    return text if binding >= least else f"({text})"


def _written(node: Node, style: Style) -> tuple[str, int]:
    value, children = node.value, node.children
    match node.kind:
        case "number":
            text = _CONSTANTS.get(value, repr(value).removesuffix(".0"))
            return style.signs.get(text, text), _ATOM if value >= 0 else _SIGNED
        case "dim":
            return "D", _ATOM
        case "counter":
            return value, _ATOM
        case "variable":
            return style.variable.format(value + 1), _ATOM
        case "element":
            form = style.slice if children[0].kind == "range" else style.element
            return form.format(_tight(children[0], style)), _ATOM
        case "range":
            first, last, step = (_tight(child, style) for child in children)
            return ":".join([first, last] if step == "1" else [first, step, last]), -1
        case "list":
            return f"[{', '.join(written(child, style) for child in children)}]", _ATOM
        case "series":
            first, last, step = (_tight(child, style) for child in children[1].children)
            return style.series.format(
                name=style.signs.get(value[0], value[0]), counter=value[1], first=first,
                last=last + f" by {step}" * (step != "1"), term=written(children[0], style),
            ), _PRODUCT if style.raises else _ATOM  # fmt: skip
        case "chain" if value[0] in style.signs:
            binding = _SUM if value[0] in (np.add, np.subtract) else _PRODUCT
            text = written(children[0], style, binding + (children[0].kind == "series"))
            for join, child in zip(value, children[1:], strict=True):
                text += style.signs[join] + written(child, style, binding + 1)
            return text, binding
        case "apply" if value is np.negative:
            return style.signs[value] + written(children[0], style, _POWER), _SIGNED
        case "apply" if value is np.power:
            exponent = written(children[1], style, _SUM if style.raises else _ATOM)
            if style.raises and "<sup>" in exponent:  # Qt raises text only once
                return f"{written(children[0], style, _ATOM)}^({exponent})", _POWER
            return style.power.format(written(children[0], style, _ATOM), exponent), _POWER
    name = value if isinstance(value, str) else _NAMES[value[0] if node.kind == "chain" else value]
    arguments = ", ".join(_written(child, style)[0] for child in children)
    return f"{style.signs.get(name, name)}({arguments})", _ATOM


def _tight(node: Node, style: Style) -> str:
    return _written(node, style)[0].replace(" ", "")
