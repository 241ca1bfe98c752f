"""The frame around a plot: its title, tools, legend and export."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.plots.legend import Legend
from deviz.gui.widgets.controls import ShortLabel, column, icon_button, row, tool_button
from deviz.gui.widgets.icons import icon


class Card(QFrame):
    def __init__(self, model: Model, title: str, topic: str = "") -> None:
        """`topic` is its heading in the manual's page on plots, if that is not its title."""
        super().__init__()
        self.model = model
        self.changed = ChangeDetector()
        self.is_bare = False
        self.setProperty("kind", "card")
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.title = ShortLabel(title, "title")
        self.title.setMinimumWidth(1)
        self.legend = Legend()
        self._export = icon_button(
            f"Export {title} as a picture", "export", lambda: model.requests.picture.emit(self)
        )
        self.help = tool_button(
            f"How to read {title}", lambda: model.requests.help.emit(topic or title)
        )
        self.help.setText("?")
        self.help.setProperty("kind", "help")
        self._tools = QWidget()
        self._tool_row = row(self.help, self._export, on=self._tools, gap=4)
        self.header = row((self.title, 1), self._tools, gap=4)
        self.body = column(self.header, self.legend, on=self, gap=2)
        self.body.setContentsMargins(10, 5, 8, 4)
        model.frame.connect(self._on_frame)

    @property
    def is_settled(self) -> bool:
        """Nothing that it will draw is still being worked out."""
        return True

    def add_tool(self, widget: QWidget) -> None:
        self._tool_row.insertWidget(self._tool_row.count() - 2, widget)

    def hide_tools(self) -> None:
        self._tools.hide()

    def show_tools(self, shown: bool) -> bool:
        """Returns whether they were shown."""
        were_shown = not self._tools.isHidden()
        self._tools.setVisible(shown)
        return were_shown

    def caption(self) -> str:
        """What a figure of this card shows, for those who see it without the window."""
        runs = self.model.runs.shown
        places = "; ".join(dict.fromkeys(run.recording.setup.where for run in runs))
        return f"{runs[0].recording.label} on {places}" if len(runs) == 1 else places

    def make_bare(self) -> None:
        """For the projector or an animation: no buttons, and a click explains nothing."""
        self.is_bare = True
        self.hide_tools()

    def refresh(self) -> None:
        raise NotImplementedError

    def _on_frame(self) -> None:
        if self.visibleRegion().isEmpty():  # closed, or behind another tab
            return
        if self.changed("theme", self.model.theme):
            self._export.setIcon(icon("export", self.model.theme.muted))
        self.refresh()
