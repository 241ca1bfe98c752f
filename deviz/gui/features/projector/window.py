"""A second, full-screen window onto the same model, for the back row and for a clicker."""

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QContextMenuEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from deviz.gui.features.feature import Context
from deviz.gui.model.requests import ActionId
from deviz.gui.plots.catalogue import MAIN
from deviz.gui.plots.marks import EMPHASIS
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.teaching.exercise_panel import ExercisePanel
from deviz.gui.teaching.lesson_panel import LessonPanel
from deviz.gui.widgets.actions import Scope
from deviz.gui.widgets.controls import column, label, restyle, row
from deviz.gui.widgets.playback_bar import PlaybackBar
from deviz.gui.widgets.sliders import Sliders
from deviz.recording.phases import PHASES, outcome

_EMPHASIS = 1.7  # makes a curve of 1.8 pixels just over 3
_TYPE_PER_EMPHASIS = 10.5  # with scaling, type has fewer pixels, and each is larger
_TYPE_PER_SCREEN = 54, 38  # the screen's width and height, in type sizes
_CODE_SIZE = 0.8  # of the type, so that an exercise's lines fit
_HINT_MS = 7000
_HINT = "Page Down: play · 1 to 9: one plot · P: two · 0: all · Right-click: more · Esc: leave"


class ProjectorWindow(QWidget):
    closed = Signal()

    def __init__(self, context: Context, room: QRect) -> None:
        super().__init__()
        model, progress = context.model, context.progress
        self._model, self._progress, self._actions = model, progress, context.actions
        self.setWindowTitle("deviz projector")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        size = min(room.width() // _TYPE_PER_SCREEN[0], room.height() // _TYPE_PER_SCREEN[1])
        self.setStyleSheet(f"* {{ font-size: {size}px; }}")
        self.setProperty(EMPHASIS, min(_EMPHASIS, size / _TYPE_PER_EMPHASIS))
        self.enlarged: str | None = None
        self.grid = ViewGrid(model, context.views, bare=True)
        self.lesson = LessonPanel(model, progress, projected=True)
        self.exercise = ExercisePanel(model, progress, projected=True)
        self.exercise.code.setStyleSheet(f"font-size: {round(_CODE_SIZE * size)}px")
        self.transport = PlaybackBar(model, bare=True)
        self.sliders = Sliders(model, columns=3)
        self.caption = label(wrap=True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.lesson, self.caption):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        stage = row((self.lesson, 30), (column(self.exercise, self.grid), 70))
        column(self.caption, (stage, 1), self.sliders, self.transport, on=self, margin=size // 3)
        self.blank = QWidget(self)
        self.blank.setStyleSheet("background: black")
        self.blank.hide()
        self._hint_timer = QTimer(self, singleShot=True, interval=_HINT_MS)
        self._say(_HINT, "note")
        self._on_step()
        progress.changed.connect(self._on_step)
        model.messages.failed.connect(self._complain)
        model.frame.connect(self._on_frame)
        self.setGeometry(room)

    def enlarge(self, name: str | None) -> None:
        self.enlarged = name
        self.grid.show_views([name] if name else self._usual, self._progress.step is not None)

    def show_pair(self) -> None:
        self.enlarged = None
        self.grid.show_views(("population", "convergence"))

    def toggle_view(self, name: str) -> None:
        self.enlarge(None if name == self.enlarged else name)

    def enlarge_next(self) -> None:
        cycle = [None, *self._usual]
        place = cycle.index(self.enlarged) if self.enlarged in cycle else -1
        self.enlarge(cycle[(place + 1) % len(cycle)])

    def toggle_sliders(self) -> None:
        self.sliders.setVisible(self.sliders.isHidden())

    def toggle_blank(self) -> None:
        self.blank.setVisible(not self.blank.isVisible())
        self._model.playback.pause()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        scopes = [Scope.PROJECTED_LESSON] * bool(self._progress.step) + [
            Scope.PROJECTOR,
            Scope.BOTH,
        ]
        if self.blank.isVisible():
            self.toggle_blank()
        elif not self._actions.press(event, scopes):
            self._say(_HINT, "note")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._actions.pop_up(
            self,
            event.globalPos(),
            lambda it: it.scope is Scope.PROJECTOR or it.id is ActionId.LAYER,
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.blank.setGeometry(self.rect())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    @property
    def _usual(self) -> tuple[str, ...]:
        return self._progress.step.look if self._progress.step else tuple(MAIN)

    def _on_step(self) -> None:
        step = self._progress.step
        self.lesson.setVisible(step is not None)
        self.grid.setVisible(not (step and step.exercise and self._progress.revealed))
        self.sliders.setVisible(step is None or self._progress.shows_sliders)
        self.sliders.show_only(step.slider_names if step else ())
        self.setFocus()
        self.enlarge(None)

    def _complain(self, message: str) -> None:
        self._say(message[:200], "alert")

    def _say(self, text: str, kind: str) -> None:
        self.caption.setText(text)
        restyle(self.caption, kind)
        self._hint_timer.start()

    def _on_frame(self) -> None:
        if not self._model.selection.is_empty:
            self._model.selection.keep()
        runs = self._model.runs.shown
        phase, run = self._model.selection.phase, self._model.runs.focus
        if phase is not None and run and run.scene and (step := run.scene.step):
            name = PHASES[phase]
            self.caption.setText(
                f"Phase {phase + 1} of {len(PHASES)}, {name}: {outcome(step, name)}"
            )
            restyle(self.caption, "title")
        elif runs and not self._hint_timer.isActive():
            which = f"{runs[0].recording.label} on " * (len(runs) == 1)
            self.caption.setText((which + runs[0].recording.setup.where)[:120])
            restyle(self.caption, "title")
