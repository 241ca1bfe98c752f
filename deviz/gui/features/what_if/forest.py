"""The forest plot of an ablation: a row for each change, with its effects and their intervals."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from deviz.analysis.changes.ablation import Ranking
from deviz.analysis.changes.effect_text import (
    CONFIDENCE,
    interval_text,
    p_text,
    reach_interval_text,
    reach_text,
    size_text,
)
from deviz.analysis.changes.effects import Effect, Shift
from deviz.analysis.changes.reliability import Reliability
from deviz.gui.model.themes import Theme
from deviz.gui.model.window_model import Model
from deviz.gui.plots import scales
from deviz.gui.plots.card import Card
from deviz.gui.plots.legend import Key
from deviz.gui.widgets.controls import label, tooltip
from deviz.gui.widgets.numbers import number
from deviz.gui.widgets.theme import tint

_INSET = 22  # pixels at each end of an axis, for its outer labels and for arrows
_CENTRED = Qt.AlignmentFlag.AlignCenter


def _colour(verdict: str, theme: Theme) -> str:
    return {"better": theme.accent, "worse": theme.alert}.get(verdict, theme.muted)


class _Axis:
    """What the rows of one side share."""

    def __init__(self, effects: Sequence[Shift], maximise: bool) -> None:
        ends = [v for each in effects for v in (each.low, each.size, each.high) if math.isfinite(v)]
        low, high = min([0.0, *ends]), max([0.0, *ends])
        least = 0.2 * (high - low) or 0.1  # room on both sides of no change
        self.low, self.high = low, high = min(low, -least), max(high, least)
        if effects[0].measure == "value":
            sign = -1 if maximise else 1
            ticks = [(v, number(sign * v)) for v in scales.round_values(low, high, 4)]
        elif high - low < 0.7:
            percents = scales.round_values(100 * 10**low - 100, 100 * 10**high - 100, 4)
            ticks = [(math.log10(1 + v / 100), f"{v:+g}%".replace("-", "−")) for v in percents]
        else:
            ticks = [(v, f"×{text}") for v, text in scales.Logarithmic().ticks(low, high, 4) or ()]
        self.ticks = [(0.0, "same"), *(tick for tick in ticks if abs(tick[0]) > 1e-9 * high)]

    def pixel(self, value: float, width: int) -> float:
        share = (value - self.low) / (self.high - self.low)
        return min(max(_INSET + share * (width - 2 * _INSET), 4), width - 4)


class _Strip(QWidget):
    """One effect with its interval, or without one the axis's labels."""

    def __init__(self, model: Model, axis: _Axis, effect: Shift | None = None) -> None:
        super().__init__()
        self._model, self._axis, self.effect = model, axis, effect
        self.setMinimumSize(170, self.fontMetrics().height() + 9)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._model.theme
        with QPainter(self) as painter:
            for value, text in self._axis.ticks:
                x = round(self._axis.pixel(value, self.width()))
                if self.effect:
                    faint = tint(theme.muted, 0.15 if value else 0.8)
                    painter.fillRect(x, 0, 1, self.height(), faint)
                else:
                    painter.setPen(QColor(theme.muted))
                    painter.drawText(QRectF(x - 50, 0, 100, self.height()), _CENTRED, text)
            if self.effect and self.effect.compared:
                self._draw(painter, self.effect, theme)

    def _draw(self, painter: QPainter, effect: Shift, theme: Theme) -> None:
        def at(value: float) -> QPointF:
            return QPointF(self._axis.pixel(value, self.width()) + 0.5, self.height() // 2)

        colour = QColor(_colour(effect.verdict, theme))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 2))
        painter.setBrush(QColor(theme.card) if effect.verdict == "unclear" else colour)
        painter.drawLine(at(effect.low), at(effect.high))
        for end in filter(math.isinf, (effect.low, effect.high)):
            back, tip = math.copysign(7, -end), at(end)
            painter.drawPolygon(QPolygonF([tip, tip + QPointF(back, 4), tip + QPointF(back, -4)]))
        if math.isfinite(effect.size):
            painter.drawEllipse(at(effect.size), 3.5, 3.5)


class ForestCard(Card):
    def __init__(self, model: Model, ranking: Ranking) -> None:
        super().__init__(model, "Which difference matters")
        question, rows = ranking.question, ranking.rows
        self._maximise = question.setup.problem.maximise
        self.sizes: list[tuple[QLabel, Shift | Reliability]] = []
        self._grid = grid = QGridLayout()
        grid.setContentsMargins(0, 6, 6, 0)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(10)
        for line, row in enumerate(rows, start=2):
            name = label(row.change.replace(", ", ",\n"))
            name.setContentsMargins(0, 3, 0, 3)
            name.setToolTip(tooltip(row.meaning))
            grid.addWidget(name, line, 0)
        self._add_side(1, f"Added to {question.first.label}", [row.added for row in rows])
        self._add_side(4, f"Removed from {question.second.label}", [row.removed for row in rows])
        self.body.addLayout(grid)
        self.body.addStretch(1)

    def caption(self) -> str:
        return ""  # it is not about the shown runs

    def refresh(self) -> None:
        theme = self.model.theme
        if self.changed("colours", theme):
            keys = [Key(each, _colour(each, theme), "o") for each in ("better", "worse")]
            keys += [
                Key("unclear", theme.muted, "ring"),
                Key(f"{CONFIDENCE} interval", theme.muted),
            ]
            self.legend.show_keys(keys, theme.muted)
            for text, effect in self.sizes:
                text.setStyleSheet(f"color: {_colour(effect.verdict, theme)}")
            self.update()

    def _add_side(self, place: int, title: str, effects: list[Effect]) -> None:
        grid, axis = self._grid, _Axis([each.shift for each in effects], self._maximise)
        headings = (
            label(title, "title", True),
            label(f"{effects[0].shift.quantity}; left is better", "note"),
        )
        for line, heading in enumerate(headings):
            heading.setContentsMargins(_INSET, 0, 0, 4 * line)
            grid.addWidget(heading, line, place, 1, 3 - line)
        for line, effect in enumerate(effects, start=2):
            shift, text = effect.shift, label(size_text(effect, self._maximise))
            strip = _Strip(self.model, axis, shift)
            about = f"{shift.verdict.capitalize()}: {text.text()}, {p_text(shift.p)}."
            interval = f"{CONFIDENCE} interval: {interval_text(shift, self._maximise)}."
            strip.setAccessibleName(f"{title}. {about}")
            for offset, widget in enumerate((strip, text)):
                widget.setToolTip(tooltip(about, *[interval] * shift.has_size))
                grid.addWidget(widget, line, place + offset)
            self.sizes.append((text, shift))
        grid.addWidget(_Strip(self.model, axis), len(effects) + 2, place)
        grid.setColumnStretch(place, 1)
        if any(each.reliability.is_mixed for each in effects):
            self._add_reliabilities(place + 2, [each.reliability for each in effects])

    def _add_reliabilities(self, place: int, reliabilities: list[Reliability]) -> None:
        heading = label("reach the target", "note")
        heading.setContentsMargins(0, 0, 0, 4)
        self._grid.addWidget(heading, 1, place)
        for line, each in enumerate(reliabilities, start=2):
            text = label(reach_text(each))
            text.setToolTip(
                tooltip(
                    f"{each.kept} runs reach the target without this change, and {each.changed} "
                    f"with it; {p_text(each.p)}.",
                    f"{CONFIDENCE} interval: {reach_interval_text(each)} percentage points.",
                )
            )
            self._grid.addWidget(text, line, place)
            self.sizes.append((text, each))
