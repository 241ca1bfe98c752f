"""Variants in Python files, named as "mine.py:mine". All here runs the user's code."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from deviz.algorithms.specs import adjusted, split_python_spec
from deviz.engine.origin import Origin
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.support import folders, names, user_code
from deviz.support.python_file import PythonFile, read_source
from deviz.support.stopping import stoppably


def recipe_from_file(spec: str, options: Mapping[str, object] | None = None) -> Recipe:
    typed, variable, settings = _split(spec)
    named = Path(typed).expanduser()
    path = folders.as_typed(named)
    if not path.exists() and named.exists():  # a user's file has gone to its folder to name it
        path = named.absolute()
    recipe = _pick(str(path), read_source(path), variable)
    return adjusted(recipe, {**settings, **(options or {})})


def recipe_from_source(spec: str, source: str, afresh: bool = False) -> Recipe:
    """A recipe again, from its `spec` and its `origin.file.source`. The file itself is not read.

    With `afresh` the text runs again, so that its global variables start anew.
    """
    path, variable, settings = _split(spec)
    return adjusted(_pick(path, source, variable, afresh), settings)


def variant_to_run(path: str, source: str, variable: str) -> Recipe:
    """The variant that `variable` holds, or else the file's last one."""
    found = variants_in(path, source)
    return recipe_from_source(f"{path}:{variable if variable in found else [*found][-1]}", source)


def _split(spec: str) -> tuple[str, str | None, dict[str, str]]:
    if found := split_python_spec(spec):
        return found
    raise ValueError(f"Cannot read {names.brief(spec)}; write it like 'mine.py:mine'.")


def _pick(path: str, source: str, variable: str | None, afresh: bool = False) -> Recipe:
    run = variants_in.__wrapped__ if afresh else variants_in
    variants, file = run(path, source), PureWindowsPath(path).name
    if variable is None:
        if len(set(map(id, variants.values()))) > 1:
            raise ValueError(
                f"{file} has several variants ({', '.join(variants)}); "
                f"name one, as in {file}:{next(iter(variants))}."
            )
        variable = next(iter(variants))
    elif variable not in variants:
        variable = names.match(variable, variants, f"variant in {file}")
    recipe = variants[variable]
    return replace(recipe, origin=Origin(PythonFile(path, source), variable, recipe.changes))


@lru_cache(32)  # so that one text gives equal recipes, and runs once
def variants_in(path: str, source: str) -> Mapping[str, Recipe]:
    """By the names of their variables."""
    module = stoppably(lambda: user_code.execute(path, source, "deviz_user_rule"))
    found = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, Recipe) and python_parts(value)
    }
    if not found:
        raise ValueError(
            f"{PureWindowsPath(path).name} defines no variant; end it with a line like: "
            'mine = deviz.variant("l-shade", "Mine", learn=learn)'
        )
    return found
