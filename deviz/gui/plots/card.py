"""The frame around a plot: its title, tools, legend and export."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QWidget

from deviz.gui.model.session import Session
from deviz.gui.plots.legend import Legend
from deviz.gui.widgets.controls import ShortLabel, column, icon_button, row
from deviz.gui.widgets.icons import icon


class ChangeDetector:
    """Tells a view whether something that it draws from is new since it last asked."""

    def __init__(self) -> None:
        self._seen: dict[str, object] = {}

    def __call__(self, topic: str, *value: object) -> bool:
        changed = self._seen.get(topic) != value
        self._seen[topic] = value
        return changed


class Card(QFrame):
    export_requested = Signal(QFrame)

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session = session
        self.changed = ChangeDetector()
        self.setProperty("kind", "card")
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.title = ShortLabel(title, "title")
        self.title.setMinimumWidth(1)
        self.legend = Legend()
        self._export = icon_button(
            f"Export {title} as a picture", "export", lambda: self.export_requested.emit(self)
        )
        self._tools = QWidget()
        self._tool_row = row(self._export, on=self._tools, gap=4)
        self.header = row((self.title, 1), self._tools, gap=4)
        self.body = column(self.header, self.legend, on=self, gap=2)
        self.body.setContentsMargins(10, 5, 8, 4)
        session.frame.connect(self._on_frame)

    def add_tool(self, widget: QWidget) -> None:
        self._tool_row.insertWidget(self._tool_row.count() - 1, widget)

    def hide_tools(self) -> None:
        self._tools.hide()

    @contextmanager
    def without_tools(self) -> Iterator[None]:
        """For a picture: the buttons go, and everything else keeps its place."""
        shown = self._tools.isVisible()
        self.body.setEnabled(False)
        self._tools.hide()
        try:
            yield
        finally:
            self._tools.setVisible(shown)
            self.body.setEnabled(True)

    def refresh(self) -> None:
        raise NotImplementedError

    def _on_frame(self) -> None:
        if self.visibleRegion().isEmpty():  # closed, or behind another tab
            return
        if self.changed("theme", self.session.theme):
            self._export.setIcon(icon("export", self.session.theme.muted))
        self.refresh()
