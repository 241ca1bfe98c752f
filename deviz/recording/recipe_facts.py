"""A recipe as a saved run holds it. Reading one runs no code; only `with_rules_run` does."""

from dataclasses import replace
from typing import Any

from deviz.algorithms.specs import changed, read_spec, split_spec, with_python
from deviz.engine.origin import Origin
from deviz.engine.plugin import ROLE_OF, Rule, python_parts, rule_of
from deviz.engine.recipe import Recipe
from deviz.recording.digests import blank_digests
from deviz.recording.recording import Branch, Recording
from deviz.recording.replay import MISMATCH
from deviz.recording.validation import can_go_on, require
from deviz.runs.specs import AlgorithmSpec
from deviz.support.python_file import MAX_BYTES, PythonFile

_LACKS_PARTS = (
    "This run's variant has parts in Python, which a file does not hold. "
    "The stored plots and populations are shown."
)
_NOT_RUN = (
    "This run's rule is in Python, and has not been run here. "
    "The stored plots and populations are shown."
)


def describe(recipe: Recipe) -> dict[str, Any]:
    rule = rule_of(recipe)
    facts = {
        "algorithm": recipe.built_in_spec,
        "settings": recipe.values(),
        "name": recipe.name,
        "python": list(rule.functions),
    }
    if rule.functions:
        facts |= {"memory": rule.memory, "signals": rule.signals}
    if origin := recipe.origin:
        facts["origin"] = {
            "file": origin.file.file_name,
            "variable": origin.variable,
            "source": origin.file.source,
            "sha256": origin.file.sha256,
            "changes": dict(origin.changes),
        }
    return facts


def read(facts: Any) -> Recipe:
    """The recipe that `describe` wrote. Its parts in Python are there, but have no functions."""
    if not (keywords := facts.get("python")):
        return read_spec(facts["algorithm"])
    require(set(keywords) <= ROLE_OF.keys(), "its parts in Python are damaged")
    memory = {str(k): tuple(map(float, values)) for k, values in facts.get("memory", {}).items()}
    rule = Rule(dict.fromkeys(keywords), tuple(map(str, facts.get("signals", ()))), memory)
    name, changes = split_spec(facts["algorithm"])
    recipe = changed(with_python(read_spec(name), facts["name"], rule), changes)
    return replace(recipe, origin=_origin(facts["origin"])) if "origin" in facts else recipe


def _origin(facts: Any) -> Origin:
    texts = facts["file"], facts["source"], facts["variable"]
    require(all(isinstance(each, str) for each in texts), "its rule is damaged")
    origin = Origin(PythonFile(*texts[:2]), texts[2], tuple(facts["changes"].items()))
    require(
        origin.file.path == origin.file.file_name
        and len(origin.file.source) <= MAX_BYTES
        and origin.file.sha256 == facts["sha256"],
        "its rule is damaged",
    )
    return origin


def _waiting(recording: Recording) -> list[Recipe]:
    recipes = [recording.setup.recipe, *(branch.recipe for branch in recording.branches)]
    return [r for r in recipes if any(p.function is None for p in python_parts(r).values())]


def python_fault(recording: Recording) -> str:
    """Why a run that has just been read cannot be replayed, if that is for its Python."""
    return _NOT_RUN if rules_to_run(recording) else _LACKS_PARTS * bool(_waiting(recording))


def rules_to_run(recording: Recording) -> list[PythonFile]:
    """The stored files that would make the run replay. Show them to the user first."""
    origins = [recipe.origin for recipe in _waiting(recording)]
    return list(dict.fromkeys(each.file for each in origins if each)) if all(origins) else []


def with_rules_run(recording: Recording) -> Recording:
    """The same run, able to replay. This runs the code in `rules_to_run`."""

    def rebuilt(stored: Recipe) -> Recipe:
        if not stored.origin:
            return stored
        return AlgorithmSpec(stored.spec, stored.origin.file.source).recipe()

    result = replace(
        recording,
        setup=replace(recording.setup, recipe=rebuilt(recording.setup.recipe)),
        branches=tuple(Branch(g, rebuilt(recipe)) for g, recipe in recording.branches),
        unverified={each.generation for each in recording.checkpoints.kept},
        digests=blank_digests(recording.length),
    )
    result.replayable = all(can_go_on(result, each) for each in result.checkpoints.kept)
    result.replay_fault = "" if result.replayable else MISMATCH
    return result
