"""Text with paragraphs and tables, in which whatever a user supplied stays text."""

import html
from collections.abc import Iterable, Sequence

from PySide6.QtWidgets import QTextBrowser

from deviz.gui.widgets.typesetting import typeset


class RichText(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(8)

    def show_html(self, *pieces: str) -> None:
        position = self.verticalScrollBar().value()
        self.setHtml("".join(pieces))
        self.verticalScrollBar().setValue(position)


def paragraph(text: str, colour: str = "", bold: bool = False, maths: bool = False) -> str:
    style = f"color:{colour};" * bool(colour) + "font-weight:600;" * bold
    return f'<p style="margin:3px 0;{style}">{(typeset if maths else html.escape)(text)}</p>'


def grid(rows: Iterable[Sequence[str]], muted: str, header: bool = False) -> str:
    """A table whose first column, and first row if it is a header, are muted. It is typeset."""
    grey = f"color:{muted}"
    lines = (
        "".join(
            f'<td style="padding:1px 8px 1px 0;{grey * (c == 0 or (header and r == 0))}">'
            f"{typeset(text)}</td>"
            for c, text in enumerate(cells)
        )
        for r, cells in enumerate(rows)
    )
    return (
        '<table style="margin:3px 0">' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
    )
