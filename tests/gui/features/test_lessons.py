"""Lessons and the projector, in the real window."""

from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QFont, QFontDatabase
from PySide6.QtWidgets import QApplication, QTextBrowser, QWidget

from deviz.gui.features.projector.window import ProjectorWindow
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.widgets.controls import ShortLabel, overflows
from deviz.lessons.lesson import VIEWS
from deviz.lessons.reading import lesson_file
from tests.gui.conftest import PATIENCE_MS
from tests.reference import ROOT

Key = Qt.Key
SAMPLE = ROOT / "tests/data/lesson-1.yaml"


def open_lesson(app, path):
    app.playback.set_speed(UNLIMITED)
    app.open(path)
    app.until(lambda: app.progress.lesson)
    app.settle()
    return app.lessons


def clipped(root):
    """What is cut off, or has to be scrolled."""
    for widget in root.findChildren(QWidget):
        if widget.isVisible() and widget.height():
            place = QRect(widget.mapTo(root, widget.rect().topLeft()), widget.size())
            cut = isinstance(widget, ShortLabel) and (
                widget.fontMetrics().horizontalAdvance(widget.text())
                > widget.contentsRect().width()
            )
            scrolls = isinstance(widget, QTextBrowser) and overflows(widget)
            if cut or scrolls or not root.rect().contains(place):
                yield widget.accessibleName() or widget


def assert_whole(projector, room):
    assert (projector.size(), list(clipped(projector))) == (room.size(), [])


def assert_fits(window, room):
    window.show()
    QApplication.processEvents()
    least = window.minimumSizeHint()
    window.hide()
    assert least.boundedTo(room) == least


def test_lessons_can_name_every_view(app):
    assert set(VIEWS) == set(app.window.context.views)


@pytest.fixture(params=["DejaVu Sans", "Noto Sans"])
def font(request, qapp):
    """Noto Sans, the default of many desktops, has lines that are a fifth taller."""
    if request.param == "Noto Sans":
        files = [
            file
            for style in ("Regular", "Bold")
            for file in Path("/usr/share/fonts").rglob(f"NotoSans-{style}.ttf")
        ]
        if not files:
            pytest.skip("Noto Sans is not installed")
        added = [QFontDatabase.addApplicationFont(str(file)) for file in files]
        request.addfinalizer(lambda: [*map(QFontDatabase.removeApplicationFont, added)])
    usual = qapp.font()
    qapp.setFont(QFont(request.param, usual.pointSize()))
    yield request.param
    qapp.setFont(usual)


def test_a_clicker_takes_the_whole_course_on_a_small_projector(font, app, monkeypatch):
    assert app.window.fontInfo().family() == font
    monkeypatch.setattr(
        "deviz.gui.model.run_list.repeat", lambda *_: None
    )  # the claims' test runs them
    open_lesson(app, next(iter(app.progress.course)))
    progress, room, titles = app.progress, QRect(0, 0, 1024, 768), {}
    projector = ProjectorWindow(app.window.context, room)
    app.projector.shown = projector
    projector.show()
    app.window.hide()
    app.settle()
    while step := progress.step:
        titles[progress.lesson.title] = None
        moment = step.until if progress.revealed and step.until else step.at
        assert app.playback.cursor == moment.nfev(app.model.runs.current.recording)
        assert [run.recording.setup for run in app.model.runs] == list(step.runs)
        assert (app.model.selection.member, projector.grid.names) == (step.member, step.look)
        app.qtbot.waitUntil(lambda: assert_whole(projector, room), timeout=PATIENCE_MS)
        if step.task and progress.revealed:  # the widest layout, against 1920 × 1080 at 200%
            assert_fits(app.window, QSize(952, 500))
        assert step.title in projector.lesson.text.toPlainText()
        app.qtbot.keyClick(projector, Key.Key_PageDown)
        app.settle()
    assert list(titles) == list(app.progress.course.values())


