"""Parts that users write as plain NumPy functions."""

from dataclasses import dataclass

from deviz.engine.part import Part
from deviz.engine.recipe import Recipe


@dataclass(frozen=True)
class PythonPart(Part):
    pass


def python_parts(recipe: Recipe) -> dict[str, PythonPart]:
    return {role: part for role, part in recipe.parts.items() if isinstance(part, PythonPart)}
