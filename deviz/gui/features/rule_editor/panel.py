"""The editor's text, the file behind it, and the list of what `g` holds."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from deviz.engine.plugin.part_input import CONTENTS, KEYWORDS, contents_for
from deviz.gui.features.rule_editor.rule_file import RuleFile, write_source
from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.code_edit import CodeEdit
from deviz.gui.widgets.controls import (
    ShortLabel,
    button,
    column,
    label,
    restyle,
    row,
    split,
    tooltip,
)
from deviz.gui.widgets.rich_text import RichText, grid, paragraph
from deviz.support.errors import describe

_POLL_MS = 300
_NO_FILE = 'Click "Edit this rule" beside a part, under Settings in the set-up, or open a file.'


class RulePanel(QWidget):
    """Its feature fills `tools` and `buttons`."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model, self._changed = model, ChangeDetector()
        self.file: RuleFile | None = None
        self.title, self.status = ShortLabel("No file", "title"), label(_NO_FILE, "note", wrap=True)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.code = CodeEdit("The rule in Python", model.theme)
        self.code.setReadOnly(True)
        self.contents = RichText("What g holds")
        self.offer = QFrame()
        self.offer.setProperty("kind", "highlight")
        self.take = button("Load it", lambda: model.messages.attempt(self.take_theirs))
        self.keep = button("Keep mine", lambda: model.messages.attempt(self.keep_mine))
        news = label("Another program has changed this file.", wrap=True)
        row((news, 1), self.take, self.keep, on=self.offer, margin=6)
        self.tools, self.buttons = row((self.title, 1), gap=2), row()
        upper = QWidget()
        column(self.tools, self.offer, (self.code, 1), self.status, self.buttons, on=upper)
        halves = split(Qt.Orientation.Vertical, upper, self.contents)
        halves.setSizes([6500, 3500])
        column(halves, on=self)
        self.offer.hide()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self.code.edited.connect(self._show_title)
        self.code.cursorPositionChanged.connect(self._show_contents)
        model.frame.connect(self._on_frame)

    @property
    def is_modified(self) -> bool:
        return self.file is not None and self.code.text != self.file.saved

    def say(self, text: str, is_fault: bool = False, line: int | None = None) -> None:
        self.status.setText(text)
        restyle(self.status, "alert" if is_fault else "note")
        self.code.mark(line)
        if line:
            self.code.go_to(line)

    def open(self, path: Path) -> None:
        if self.file and self.file.path == path.absolute():
            return
        file = RuleFile(path)
        self.keep_draft()
        self.file, draft = file, file.draft()
        self.code.setReadOnly(False)
        self.code.setPlainText(file.saved)
        self.say("Change the code, and press Ctrl+Enter to run it beside the original.")
        if draft not in (None, file.saved):
            self.code.replace_text(draft or "")
            self.say("This is the text that you left unsaved. Undo shows the file as it is.")
        self.offer.hide()
        self._show_title()
        self._timer.start()

    def save(self) -> None:
        """A change by another program is never overwritten unasked."""
        assert self.file
        if self.file.changed_text() not in (None, self.code.text):
            if self.is_modified:
                self.poll()
                raise ValueError(
                    f"{self.file.path.name} was changed here and by another program. "
                    "Choose Load it or Keep mine first."
                )
            self.take_theirs()
        self.file.save(self.code.text)
        self._show_title()

    def save_as(self, path: Path) -> None:
        assert self.file
        if path.suffix.lower() != ".py":
            raise ValueError(f"Cannot write {path.name}: the name must end in .py.")
        write_source(path, self.code.text)
        self.file.keep_draft(self.file.saved)
        self.file = RuleFile(path)
        self.poll()

    def take_theirs(self) -> None:
        if self.file and (theirs := self.file.changed_text()) is not None:
            aside = self.file.set_aside(self.code.text) if self.is_modified else None
            self.code.replace_text(theirs)
            self.file.save(theirs)
            self.say(
                "The file is loaded." + f" Your unsaved text is kept in {aside}." * bool(aside)
            )
        self.poll()

    def keep_mine(self) -> None:
        if self.file and (theirs := self.file.changed_text()) is not None:
            aside = self.file.set_aside(theirs)
            self.file.save(self.code.text)
            self.say(f"Your text is saved. The other version is kept in {aside}.")
        self.poll()

    def keep_draft(self) -> None:
        if self.file and self._changed("draft", self.file, self.file.saved, self.code.text):
            try:
                self.file.keep_draft(self.code.text)
            except OSError:
                self._changed("draft", None)  # so that it is tried again
                raise

    def poll(self) -> None:
        self.offer.setVisible(bool(self.file and self.file.changed_text() is not None))
        self._show_title()
        try:
            self.keep_draft()
        except OSError as error:
            self.status.setText(f"No draft of your text can be kept, so save it. {describe(error)}")

    def _show_title(self) -> None:
        if self.file:
            self.title.setText(self.file.path.name + " (not saved)" * self.is_modified)
            self.title.setToolTip(tooltip(str(self.file.path)))

    def _on_frame(self) -> None:
        if self._changed("theme", self._model.theme):
            self.code.apply_theme(self._model.theme)
            self._show_contents()

    def _keyword_at_cursor(self) -> str | None:
        """The part that the function around the cursor is passed as."""
        text = self.code.text
        above = "\n".join(text.split("\n")[: self.code.textCursor().blockNumber() + 1])
        for name in re.findall(r"(?m)^def (\w+)", above)[-1:]:
            passed = [each for each in KEYWORDS if re.search(rf"\b{each}\s*=\s*{name}\b", text)]
            return passed[0] if passed else name if name in KEYWORDS else None
        return None

    def _show_contents(self) -> None:
        keyword, theme = self._keyword_at_cursor(), self._model.theme
        if self._changed("contents", keyword, theme):
            held = contents_for(keyword) if keyword else {n: e.about for n, e in CONTENTS.items()}
            self.contents.show_html(
                paragraph(
                    f"What g holds in {keyword}" if keyword else "What g can hold", bold=True
                ),
                grid([(f"g.{name}", about) for name, about in held.items()], theme.accent),
            )
