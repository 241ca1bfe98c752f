"""A lesson's step in words, with its question and the way on."""

import html
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QSizePolicy

from deviz.gui.model.changes import ChangeDetector
from deviz.gui.model.lesson_progress import LessonProgress
from deviz.gui.model.window_model import Model
from deviz.gui.widgets.controls import button, column, label, row, shrink_to_fit
from deviz.gui.widgets.rich_text import RichText, paragraph
from deviz.lessons.lesson import Question, Step

_LETTERS = "ABCDE"


class LessonPanel(QFrame):
    def __init__(
        self,
        model: Model,
        progress: LessonProgress,
        projected: bool = False,
    ) -> None:
        """Projected text shrinks to fit, as nobody can scroll."""
        super().__init__()
        self._model, self._progress, self._projected = model, progress, projected
        self._changed = ChangeDetector()
        self.setProperty("kind", "card")
        self.setAccessibleName("Lesson")
        self.heading = label(kind="note", wrap=True)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress through the lesson")
        self.text = RichText("Lesson text")
        self.text.setProperty("kind", "plain")
        self.text.document().setDocumentMargin(0)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus if projected else Qt.FocusPolicy.TabFocus)
        self.text.anchorClicked.connect(lambda link: progress.reveal(int(link.toString())))
        self.choices = [self._choice(place) for place in range(len(_LETTERS))]
        self.back = button("Back", lambda: progress.turn(-1), tip="Page Up")
        self.again = button(
            "Again", lambda: model.messages.attempt(lambda: progress.go_to(progress.index)),
            tip="Set this step up afresh",
        )  # fmt: skip
        self.on = button("Next", lambda: progress.turn(1), "primary", "Page Down")
        self.leave = button("Leave", progress.end, tip="Leave the lesson")
        column(
            row((self.heading, 1), self.leave), self._bar, (self.text, 1), row(*self.choices),
            row(self.back, self.again, (self.on, 1)), on=self, margin=12, gap=8,
        )  # fmt: skip
        for widget in (self.back, self.again, self.on, self.leave) if projected else ():
            widget.hide()
        model.frame.connect(self._refresh)

    def _choice(self, place: int) -> QPushButton:
        widget = button(_LETTERS[place], partial(self._progress.reveal, place))
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return widget

    def _refresh(self) -> None:
        progress, lesson, step = self._progress, self._progress.lesson, self._progress.step
        shown = step, progress.revealed, self._model.theme, self.text.size()
        if not (lesson and step and self.isVisible() and self._changed("step", shown)):
            return
        self.heading.setText(
            f"{lesson.title[:100]} ·\xa0{progress.index + 1}\xa0of\xa0{len(lesson.steps)}"
        )
        self._bar.setRange(0, len(lesson.steps))
        self._bar.setValue(progress.index + 1)
        choices = step.question.choices if step.question and not progress.revealed else ()
        for place, widget in enumerate(self.choices):
            widget.setVisible(place < len(choices) and not self._projected)
            widget.setAccessibleName(f"{_LETTERS[place]}: {''.join(choices[place : place + 1])}")
        self.back.setEnabled(progress.index > 0)
        onward = "Next" if not progress.is_last else "Next lesson" if progress.sequel else "Finish"
        self.on.setText(onward if progress.revealed else "Show me")
        size = self.text.fontInfo().pixelSize()
        if self._projected:
            shrink_to_fit(self.text, size, partial(self._write, step))
        else:
            self._write(step, size + 2)
        bar = self.text.verticalScrollBar()
        bar.setValue(bar.maximum() if step.question and progress.revealed else 0)

    def _write(self, step: Step, size: int) -> None:
        title = paragraph(step.title, bold=True)
        blocks = [f'<div style="font-size:{round(1.2 * size)}px">{title}</div>', *_prose(step.text)]
        if step.question:
            blocks.append(self._section("Predict", step.question.text))
            blocks.append(
                (self._answer if self._progress.revealed else self._choices)(step.question)
            )
        if step.task and self._progress.revealed:
            blocks.append(self._section("Try it", step.task))
        gap = f'<p style="margin:0;font-size:{size // 3}px">&nbsp;</p>'
        self.text.show_html(f'<div style="font-size:{size}px">{gap.join(blocks)}</div>')

    def _section(self, heading: str, text: str) -> str:
        return paragraph(heading, self._model.theme.accent, bold=True) + "".join(_prose(text))

    def _choices(self, question: Question) -> str:
        look = f"color:{self._model.theme.text};text-decoration:none"
        return "".join(
            f'<p style="margin:5px 0"><a href="{place}" style="{look}">'
            f"<b>{_LETTERS[place]}.</b> {html.escape(choice)}</a></p>"
            for place, choice in enumerate(question.choices)
        )

    def _answer(self, question: Question) -> str:
        theme, chosen, correct = self._model.theme, self._progress.chosen, question.correct
        if chosen is None:
            verdict = paragraph("Answer", theme.accent, bold=True)
        elif chosen == correct:
            verdict = paragraph("Right", theme.series[2], bold=True)
        else:
            verdict = paragraph(f"Not {_LETTERS[chosen]}, but", theme.alert, bold=True)
        if correct is not None:
            verdict += paragraph(f"{_LETTERS[correct]}. {question.choices[correct]}", bold=True)
        return verdict + "".join(_prose(question.answer))


def _prose(text: str) -> list[str]:
    return [paragraph(line) for line in text.splitlines() if line.strip()]
