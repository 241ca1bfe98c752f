"""The bar that shows, and moves, the cursor. It marks the current run's events."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import tooltip
from deviz.gui.widgets.theme import tint
from deviz.recording.events import Event, events

_INSET = 8
_COLOURS = {"event": 3, "terminal": 5, "cluster": 1, "target": 2, "branch": 0}  # stages are grey


class Timeline(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self._changed = ChangeDetector()
        self.events: list[Event] = []
        self._marks: dict[int, list[Event]] = {}  # by pixel
        self.setAccessibleName("Timeline")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # its keys are the window's playback keys
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumSize(60, 28)

    def refresh(self) -> None:
        run, playback = self._model.runs.focus, self._model.playback
        grown = self._changed("events", run and (run.key, run.length))
        if grown:
            self.events = events(run.recording) if run else []
        if self._changed("marks", self.width(), playback.extent) or grown:
            self._marks = {}
            for event in self.events:
                nfev = run.recording.nfev(event.generation) if run else 0
                if nfev <= playback.extent:
                    self._marks.setdefault(round(self._x(nfev)), []).append(event)
        places = round(self._x(playback.cursor) * 2), round(self._x(playback.reach))
        if self._changed("picture", places, self._model.theme) or grown:
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, playback, middle = self._model.theme, self._model.playback, self.height() * 0.58
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for nfev, colour in (
                (playback.extent, QColor(theme.border)),
                (playback.reach, tint(theme.muted, 0.45)),
                (playback.cursor, QColor(theme.accent)),
            ):
                painter.setBrush(colour)
                painter.drawRoundedRect(
                    QRectF(_INSET, middle - 2.5, self._x(nfev) - _INSET, 5), 2.5, 2.5
                )
            for x, found in self._marks.items():
                place = _COLOURS.get(found[-1].kind)
                painter.fillRect(
                    QRectF(x - 1, 2, 2, 8),
                    QColor(theme.muted if place is None else theme.series[place]),
                )
            painter.setPen(QPen(QColor(theme.text if self.hasFocus() else theme.card), 1.5))
            painter.setBrush(QColor(theme.accent if self._model.runs.focus else theme.border))
            painter.drawEllipse(QPointF(self._x(playback.cursor), middle), 6.5, 6.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        playback, x = self._model.playback, event.position().x()
        playback.pause()
        on_mark = event.position().y() < 11 and event.type() == QEvent.Type.MouseButtonPress
        if on_mark and (near := self._events_near(x)):
            playback.seek_generation(near[0].generation)
        else:
            playback.seek((x - _INSET) / (self.width() - 2 * _INSET) * playback.extent)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = [
                f"Generation {e.generation:,}: {e.text}" for e in self._events_near(event.x())[:6]
            ]
            QToolTip.showText(event.globalPos(), tooltip(*lines), self)
            return True
        return super().event(event)

    def _events_near(self, x: float) -> list[Event]:
        pixels = sorted((p for p in self._marks if abs(p - x) <= 4), key=lambda p: abs(p - x))
        return [event for pixel in pixels for event in self._marks[pixel]]

    def _x(self, nfev: float) -> float:
        return _INSET + (self.width() - 2 * _INSET) * min(nfev / self._model.playback.extent, 1)
