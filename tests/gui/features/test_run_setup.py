"""Choosing what to run, through the real window."""

import gc
import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem
from PySide6.QtWidgets import QListWidgetItem
from shiboken6 import Shiboken

import deviz
from deviz.algorithms import ALGORITHMS

Key = Qt.Key


@pytest.mark.quick
def test_the_function_list_is_searched_from_the_keyboard(app):
    panel = app.setup
    panel.dim.setCurrentText("2")
    app.click(panel.function)
    search = panel.function.popup.search
    app.qtbot.keyClicks(search, "2017 Hybrid")
    app.qtbot.keyClick(search, Key.Key_Down)
    app.qtbot.keyClick(search, Key.Key_Return)
    assert (panel.function.function.id, panel.dim.currentText()) == ("cec2017:12", "10")
    assert "not defined at D = 2" in panel.dim_note.text()
    items = [panel.dim.model().item(place) for place in range(panel.dim.count())]
    assert [item.text() for item in items if item.isEnabled()] == ["10", "30", "50", "100"]
    assert all("not defined" in item.text() for item in items if not item.isEnabled())


@pytest.mark.quick
def test_the_settings_form_changes_the_run_and_resets(app):
    panel = app.setup
    app.click(panel.fold)
    assert list(panel.form.editors) == list(ALGORITHMS["jso"].settings())
    assert all(editor.toolTip() for editor in panel.form.editors.values())
    app.type(panel.form.editors["pop_size"], "60")
    app.type(panel.form.editors["p"], "0,3")
    app.type(panel.budget, "2,000")
    assert (app.model.next_run.setup().recipe.spec, app.model.next_run.setup().budget) == (
        "jso(p=0.3, pop_size=60)",
        2000,
    )
    app.click(panel.reset)
    assert app.model.next_run.setup().recipe.spec == "jso"


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        (lambda p: p.budget, "3", "too small"),
        (lambda p: p.budget, "1e10", "limit is 1 GB"),
        (lambda p: p.seed, "<b>x", "'<b>x' is not a whole number"),
        (lambda p: p.dim.lineEdit(), "1001", "1 to 1,000"),
        (lambda p: p.form.editors["pop_size"], "2", "pop_size must be"),
    ],
)
def test_bad_input_is_refused_in_place(app, field, text, cause):
    app.type(field(app.setup), text)
    app.click(app.setup.run)
    assert cause in app.setup.complaint.text() and app.setup.complaint.isVisible()
    assert not app.model.runs


@pytest.mark.quick
def test_the_constraint_rule_is_offered_only_with_constraints_and_follows_the_algorithm(app):
    assert not app.setup.rule.isVisible()
    app.restore(["de", "spring", "3", "2000", "1"])
    assert app.setup.rule.isVisible()
    app.setup.rule.choose("penalty")
    app.setup.rule.activated.emit(1)
    app.type(app.setup.form.editors["penalty_weight"], "2")
    app.setup.algorithm.choose(ALGORITHMS["jso"])
    app.setup.algorithm.picked.emit()
    app.click(app.setup.run)
    app.model.playback.pause()
    app.settle()
    recipe = app.model.runs.current.recording.recipe
    assert recipe.spec == "jso(constraint_rule=penalty, penalty_weight=2)"
    tabs = app.sizes.tabs
    assert [tabs.tabText(k) for k in range(1, tabs.count())] == ["Feasible", "Violation"]
    app.model.next_run.propose_problem(deviz.problem("sphere", 2))
    assert not app.setup.rule.isVisible() and app.model.next_run.recipe.spec == "jso"


def test_the_run_button_fits_under_a_small_font(app):
    panel = app.setup
    panel.setStyleSheet("* { font-size: 8px; }")
    panel.ensurePolished()
    panel.fold.toggle()
    assert panel.minimumWidth() >= panel.layout().minimumSize().width()


def test_a_search_for_rotated_does_not_find_the_unrotated(app):
    app.click(app.setup.function)
    search = app.setup.function.popup.search
    app.qtbot.keyClicks(search, "rotated")
    app.qtbot.keyClick(search, Key.Key_Return)
    assert re.search(r"\brotated", repr(app.setup.function.function).lower())


def test_no_item_of_a_list_outlives_its_row(app):
    def items():
        gc.collect()
        kinds = QStandardItem, QListWidgetItem
        return sum(isinstance(each, kinds) for each in Shiboken.getAllValidWrappers())

    counts = []
    for _ in range(3):
        for function in ("cec2017:5", "rastrigin"):
            app.run("de", function, 10, 500)
        app.model.runs.remove(app.model.runs.current)
        app.model.runs.remove(app.model.runs.current)
        app.settle()
        counts.append(items())
    assert counts[1] == counts[2]


def test_a_number_that_matches_wins_the_search(app):
    picker = app.setup.function
    for typed, chosen in {
        "2017 F7": "cec2017:7",
        "f7 2017": "cec2017:7",
        "2017 7": "cec2017:7",
        "2017 2": "cec2017:2",
        "2022 F7": "cec2022:7",
        "cec2014 f1": "cec2014:1",
        "bbob F7": "bbob:7",
        "2017 schaffer F7": "cec2017:6",
    }.items():
        app.click(picker)
        app.qtbot.keyClicks(picker.popup.search, typed)
        app.qtbot.keyClick(picker.popup.search, Key.Key_Return)
        assert picker.function.id == chosen, typed
