"""Built-in parts written out as NumPy, with their present settings, for users to change."""

import json
import re
from dataclasses import replace

from deviz.algorithms.templates import adaptation, variation
from deviz.engine.part import Part
from deviz.engine.plugin import ROLE_OF, rule_of
from deviz.engine.recipe import Recipe

VARIABLE = "mine"
KEYWORD_OF = {role: keyword for keyword, role in ROLE_OF.items()}
_WRITERS = adaptation.WRITERS | variation.WRITERS  # by exact class: a subclass does something else
_IMPORTS = ("import numpy as np", "import deviz")


def template(recipe: Recipe, role: str) -> str | None:
    """The function that does what the part in `role` does, if there is a template for it."""
    part: Part | None = recipe.parts.get(role)
    if recipe.step or "pairs" not in recipe.control.offers or type(part) not in _WRITERS:
        return None
    lines = _WRITERS[type(part)](part, recipe)
    return "\n".join(lines) + "\n" if lines else None


def new_file(recipe: Recipe, role: str, name: str) -> str:
    """A whole file that defines `recipe`, which is built in, with that part in NumPy."""
    base = json.dumps(replace(recipe, alias="").spec)
    return "\n\n".join(_IMPORTS) + "\n" + _definition(recipe, role, VARIABLE, base, name)


def has_part(source: str, role: str) -> bool:
    """Whether `with_part` has been there already."""
    return f"{KEYWORD_OF[role]}={KEYWORD_OF[role]}" in source


def with_part(source: str, recipe: Recipe, role: str) -> str:
    """The text of the file that `recipe` came from, with one more part at its end."""
    assert recipe.origin
    variable = recipe.origin.variable
    missing = "".join(f"{line}\n" for line in _IMPORTS if not re.search(f"(?m)^{line}$", source))
    added = _definition(recipe, role, variable, variable, recipe.name)
    return f"{source.rstrip()}\n{missing}{added}"


def _definition(recipe: Recipe, role: str, variable: str, base: str, name: str) -> str:
    function, keyword = template(recipe, role), KEYWORD_OF.get(role)
    if function is None:
        raise ValueError(lack_of_template(recipe, role))
    arguments = [base, json.dumps(name, ensure_ascii=False), f"{keyword}={keyword}"]
    if 'g.memory["k"]' in function and "k" not in rule_of(recipe).memory:
        arguments.append('memory={"k": [0]}')
    call = f"{variable} = deviz.variant({', '.join(arguments)})"
    if len(call) > 72:
        call = f"{variable} = deviz.variant(\n    {', '.join(arguments)}\n)"
    return f"\n\n{function}\n\n{call}\n"


def lack_of_template(recipe: Recipe, role: str) -> str:
    title = part.title if (part := recipe.parts.get(role)) else role
    if recipe.step or "pairs" not in recipe.control.offers:
        return f"{recipe.name} has a generation of its own, so no part of it can be in Python."
    if role not in KEYWORD_OF:
        return f"'{title}' has no template, and cannot be in Python; change its settings instead."
    return (
        f"'{title}' has no template. You can still write a function in its place, and pass it as "
        f"deviz.variant(..., {KEYWORD_OF[role]}=...); the manual's page 'Your own rule' shows how."
    )
