"""The manual in a window of its own, with a list of its pages and a search."""

import re
from urllib.parse import unquote

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import (
    QDialog,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QTextEdit,
    QWidget,
)

from deviz.gui.features.help import manual
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, field, row, width_in_type
from deviz.gui.widgets.theme import tint
from deviz.support import folders

_LINK = Qt.ItemDataRole.UserRole
_MARGIN = 18
_MAX_MARKS = 200  # of each word searched for
_STYLE = """
p, li {{ line-height: 125%; }}
h2, h3 {{ margin-top: 22px; }}
a {{ color: {t.accent}; text-decoration: none; }}
code {{ font-family: "DejaVu Sans Mono", Consolas, Menlo, monospace; }}
pre {{ background: {t.window}; white-space: pre-wrap; }}
table {{ border-collapse: collapse; margin: 8px 0; }}
td, th {{ border: 1px solid {t.border}; padding: 4px 7px; }}
th {{ background: {t.window}; text-align: left; }}
"""


class ManualWindow(QDialog):
    def __init__(self, parent: QWidget, model: Model) -> None:
        super().__init__(parent)
        self._model, self._changed = model, ChangeDetector()
        self._visited: list[str] = []
        self.setWindowTitle("deviz manual")
        self.search = field("Search the manual")
        self.search.setPlaceholderText("Search")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._list)
        self.back = button("Back", self._go_back, tip="Alt+Left")
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.search.returnPressed.connect(lambda: self.contents.setCurrentRow(0))
        self.contents.setAccessibleName("Pages, or what was found")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.currentItemChanged.connect(self._on_choice)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("The manual's page")
        self.text.anchorClicked.connect(self._follow)
        self.text.document().setDocumentMargin(_MARGIN)
        side, line = QWidget(), self.fontMetrics().height()
        side.setFixedWidth(width_in_type(self, 16))
        column(row((self.search, 1), self.back), (self.contents, 1), on=side)
        row(side, (self.text, 1), on=self, margin=8)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self).activated.connect(self._go_back)
        self.resize(QSize(66 * line, 48 * line).boundedTo(parent.screen().availableSize() * 0.95))
        self._list("")
        model.frame.connect(self._refresh)

    @property
    def link(self) -> str:
        return self._visited[-1]

    def go(self, link: str) -> None:
        """To a page or a section, such as window.md#runs."""
        if self._visited[-1:] != [link]:
            self._visited.append(link)
        self._refresh()
        self.text.scrollToAnchor(link.partition("#")[2])
        if "#" not in link:
            self.text.verticalScrollBar().setValue(0)
        self.back.setEnabled(len(self._visited) > 1)
        self._mark_words()
        if not self.search.text():
            self.contents.blockSignals(True)
            self.contents.setCurrentRow(list(manual.pages()).index(link.partition("#")[0]))
            self.contents.blockSignals(False)

    def _go_back(self) -> None:
        if len(self._visited) > 1:
            self._visited.pop()
            self.go(self.link)

    def _follow(self, url: QUrl) -> None:
        page, _, section = unquote(url.toString()).partition("#")
        if url.scheme() == "https":
            QDesktopServices.openUrl(url)
        elif page in ("", *manual.pages()):
            self.go((page or self.link.partition("#")[0]) + f"#{section}" * bool(section))

    def _list(self, query: str) -> None:
        entries = {name: page.title for name, page in manual.pages().items()}
        if query.strip():
            entries = {
                hit.link: hit.title + f"\n  in {hit.page_title}" * (hit.title != hit.page_title)
                for hit in manual.search(query)
            }
        self.contents.blockSignals(True)
        self.contents.clear()
        for link, text in (entries or {"": "No section has all of these words."}).items():
            QListWidgetItem(text, self.contents).setData(_LINK, link)
        self.contents.blockSignals(False)
        self._mark_words()

    def _on_choice(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_LINK):
            self.go(item.data(_LINK))

    def _refresh(self) -> None:
        if not (self._visited and self.isVisible()):
            return
        name, theme = self.link.partition("#")[0], self._model.theme
        room = self.text.width() - 4 * _MARGIN  # with the scroll bar
        if self._changed("page", name, theme, room):
            bar = self.text.verticalScrollBar()
            share = bar.value() / max(bar.maximum(), 1)
            self.text.document().setDefaultStyleSheet(_STYLE.format(t=theme))
            html = manual.pages()[name].html.replace("\n</code></pre>", "</code></pre>")
            html = html.replace("<p><img", '<p style="line-height:100%"><img')
            self.text.setHtml(
                re.sub(r'<img src="([^"]*)"', lambda m: self._picture(m[1], room), html)
            )
            self.text.document().size()  # lays it all out, so that its anchors have places
            bar.setValue(round(share * bar.maximum()))
            self._mark_words()

    def _picture(self, source: str, room: int) -> str:
        """Scaled here, since Qt's own scaling of text's pictures is rough."""
        image, ratio = QImage(folders.manual_folder() / source), self.devicePixelRatioF()
        width = min(room, image.width())
        image = image.scaledToWidth(
            round(width * ratio), Qt.TransformationMode.SmoothTransformation
        )
        self.text.document().addResource(
            QTextDocument.ResourceType.ImageResource, QUrl(source), image
        )
        return f'<img src="{source}" width="{width}"'

    def _mark_words(self) -> None:
        look, marks = QTextCharFormat(), list[QTextEdit.ExtraSelection]()
        look.setBackground(tint(self._model.theme.series[0], 0.4))
        for word in self.search.text().split()[:10]:
            found = QTextCursor()
            for _ in range(_MAX_MARKS):
                if (found := self.text.document().find(word, found)).isNull():
                    break
                marks.append(QTextEdit.ExtraSelection())
                marks[-1].cursor, marks[-1].format = found, look
        self.text.setExtraSelections(marks)
