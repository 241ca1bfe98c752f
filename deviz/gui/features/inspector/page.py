"""What the inspector's pages share."""

import time
from functools import partial

from PySide6.QtWidgets import (
    QAbstractButton,
    QSpinBox,
    QWidget,
)

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.plots.card import Card
from deviz.gui.widgets.array_table import ArrayTable
from deviz.gui.widgets.controls import shrink_to_fit
from deviz.gui.widgets.rich_text import RichText

_TEXT_STRETCH = 8
_PLAYING_SECONDS = 0.15  # nobody reads faster, and the plots need the time


class Page(QWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        self._changed = ChangeDetector()
        self._shown_at = 0.0
        model.frame.connect(self._on_frame)

    def refresh(self) -> None:
        raise NotImplementedError

    def inputs(self) -> tuple[object, ...]:
        """The page is refreshed when one of these changes."""
        runs = self.model.runs
        return runs.focus and runs.focus.scene, runs.shown, self.model.selection.marks

    @property
    def offers_rules(self) -> bool:
        """Not on a card: in a lesson or on the projector, the links would only distract."""
        return not isinstance(self.parentWidget(), Card)

    def unavailable(self) -> str:
        """Why there is no generation to explain."""
        run = self.model.runs.focus
        if run is None:
            return "Start or open a run first."
        return run.recording.replay_fault or (
            "Replaying …" if run.recording.last else "The run has no generations."
        )

    def _on_frame(self) -> None:
        model, now = self.model, time.monotonic()
        if not self.isVisible():
            return
        model.selection.keep()
        if model.playback.playing and now - self._shown_at < _PLAYING_SECONDS:
            return
        if self._changed("page", self.inputs(), model.theme):
            self._shown_at = now
            self.refresh()


class PageCard(Card):
    """A page outside the inspector. It refreshes itself."""

    def __init__(self, model: Model, title: str, kind: type[Page]) -> None:
        super().__init__(model, title)
        self.hide_tools()
        self.legend.hide()
        self.page = kind(model)
        self.body.addWidget(self.page, 1)
        self.body.setContentsMargins(8, 5, 8, 8)
        self._fitted: list[RichText] = []

    def make_bare(self) -> None:
        """Also leaves out the page's controls and tables, and shrinks its text to fit."""
        super().make_bare()
        self._fitted = self.page.findChildren(RichText)
        for text in self._fitted:
            text.setProperty("kind", "plain")
            text.document().setDocumentMargin(0)
            self.page.layout().setStretchFactor(text, _TEXT_STRETCH)  # type: ignore[union-attr]
        for kind in (QAbstractButton, QSpinBox, ArrayTable):
            for control in self.page.findChildren(kind):
                control.setFixedHeight(0)  # the page shows and hides some of them itself
                control.setEnabled(False)

    def refresh(self) -> None:
        for text in self._fitted:
            if self.changed("text", text.size(), text.document().characterCount() // 40):
                shrink_to_fit(text, self.fontInfo().pixelSize(), partial(_set_size, text))


def _set_size(text: RichText, pixels: int) -> None:
    text.setStyleSheet(f"font-size: {pixels}px")
    text.ensurePolished()
