import gc

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtWidgets import QApplication

from deviz.gui.app.main_window import MainWindow
from deviz.gui.model.playback import UNLIMITED
from deviz.recording.replay import Replayer

PATIENCE_MS = 90_000  # only a hang should reach this, even with a cold cache


class Driver:
    """The real window, with the steps that most tests share."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.window = MainWindow()
        self.session, self.playback = self.window.session, self.window.session.playback
        self.window.resize(1280, 720)
        self.window.show()
        self.window.activateWindow()
        qtbot.waitExposed(self.window)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        for _ in range(2):  # a view learns of a change in one frame, and asks for data in the next
            self.session.tick()
            self.until(self.window.is_settled)

    def click(self, widget, **options):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **options)

    def click_at(self, plot, x, y):
        self.click(plot.viewport(), pos=plot.mapFromScene(plot.box.mapViewToScene(QPointF(x, y))))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.window.transport.timeline, key, modifier)

    def type(self, edit, text):
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(edit, text)

    def run(self, algorithm="jso", function="rastrigin", dim=5, budget=4000):
        """To the end, and return the recording."""
        self.window.setup.restore([algorithm, function, str(dim), str(budget), "1"])
        self.window.transport.speed.choose(UNLIMITED)
        self.click(self.window.setup.run)
        self.settle()
        return self.session.current.recording

    def seek(self, generation):
        self.playback.seek_generation(generation)
        self.settle()

    @property
    def generation(self):
        return self.session.generation(self.session.current)

    @property
    def state(self):
        """The current run's, at the cursor."""
        return Replayer(self.session.current.recording).state_at(self.generation)

    @property
    def pane(self):
        return self.window.scatter.panes[self.session.current]

    def close(self):
        self.window.close()
        self.until(self.session.shut_down)
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def new_app(qtbot):
    gc.disable()  # as in the application: Qt objects must not be freed on a worker thread
    drivers = []
    yield lambda: drivers.append(Driver(qtbot)) or drivers[-1]
    for driver in drivers:
        driver.close()
    gc.collect()
    gc.enable()


@pytest.fixture
def app(new_app):
    driver = new_app()
    yield driver
    assert not driver.window.notices.failure