@pytest.mark.quick
def test_a_student_answers_wanders_off_and_comes_back(app):
    lessons = open_lesson(app, SAMPLE)
    panel, progress = lessons.panel, app.progress
    assert "One <b>paragraph</b>." in panel.text.toPlainText()
    assert "At a quarter" not in panel.text.toPlainText() and app.generation == 1
    choice = panel.text.cursorRect(panel.text.document().find("Insi")).center()
    app.click(panel.text.viewport(), pos=choice)  # the text is a button too
    app.settle()
    assert "Not A, but\nB. On the edge\nAt a quarter." in panel.text.toPlainText()
    assert app.playback.cursor == 500 and not app.setup.isVisible()
    app.model.runs.remove(progress.runs[0])
    app.setup.start()
    app.press(Key.Key_PageDown)
    app.settle()
    assert [run.label for run in app.model.runs.shown] == ["small F", "jSO"]
    assert "Member 3" in lessons.grid.cards["trial"].page.text.toPlainText()
    app.click(panel.on)
    app.settle()
    assert app.setup.isVisible() and app.model.runs.current.bands.runs == 3
    app.click(panel.on)
    app.settle()
    assert progress.lesson is None and app.convergence.isVisible() and not panel.isVisible()


def test_leaving_gives_the_user_s_set_up_back(app):
    recording = app.run("jso", "rastrigin", 7, 777)
    app.seek(2)
    open_lesson(app, lesson_file("1"))
    app.progress.go_to(4)
    app.settle()
    assert app.model.view.follow and app.model.next_run.setup().budget == 600
    app.click(app.lessons.panel.leave)
    app.settle()
    setup = app.model.next_run.setup()
    assert (setup.recipe.id, setup.problem.dim, setup.budget) == ("jso", 7, 777)
    assert [run.recording for run in app.model.runs] == [recording]
    assert app.generation == 2 and not app.model.view.follow


def test_a_faulty_lesson_is_reported_and_the_open_one_stays(app, tmp_path):
    open_lesson(app, SAMPLE)
    (tmp_path / "a.yaml").write_text("format: 1\ntitel: x\n")
    app.open(tmp_path / "a.yaml")
    app.until(lambda: app.window.notices.failure)
    assert "a.yaml, line 2" in app.window.notices.failure and app.progress.lesson
    app.window.notices.dismiss()


@pytest.mark.quick
def test_the_projector_s_keys_and_its_lines(app):
    app.run()
    app.press(Key.Key_F5)
    projector = app.projector.shown
    assert projector.isFullScreen() and app.window.isHidden()
    projector.setProperty("emphasis", 1.7)  # as on a screen of 1024 x 768
    app.qtbot.keyClick(projector, Key.Key_2)
    app.settle()
    assert projector.grid.names == ("convergence",)
    image = projector.grid.cards["convergence"].plot.grab().toImage()
    column = [image.pixelColor(image.width() // 2, y).name() for y in range(image.height())]
    assert column.count(app.model.theme.series[0]) >= 2  # whole pixels of a smoothed 3
    app.qtbot.keyClick(projector, Key.Key_PageUp)
    assert app.playback.cursor == 3600
    app.qtbot.keyClick(projector, Key.Key_Period)
    assert projector.blank.isVisible()
    app.qtbot.keyClick(projector, Key.Key_PageDown)
    assert not projector.blank.isVisible() and not app.playback.playing
    app.qtbot.keyClick(projector, Key.Key_PageDown)
    assert app.playback.playing
    app.qtbot.keyClick(projector, Key.Key_Escape)
    assert app.window.isVisible() and app.projector.shown is None


def test_a_run_does_not_play_on_before_the_prediction(app):
    open_lesson(app, SAMPLE)
    app.press(Key.Key_End)
    app.playback.play()
    app.settle()
    assert app.generation == 1
    app.progress.reveal()
    app.settle()
    app.press(Key.Key_End)
    assert app.playback.at_end
    app.progress.go_to(0)
    app.settle()
    app.progress.end()
    app.run()
    assert app.playback.at_end


def test_a_right_click_in_the_projector_offers_plots_and_layers(app):
    app.run(dim=2)
    app.press(Key.Key_F5)
    projector, at = app.projector.shown, QPoint(50, 50)
    for title in ("Show population and convergence", "Trails of the members"):
        QApplication.sendEvent(projector, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))
        menu = QApplication.activePopupWidget()
        next(each for each in menu.actions() if each.text().startswith(title)).trigger()
        menu.close()
    assert projector.grid.names == ("population", "convergence")
    assert app.model.view.layers == {"trails"}


def test_the_first_screen_s_button_goes_on_with_the_course(app):
    for number, step in (("0", 0), ("2", 3)):
        app.click(app.scatter.learn)
        app.until(lambda: app.progress.lesson)
        assert (app.progress.path, app.progress.index) == (lesson_file(number), step)
        app.progress.end()
        open_lesson(app, lesson_file("2"))
        app.progress.go_to(3)
        app.progress.end()
        app.settle()
