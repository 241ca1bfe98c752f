"""A lesson's step in words, with its question and the way on."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QPushButton, QSizePolicy

from deviz.gui.classroom.guide import Guide
from deviz.gui.inspector.page import Prose, paragraph
from deviz.gui.session import Session
from deviz.gui.views.card import Changes
from deviz.gui.widgets import button, column, label, row
from deviz.lessons.lesson import Step

_LETTERS = "ABCDE"
_LEAST_SHARE = 0.6  # of the usual type size, before a step's text scrolls


class LessonPanel(QFrame):
    def __init__(
        self, session: Session, guide: Guide, turn: Callable[[int], object], projected: bool = False
    ) -> None:
        """`turn` goes on (1) or back (-1). Projected text shrinks to fit, as nobody can scroll."""
        super().__init__()
        self._session, self._guide, self._projected = session, guide, projected
        self._changed = Changes()
        self.setProperty("kind", "card")
        self.setAccessibleName("Lesson")
        self.heading = label(kind="note", wrap=True)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName("Progress through the lesson")
        self.text = Prose("Lesson text")
        self.text.setProperty("kind", "plain")
        self.text.document().setDocumentMargin(0)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus if projected else Qt.FocusPolicy.TabFocus)
        self.choices = [self._choice(place) for place in range(len(_LETTERS))]
        self.back = button("Back", lambda: turn(-1), tip="Page Up")
        self.again = button(
            "Again", lambda: session.attempt(lambda: guide.go_to(guide.index)),
            tip="Set this step up afresh",
        )  # fmt: skip
        self.on = button("Next", lambda: turn(1), "primary", "Page Down")
        self.leave = button("Leave", guide.end, tip="Leave the lesson")
        column(
            row((self.heading, 1), self.leave), self._progress, (self.text, 1), row(*self.choices),
            row(self.back, self.again, (self.on, 1)), on=self, margin=12, gap=8,
        )  # fmt: skip
        for widget in (self.back, self.again, self.on, self.leave) if projected else ():
            widget.hide()
        session.frame.connect(self._refresh)

    @property
    def is_clipped(self) -> bool:
        return self.text.document().size().height() > self.text.viewport().height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._changed("step", None)

    def _choice(self, place: int) -> QPushButton:
        widget = button(_LETTERS[place], partial(self._guide.reveal, place))
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return widget

    def _refresh(self) -> None:
        guide, lesson, step = self._guide, self._guide.lesson, self._guide.step
        shown = step, guide.revealed, self._session.theme, self.text.size()
        if not (lesson and step and self.isVisible() and self._changed("step", shown)):
            return
        self.heading.setText(f"{lesson.title[:100]} · {guide.index + 1} of {len(lesson.steps)}")
        self._progress.setRange(0, len(lesson.steps))
        self._progress.setValue(guide.index + 1)
        choices = step.question.choices if step.question and not guide.revealed else ()
        for place, widget in enumerate(self.choices):
            widget.setVisible(place < len(choices) and not self._projected)
            widget.setAccessibleName(f"{_LETTERS[place]}: {''.join(choices[place : place + 1])}")
        self.back.setEnabled(guide.index > 0)
        onward = "Next" if not guide.is_last else "Next lesson" if guide.sequel else "Finish"
        self.on.setText(onward if guide.revealed else "Show me")
        size = usual = self.text.fontInfo().pixelSize() + (0 if self._projected else 1)
        self._write(step, size)
        while self._projected and self.is_clipped and size > _LEAST_SHARE * usual:
            size -= 1
            self._write(step, size)
        bar = self.text.verticalScrollBar()
        bar.setValue(bar.maximum() if step.question and guide.revealed else 0)

    def _write(self, step: Step, size: int) -> None:
        theme, guide, question = self._session.theme, self._guide, step.question
        gap = f'<p style="margin:0;font-size:{size // 3}px">&nbsp;</p>'

        def prose(text: str) -> list[str]:
            return [paragraph(each.strip()) for each in re.split(r"\n+", text)]

        blocks = [
            f'<div style="font-size:{round(1.2 * size)}px">{paragraph(step.title, bold=True)}</div>'
        ]
        blocks += prose(step.text)
        if question:
            listed = "".join(
                paragraph(f"{letter}. {choice}", bold=guide.revealed)
                for place, (letter, choice) in enumerate(
                    zip(_LETTERS, question.choices, strict=False)
                )
                if not guide.revealed or place == question.correct
            )
            blocks.append(
                paragraph("Predict", theme.accent, bold=True) + "".join(prose(question.text))
            )
            if not guide.revealed:
                blocks.append(listed)
            else:
                verdict, colour = "Answer", theme.accent
                if guide.chosen is not None:
                    right = guide.chosen == question.correct
                    verdict = "Right" if right else f"Not {_LETTERS[guide.chosen]}"
                    colour = theme.series[2] if right else theme.alert
                blocks.append(
                    paragraph(verdict, colour, bold=True) + listed + "".join(prose(question.answer))
                )
        if step.task and guide.revealed:
            blocks.append(paragraph("Try it", theme.accent, bold=True) + "".join(prose(step.task)))
        self.text.show_html(f'<div style="font-size:{size}px">{gap.join(blocks)}</div>')
