"""A text field for Python, with colours, line numbers and a marked line."""

import re
from collections import defaultdict

from pygments.lexers.python import PythonLexer
from pygments.token import Token
from PySide6.QtCore import QEvent, QRect, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from deviz.gui.model.themes import Theme
from deviz.gui.widgets.theme import tint

_INDENT = "    "
_MAX_COLOURED = 30_000  # characters; all are read again after each change
_Key = Qt.Key


class _Colours(QSyntaxHighlighter):
    """Pygments reads the whole text at once, since a string may span lines."""

    def __init__(self, document: QTextDocument) -> None:
        super().__init__(document)
        self._spans: dict[int, list[tuple[int, int, str]]] = {}

    def read(self, text: str, theme: Theme) -> None:
        colours = {
            Token.Comment: theme.muted,
            Token.String: theme.series[2],
            Token.Number: theme.series[0],
            Token.Keyword: theme.accent,
            Token.Operator.Word: theme.accent,
            Token.Name.Function: theme.series[3],
            Token.Name.Builtin: theme.series[3],
        }
        self._spans, line, place = defaultdict(list), 0, 0
        for _, kind, token in PythonLexer().get_tokens_unprocessed(text[:_MAX_COLOURED] + "\n"):
            colour = next((colour for each, colour in colours.items() if kind in each), None)
            for k, piece in enumerate(token.split("\n")):
                line, place = (line + 1, 0) if k else (line, place)
                length = len(piece.encode("utf-16-le", "replace")) // 2  # as Qt counts
                if colour:
                    self._spans[line].append((place, length, colour))
                place += length
        self.rehighlight()

    def highlightBlock(self, _text: str) -> None:
        for start, length, colour in self._spans.get(self.currentBlock().blockNumber(), ()):
            self.setFormat(start, length, QColor(colour))


class _Numbers(QWidget):
    def __init__(self, editor: "CodeEdit") -> None:
        super().__init__(editor)
        self._editor = editor

    def paintEvent(self, event: QPaintEvent) -> None:
        editor = self._editor
        block, theme = editor.firstVisibleBlock(), editor.theme
        with QPainter(self) as painter:
            painter.setFont(editor.font())
            while block.isValid():
                area = editor.blockBoundingGeometry(block).translated(editor.contentOffset())
                if area.top() > self.height():
                    break
                number = block.blockNumber() + 1
                painter.setPen(QColor(theme.alert if number == editor.marked else theme.muted))
                place = QRect(0, round(area.top()), self.width() - 6, round(area.height()))
                painter.drawText(place, Qt.AlignmentFlag.AlignRight, str(number))
                block = block.next()


class CodeEdit(QPlainTextEdit):
    edited = Signal()  # unlike textChanged, not for a change of colours
    save_asked = Signal()

    def __init__(self, name: str, theme: Theme) -> None:
        super().__init__()
        self.theme, self._seen = theme, ""
        self.marked: int | None = None
        self.setAccessibleName(name)
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF())
        self.setFont(font)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setTabStopDistance(self.fontMetrics().horizontalAdvance(_INDENT))
        self._colours, self._numbers = _Colours(self.document()), _Numbers(self)
        self._recolouring = QTimer(self, singleShot=True, interval=30)
        self._recolouring.timeout.connect(lambda: self._colours.read(self.text, self.theme))
        self.updateRequest.connect(lambda *_: self._numbers.update())
        self.textChanged.connect(self._on_text)
        self._place_numbers()

    @property
    def text(self) -> str:
        """`toPlainText` would turn a string's no-break spaces into plain ones."""
        return self.document().toRawText().replace("\u2029", "\n")

    def replace_text(self, text: str) -> None:
        """As one step, which Undo takes back."""
        cursor, line = self.textCursor(), self.textCursor().blockNumber() + 1
        cursor.select(QTextCursor.SelectionType.Document)
        cursor.insertText(text)
        self.go_to(line)

    def apply_theme(self, theme: Theme) -> None:
        self.theme = theme
        self._recolouring.start()
        self.mark(self.marked)

    def go_to(self, line: int) -> None:
        block = self.document().findBlockByNumber(min(line, self.blockCount()) - 1)
        self.setTextCursor(QTextCursor(block))
        self.ensureCursorVisible()

    def mark(self, line: int | None) -> None:
        self.marked = line and min(line, self.blockCount())
        marks = []
        if self.marked:
            mark = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(self.document().findBlockByNumber(self.marked - 1))
            mark.format.setBackground(tint(self.theme.alert, 0.25))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
            marks.append(mark)
        self.setExtraSelections(marks)

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if is_offer and event.matches(QKeySequence.StandardKey.Save):  # type: ignore[attr-defined]
            event.accept()  # here, that key saves the text and not the run
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, cursor = event.key(), self.textCursor()
        before = cursor.block().text()[: cursor.positionInBlock()]
        in_indent = before.endswith(_INDENT) and before.isspace() and not cursor.hasSelection()
        if self.isReadOnly():
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Save):
            self.save_asked.emit()
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            indent = before[: len(before) - len(before.lstrip())]
            self.insertPlainText("\n" + indent + _INDENT * before.rstrip().endswith(":"))
        elif key == _Key.Key_Tab and not cursor.hasSelection():
            self.insertPlainText(_INDENT)
        elif key in (_Key.Key_Tab, _Key.Key_Backtab) or (key == _Key.Key_Backspace and in_indent):
            self._shift_lines(key == _Key.Key_Tab)
        else:
            super().keyPressEvent(event)
            event.setAccepted(key != _Key.Key_Escape)  # an arrow at the end must not step the run

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_numbers()

    def _shift_lines(self, right: bool) -> None:
        cursor, document = self.textCursor(), self.document()
        start = cursor.selectionStart()
        first, last = map(document.findBlock, (start, max(start, cursor.selectionEnd() - 1)))
        cursor.beginEditBlock()
        for number in range(first.blockNumber(), last.blockNumber() + 1):
            line = QTextCursor(document.findBlockByNumber(number))
            if right:
                line.insertText(_INDENT)
            elif indent := re.match(r" {1,4}|\t", line.block().text()):
                line.setPosition(line.position() + indent.end(), QTextCursor.MoveMode.KeepAnchor)
                line.removeSelectedText()
        cursor.endEditBlock()

    def _place_numbers(self) -> None:
        width = self.fontMetrics().horizontalAdvance("0" * max(2, len(str(self.blockCount())))) + 10
        self.setViewportMargins(width, 0, 0, 0)
        view = self.viewport().geometry()
        self._numbers.setGeometry(view.left() - width, view.top(), width, view.height())

    def _on_text(self) -> None:
        if (text := self.text) != self._seen:
            self._seen = text
            self.mark(None)
            self._place_numbers()
            self._recolouring.start()
            self.edited.emit()
