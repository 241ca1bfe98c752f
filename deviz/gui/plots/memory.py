"""The F and CR memories: over time on the left, and at the cursor on the right."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from deviz.analysis.diagnosis.payoff_history import PAYING_SHARE, PayoffHistory
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.run_list import Run
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.plots.colour_scale import colours
from deviz.gui.plots.legend import Key
from deviz.gui.plots.marks import Bars, Dots
from deviz.gui.plots.plot import Plot
from deviz.gui.plots.readout import ReadoutValue
from deviz.gui.plots.scales import DIGITS
from deviz.gui.plots.time_plot import TimePlot, thin
from deviz.gui.widgets.controls import Choice, row, tool_button
from deviz.gui.widgets.numbers import number
from deviz.gui.widgets.theme import rgba, tint
from deviz.numerics import Array
from deviz.recording.events import line
from deviz.recording.measures import BINS
from deviz.recording.recording import Recording

MAX_LINES = 12  # more slots than this are drawn as a map
_TERMINAL_PLACE = -0.08
_BAND_ROWS = 96


class PresentPlot(Plot):
    """The slots at the cursor, or without a memory a histogram of the generation's values."""

    slots: Array | None = None
    pinned: int | None = None
    shares: Array = np.zeros(BINS)
    overflows = False  # the last bar also holds values above 1

    def tick_text(self, value: float) -> str:
        return "≥ 1" if value == 1 and self.overflows else number(value, DIGITS)

    def readings(self, x: float, y: float) -> list[ReadoutValue]:
        self.hint = "Click a slot to explain it" * (self.slots is not None)
        if self.slots is None:
            k = min(max(int(x * BINS), 0), BINS - 1)
            end = "and above" if self.overflows and k == BINS - 1 else f"to {(k + 1) / BINS:g}"
            return [ReadoutValue(f"{k / BINS:g} {end}", f"{self.shares[k]:.0%} of the trials")]
        slot = min(max(round(x), 1), len(self.slots)) - 1
        value = "terminal" if self.slots[slot] < 0 else number(self.slots[slot], DIGITS)
        return [
            ReadoutValue(
                f"slot {slot + 1}", value + ", pinned: writes are ignored" * (slot == self.pinned)
            )
        ]


