"""The frame around a plot: its title, tools, legend and export."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from deviz.gui.icons import icon
from deviz.gui.session import Session
from deviz.gui.views.legend import Legend
from deviz.gui.widgets import column, icon_button, label, row


class Changes:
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
        self.changed = Changes()
        self.setProperty("kind", "card")
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.title = label(title, "title")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.title.setMinimumWidth(1)
        self.legend = Legend()
        self._export = icon_button(
            f"Export {title} as a picture", "export", lambda: self.export_requested.emit(self)
        )
        self._tools: list[QWidget] = [self._export]
        self.header = row((self.title, 1), self._export, gap=4)
        self.body = column(self.header, self.legend, on=self, gap=2)
        self.body.setContentsMargins(10, 5, 8, 4)
        session.frame.connect(self._on_frame)

    def add_tool(self, widget: QWidget) -> None:
        self._tools.append(widget)
        self.header.insertWidget(self.header.count() - 1, widget)

    @contextmanager
    def without_tools(self) -> Iterator[None]:
        """For a picture: the buttons go, and everything else keeps its place."""
        shown = [tool for tool in self._tools if tool.isVisible()]
        self.body.setEnabled(False)
        for tool in shown:
            tool.hide()
        try:
            yield
        finally:
            for tool in shown:
                tool.show()
            self.body.setEnabled(True)

    def refresh(self) -> None:
        raise NotImplementedError

    def _on_frame(self) -> None:
        if self.visibleRegion().isEmpty():  # closed, or behind another tab
            return
        if self.changed("theme", self.session.theme):
            self._export.setIcon(icon("export", self.session.theme.muted))
        self.refresh()
