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
    window, inspector = app.window, app.window.inspector
    recording = app.run(algorithm, "rastrigin", 3, 1500)
    for tab in range(1, window.sizes.tabs.count()):
        window.sizes.tabs.setCurrentIndex(tab)
        app.settle()
        title = window.sizes.tabs.tabText(tab)
        signals = [each for each in recording.signals.values() if each.plot == title]
        legend = " ".join(key.text for key in window.sizes.legend.keys)
        assert signals and all(each.label in legend for each in signals)

    window.explain_member(app.session.current, 0)
    app.seek(2)
    step = app.session.current.scene.step
    member = int(step.before.ids[shown_trials(step).argmax()])
    window.explain_member(app.session.current, member)
    app.settle()
    text = inspector.individual.text.toPlainText()
    assert f"Member {member + 1} in generation 3" in text and "v1 = " in text and "nan" not in text

    for page in (inspector.members, inspector.write, inspector.recipes, inspector.phases):
        inspector.setCurrentWidget(page)
        app.settle()
    assert inspector.members.sheet.columns.rowCount() == step.before.size
    assert "eneration" in inspector.write.text.toPlainText()
    for phase in PHASES:
        app.session.step_phase(1)
        app.settle()
        assert outcome(step, phase) in inspector.phases.text.toPlainText()
