"""Marking hand-ins. Each set-up is run again, and students' Python only if that is asked.

All of it runs in other processes, so that no hand-in can stall the marking or end it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from deviz.lessons.answers import Answer, matched, wording_of
from deviz.lessons.feedback import Feedback, exercise_feedback, rule_feedback, spec_feedback
from deviz.lessons.goals import PYTHON, Goal
from deviz.lessons.homework.hand_in import load_hand_in
from deviz.lessons.lesson import Lesson, LessonStep
from deviz.support.limited_process import LimitedProcess
from deviz.support.names import brief
from deviz.support.stopping import Cancelled, stop_when

MAX_FILES = 2000
MET, RIGHT, NOT_RUN, MISSING = "met", "right", "Python, not run", "none"


class Item(NamedTuple):
    """Something that a step asks for."""

    step: int  # from 1
    kind: str  # prediction, goal, exercise or answer

    @property
    def title(self) -> str:
        return f"{self.step} {self.kind}"


class ItemMark(NamedTuple):
    result: str  # a word or two
    given: str = ""  # the choice, the algorithm or the free text
    details: str = ""
    python: str = ""
    is_halted: bool = False


@dataclass(frozen=True)
class MarkedHandIn:
    path: Path
    name: str = ""
    marks: tuple[ItemMark, ...] = ()  # one for each item, or none if the file cannot be marked
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> int:
        return sum(mark.result in (MET, RIGHT) for mark in self.marks)

    @property
    def has_python_to_run(self) -> bool:
        return any(mark.result == NOT_RUN for mark in self.marks)


def items_of(lesson: Lesson) -> list[Item]:
    return [
        Item(number, kind)
        for number, step in enumerate(lesson.steps, start=1)
        for kind, is_asked in (
            ("prediction", step.question and step.question.choices),
            ("goal", step.goal),
            ("exercise", step.exercise),
            ("answer", step.ask),
        )
        if is_asked
    ]


def find_hand_ins(paths: Iterable[Path], lesson_file: Path) -> list[Path]:
    """The files named, and those in the folders named, but for hidden ones and the lesson."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise ValueError(f"There is no file or folder {path}.")
        for file in _files_in(path) if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
            if len(found) > MAX_FILES:
                raise ValueError(f"There are over {MAX_FILES:,} files; choose a smaller folder.")
    found.pop(lesson_file.resolve(), None)
    if not found:
        raise ValueError("There are no hand-ins there.")
    return sorted(found.values())


def _files_in(folder: Path) -> Iterator[Path]:
    for path in folder.rglob("*"):
        parts = path.relative_to(folder).parts
        if path.is_file() and not any(part.startswith((".", "__MACOSX")) for part in parts):
            yield path


