"""Drawing a card at another size. The card itself is lent, so that all its settings hold."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFrame, QSplitter, QWidget

from deviz.gui.features.figures.dialog import FigureSettings
from deviz.gui.model.window_model import Model
from deviz.gui.plots import pictures
from deviz.gui.plots.card import Card
from deviz.gui.widgets.controls import column, label, restyle

_CALM_FRAMES = 3  # a view learns of its size in one frame, and asks for data in the next
_MOST_FRAMES = 400


class FigureExport(QObject):
    def __init__(self, model: Model, card: Card, settings: FigureSettings, path: Path) -> None:
        super().__init__(model)
        self._model, self._card, self._settings, self._path = model, card, settings, path
        self._calm = self._frames = 0
        self._kind = card.property("kind")
        model.playback.pause()
        model.runs.show_numbers(False)
        self._stand_in = label("Exporting …", "note")
        self._stand_in.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stand_in.setSizePolicy(card.sizePolicy())
        _exchange(card, self._stand_in)
        self._stage = QFrame()
        self._stage.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._stage.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._stage.setProperty("kind", "figure")
        self._stage.setAccessibleName(card.accessibleName())
        caption = label(card.caption() * settings.captioned, "note", wrap=True)
        caption.setContentsMargins(10, 0, 8, 4)
        column((card, 1), caption, on=self._stage, gap=0)
        caption.setVisible(bool(caption.text()))
        restyle(card, "figure")
        self._had_tools = card.show_tools(False)
        card.show()
        self._stage.setFixedSize(settings.size)
        self._stage.show()
        model.frame.connect(self._on_frame)

    def _on_frame(self) -> None:
        self._frames += 1
        self._calm = self._calm + 1 if self._card.is_settled and not self._model.is_drawing else 0
        if self._calm < _CALM_FRAMES and self._frames < _MOST_FRAMES:
            return
        self._model.frame.disconnect(self._on_frame)
        try:
            self._model.messages.attempt(self._save)
        finally:
            self._card.show_tools(self._had_tools)
            restyle(self._card, self._kind)
            _exchange(self._stand_in, self._card)
            self._model.runs.show_numbers(True)
            for each in (self._stand_in, self._stage, self):
                each.deleteLater()

    def _save(self) -> None:
        pictures.save(self._stage, self._path, self._settings.dpi)
        self._model.messages.tell(f"Saved {self._path}.")


def _exchange(old: QWidget, new: QWidget) -> None:
    parent = old.parentWidget()
    assert parent
    if isinstance(parent, QSplitter):
        shares = parent.saveState()  # not its sizes, which a passing notice may have squeezed
        parent.replaceWidget(parent.indexOf(old), new)
        parent.restoreState(shares)
    else:
        parent.layout().replaceWidget(old, new)  # type: ignore[union-attr]
        old.hide()
    new.show()
