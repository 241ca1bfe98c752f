"""What if and ablation, through the real window."""

import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from deviz.algorithms import find_algorithm
from deviz.analysis.changes.effects import Shift
from deviz.analysis.changes.what_if import WhatIf
from deviz.gui.features.run_list.branch_dialog import WhatIfDialog
from deviz.gui.features.what_if.ablation_dialog import AblationDialog
from deviz.gui.features.what_if.forest import ForestCard
from deviz.gui.features.what_if.outcome import BandsCard
from deviz.gui.plots import pictures
from deviz.gui.widgets.dialogs import ResultWindow
from deviz.problems.guarded_function import guarded
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Branch
from deviz.runs.setup import Setup
from tests.gui.conftest import confirm, keys


def ablate(app, first, second, seeds=3):
    app.model.requests.ablation.emit(app.model.runs.current, *map(find_algorithm, (first, second)))
    app.settle()
    if dialog := app.window.findChild(AblationDialog):
        dialog.seeds.setValue(seeds)
        confirm(app, dialog)
        app.settle()


def show_both_results(app):
    recording = app.model.runs.current.recording
    app.model.requests.test.emit(WhatIf(recording, Branch(0, recording.recipe)), 3)
    ablate(app, "de", "de(F=0.6)")


@pytest.mark.quick
def test_from_the_cursor_to_a_verdict_and_on_to_a_branch(app):
    app.run("de", "sphere", budget=2000)
    app.seek(10)
    app.trigger("What if")
    dialog = app.window.findChild(WhatIfDialog)
    confirm(app, dialog)
    assert "Change a setting" in dialog.complaint.text()
    app.type(dialog.form.editors["F"], "1.5")
    confirm(app, dialog)
    app.settle()
    shown = app.window.findChild(ResultWindow)
    assert shown.verdict.text().startswith("Worse: with the change, the final error is")
    assert keys(shown.findChild(BandsCard))[:2] == ["unchanged", "changed"]
    buttons = {each.text(): each for each in shown.findChildren(QPushButton)}
    app.click(shown.copy)
    assert QApplication.clipboard().text().startswith(shown.verdict.text())
    app.click(buttons["Repeat from fresh starts"])
    app.settle()
    assert app.window.findChildren(BandsCard)[-1].outcome.question.fresh
    app.click(buttons["Watch one branch"])
    assert app.model.runs.current.recording.label == "Classic DE (F=1.5) from generation 10"


def test_a_request_fills_the_form_and_a_python_function_s_cost_is_shown(app):
    problem = guarded(lambda x: x @ x, [(-5, 5)] * 2, False)
    app.model.begin(Recorder(Setup.checked(problem, find_algorithm("de"), 200, 1)))
    app.model.playback.pause()
    app.settle()
    app.model.requests.what_if.emit(app.model.runs.current, 4, find_algorithm("de(F=0.8)"))
    dialog = app.window.findChild(WhatIfDialog)
    assert dialog.form.editors["F"].text() == "0.8" and "5,000 calls" in dialog.summary.text()
    dialog.starts.choose(True)
    assert "10,000 calls" in dialog.summary.text()


def test_repeating_a_branch_gives_bands_and_a_verdict(app):
    original = app.run("de", "sphere", budget=2000)
    change = Branch(10, find_algorithm("de(F=1.5)"))
    app.model.runs.add(Recorder(original.setup, original, change), beside=True)
    app.settle()
    app.runs.repeat(10)
    app.settle()
    kept, changed = (run.bands.quartiles["best"] for run in app.model.runs)
    assert (kept[:, :100] == changed[:, :100]).all() and changed[0, -1] > kept[2, -1]
    assert app.window.findChild(ResultWindow).verdict.text().startswith("Worse")


def test_the_recipes_tab_starts_an_ablation_that_can_be_cancelled(app):
    app.run("jso", budget=50_000)
    app.inspector.show("recipes")
    app.settle()
    app.click(app.inspector.pages["recipes"].ablate)
    app.settle()
    confirm(app, app.window.findChild(AblationDialog))
    (task,) = app.model.tasks
    assert "from iL-SHADE to jSO" in task.title
    task.cancel()
    app.settle()
    assert not app.window.findChild(ResultWindow)


@pytest.mark.parametrize(("function", "dim"), [("sphere", 2), ("rastrigin", 5), ("spring", 3)])
def test_the_forest_has_a_row_for_each_change_and_exports(app, tmp_path, function, dim):
    app.run("de", function, dim, 1500)
    ablate(app, "de", "de")
    assert not app.window.findChild(ResultWindow)
    ablate(app, "de", "de(F=1.9, ties=reject)")
    card = app.window.findChild(ForestCard)
    assert sum(isinstance(result, Shift) for _, result in card.sizes) == 4
    pictures.save_svg(card, tmp_path / "forest.svg")
    assert "F=1.9" in (tmp_path / "forest.svg").read_text("utf-8")


@pytest.mark.quick
def test_the_forest_shows_reliability_beside_speed(app):
    app.run("de(pop_size=15)", "rosenbrock", 2, 5000)
    ablate(app, "de(pop_size=15)", "de(pop_size=15, F=0.9)", 25)
    slower, surer, *_ = (text.text() for text, _ in app.window.findChild(ForestCard).sizes)
    assert slower.endswith("higher") and surer.endswith("→ 25 of 25, surer")
