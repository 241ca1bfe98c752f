"""The function editor and the variant builder."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

import deviz
from deviz.algorithms import ALGORITHMS, find_algorithm
from deviz.algorithms.variants import saved_variants
from deviz.gui.features.editors.variant_dialog import VariantDialog
from deviz.gui.model.requests import ActionId
from deviz.gui.widgets.controls import Choice
from deviz.gui.widgets.recipes.settings_form import SettingsForm
from deviz.runs.setup import Setup
from deviz.support import folders
from tests.recording.making import assert_same_series, record


def confirm(app, dialog):
    app.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def pick(choice, value):
    choice.choose(value)
    choice.activated.emit(choice.currentIndex())


@pytest.fixture
def editor(app):
    app.click(app.setup.own_function)
    app.playback.change_speed(1)
    return app.editors.function_dialog


@pytest.mark.quick
def test_a_typed_function_is_previewed_run_and_remembered(new_app, app, editor):
    app.type(editor.formula, "x y z + $")
    app.until(editor.complaint.text)
    assert editor.formula.extraSelections()[0].cursor.selectedText() == "$"
    app.type(editor.formula, "x y z")
    editor.constraints.setPlainText("\nx + y <= 2\nz <= 1 +")
    editor.check()
    assert "constraint 3" in editor.complaint.text()
    editor.constraints.setPlainText("x + y <= 2")
    pick(editor.goal, True)
    app.type(editor.bounds.low, "0")
    editor.check()
    editor.bounds.each.setChecked(True)
    editor.bounds.table.item(2, 1).setText("2pi")
    editor.check()
    app.until(lambda: editor.preview.landscape.is_settled and editor.preview.legend.keys)
    assert [key.text for key in editor.preview.legend.keys] == ["darker is higher", "infeasible"]
    confirm(app, editor)
    app.settle()
    assert "best value 6.283185, feasible" in app.bar.position.text()
    app.window.close()
    problem = new_app().model.next_run.setup().problem
    assert (problem.formula, problem.maximise, problem.bounds[2, 1]) == ("x y z", True, 2 * np.pi)


def test_a_pasted_formula_is_shown_as_read_and_remembered_so(new_app, app, editor):
    editor.formula.setPlainText("@(x) (x(2) - 1).^2")
    editor.bounds.low.setText("[-2, 3]^3")
    editor.check()
    assert editor.as_read.text.toPlainText().splitlines() == [
        "(x2 − 1)2",
        "x1, x2, x3 (D = 3); each from -2 to 3",
        "x1, x3 are never used.",
    ]
    editor.bounds.low.editingFinished.emit()
    assert (editor.bounds.low.text(), editor.bounds.high.text()) == ("-2", "3")
    app.setup.budget.setText("100*D")
    confirm(app, editor)
    app.settle()
    app.window.close()
    setup = new_app().model.next_run.setup()
    assert (setup.problem([0, 4, 0]), setup.budget) == (9, 300)


def test_a_formula_that_the_first_release_remembered_keeps_its_meaning(new_app):
    folders.config_folder().mkdir(parents=True, exist_ok=True)
    saved = {"formula": ["x(2) + y", [[-5, 5]] * 2, 2, [], False]}
    saved["setup"] = ["jso", "rastrigin", "2", "", "1"]
    (folders.config_folder() / "window.json").write_text(json.dumps(saved))
    assert new_app().model.next_run.setup().problem([3, 1]) == 3 * 2 + 1


def test_the_infeasible_side_is_shaded(app, editor):
    editor.constraints.setPlainText("x <= 0")
    editor.check()
    confirm(app, editor)
    app.settle()
    image = app.pane.grab().toImage()
    for x, is_reddish in ((3, True), (-3, False)):
        place = app.pane.mapFromScene(app.pane.box.mapViewToScene(type(app.pane.box.pos())(x, 4)))
        colour = image.pixelColor(place)
        assert (colour.red() > colour.blue()) == is_reddish


def test_a_python_function_that_raises_keeps_its_run_and_its_landscape(app, editor, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("bounds = [(-2, 2)] * 2\ndef f(x:\n")
    editor.sources.setCurrentIndex(1)
    editor.load(path)
    app.until(lambda: "line 2 of mine.py" in editor.complaint.text())
    path.write_text(
        "bounds = [(-2, 2)] * 2\ndef f(x):\n    assert x @ x > 0.001\n    return x @ x\n"
    )
    app.click(editor.reload)
    app.until(lambda: editor.names.count())
    confirm(app, editor)
    app.settle()
    assert "AssertionError (line 3 of mine.py), at x = [" in app.window.notices.failure
    assert app.model.runs.current.recording.last > 1 and not app.pane.landscape.absence
    app.window.notices.dismiss()


def test_a_python_file_s_goal_and_constraints_are_shown_and_used(app, editor, tmp_path):
    (tmp_path / "mine.py").write_text(
        "bounds, maximise = [(0, 2)] * 2, True\n"
        "constraints = [lambda x: x[0] - 1, lambda x: x[1] > 1]\ndef f(x): return x @ x\n"
    )
    editor.sources.setCurrentIndex(1)
    editor.load(tmp_path / "mine.py")
    app.until(lambda: editor.names.count())
    assert editor.goal.currentData() and not editor.goal.isEnabled()
    with pytest.warns(UserWarning, match="True or False"):
        confirm(app, editor)
        app.settle()
    assert app.model.runs.current.recording.result().fun == pytest.approx(2)
    assert "Constraint 2 returns True or False" in app.window.notices.text.text()


def test_stop_and_a_slow_function(app, editor, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import time\ncalls = []\ndef f(x):\n    calls.append(1)\n"
        "    time.sleep(0.005 if len(calls) < 60 else 3600)\n    return x @ x\n"
    )
    editor.sources.setCurrentIndex(1)
    editor.load(tmp_path / "slow.py")
    editor.preview.hide()  # or it would use up the quick calls
    app.until(lambda: editor.names.count())
    confirm(app, editor)
    app.until(lambda: app.model.runs.focus and app.model.runs.current.recording.length == 2)
    app.click(app.bar.buttons["stop"])
    app.settle()
    assert app.bar.status.text() == "Stopped early"
    assert app.pane.landscape.absence == "is too slow"


@pytest.mark.quick
def test_jso_with_distance_weights_from_the_builder_is_dish_bit_for_bit(app):
    app.click(app.setup.own_variant)
    builder = app.window.findChild(VariantDialog)
    pick(builder.form.editors["weights"], "distance")
    assert "This is DISH." in builder.summary.toPlainText()
    confirm(app, builder)
    assert builder.complaint.text() == "Give the variant a name."
    builder.base.setFocus()  # which must not make it the button that Enter presses
    builder.name.setFocus()
    app.type(builder.name, "far jSO")
    app.qtbot.keyClick(builder.name, Qt.Key.Key_Return)
    assert app.model.next_run.recipe.label == "far jSO"
    mine, dish = (
        app.run(app.model.next_run.recipe.spec, "cec2017:5", 10, 100_000),
        record("dish", "cec2017:5", 10, 100_000),
    )
    assert mine.values.tobytes() == dish.values.tobytes()
    assert_same_series(mine, dish)
    app.actions.menus[ActionId.COMPARE_WITH].aboutToShow.emit()
    assert {"jSO", "far jSO"} <= {
        action.text() for action in app.actions.menus[ActionId.COMPARE_WITH].actions()
    }

    app.click(app.setup.own_variant)
    builder = app.window.findChildren(VariantDialog)[-1]
    app.click(builder.delete)
    assert saved_variants()
    app.click(builder.delete)
    assert not saved_variants() and app.model.next_run.recipe.label == "jSO (weights=distance)"


@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data(), st.sampled_from(list(ALGORITHMS)), st.integers(1, 4))
@pytest.mark.slow
def test_whatever_the_builder_offers_runs_to_the_end(qtbot, data, algorithm, dim):
    form = SettingsForm(with_parts=True)
    qtbot.addWidget(form)
    form.load(ALGORITHMS[algorithm])
    for _ in range(data.draw(st.integers(1, 6))):
        choices = [name for name, editor in form.editors.items() if isinstance(editor, Choice)]
        if choices:
            choice = form.editors[data.draw(st.sampled_from(choices))]
            pick(choice, choice.itemData(data.draw(st.integers(0, choice.count() - 1))))
    recipe = form.recipe()
    assert find_algorithm(recipe.spec).parts == recipe.parts
    result = Setup.checked(deviz.problem("rastrigin", dim), recipe, 900, 1).run()
    assert (result.nfev, result.success, result.outside_box) == (900, True, False)
