"""How two recipes differ, in words."""

from deviz.algorithms.templates import template
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe, differences
from deviz.gui.widgets.rich_text import grid, paragraph

_ROLE_TITLES = {
    "population": "Size schedule",
    "control": "F and CR",
    "greed": "p-best pool",
    "update": "Memory rule",
    "constraint_rule": "Constraints",
}


def role_title(role: str) -> str:
    return _ROLE_TITLES.get(role, role.capitalize())


def rule_link(recipe: Recipe, role: str, muted: str) -> str:
    """As HTML. The link's address is the role."""
    if role in python_parts(recipe) or template(recipe, role):
        return f'<a href="{role}" style="text-decoration:none">Edit this rule</a>'
    return f'<span style="color:{muted}">No template</span>'


def changes(old: Recipe | None, new: Recipe, muted: str, accent: str) -> str:
    """Role by role, as HTML. Without an old recipe, all that the new one has."""
    pieces = []
    for role, before, after in differences(old, new):
        absent = "The common generation." if role == "step" else "None."
        was, is_ = (part.explain() if part else absent for part in (before, after))
        pieces += [
            paragraph(role_title(role), accent),
            grid([("from", was), ("to", is_)], muted) if old else paragraph(is_, maths=True),
        ]
    return "".join(pieces)