class MemoryRow(QWidget):
    """One parameter. Without a memory for it, the row shows the values that trials use."""

    slot_clicked = Signal(int)

    def __init__(self, model: Model, parameter: str, last: bool = True) -> None:
        super().__init__()
        self._model, self._parameter, self._memory = model, parameter, f"M_{parameter}"
        self._changed = ChangeDetector()
        self._last = last
        self.history = TimePlot(model, f"{parameter} over time", parameter, "evaluations" * last)
        self.present = PresentPlot(f"{parameter} at the cursor", "slot" * last)
        self.present.y_axis.hide()
        self.present.x_axis.whole = True
        self.present.x_axis.format = self.present.tick_text
        self.present.clicked.connect(self._on_click)
        self._bars = Bars(self.present.box)
        self._marks = {shape: Dots(self.present.box, 2) for shape in ("x", "t", "d")}
        self._present_keys: list[Key] = []
        self._as_map = False
        self._payoff: PayoffHistory | None = None
        row((self.history, 7), (self.present, 3), on=self, gap=0)

    @property
    def keys(self) -> list[Key]:
        return self.history.keys + self._present_keys

    def refresh(self, style: str = "auto") -> None:
        model, run = self._model, self._model.runs.focus
        signal = run.recording.signals.get(self._memory) if run else None
        many = signal is not None and len(signal.initial) > MAX_LINES
        plain = signal is not None and len(model.runs.drawn) == 1 and not (run and run.bands)
        self._as_map = plain and (
            style == "map" or (style == "auto" and many and not model.view.payoff)
        )
        self._payoff = model.analyses.history(run.recording) if run and model.view.payoff else None
        self.history.refresh(self._draw_history, self._as_map, model.selection.slot, self._payoff)
        generation = model.generation(run) if run else None
        where = (run.key, self._bar_colour(run), generation) if run else None
        if self._changed(
            "present",
            where,
            model.theme,
            model.selection.slot,
            self._as_map,
            self.history.box.viewRect(),
        ):
            self.present.apply_theme(model.theme, grid=False)
            self._bars.setVisible(run is not None)
            self.present.show_ticks(run is not None)
            for marks in self._marks.values():
                marks.hide()
            self._present_keys = []
            if run and generation is not None:
                held = run.recording.columns[self._memory][generation] if signal else None
                if held is not None and np.isfinite(held).all():
                    self._draw_slots(run, generation, held)
                else:
                    self._draw_used(run, generation)

    def _draw_history(self) -> None:
        plot, model = self.history, self._model
        assert model.runs.focus
        has_memory = self._memory in model.runs.focus.recording.signals
        name = self._memory if has_memory else self._parameter
        plot.label_axes("evaluations" * self._last, f"{name} slot" if self._as_map else name)
        plot.y_axis.whole = self._as_map
        if self._as_map:
            self._draw_map(model.runs.focus)
            return
        for run in model.runs.drawn:
            remembers = self._memory in run.recording.signals
            if run.bands and self._parameter in run.bands.quartiles:
                plot.quartiles(run, *run.bands.quartiles[self._parameter])
            plot.ghost(run, self._mean)
            if len(model.runs.drawn) > 1 or run.bands:
                series = self._memory if remembers else f"{self._parameter}_mean"
                if series in run.recording.columns:
                    key = Key(run.label, model.colour(run))
                    plot.trace(
                        run, line(run.recording, series, run.length), key, 1.0 if run.bands else 1.8
                    )
            elif remembers:
                self._draw_lines(run)
            else:
                self._draw_range(run)
        if self._payoff:
            self._draw_payoff(self._payoff)
        plot.fit(_TERMINAL_PLACE / 2, 1.04)

    def _mean(self, recording: Recording) -> Array:
        return line(
            recording,
            self._memory if self._memory in recording.signals else f"{self._parameter}_mean",
        )

    def _draw_payoff(self, history: PayoffHistory) -> None:
        plot, colour = self.history, self._model.theme.series[2]
        top = max(each.F[0] + each.F[-1] for each in history.maps) if self._parameter == "F" else 1
        moments = history.profile(self._parameter, top * (np.arange(_BAND_ROWS) + 0.5) / _BAND_ROWS)
        low, high = plot.span[0], min(plot.span[1], history.nfev[-1])
        nfev = np.linspace(low, high, max(plot.width(), 2))
        shares = np.array([np.interp(nfev, history.nfev, each) for each in np.nan_to_num(moments)])
        image = np.empty((*shares.shape, 4), np.uint8)
        image[:] = rgba(colour)
        image[..., 3] = np.where(shares >= PAYING_SHARE, 190 * shares - 60, 0)
        plot.image(image, QRectF(low, 0, max(high - low, 0), top))
        plot.keys.append(Key("pays, one generation ahead", colour, "band"))

    def _draw_lines(self, run: Run) -> None:
        plot, theme = self.history, self._model.theme
        pinned = run.recording.signals[self._memory].pinned_slot
        x, slots = nfev, held = plot.visible(run, run.recording.series(self._memory, run.length))
        step = 1 + slots.size // 40_000  # many slots over many generations are sampled
        x, slots = x[::step], np.where(slots[::step] < 0, _TERMINAL_PLACE, slots[::step])
        for slot, values in enumerate(slots.T):
            key, width = Key("slots", self._model.colour(run)), 1.0
            if slot == pinned:
                key = Key("pinned", theme.muted)
            if slot == self._model.selection.slot:
                key, width = Key(f"slot {slot + 1}", theme.text), 1.8
            plot.plot_placed(*thin(x, values, plot.width()), key, width)
            plot.readable(key._replace(text=f"slot {slot + 1}"), nfev, held[:, slot])
        terminal = (slots < 0).any(axis=1)
        if terminal.any():
            y = np.where(terminal, _TERMINAL_PLACE, np.nan)
            plot.curve(*thin(x, y, plot.width()), theme.alert, 3)

    def _draw_map(self, run: Run) -> None:
        plot, theme = self.history, self._model.theme
        generations, rect = plot.columns(run, plot.span, plot.width())
        values = run.recording.columns[self._memory][generations[1:]].T
        image = colours(values)
        image[values < 0] = rgba(theme.alert)
        rect.setTop(0.5)
        rect.setBottom(len(values) + 0.5)
        plot.image(image, rect, self._memory, values)
        plot.show_range(y=(rect.top(), rect.bottom()))
        plot.keys += [Key(f"{v:g}", QColor(*colours(np.array(v))).name(), "s") for v in (0, 0.5, 1)]

    def _draw_range(self, run: Run) -> None:
        plot, colour, name = self.history, self._model.colour(run), self._parameter
        series = run.recording.series
        (x, low), (_, high) = (plot.visible(run, series(f"{name}_{end}")) for end in ("min", "max"))
        if len(x) > 1 and np.isnan(high).all():
            plot.keys.append(Key("this algorithm has none", self._model.theme.muted, "ring"))
            return
        step = 1 + len(x) // plot.width()
        plot.band(x[::step], low[::step], high[::step], colour)
        plot.include(high)
        plot.include(low)
        plot.trace(run, series(f"{name}_mean"), Key("mean used", colour))
        plot.keys.append(Key("least to greatest", colour, "band"))

    def _draw_slots(self, run: Run, generation: int, held: Array) -> None:
        theme, recording = self._model.theme, run.recording
        pinned = recording.signals[self._memory].pinned_slot
        last = (
            recording.columns["last_slot"][generation] if "last_slot" in recording.columns else -1
        )
        slots = np.arange(len(held))
        fills = [self._bar_colour(run)] * len(held)
        if pinned is not None:
            fills[pinned] = tint(theme.muted, 0.6)
        self._bars.show_bars(
            slots + 1, np.maximum(held, 0.005), 0.75 if len(held) <= MAX_LINES else 1, fills
        )
        tops = np.maximum(held, 0)
        written = Key("last written", theme.text, "t")
        if last == pinned:
            written = Key("write ignored", theme.muted, "t")
        rise = 0.06 * np.ptp(self.present.box.viewRange()[1])
        for shape, marked, heights, colour in (
            ("x", held < 0, tops + _TERMINAL_PLACE / 2, theme.alert),
            ("t", slots == last, tops + rise, written.colour),
            ("d", slots == self._model.selection.slot, tops, theme.text),
        ):
            xy = np.column_stack([slots + 1, heights])[marked]
            self._marks[shape].show_points(xy, shape, 9, QColor(colour))
        self._present_keys = [written] * ("last_slot" in recording.columns)
        self._present_keys += [Key("terminal", theme.alert, "x")] * bool(held.min() < 0)
        self._show_present("slot", (0.4, len(held) + 0.6), whole=True)
        self.present.setCursor(Qt.CursorShape.PointingHandCursor)
        self.present.slots, self.present.pinned, self.present.overflows = held, pinned, False

    def _draw_used(self, run: Run, generation: int) -> None:
        column = run.recording.columns.get(f"{self._parameter}_sampled")
        counts = np.zeros(BINS) if column is None else column[generation]
        fills = [self._bar_colour(run)] * BINS
        self._bars.show_bars(
            (np.arange(BINS) + 0.5) / BINS, counts / max(counts.max(), 1), 0.9 / BINS, fills
        )
        greatest = run.recording.columns.get(f"{self._parameter}_max")
        self.present.overflows = greatest is not None and bool(greatest[generation] > 1)
        self._show_present("values in use", (-0.03, 1.03 + 0.07 * self.present.overflows), False)
        self.present.unsetCursor()
        self.present.slots, self.present.shares = None, counts / max(counts.sum(), 1)

    def _bar_colour(self, run: Run) -> QColor:
        return QColor(self._model.colour(run))

    def _show_present(self, x_label: str, x_range: tuple[float, float], whole: bool) -> None:
        y_range = (
            (-0.1, 1.1) if self._as_map or not whole else tuple(self.history.box.viewRange()[1])
        )
        if self._changed("frame", x_label, x_range, y_range):
            self.present.y_axis.setVisible(self._as_map)  # otherwise it shares the history's
            self.present.x_axis.whole = whole
            self.present.x_axis.every = whole and x_range[1] < 8
            self.present.label_axes(x_label * self._last, "")
            self.present.show_range(x_range, y_range)

    def _on_click(self, point: QPointF) -> None:
        run = self._model.runs.focus
        if run and (signal := run.recording.signals.get(self._memory)):
            self.slot_clicked.emit(min(max(round(point.x()), 1), len(signal.initial)) - 1)


