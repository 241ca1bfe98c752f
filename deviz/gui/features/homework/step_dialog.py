"""Asking a teacher for a step's words, and adding the step to a lesson's file."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QFormLayout, QPlainTextEdit, QTabWidget, QWidget

from deviz.algorithms.specs import adjusted, split_spec
from deviz.gui.features.feature import Context
from deviz.gui.features.homework.shown_step import ShownStep
from deviz.gui.widgets.controls import Choice, button, column, field, label, row, scrolling
from deviz.gui.widgets.dialogs import CheckedDialog
from deviz.lessons.exercises import EXERCISES
from deviz.lessons.homework.step_writing import Value, add_step
from deviz.lessons.lesson import Lesson
from deviz.lessons.reading import SUFFIXES

_MAX_VIEWS = 4


class _Lines(QPlainTextEdit):
    def __init__(self, name: str, lines: int, example: str = "") -> None:
        super().__init__(tabChangesFocus=True, placeholderText=example)
        self.setAccessibleName(name)
        self.setMinimumHeight((lines + 1) * self.fontMetrics().lineSpacing() + 4)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSizeHint(self) -> QSize:
        return self.minimumSize()

    @property
    def text(self) -> str:
        return self.toPlainText().strip()

    @property
    def lines(self) -> list[str]:
        return [line.strip() for line in self.text.splitlines() if line.strip()]


class StepDialog(CheckedDialog):
    """Its answer is the file and the lesson that is now in it."""

    def __init__(self, context: Context, shown: ShownStep, path: Path) -> None:
        super().__init__(context.layout.window, "Add this as a step", "Add the step")
        self._shown, self._files = shown, context.files
        self.file, self.lesson_title = field("Lesson file", str(path)), field("Lesson title")
        self._fate = label(kind="note")
        browse = button("…", self._browse)
        browse.setAccessibleName("Choose a lesson to add to")
        head = QFormLayout()
        head.addRow("Lesson file", row((self.file, 1), browse))
        head.addRow("Lesson title", row((self.lesson_title, 1), self._fate))
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Parts of the step")
        self.tabs.addTab(self._step_page(context), "&Step")
        self.tabs.addTab(self._question_page(), "&Question")
        self.tabs.addTab(self._task_page(), "&Task")
        labels = ", ".join(run.recipe.label for run in shown.runs)
        summary = f"{labels} on {shown.runs[0].where}, with {shown.runs[0].budget:,} evaluations."
        column(
            label(summary, wrap=True), head, (self.tabs, 1), self.complaint, self.buttons,
            on=self, margin=12,
        )  # fmt: skip
        self.file.textChanged.connect(self._on_file)
        self._on_file()
        self.resize(660, min(620, context.layout.window.height() - 40))
        (self.lesson_title if self.lesson_title.isEnabled() else self.title).setFocus()

    def answer(self) -> tuple[Path, Lesson]:
        path, fields = self._path, self._fields()
        if path.suffix.lower() not in SUFFIXES:
            raise ValueError("The name of a lesson's file ends in .yaml.")
        for name in (name for name in ("title", "text") if not fields[name]):
            raise ValueError(f"Give the step a {name}.")
        try:
            return path, add_step(path, self.lesson_title.text(), self._shown.runs, fields)
        except OSError as error:
            raise ValueError(f"Cannot write {path}: {error.strerror}.") from None

    @property
    def _path(self) -> Path:
        return Path(self._files.folder) / Path(self.file.text().strip()).expanduser()

    def _fields(self) -> dict[str, Value]:
        look = ", ".join(filter(None, (each.currentData() for each in self.views)))
        plays, cursor = self.plays.isChecked(), self._shown.cursor
        start = self.start_from.currentIndex()
        return {
            "title": self.title.text().strip(),
            "look": look,
            "at": "start" if plays else cursor,
            "until": cursor * plays,
            **self._shown.fields,
            "sliders": "yes" * self.sliders.isChecked(),
            "text": self.text.text,
            **self._question(),
            "try": self.task.text,
            "start_from": start + 1 if start and self.task.text else "",
            **self._task(),
        }

    def _question(self) -> dict[str, Value]:
        choices, correct = self.choices.lines, self.correct.currentData()
        if (self.predict.text or choices or self.why.text) and not (
            self.predict.text and self.why.text
        ):
            raise ValueError("A question needs both 'Predict' and 'Answer'.")
        if choices and correct is None:
            raise ValueError("Say which of the question's choices is right.")
        return {
            "predict": self.predict.text,
            "choices": choices,
            "correct": correct or "",
            "answer": self.why.text,
        }

    def _task(self) -> dict[str, Value]:
        if (self.goal.text or self.exercise.currentData()) and not self.task.text:
            raise ValueError("Say in 'Task' what the student is to do.")
        return {
            "goal": self.goal.lines,
            "may_change": self.may_change.text(),
            "exercise": self.exercise.currentData(),
            "ask": self.ask.text,
            "hints": self.hints.lines,
            "solution": self._solution(),
            "explanation": self.explanation.text,
        }

    def _solution(self) -> str:
        """Settings alone, such as F=0.4, are changes to the run that the task starts from."""
        text, start = self.solution.text(), self._shown.runs[self.start_from.currentIndex()].recipe
        if "=" not in text or "(" in text:
            return text
        try:
            return adjusted(start, split_spec(f"{start.id}({text})")[1]).spec
        except ValueError as error:
            raise ValueError(f"In 'Solution': {error}") from None

    def _step_page(self, context: Context) -> QWidget:
        self.title, self.text = field("Title"), _Lines("Text", 8, "What the student reads.")
        offers = [("none", ""), *((view.title, name) for name, view in context.views.items())]
        self.views = [Choice(f"View {k + 1}", offers).shrinkable() for k in range(_MAX_VIEWS)]
        for choice, name in zip(self.views, self._shown.look, strict=False):
            choice.choose(name)
        cursor = self._shown.cursor
        self.plays = QCheckBox(f"Play from the start to {'the ' * (' ' not in cursor)}{cursor}")
        self.plays.setToolTip("Otherwise the step stands there. A question comes before the play.")
        self.plays.setChecked(cursor != "start")
        self.plays.setEnabled(cursor != "start")
        self.sliders = QCheckBox("Show the sliders below the plots")
        page, form = _form(self.title, self.text)
        form.addRow("Views", row(*self.views[:2]))
        form.addRow("", row(*self.views[2:]))
        form.addRow("", self.plays)
        form.addRow("", self.sliders)
        return page

    def _question_page(self) -> QWidget:
        self.predict = _Lines("Predict", 2, "Optional. The step plays once this is answered.")
        self.choices = _Lines("Choices", 5, "Up to five, one on each line.")
        self.correct, self.why = Choice("Right choice").shrinkable(), _Lines("Answer", 3, "Why.")
        self.choices.textChanged.connect(self._offer_choices)
        return _form(self.predict, self.choices, self.correct, self.why)[0]

    def _task_page(self) -> QWidget:
        self.task = _Lines("Task", 2, "Optional. What the student is to try.")
        self.goal = _Lines("Goal", 2, "Such as: error < 1e-6 on 9 of 10 seeds")
        runs = [(f"{k + 1}. {run.recipe.label}", k) for k, run in enumerate(self._shown.runs)]
        self.start_from = Choice("Start from", runs).shrinkable()
        self.start_from.choose(self._shown.current)
        self.may_change, self.solution = field("May change"), field("Solution")
        self.may_change.setPlaceholderText("Anything, or else a list such as: F, CR")
        self.solution.setPlaceholderText("What to change, such as F=0.4, or else an algorithm")
        self.solution.setToolTip("Students can open it, so leave it out of marked work.")
        self.exercise = Choice("Exercise", [("none", ""), *((name, name) for name in EXERCISES)])
        self.exercise.setToolTip("In place of a goal, a function to write in NumPy.")
        self.ask = _Lines("Ask", 2, "A question to answer in their own words.")
        self.hints = _Lines("Hints", 2, "Up to five, one on each line.")
        self.explanation = _Lines("Explanation", 2, "Shown with the solution.")
        return _form(
            self.task, self.goal, self.start_from, self.may_change, self.exercise, self.ask,
            self.hints, self.solution, self.explanation,
        )[0]  # fmt: skip

    def _offer_choices(self) -> None:
        numbered = [(text, k) for k, text in enumerate(self.choices.lines, start=1)]
        self.correct.offer([("", None), *numbered])

    def _browse(self) -> None:
        kinds = ["Lessons (*.yaml *.yml)"]
        self._files.ask("Add to a lesson", kinds, lambda it: self.file.setText(str(it)), on=self)

    def _on_file(self) -> None:
        try:
            exists = self._path.is_file()
        except (OSError, RuntimeError):  # a name that is too long, or an unknown ~user
            exists = False
        self.lesson_title.setEnabled(not exists)
        self._fate.setText(
            "The step goes at the end of this lesson." if exists else "A new lesson."
        )


def _form(*widgets: QWidget) -> tuple[QWidget, QFormLayout]:
    page = QWidget()
    form = QFormLayout(page)
    form.setContentsMargins(0, 4, 4, 0)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for widget in widgets:
        form.addRow(widget.accessibleName(), widget)
    return scrolling(page), form
