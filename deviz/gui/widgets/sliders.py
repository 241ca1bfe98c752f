"""A slider for each of the algorithm's main settings."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSlider, QStyle, QWidget

from deviz.engine.part import Setting
from deviz.engine.recipe import Recipe
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import ShortLabel, button, column, label, row, tooltip

_STEPS = 200  # of a slider for whole numbers, which are spread by ratio
_HUNDREDTHS = 100
_HANDLE = 16  # pixels, as in the style sheet
_KEY_PAUSE_MS = 700  # key presses closer together than this are one drag
_MAX_SLIDERS = 6


class SettingSlider(QSlider):
    def __init__(self, model: Model, name: str, setting: Setting) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        assert setting.slider
        self._model, self.name, self.setting = model, name, setting
        self._ends = setting.slider
        self.caption = ShortLabel()
        self.setAccessibleName(f"{setting.label} slider")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a drag, the arrows should still step
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.caption.setToolTip(tooltip(setting.help))
        if setting.kind is int:
            self.setRange(0, _STEPS)
            self.setSingleStep(_STEPS // 20)
        else:
            self.setRange(*(round(_HUNDREDTHS * end) for end in setting.slider))
        self._is_held = False
        self._pause = QTimer(self, singleShot=True, interval=_KEY_PAUSE_MS)
        self._pause.timeout.connect(self._release)
        self.actionTriggered.connect(self._on_key)

    def show_value(self, value: float, low: float = 0, high: float = math.inf) -> None:
        """`low` and `high` narrow the range of a whole number."""
        self.caption.setText(f"{self.setting.label} = {value:g}")
        if self.setting.kind is not int:
            self.setValue(round(_HUNDREDTHS * value))
            return
        assert self.setting.slider
        low, high = max(low, self.setting.slider[0]), min(high, self.setting.slider[1])
        low, high = self._ends = low, max(high, low + 1)
        self.setValue(round(_STEPS * math.log(value / low) / math.log(high / low)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            if typing := self.window().focusWidget():  # or Space and the arrows would go to it
                typing.clearFocus()
            self._grab()
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_held and event.buttons():
            x, length = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
            self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), x, length))
            self._move()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._release()

    def hideEvent(self, event: object) -> None:
        self._release()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _on_key(self) -> None:
        self._grab()
        self._move()
        self._pause.start()

    def _grab(self) -> None:
        self._pause.stop()
        if not self._is_held:
            self._model.messages.attempt(self._model.tuning.grab)
            self._is_held = self._model.tuning.is_held

    def _move(self) -> None:
        (low, high), place = self._ends, self.sliderPosition()
        whole = self.setting.kind is int
        value = round(low * (high / low) ** (place / _STEPS)) if whole else place / _HUNDREDTHS
        self.caption.setText(f"{self.setting.label} = {value:g}")
        self._model.messages.attempt(lambda: self._model.tuning.move(self.name, value))

    def _release(self) -> None:
        if self._is_held:
            self._is_held = False
            self._model.tuning.release()


class Sliders(QWidget):
    def __init__(self, model: Model, columns: int = 1) -> None:
        super().__init__()
        self._model, self._columns, self._changed = model, columns, ChangeDetector()
        self.sliders: dict[str, SettingSlider] = {}
        self._only: tuple[str, ...] = ()
        self.from_here = QCheckBox("From here")
        self.from_here.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.from_here.setToolTip(
            tooltip("Change the run from the cursor on, and keep what came before.")
        )
        self.from_here.toggled.connect(model.tuning.set_from_here)
        self.undo = button("Undo", model.tuning.undo, "link", "Take the last drag back (Ctrl+Z)")
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(18)
        if columns == 1:
            heading = row(label("Sliders", "title"), None, self.undo, self.from_here)
            column(heading, self._grid, on=self, gap=2)
        else:
            row((self._grid, 1), column(self.from_here, self.undo, gap=0), on=self, gap=16)
        model.frame.connect(self._refresh)

    def show_only(self, names: tuple[str, ...]) -> None:
        """With no names, every setting that has a slider is shown."""
        self._only = names

    def _refresh(self) -> None:
        model, tuning = self._model, self._model.tuning
        if not self.isVisible() or tuning.is_dragging:
            return
        recipe, run = model.next_run.recipe, model.runs.current
        self.undo.setEnabled(tuning.can_undo)
        self.from_here.setChecked(tuning.from_here)
        size = model.next_run.dim, model.next_run.budget
        if self._changed("values", recipe, size, run and run.key, tuning.from_here, self._only):
            self._show(recipe)

    def _show(self, recipe: Recipe) -> None:
        settings = {name: each for name, each in recipe.settings().items() if each.slider}
        settings = {name: settings[name] for name in self._only if name in settings} or settings
        settings = dict(list(settings.items())[:_MAX_SLIDERS])
        if self._changed("settings", list(settings.items())):
            self._build(settings)
        dim, budget = self._model.next_run.dim, self._model.next_run.budget
        size = recipe.population.initial_size(dim, budget, recipe.min_size)
        for name, slider in self.sliders.items():
            if name == "pop_size":
                slider.show_value(size, recipe.min_size, budget / 2)
            else:
                slider.show_value(float(recipe.values()[name] or 0))
            slider.setEnabled(not (self._model.tuning.from_here and slider.setting.at_start))

    def _build(self, settings: dict[str, Setting]) -> None:
        for slider in self.sliders.values():
            for widget in (slider.caption, slider):
                widget.hide()
                widget.deleteLater()
        self.sliders = {name: SettingSlider(self._model, name, s) for name, s in settings.items()}
        for left in range(self._columns):
            self._grid.setColumnStretch(left, left < len(self.sliders))
        for place, slider in enumerate(self.sliders.values()):
            line, left = divmod(place, self._columns)
            self._grid.addWidget(slider.caption, 2 * line, left)
            self._grid.addWidget(slider, 2 * line + 1, left)
