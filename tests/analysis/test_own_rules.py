"""The analyses, on variants whose rules are in Python."""

import numpy as np
import pytest

from deviz import problem
from deviz.algorithms import find_algorithm, recipe_from_source, templates
from deviz.analysis.changes.ablation import Ablation
from deviz.analysis.changes.what_if import typed_what_if
from deviz.analysis.diagnosis.findings import findings
from deviz.analysis.diagnosis.payoff import PayoffMapper
from deviz.analysis.diagnosis.payoff_history import payoff_history
from deviz.engine.plugin import python_parts
from deviz.recording.recorder import Recorder
from deviz.runs.setup import Setup

ORIGINAL = find_algorithm("l-shade(NP=30)")


def own(*roles):
    source = templates.new_file(ORIGINAL, roles[0], "Mine")
    for role in roles[1:]:
        source = templates.with_part(source, recipe_from_source("a.py", source), role)
    return recipe_from_source("a.py", source)


def record(recipe):
    return Recorder(Setup.checked(problem("sphere", 8), recipe, 1501, 1)).run()


def test_the_same_population_has_the_same_payoff_whoever_samples():
    ours, theirs = (PayoffMapper(record(r)).at(0, 4, 40) for r in (own("control"), ORIGINAL))
    assert np.array_equal(ours.gain, theirs.gain) and ours.gain.any()
    assert np.array_equal(ours.sampling.slots, theirs.sampling.slots)


def test_the_findings_are_those_of_the_built_in_rule():
    runs = record(own("update", "population")), record(ORIGINAL)
    ours, theirs = (
        [(each.rule, each.generation) for each in findings(r, payoff_history(r))] for r in runs
    )
    assert ours == theirs != []


def test_what_if_goes_on_with_the_rule():
    question = typed_what_if(record(own("control", "update")), "30%", "p=0.9")
    assert list(python_parts(question.change.recipe)) == ["control", "update"]
    assert not question.run(3, lambda *_: None, workers=1).effect.identical


@pytest.mark.parametrize("roles", [("update",), ("control", "update", "population")])
def test_ablation_tries_each_part_in_python(roles):
    ablation = Ablation(record(ORIGINAL).setup, own(*roles))
    assert len(ablation.run(3, lambda *_: None, workers=1).rows) == len(roles)
