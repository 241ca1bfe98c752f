"""Help > About, and the third-party notices."""

from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QPlainTextEdit, QWidget

from deviz.gui.widgets.controls import button, column, label, row
from deviz.support import folders

_ABOUT = """Watch adaptive Differential Evolution think.

The algorithms follow Brest et al. 2017, Choi & Ahn 2021, Meng et al. 2023, Mohamed et al. 2019 \
and Viktorin et al. 2019. The benchmark data are the CEC competition organisers'. The BBOB \
functions are Hansen et al.'s, computed by IOHexperimenter. The window uses Qt, \
under the GNU LGPL version 3."""
_ICON_SIDE = 64
_NOTICE_COLUMNS = 88


def show_about(parent: QWidget) -> None:
    dialog, buttons = _dialog(parent, "About deviz")
    icon = QLabel(alignment=Qt.AlignmentFlag.AlignTop)
    icon.setPixmap(parent.windowIcon().pixmap(_ICON_SIDE))
    notices = button("&Third-party notices", lambda: show_notices(dialog))
    buttons.addButton(notices, QDialogButtonBox.ButtonRole.ActionRole)
    words = column(label(f"deviz {version('deviz')}", "title"), (label(_ABOUT, wrap=True), 1))
    column(row(icon, (words, 1), gap=16), buttons, on=dialog, margin=16, gap=16)
    dialog.setMinimumWidth(500)
    dialog.open()


def show_notices(parent: QWidget) -> None:
    dialog, buttons = _dialog(parent, "Third-party notices")
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setAccessibleName("Third-party notices")
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    text.setPlainText(folders.resource("notices.txt").read_text("utf-8"))
    column((text, 1), buttons, on=dialog, margin=12)
    width = text.fontMetrics().horizontalAdvance("m" * _NOTICE_COLUMNS)
    dialog.resize(width, round(0.7 * parent.screen().availableSize().height()))
    dialog.open()


def _dialog(parent: QWidget, title: str) -> tuple[QDialog, QDialogButtonBox]:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    return dialog, buttons
