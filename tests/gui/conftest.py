import gc

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from deviz.gui.app.main_window import MainWindow
from deviz.gui.features.animation.feature import Animation
from deviz.gui.features.diagnostics.feature import Diagnostics
from deviz.gui.features.editors.feature import Editors
from deviz.gui.features.experiments.feature import Experiments
from deviz.gui.features.files.feature import Files
from deviz.gui.features.inspector.feature import Inspector
from deviz.gui.features.lessons.feature import Lessons
from deviz.gui.features.main_plots.feature import MainPlots
from deviz.gui.features.playback.feature import PlaybackControls
from deviz.gui.features.projector.feature import Projector
from deviz.gui.features.run_list.feature import Runs
from deviz.gui.features.run_setup.feature import RunSetup
from deviz.gui.model.playback import UNLIMITED
from deviz.gui.plots.population import landscape_layer
from deviz.gui.plots.readout import Readout
from deviz.recording.replay import Replayer

PATIENCE_MS = 90_000  # only a hang should reach this, even with a cold cache


class Driver:
    """The real window, with the steps that most tests share."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.window = MainWindow()
        feature, context = self.window.feature, self.window.context
        self.model, self.playback = context.model, context.model.playback
        self.actions, self.progress, self.pages = (
            context.actions,
            context.progress,
            context.layout.pages,
        )
        self.setup, self.bar = feature(RunSetup).panel, feature(PlaybackControls).bar
        self.scatter, self.convergence, self.memory, self.sizes = feature(MainPlots).cards.values()
        self.inspector, self.diagnostics = feature(Inspector), feature(Diagnostics).docks
        self.runs, self.files, self.editors = feature(Runs), feature(Files), feature(Editors)
        self.lessons, self.projector = feature(Lessons), feature(Projector)
        self.animation, self.experiments = feature(Animation), feature(Experiments)
        self.restore = feature(RunSetup).restore
        self.window.resize(1280, 720)
        self.window.show()
        self.window.activateWindow()
        qtbot.waitExposed(self.window)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        for _ in range(2):  # a view learns of a change in one frame, and asks for data in the next
            self.model.tick()
            self.until(self.window.is_settled)

    def click(self, widget, **options):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **options)

    def click_at(self, plot, x, y):
        self.click(plot.viewport(), pos=plot.mapFromScene(plot.box.mapViewToScene(QPointF(x, y))))

    def trigger(self, name):
        """Choose the menus' entry of this name."""
        self.actions.do(next(action for action in self.actions if action.name == name))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.bar.timeline, key, modifier)

    def type(self, edit, text):
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(edit, text)

    def run(self, algorithm="jso", function="rastrigin", dim=5, budget=4000):
        """To the end, and return the recording."""
        self.restore([algorithm, function, str(dim), str(budget), "1"])
        self.playback.set_speed(UNLIMITED)
        self.click(self.setup.run)
        self.settle()
        return self.model.runs.current.recording

    def drag(self, slider, *shares, release=True):
        """Through these shares of its length, letting the plots follow each."""
        places = [
            QPoint(round(8 + s * (slider.width() - 16)), slider.height() // 2) for s in shares
        ]
        self.qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=places[0])
        for place in places:
            self.qtbot.mouseMove(slider, place)
            self.settle()
        if release:
            self.qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=places[-1])
            self.model.tick()

    def hover(self, plot, x, y):
        """What is read out there."""
        place = plot.box.mapViewToScene(QPointF(x, y))
        held = Qt.MouseButton.NoButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(
            plot.viewport(), QMouseEvent(QEvent.Type.MouseMove, place, place, *held)
        )
        return {each.name: each.value for each in Readout.of(plot).readings}

    def open(self, path):
        self.model.requests.file.emit(path)

    def seek(self, generation):
        self.playback.seek_generation(generation)
        self.settle()

    @property
    def generation(self):
        return self.model.generation(self.model.runs.current)

    @property
    def state(self):
        """The current run's, at the cursor."""
        return Replayer(self.model.runs.current.recording).state_at(self.generation)

    @property
    def pane(self):
        return self.scatter.panes[self.model.runs.current]

    def close(self):
        self.window.close()
        self.until(self.model.shut_down)
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def new_app(qtbot, monkeypatch):
    monkeypatch.setattr(landscape_layer, "_SHARP_SECONDS", 0.01)  # most tests never look at it
    monkeypatch.setattr(landscape_layer, "_PAUSE_SECONDS", 0.02)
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


def keys(card):
    return [key.text for key in card.legend.keys]


def confirm(app, dialog):
    app.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))
