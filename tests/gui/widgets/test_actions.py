"""The action table, alone and as the window fills it."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from deviz.gui.model.messages import Messages
from deviz.gui.widgets.actions import Action, ActionTable, Scope

Key, Held = Qt.Key, Qt.KeyboardModifier


def test_two_actions_on_one_key_are_found(app):
    with pytest.raises(KeyError, match=r"Ctrl\+R is the key of both Run and Other"):
        app.actions.add("", Action("Other", print, "Ctrl+R"))
    with pytest.raises(KeyError, match="Space"):
        app.actions.add("", Action("Other", print, "Space"))


def test_every_key_in_a_menu_is_one_of_the_table_s(app):
    listed = {key for action in app.actions for key in action.keys.split()}
    entries = [entry for menu in app.actions.menus.values() for entry in menu.actions()]
    shown = {e.shortcut().toString() or e.text().partition("\t")[2] for e in entries} - {""}
    assert {"Ctrl+B", "Space", "F11"} <= shown <= listed


@pytest.mark.parametrize(
    ("key", "held", "scopes", "expected"),
    [
        (Key.Key_B, Held.NoModifier, [Scope.PROJECTOR, Scope.BOTH], ["blank"]),
        (Key.Key_B, Held.ControlModifier, [Scope.PROJECTOR, Scope.BOTH], []),
        (Key.Key_B, Held.ControlModifier, [Scope.WINDOW], ["branch"]),
        (Key.Key_Right, Held.NoModifier, [Scope.PROJECTOR, Scope.BOTH], ["step"]),
        (Key.Key_Right, Held.ShiftModifier, [Scope.PROJECTOR, Scope.BOTH], ["phase"]),
        (Key.Key_BracketRight, Held.ControlModifier | Held.AltModifier, [Scope.WINDOW], ["faster"]),
        (Key.Key_X, Held.NoModifier, [Scope.WINDOW], []),
    ],
)
def test_which_action_a_key_means(qapp, key, held, scopes, expected):
    table, done = ActionTable(Messages()), []
    for name, keys, scope in (
        ("blank", "B", Scope.PROJECTOR),
        ("step", "Right", Scope.PROJECTOR),
        ("branch", "Ctrl+B", Scope.WINDOW),
        ("phase", "Shift+Right", Scope.BOTH),
        ("faster", "]", Scope.BOTH),
    ):
        table.add("", Action(name, lambda name=name: done.append(name), keys, scope=scope))
    table.add("", Action("never", lambda: done.append("never"), "X", enabled=lambda: False))
    table.press(QKeyEvent(QEvent.Type.KeyPress, key, held), scopes)
    assert done == expected


@pytest.mark.quick
def test_the_menus_follow_the_model(app):
    entries = {
        e.text().replace("&", ""): e for m in app.actions.menus.values() for e in m.actions()
    }
    assert not entries["Branch here …"].isEnabled() and not entries["Diversity"].isChecked()
    app.run()
    entries["Diversity"].trigger()
    app.settle()
    assert entries["Branch here …"].isEnabled() and entries["Diversity"].isChecked()
    assert app.diagnostics["Diversity"].isVisible()


@pytest.mark.quick
def test_the_course_is_listed_once(app):
    menu = app.actions.menus["&Lessons"]
    for _ in range(2):
        menu.aboutToShow.emit()
    titles = [entry.text() for entry in menu.actions() if entry.text()]
    assert [title.partition(". ")[2] for title in titles if title[0].isdigit()] == list(
        app.progress.course.values()
    )
