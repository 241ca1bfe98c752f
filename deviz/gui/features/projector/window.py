"""A second, full-screen window onto the same session, for the back row and for a clicker."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from deviz.gui.model.lesson_progress import LessonProgress
from deviz.gui.model.session import Session
from deviz.gui.plots.catalogue import MAIN, PLOTS
from deviz.gui.plots.marks import EMPHASIS
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.widgets.controls import column, label, restyle, row
from deviz.gui.widgets.lesson_panel import LessonPanel
from deviz.gui.widgets.playback_bar import PlaybackBar

_Key = Qt.Key
_EMPHASIS = 1.7  # makes a curve of 1.8 pixels just over 3
_TYPE_PER_EMPHASIS = 10.5  # with scaling, type has fewer pixels, and each is larger
_TYPE_PER_SCREEN = 54, 38  # the screen's width and height, in type sizes
_HINT_MS = 7000
_HINT = "Page Down, Page Up: on, back  ·  1 to 9: one plot  ·  0: all  ·  B: blank  ·  Esc: leave"
_BLANKING = (_Key.Key_B, _Key.Key_Period)
_ON = (_Key.Key_PageDown, _Key.Key_Down)
_BACK = (_Key.Key_PageUp, _Key.Key_Up)


class Projector(QWidget):
    closed = Signal()

    def __init__(
        self,
        session: Session,
        guide: LessonProgress,
        turn: Callable[[int], object],
        other_keys: Callable[[QKeyEvent], bool],
        room: QRect,
    ) -> None:
        super().__init__()
        self._session, self._guide, self._turn, self._other_keys = session, guide, turn, other_keys
        self.setWindowTitle("deviz projector")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        size = min(room.width() // _TYPE_PER_SCREEN[0], room.height() // _TYPE_PER_SCREEN[1])
        self.setStyleSheet(f"* {{ font-size: {size}px; }}")
        self.setProperty(EMPHASIS, min(_EMPHASIS, size / _TYPE_PER_EMPHASIS))
        self.enlarged: str | None = None
        self.spotlight = ViewGrid(session, bare=True)
        self.lesson = LessonPanel(session, guide, turn, projected=True)
        self.transport = PlaybackBar(session, bare=True)
        self.caption = label(wrap=True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.lesson, self.caption):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        stage = row((self.lesson, 30), (self.spotlight, 70))
        column(self.caption, (stage, 1), self.transport, on=self, margin=size // 3)
        self.blank = QWidget(self)
        self.blank.setStyleSheet("background: black")
        self.blank.hide()
        self._hint_timer = QTimer(self, singleShot=True, interval=_HINT_MS)
        self._say(_HINT, "note")
        self._on_step()
        guide.changed.connect(self._on_step)
        session.failed.connect(self._complain)
        session.frame.connect(self._on_frame)
        self.setGeometry(room)

    def enlarge(self, name: str | None) -> None:
        self.enlarged = name
        self.spotlight.show_views([name] if name else self._usual, self._guide.step is not None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, in_lesson = event.key(), self._guide.step is not None
        arrows = in_lesson and not event.modifiers()  # some clickers send them
        on = key in _ON or (arrows and key == _Key.Key_Right)
        back = key in _BACK or (arrows and key == _Key.Key_Left)
        if self.blank.isVisible() or key in _BLANKING:
            self.blank.setVisible(not self.blank.isVisible())
            self._session.playback.playing = False
        elif key == _Key.Key_Escape:
            self.close()
        elif (on or back) and in_lesson:
            self._turn(1 if on else -1)
        elif on:
            self.transport.toggle()
        elif back:
            playback = self._session.playback
            playback.playing = False
            playback.seek(playback.cursor - playback.budget / 10)
        elif key == _Key.Key_F5:  # a clicker's third button
            cycle = [None, *self._usual]
            place = cycle.index(self.enlarged) if self.enlarged in cycle else -1
            self.enlarge(cycle[(place + 1) % len(cycle)])
        elif _Key.Key_0 <= key <= _Key.Key_9:
            name = [None, *PLOTS][key - _Key.Key_0]
            self.enlarge(None if name == self.enlarged else name)
        elif not self._other_keys(event):
            self._say(_HINT, "note")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.blank.setGeometry(self.rect())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    @property
    def _usual(self) -> tuple[str, ...]:
        return self._guide.step.look if self._guide.step else tuple(MAIN)

    def _on_step(self) -> None:
        self.lesson.setVisible(self._guide.step is not None)
        self.enlarge(None)

    def _complain(self, message: str) -> None:
        self._say(message[:200], "alert")

    def _say(self, text: str, kind: str) -> None:
        self.caption.setText(text)
        restyle(self.caption, kind)
        self._hint_timer.start()

    def _on_frame(self) -> None:
        runs = self._session.shown
        if runs and not self._hint_timer.isActive():
            which = f"{runs[0].recording.label} on " * (len(runs) == 1)
            self.caption.setText((which + runs[0].recording.setup.where)[:120])
            restyle(self.caption, "title")
