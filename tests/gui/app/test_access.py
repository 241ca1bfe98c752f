"""Every control has a name for screen readers, and the Tab key reaches it."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

from deviz.gui.widgets.timeline import Timeline
from tests.reference import ROOT

CONTROLS = (
    QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit,
    QTabBar, QTextEdit, Timeline,
)  # fmt: skip


def controls(root):
    """Without the pieces that Qt builds its own controls from."""
    for widget in root.findChildren(QWidget):
        inner = isinstance(widget.parent(), CONTROLS) or isinstance(widget, QHeaderView)
        shown = widget.isVisible() and widget.isEnabled() and widget.window() is root
        inner |= widget.objectName().startswith("qt_dockwidget")  # the View menu does their work
        if isinstance(widget, CONTROLS) and shown and not inner:
            yield widget


def name_of(widget):
    named = widget.parent() if widget.objectName() == "qt_tabwidget_tabbar" else widget
    spoken = QAccessible.queryAccessibleInterface(named).text(QAccessible.Text.Name)
    return named.accessibleName() or (spoken if isinstance(widget, QAbstractButton) else "")


def check(app, root):
    root.activateWindow()
    app.until(root.isActiveWindow)
    found, reached = list(controls(root)), set()
    for _ in range(2 * len(found) + 10):
        app.qtbot.keyClick(QApplication.focusWidget() or root, Qt.Key.Key_Tab)
        reached.add(QApplication.focusWidget())
    groups = {each.group() for each in reached if isinstance(each, QAbstractButton)} - {None}
    reached |= {button for group in groups for button in group.buttons()}  # by the arrow keys
    plots = [view for view in root.findChildren(QGraphicsView) if view.isVisible()]
    assert len(found) > 2 and [each for each in found + plots if not name_of(each)] == []
    assert [name_of(each) for each in found if each not in reached] == []


@pytest.mark.quick
def test_the_run_s_page_with_every_page_of_the_inspector(app):
    app.run()
    app.setup.fold.setChecked(True)
    app.model.explain_member(app.model.runs.current, 0)
    app.seek(3)
    for page in range(app.inspector.tabs.count()):
        app.inspector.tabs.setCurrentIndex(page)
        app.settle()
        check(app, app.window)


def test_a_lesson_and_the_experiments(app):
    app.open(ROOT / "tests/data/lesson-1.yaml")
    app.until(lambda: app.progress.lesson)
    app.settle()
    check(app, app.window)
    app.pages.setCurrentIndex(1)
    app.until(lambda: app.experiments.page and app.experiments.page.isVisible())
    check(app, app.window)


@pytest.mark.parametrize(
    "entry",
    ["Branch here", "Break when", "Your own function", "Your own variant", "Family tree",
     "Export animation"],
)  # fmt: skip
def test_dialogs(app, entry):
    app.run()
    menus = app.window.findChildren(QMenu)
    next(a for m in menus for a in m.actions() if entry in a.text().replace("&", "")).trigger()
    (dialog,) = (each for each in app.window.findChildren(QDialog) if each.isVisible())
    if entry == "Your own function":
        dialog.bounds.each.setChecked(True)
    check(app, dialog)
    dialog.reject()


@pytest.mark.quick
def test_no_two_entries_of_a_menu_share_a_key(app):
    menus = app.window.findChildren(QMenu)
    for actions in (app.window.menuBar().actions(), *(menu.actions() for menu in menus)):
        letters = [a.text().lower().partition("&")[2][:1] for a in actions if "&" in a.text()]
        assert len(letters) == len(set(letters)), [a.text() for a in actions]
    shortcuts = [a.shortcut().toString() for menu in menus for a in menu.actions()]
    assert len([each for each in shortcuts if each]) == len(set(shortcuts) - {""})


def test_the_time_axes_zoom_by_keyboard(app):
    app.run()
    app.playback.seek(3500)
    app.press(Qt.Key.Key_Plus)
    assert app.model.view.span == (2000, 4000)
    app.press(Qt.Key.Key_Plus, Qt.KeyboardModifier.ShiftModifier)
    assert app.model.view.span == (3000, 4000)
    app.press(Qt.Key.Key_Minus)
    app.press(Qt.Key.Key_Minus)
    assert app.model.view.span is None
