"""Asking before the Python in a saved run is run."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from deviz.engine.origin import Origin
from deviz.gui.model.themes import Theme
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.controls import column, label
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.support.user_code import visible

_QUESTION = (
    "This run was made with a rule in Python. Its plots are shown already. To replay every "
    "generation and inspect its trials, deviz must run the code below, which can do anything "
    "that a program can. Run it only if you trust it."
)


class ReplayDialog(CheckedDialog):
    def __init__(self, parent: QWidget, origins: Sequence[Origin], theme: Theme) -> None:
        super().__init__(parent, "Run this saved run's rule?", "Run the code and replay")
        layout = column(label(_QUESTION, wrap=True), on=self, margin=12)
        for origin in origins:
            name = visible(origin.file_name)
            code = CodeEdit(f"The code of {name}", theme)
            code.setLineWrapMode(CodeEdit.LineWrapMode.WidgetWidth)  # nothing hides off the edge
            code.setPlainText(visible(origin.source))
            code.setReadOnly(True)
            layout.addWidget(label(f"{name}, {code.blockCount():,} lines", "title"))
            layout.addWidget(code, 1)
        layout.addWidget(self.buttons)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setDefault(False)
        refuse = self.buttons.button(QDialogButtonBox.StandardButton.Cancel)
        refuse.setText("Not now")
        refuse.setDefault(True)
        refuse.setFocus()
        self.resize(720, min(560, parent.window().height() - 40))

    def answer(self) -> bool:
        return True
