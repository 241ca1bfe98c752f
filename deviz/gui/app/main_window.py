"""The main window: the models, the empty layout, and the features that fill it."""

from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from deviz.gui.features.animation.feature import Animation
from deviz.gui.features.diagnostics.feature import Diagnostics
from deviz.gui.features.editors.feature import Editors
from deviz.gui.features.experiments.feature import Experiments
from deviz.gui.features.feature import Context, Feature
from deviz.gui.features.figures.feature import Figures
from deviz.gui.features.files.feature import Files
from deviz.gui.features.help.feature import Help
from deviz.gui.features.homework.feature import Homework
from deviz.gui.features.inspector.feature import Inspector
from deviz.gui.features.kept_work.feature import KeptWork
from deviz.gui.features.lessons.feature import Lessons
from deviz.gui.features.main_plots.feature import MainPlots
from deviz.gui.features.payoff.feature import PayoffDock
from deviz.gui.features.playback.feature import PlaybackControls
from deviz.gui.features.program_check.feature import ProgramCheck
from deviz.gui.features.projector.feature import Projector
from deviz.gui.features.rule_editor.feature import RuleEditor
from deviz.gui.features.run_list.feature import Runs
from deviz.gui.features.run_setup.feature import RunSetup
from deviz.gui.features.themes.feature import Themes
from deviz.gui.features.what_if.feature import WhatIfResults
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.preferences import Preferences
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.catalogue import PLOTS
from deviz.gui.teaching.lesson_progress import LessonProgress
from deviz.gui.widgets.actions import Action, ActionTable, Scope
from deviz.gui.widgets.dialogs import FileChooser
from deviz.gui.widgets.layout import WindowLayout
from deviz.gui.widgets.notices import Notices

Kind = TypeVar("Kind", bound=Feature)

# Within a menu's section and down the side of the window, their things come in this order.
FEATURES = (
    Themes, Editors, RunSetup, Runs, MainPlots, PlaybackControls, Experiments, Inspector,
    PayoffDock, WhatIfResults, RuleEditor, Diagnostics, Projector, Lessons, Homework, Files,
    ProgramCheck, KeptWork, Figures, Animation, Help,
)  # fmt: skip
_SIZE = QSize(1600, 960)


class MainWindow(QMainWindow):
    def __init__(self, remember: bool = True) -> None:
        super().__init__()
        self._remember, self._changed = remember, ChangeDetector()
        self._closing_after: list[Task] = []
        self.setWindowTitle("deviz")
        self.setAcceptDrops(True)
        model = self.model = Model()
        self.notices = Notices(model)
        layout, actions = WindowLayout(self, self.notices), ActionTable(model.messages)
        files, preferences = FileChooser(self, model.messages), Preferences()
        self.context = Context(
            model,
            LessonProgress(model, remember),
            preferences,
            Preferences(),
            actions,
            layout,
            files,
            dict(PLOTS),
        )
        self._features = [feature(self.context) for feature in FEATURES]
        actions.add("quit", Action("&Quit", self.close, "Ctrl+Q"))
        actions.fill(self.menuBar())
        model.requests.action.connect(actions.trigger)
        model.begun.connect(layout.show_runs)
        model.frame.connect(self._on_frame)
        layout.reset()
        room = self.screen().availableSize()
        self.resize(_SIZE.boundedTo(room - QSize(8, 40)))  # the frame needs some of it
        layout.keep_in(preferences)
        preferences.add_attribute("folder", files, str)
        if remember:
            preferences.load()
            self.feature(KeptWork).start()

    def feature(self, kind: type[Kind]) -> Kind:
        return next(each for each in self._features if isinstance(each, kind))

    def is_settled(self) -> bool:
        """Nothing more will change on any screen until the user acts."""
        if not (self.model.is_settled() and self.context.progress.is_settled):
            return False
        cards = (card for top in QApplication.topLevelWidgets() for card in top.findChildren(Card))
        return all(card.is_settled for card in cards if not card.visibleRegion().isEmpty())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        context = self.context
        scopes = [Scope.LESSON] * bool(context.progress.lesson) + [Scope.WINDOW]
        if context.layout.pages.currentIndex() or not context.actions.press(event, scopes):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.model.requests.file.emit(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if writing := self.model.tasks.writing:
            self._closing_after = writing
            self.notices.tell("deviz will close as soon as this is written.")
            event.ignore()
            return
        for feature in self._features:
            feature.close()
        self.context.layout.show_runs()  # so that its docks are remembered
        if self._remember:
            self.context.preferences.save()
        self.model.runs.stop()
        for task in self.model.tasks:
            task.cancel()
        super().closeEvent(event)

    def _on_frame(self) -> None:
        self.context.actions.refresh()
        if self._closing_after and all(task.is_over for task in self._closing_after):
            ended, self._closing_after = self._closing_after, []
            if not (self.notices.failure or any(task.error for task in ended)):
                QTimer.singleShot(0, self, self.close)
        run = self.model.runs.current
        if self._changed("title", run and run.key):
            self.setWindowTitle(
                f"{run.recording.label} on {run.recording.setup.where} – deviz" if run else "deviz"
            )
        fault = run.recording.warning if run else ""
        if self._changed("fault", run and run.key, fault) and fault:
            self.notices.warn(fault)
