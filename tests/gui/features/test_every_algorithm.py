"""The views and the inspector, on an algorithm for each kind of control, mutation and step."""

import pytest

from deviz.algorithms import ALGORITHMS
from deviz.recording.explain import shown_trials
from deviz.recording.phases import PHASES, outcome

KINDS = {
    (recipe.control.structure(), type(recipe.mutation), type(recipe.step)): id_
    for id_, recipe in reversed(ALGORITHMS.items())
}


@pytest.mark.parametrize("algorithm", KINDS.values())
def test_signals_and_explanations_are_shown(app, algorithm):
    inspector, pages = app.inspector, app.inspector.pages
    recording = app.run(algorithm, "rastrigin", 3, 1500)
    for tab in range(1, app.sizes.tabs.count()):
        app.sizes.tabs.setCurrentIndex(tab)
        app.settle()
        title = app.sizes.tabs.tabText(tab)
        signals = [each for each in recording.signals.values() if each.plot == title]
        legend = " ".join(key.text for key in app.sizes.legend.keys)
        assert signals and all(each.label in legend for each in signals)

    app.model.explain_member(app.model.runs.current, 0)
    app.seek(2)
    step = app.model.runs.current.scene.step
    member = int(step.before.ids[shown_trials(step).argmax()])
    app.model.explain_member(app.model.runs.current, member)
    app.settle()
    text = pages["trial"].text.toPlainText()
    assert f"Member {member + 1} in generation 3" in text and "v1 = " in text and "nan" not in text

    for page in ("members", "write", "recipes", "phases"):
        inspector.show(page)
        app.settle()
    assert pages["members"].sheet.columns.rowCount() == step.before.size
    assert "eneration" in pages["write"].text.toPlainText()
    for phase in PHASES:
        app.model.step_phase(1)
        app.settle()
        shown = pages["phases"].text.toPlainText()  # a subscript has lost its underscore
        assert outcome(step, phase).replace("_", "") in shown.replace("_", "")


@pytest.mark.parametrize(
    ("algorithm", "generation", "strategy", "words"),
    [
        ("colshade", 0, 1, ["Lévy flight", "flights' slot", "one per coordinate"]),
        ("icmaes-ils", 20, 1, ["step down", "The search"]),
        ("ccpso2", 0, 0, ["personal best's score"]),
        ("decc-dml", 2, 3, ["This ends the cycle"]),
    ],
)
def test_a_rival_s_own_kind_of_trial_is_named(app, algorithm, generation, strategy, words):
    app.run(algorithm, "rastrigin", 3, 1500)
    app.model.explain_member(app.model.runs.current, 0)
    app.seek(generation)
    step = app.model.runs.current.scene.step
    row = step.trials.strategy.tolist().index(strategy)
    app.model.explain_member(app.model.runs.current, int(step.before.ids[row]))
    app.settle()
    text = app.inspector.pages["trial"].text.toPlainText()
    assert all(word in text for word in words) and "nan" not in text
