"""A plot against evaluations.

Its curves are drawn once, in full. A curtain hides what lies beyond the cursor, so a frame of
playback only moves that curtain.
"""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QGraphicsRectItem

from deviz.gui import scales
from deviz.gui.session import Run, Session
from deviz.gui.views.card import Changes
from deviz.gui.views.legend import Key
from deviz.gui.views.plot import Plot, pen
from deviz.numerics import Array


class TimePlot(Plot):
    def __init__(
        self, session: Session, name: str, y_label: str, x_label: str = "evaluations"
    ) -> None:
        super().__init__(name, x_label, y_label)
        self.session = session
        self.keys: list[Key] = []
        self.x_axis.format, self.x_axis.whole = scales.count, True
        self.box.setMouseEnabled(True, False)
        self.box.sigRangeChangedManually.connect(self._on_zoom)
        self.clicked.connect(self._seek)
        self.double_clicked.connect(lambda: setattr(session, "span", None))
        self.setToolTip("Click to move the cursor. Scroll to zoom, and double-click to see all.")
        self._curtain, self._cursor = QGraphicsRectItem(), pg.InfiniteLine()
        self._curtain.setPen(QPen(Qt.PenStyle.NoPen))
        for item, z in ((self._curtain, 5), (self._cursor, 6)):
            item.setZValue(z)
            self.box.addItem(item, ignoreBounds=True)
        self._changed = Changes()
        self._extent = [np.inf, -np.inf]

    @property
    def span(self) -> tuple[float, float]:
        budget = self.session.playback.budget
        low, high = self.session.span or (0, budget)
        return (low, high) if high <= budget else (0, budget)

    def refresh(self, draw: Callable[[], None], *also: object) -> None:
        """Call `draw` if the runs, the size or anything in `also` has changed; move the curtain."""
        session = self.session
        runs = [
            (run.number, run.length, run.bands, run is session.current) for run in session.shown
        ]
        if self._changed("marks", runs, session.theme, self.span, self.width() // 40, *also):
            self.dress(session.theme)
            self.wipe()
            self.keys, self._extent = [], [np.inf, -np.inf]
            self.y_axis.use(scales.Scale())
            self.box.setLimits(
                xMin=0, xMax=session.playback.budget, minXRange=min(10, self.span[1])
            )
            self.show_range(self.span, (0, 1))
            self.show_ticks(session.focus is not None)
            if session.focus:
                draw()
            self._curtain.setBrush(QColor(session.theme.card))
            self._cursor.setPen(pen(session.theme.muted))
        self._move_curtain()

    def trace(self, run: Run, values: Array, key: Key, width: float = 1.8) -> None:
        """A series with one value per generation, placed by the axis's scale."""
        x, y = thin(*self.visible(run, values), self.width())
        self.plot_placed(x, self.y_axis.scale_.place(y), key, width)

    def plot_placed(self, x: Array, y: Array, key: Key, width: float = 1.8) -> None:
        self.include(y)
        self.curve(x, y, key.colour, width, key.shape)
        self.keys += [key] if key.text else []

    def quartiles(self, run: Run, low: Array, median: Array, high: Array) -> None:
        """The run's repeats over many seeds, already placed."""
        assert run.bands
        colour, x = self.session.colour(run), run.bands.nfev
        self.band(x, low, high, colour)
        self.include(np.r_[low, high])
        self.plot_placed(x, median, Key("", colour, "dash"))
        self.keys.append(Key(f"median and quartiles of {run.bands.runs} seeds", colour, "band"))

    def visible(self, run: Run, values: Array) -> tuple[Array, Array]:
        """The evaluations and values within the span, and one more on each side."""
        recording, (low, high) = run.recording, self.span
        rows = slice(
            recording.generation_at(low), min(recording.generation_at(high) + 2, run.length)
        )
        return recording.series("nfev")[rows], values[rows]

    def columns(self, run: Run, count: int) -> tuple[Array, QRectF]:
        """The generations at `count` + 1 even steps across the span, and the width they cover."""
        nfev = run.recording.series("nfev", run.length)
        low, high = self.span[0], max(min(self.span[1], nfev[-1]), self.span[0] + 1)
        generations = np.searchsorted(nfev, np.linspace(low, high, count + 1), side="right") - 1
        return np.maximum(generations, 0), QRectF(low, 0, high - low, 1)

    def include(self, placed: Array) -> None:
        finite = placed[np.isfinite(placed)]
        if len(finite):
            self._extent = [min(self._extent[0], finite.min()), max(self._extent[1], finite.max())]

    def fit(self, *always: float) -> None:
        """Show all that was drawn, and the places in `always`."""
        self.include(np.array(always))
        low, high = self._extent if self._extent[0] <= self._extent[1] else (0.0, 1.0)
        low, high = max(low, -1e300), min(high, 1e300)
        margin = 0.05 * (high - low) or 0.5 * max(1.0, abs(low) * 0.01)
        self.show_range(y=(low - margin, high + margin))

    def _move_curtain(self) -> None:
        cursor, view = self.session.playback.cursor, self.box.viewRect()
        pixel = round(cursor / view.width() * self.width() * 2)
        if self._changed("curtain", pixel, view, bool(self.session.focus)):
            self._curtain.setRect(
                view.adjusted(cursor - view.left(), 0, view.width(), 0).normalized()
            )
            self._curtain.setVisible(cursor < view.right())
            self._cursor.setPos(cursor)
            self._cursor.setVisible(bool(self.session.focus) and cursor < view.right())

    def _on_zoom(self) -> None:
        low, high = self.box.viewRange()[0]
        self.session.span = low, min(high, self.session.playback.budget)

    def _seek(self, point: QPointF) -> None:
        self.session.playback.playing = False
        self.session.playback.seek(point.x())


def thin(x: Array, y: Array, pixels: int) -> tuple[Array, Array]:
    """At most two points per pixel column: its least and its greatest value."""
    if len(x) <= 2 * pixels:
        return x, y
    starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], pixels, endpoint=False)))
    ends = np.r_[starts[1:], len(x)] - 1
    least, most = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    falls = y[starts] > y[ends]
    pairs = np.where(falls, most, least), np.where(falls, least, most)
    return np.column_stack([x[starts], x[ends]]).ravel(), np.column_stack(pairs).ravel()
