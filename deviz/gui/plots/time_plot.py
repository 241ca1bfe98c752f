"""A plot against evaluations.

Its curves are drawn once, in full, and a cover hides what lies beyond the cursor. On screen, a
frame of playback only joins two kept pictures: one without the cover, one with it.
"""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap

from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import Bars
from deviz.gui.plots.plot import EXPORTING, Plot
from deviz.gui.plots.readout import ReadoutValue
from deviz.gui.widgets import numbers
from deviz.gui.widgets.theme import tint
from deviz.numerics import Array
from deviz.recording.recording import Recording


class TimePlot(Plot):
    hint = (
        "Click to go there · Scroll to zoom, here or on the vertical axis · Double-click to see all"
    )

    def __init__(self, model: Model, name: str, y_label: str, x_label: str = "evaluations") -> None:
        super().__init__(name, x_label, y_label)
        self.model = model
        self.keys: list[Key] = []
        self.x_axis.format, self.x_axis.whole = numbers.count, True
        self.box.setMouseEnabled(True, False)
        self.box.sigRangeChangedManually.connect(self._on_zoom)
        self.clicked.connect(self._seek)
        self.double_clicked.connect(self._see_all)
        self._before_click = 0.0, False  # the cursor, and whether it was playing
        self._was_zoomed = False
        self._curves: list[tuple[Key, Array, Array]] = []  # for the values under the mouse
        self._zoomed_for: object = None
        self._cover = Bars(self.box, z=20)
        self._pictures: list[QPixmap] = []
        self._cursor, self._is_covered = 0.0, True
        self._inputs: object = None
        self._extent = [np.inf, -np.inf]

    @property
    def span(self) -> tuple[float, float]:
        playback = self.model.playback
        low, high = self.model.view.span or (0, playback.extent)
        return (low, high) if high <= playback.budget else (0, playback.extent)

    def refresh(self, draw: Callable[[], None], *also: object) -> None:
        """Call `draw` if the runs, the size or anything in `also` has changed."""
        model = self.model
        self.apply_theme(model.theme)  # or a new plot is black until its turn comes
        runs = [
            (run.key, run.label, run.length, run.bands, run is model.runs.current)
            for run in model.runs.shown
        ]
        subject = [run.number for run in model.runs.shown], self._labels
        if subject != self._zoomed_for:  # the zoom was for other values
            self._zoomed_for, self.y_zoom = subject, None
        inputs = runs, model.theme, (self.span, self.y_zoom), self.size(), self._labels, *also
        if inputs != self._inputs and model.take_turn():
            self._inputs, self._pictures = inputs, []
            self.viewport().update()
            self.clear_marks()
            self.keys, self._curves, self._extent = [], [], [np.inf, -np.inf]
            self.y_axis.use(scales.Scale())
            self.box.setLimits(xMin=0, xMax=model.playback.budget, minXRange=min(10, self.span[1]))
            self.show_range(self.span, (0, 1))
            self.show_ticks(model.runs.focus is not None)
            if model.runs.focus:
                draw()
            self._inputs = (*inputs[:4], self._labels, *also)  # `draw` may label the axes
        cursor = model.playback.cursor if model.runs.focus else np.inf
        if model.tuning.is_held == self._is_covered:  # a drag shows all that it changes
            self._is_covered = not self._is_covered
            self.viewport().update()
        if cursor != self._cursor:
            old, new, self._cursor = self._pixel(self._cursor), self._pixel(cursor), cursor
            self.viewport().update(min(old, new) - 2, 0, abs(new - old) + 5, self.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.window().property(EXPORTING):
            return
        if not self._pictures or self._pictures[0].size() != self._picture_size:
            self._pictures = [self._picture(nfev) for nfev in (np.inf, 0)]
        x = self._pixel(self._cursor if self._is_covered else np.inf)
        with QPainter(self.viewport()) as painter:
            for picture, left, width in zip(self._pictures, (0, x), (x, self.width()), strict=True):
                painter.setClipRect(left, 0, width, self.height())
                painter.drawPixmap(0, 0, picture)
            painter.setClipping(False)
            self._draw_cursor(painter)

    def draw_onto(self, painter: QPainter) -> None:
        self._cover_from(self._cursor)
        super().draw_onto(painter)
        self._draw_cursor(painter)

    def trace(self, run: Run, values: Array, key: Key, width: float = 1.8) -> None:
        """A series with one value per generation, placed by the axis's scale."""
        x, y = thin(*self.visible(run, values), self.width())
        self.plot_placed(x, self.y_axis.scale_.place(y), key, width)
        self._curves.append((key, run.recording.series("nfev", len(values)), values))

    def ghost(self, run: Run, values_of: Callable[[Recording], Array]) -> None:
        """The same series of the run as it was before a slider was dragged, if it was."""
        if run.ghost and run.ghost.length:
            values = values_of(run.ghost)
            nfev = run.ghost.series("nfev", len(values))
            rows = slice(
                run.ghost.generation_at(self.span[0]), run.ghost.generation_at(self.span[1]) + 2
            )
            x, y = thin(nfev[rows], values[rows], self.width())
            y, key = (
                self.y_axis.scale_.place(y),
                Key("before the drag", self.model.colour(run), "dotted"),
            )
            self.include(y)
            self.curve(x, y, tint(key.colour, 0.75), 1.6, key.shape, z=1.5)
            self.keys.append(key)
            self._curves.append((key, nfev, values))

    def readings(self, x: float, y: float) -> list[ReadoutValue]:
        """Of the last generation before the mouse, but not of what the cover hides."""
        found = [ReadoutValue("evaluations", f"{max(round(x), 0):,}")]
        if x > self._cursor and self._is_covered:
            return found
        if cell := self.cell_reading(x, y):
            return [*found, ReadoutValue(self._labels[1], self.y_axis.text_at(y)), *cell]
        for key, nfev, values in self._curves:
            row = int(np.searchsorted(nfev, x, side="right")) - 1
            if row >= 0 and x <= nfev[-1] and not np.isnan(values[row]):
                value = numbers.number(values[row], scales.DIGITS)
                found.append(ReadoutValue(key.text or self._labels[1], value, key.colour))
        return found

    def readable(self, key: Key, nfev: Array, values: Array) -> None:
        """Have a series that was drawn in some other way read under the mouse."""
        self._curves.append((key, nfev, values))

    def plot_placed(self, x: Array, y: Array, key: Key, width: float = 1.8) -> None:
        self.include(y)
        self.curve(x, y, key.colour, width, key.shape)
        self.keys += [key] if key.text else []

    def quartiles(self, run: Run, low: Array, median: Array, high: Array) -> None:
        """The run's repeats over many seeds, already placed."""
        assert run.bands
        colour, x = self.model.colour(run), run.bands.nfev
        key_colour = colour if len(self.model.runs.shown) == 1 else self.model.theme.muted
        self.band(x, low, high, colour, 0.3)
        self.include(np.r_[low, high])
        self.plot_placed(x, median, Key("", colour, "dash"))
        self.keys.append(Key(f"median and quartiles of {run.bands.runs} seeds", key_colour, "band"))
        self.keys.append(Key(f"solid: seed {run.recording.setup.seed} alone", key_colour))

    def visible(self, run: Run, values: Array) -> tuple[Array, Array]:
        """The evaluations and values within the span, and one more on each side."""
        recording, (low, high) = run.recording, self.span
        rows = slice(
            recording.generation_at(low), min(recording.generation_at(high) + 2, run.length)
        )
        return recording.series("nfev")[rows], values[rows]

    @staticmethod
    def columns(run: Run, span: tuple[float, float], count: int) -> tuple[Array, QRectF]:
        """The generations at `count` + 1 even steps across the span, and the width they cover."""
        nfev = run.recording.series("nfev", run.length)
        low, high = span[0], max(min(span[1], nfev[-1]), span[0] + 1)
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

    @property
    def _area(self) -> QRectF:
        return self.box.mapRectToScene(self.box.rect())

    def _pixel(self, nfev: float) -> int:
        (low, high), area = self.box.viewRange()[0], self._area
        return round(area.left() + area.width() * min(max((nfev - low) / (high - low), 0), 1))

    def _draw_cursor(self, painter: QPainter) -> None:
        x, area = self._pixel(self._cursor), self._area
        if area.left() < x < area.right() - 1:
            painter.fillRect(
                QRectF(x, area.top(), 1, area.height()), QColor(self.model.theme.muted)
            )

    def _cover_from(self, nfev: float) -> None:
        (low, high), (bottom, top) = self.box.viewRange()
        start, width, height = min(max(nfev, low), 2 * high), high - low, top - bottom
        colour = QColor(self.model.theme.card)
        self._cover.setVisible(nfev < high)
        self._cover.show_bars(
            np.array([start + width]),
            np.array([top + height]),
            2 * width,
            [colour],
            bottom - height,
        )

    @property
    def _picture_size(self) -> QSize:
        return self.viewport().size() * self.devicePixelRatioF()

    def _picture(self, nfev: float) -> QPixmap:
        self._cover_from(nfev)
        for item in self._marks:  # behind the cover they would only cost time
            item.setVisible(nfev > 0)
        picture = QPixmap(self._picture_size)
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        with QPainter(picture) as painter:
            super().draw_onto(painter)
        for item in self._marks:
            item.setVisible(True)
        return picture

    def _on_zoom(self) -> None:
        low, high = self.box.viewRange()[0]
        self.model.view.show_span((low, min(high, self.model.playback.budget)))

    def _seek(self, point: QPointF) -> None:
        playback = self.model.playback
        self._before_click, self._was_zoomed = (
            (playback.cursor, playback.playing),
            bool(self.y_zoom),
        )
        playback.stop_at(point.x())

    def _see_all(self) -> None:
        """The first click of the two has moved the cursor, so it is put back."""
        playback, (cursor, was_playing) = self.model.playback, self._before_click
        playback.seek(cursor)
        if was_playing:
            playback.resume()
        if not (self.model.view.span or self._was_zoomed):
            playback.show_whole_budget(True)
        self.model.view.show_span(None)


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
