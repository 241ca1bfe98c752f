"""Asking for a student's name, and showing what would be handed in."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from deviz.gui.model.themes import Theme
from deviz.gui.widgets.controls import column, field, label, row
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.lessons.answers import Answer
from deviz.lessons.homework.hand_in import HandIn
from deviz.lessons.homework.marking import items_of
from deviz.lessons.lesson import Lesson

_NOTE = (
    "This saves one small file with your name and the answers below, for you to give to your "
    "teacher. It also tells which hints and solutions you opened. Nothing is sent anywhere."
)


class HandInDialog(CheckedDialog):
    def __init__(
        self, parent: QWidget, lesson: Lesson, answers: Sequence[Answer], name: str, theme: Theme
    ) -> None:
        super().__init__(parent, "Hand in", "Save …")
        self._lesson, self._answers = lesson, answers
        self.name, self.contents = field("Your name", name), RichText("What is handed in")
        lines = []
        for number, kind in items_of(lesson):
            standing = _standing(kind, answers[number - 1])
            text = f"{number}. {lesson.steps[number - 1].title}, {kind}: {standing or 'not done'}"
            lines.append(paragraph(text, "" if standing else theme.alert))
        self.contents.show_html(*lines)
        column(
            label(_NOTE, wrap=True), row(label("Your name"), self.name), (self.contents, 1),
            self.complaint, self.buttons, on=self, margin=12,
        )  # fmt: skip
        self.resize(620, 400)

    def answer(self) -> HandIn:
        return HandIn.of(self.name.text(), self._lesson, self._answers)


def _standing(kind: str, answer: Answer) -> str:
    if kind == "prediction":
        return f"choice {chr(ord('A') + answer.choice - 1)}" if answer.choice else ""
    if kind == "answer":
        words = answer.text.split()
        return " ".join(words[:8]) + " …" * (len(words) > 8)
    given = answer.algorithm.text if kind == "goal" else "your code" * bool(answer.code)
    return f"{given} ({'met' if answer.met else 'not met so far'})" if given else ""