class Marker:
    def __init__(
        self, lesson: Lesson, run_python: bool = False, stop: Callable[[], bool] = lambda: False
    ) -> None:
        """Once `stop` is true, marking raises Cancelled."""
        self._lesson, self._run_python, self._stop = lesson, run_python, stop
        self._items = items_of(lesson)
        self._known: dict[tuple[Goal, str], ItemMark] = {}  # students often agree on a set-up
        self._process = LimitedProcess()  # for set-ups; it ends with `rows`, or with the marker
        if not self._items:
            raise ValueError(
                f"{brief(lesson.title)} has nothing to mark: no choices, goal, exercise or 'ask'."
            )

    def rows(
        self, files: Sequence[Path], progress: Callable[[int, int], None] = lambda *_: None
    ) -> list[MarkedHandIn]:
        """By name, with the files that could not be marked at the end."""
        rows = []
        with self._process:
            for done, file in enumerate(files):
                progress(done, len(files))
                rows.append(self.row(file))
        uses = Counter(row.name.casefold() for row in rows if row.marks)
        twice = ("Another hand-in has the same name.",)
        rows = [
            replace(
                row, notes=row.notes + twice * bool(row.marks and uses[row.name.casefold()] > 1)
            )
            for row in rows
        ]
        return sorted(rows, key=lambda row: (not row.marks, row.name.casefold()))

    def row(self, path: Path) -> MarkedHandIn:
        try:
            hand_in = load_hand_in(path)
        except ValueError as error:
            return MarkedHandIn(path, notes=(str(error),))
        steps, answers = self._lesson.steps, matched(self._lesson, hand_in.answers)
        if hand_in.lesson != self._lesson.title or not any(answers):
            note = f"This is for another lesson, {brief(hand_in.lesson)}."
            return MarkedHandIn(path, hand_in.name, notes=(note,))
        marks = [
            self._mark(kind, steps[number - 1], answers[number - 1] or Answer("", ""))
            for number, kind in self._items
        ]
        nameless = ("It has no name.",) * (not hand_in.name)
        notes = *nameless, *self._halts(marks), *_notes(steps, answers)
        return MarkedHandIn(path, hand_in.name, tuple(marks), notes)

    def again(self, row: MarkedHandIn) -> MarkedHandIn:
        """With the Python that the row shows, whatever has become of its file since."""
        marks = [
            self._mark(kind, self._lesson.steps[number - 1], _answer_in(mark))
            if mark.result == NOT_RUN
            else mark
            for (number, kind), mark in zip(self._items, row.marks, strict=True)
        ]
        notes = dict.fromkeys([*row.notes, *self._halts(marks)])
        return replace(row, marks=tuple(marks), notes=tuple(notes))

    def _mark(self, kind: str, step: LessonStep, answer: Answer) -> ItemMark:
        if kind == "prediction" and (question := step.question):
            if not 1 <= answer.choice <= len(question.choices):
                return ItemMark(MISSING)
            result = RIGHT if answer.choice - 1 == question.correct else "wrong"
            return ItemMark(result, question.choices[answer.choice - 1])
        if kind == "goal" and step.goal and answer.algorithm:
            return (self._rule if answer.rule else self._spec)(step.goal, answer)
        if kind == "exercise" and step.exercise and answer.code.strip():
            if not self._run_python:
                return ItemMark(NOT_RUN, python=answer.code)
            with stop_when(self._stop):
                return _mark_of(exercise_feedback(step.exercise, answer.code), "", answer.code)
        if kind == "answer" and (words := len(answer.text.split())):
            return ItemMark(f"{words} word{'s' * (words > 1)}", answer.text.strip())
        return ItemMark(MISSING)

    def _spec(self, goal: Goal, answer: Answer) -> ItemMark:
        spec = answer.algorithm.strip()
        if (goal, spec) not in self._known:
            feedback = spec_feedback(self._process, goal, spec, self._heed_stop)
            self._known[goal, spec] = _mark_of(feedback, spec)
        return self._known[goal, spec]

    def _rule(self, goal: Goal, answer: Answer) -> ItemMark:
        spec, rule = answer.algorithm.strip(), answer.rule
        if goal.may_change is not None and PYTHON not in goal.may_change:
            return ItemMark("not allowed", spec, f"It has parts in Python. {goal.rules}", rule)
        if not self._run_python:
            return ItemMark(NOT_RUN, spec, python=rule)
        return _mark_of(rule_feedback(goal, spec, rule, self._heed_stop), spec, rule)

    def _halts(self, marks: Sequence[ItemMark]) -> list[str]:
        """A note for each attempt that did not come to its end."""
        return [
            f"Step {item.step}: {mark.details.partition('. ')[0].rstrip('.')}."
            for item, mark in zip(self._items, marks, strict=True)
            if mark.is_halted
        ]

    def _heed_stop(self, *_: int) -> None:
        if self._stop():
            raise Cancelled


def _answer_in(mark: ItemMark) -> Answer:
    return Answer("", "", algorithm=mark.given, rule=mark.python, code=mark.python)


def _mark_of(feedback: Feedback, given: str, python: str = "") -> ItemMark:
    result = MET if feedback.met else feedback.headline.lower().replace("not yet", "not met")
    details = feedback.details or feedback.headline
    return ItemMark(result.partition(":")[0], given, details, python, feedback.is_halted)


def _notes(steps: Sequence[LessonStep], answers: Sequence[Answer | None]) -> Iterator[str]:
    pairs = list(enumerate(zip(steps, answers, strict=True), start=1))
    for remark, numbers in {
        "The student's copy lacked step": [n for n, (_, a) in pairs if a is None],
        "The student's copy asked something else in step": [
            n for n, (step, a) in pairs if a and a.wording != wording_of(step)
        ],
        "The solution was opened in step": [n for n, (_, a) in pairs if a and a.saw_solution],
    }.items():
        if numbers:
            yield f"{remark}{'s' * bool(numbers[1:])} {', '.join(map(str, numbers))}."