class MemoryCard(Card):
    def __init__(self, model: Model) -> None:
        super().__init__(model, "F and CR memories")
        self.rows = [MemoryRow(model, "F", last=False), MemoryRow(model, "CR")]
        self.style_choice = Choice(
            "Memory style", [(s.title(), s) for s in ("auto", "lines", "map")]
        )
        self.style_choice.setToolTip(
            f"Auto draws up to {MAX_LINES} slots as lines, and more as a map."
        )
        self.payoff = tool_button(
            "Payoff", lambda: model.view.show_payoff(not model.view.payoff), True
        )
        self.payoff.setToolTip("Were these the right values? Show which F and CR would have paid.")
        self.add_tool(self.payoff)
        self.add_tool(self.style_choice)
        for each, stretch in zip(self.rows, (7, 8), strict=True):
            self.body.addWidget(each, stretch)
            each.slot_clicked.connect(self._explain)

    def _explain(self, slot: int) -> None:
        if not self.is_bare:
            self.model.explain_slot(slot)

    def refresh(self) -> None:
        run = self.model.runs.focus
        remembers = run is None or run.recording.memory_of("CR") is not None
        means = ": means" * (len(self.model.runs.shown) > 1 or bool(run and run.bands))
        self.title.setText(("F and CR memories" if remembers else "F and CR in use") + means)
        self.style_choice.setEnabled(remembers)
        self.payoff.setVisible(run is not None)
        self.payoff.setChecked(self.model.view.payoff)
        for each in self.rows:
            each.refresh(self.style_choice.currentData())
        self.legend.show_keys(
            [key for each in self.rows for key in each.keys], self.model.theme.muted
        )
