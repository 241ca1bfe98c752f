"""Asking before the Python that a file or a store holds is run."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from deviz.gui.model.themes import Theme
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.controls import column, label
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.support.python_file import PythonFile, visible

_WARNING = "It can do whatever you can on this computer, so run it only if you trust it."


class StoredCodeDialog(CheckedDialog):
    def __init__(
        self, parent: QWidget, reason: str, files: Sequence[PythonFile], theme: Theme
    ) -> None:
        super().__init__(parent, "Run the stored Python?", "Run it")
        layout = column(label(f"{reason} {_WARNING}", wrap=True), on=self, margin=12)
        for file in files:
            code = CodeEdit(f"The code of {visible(file.file_name)}", theme)
            code.setLineWrapMode(CodeEdit.LineWrapMode.WidgetWidth)  # nothing hides off the edge
            code.setPlainText(visible(file.source))
            code.setReadOnly(True)
            layout.addWidget(
                label(f"{file.heading} ({code.blockCount():,} lines)", "title", wrap=True)
            )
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
