"""Marking hand-ins. Each set-up is run again, and students' Python only if that is asked.

All of it runs in other processes, so that no hand-in can stall the marking or end it.
"""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from queue import LifoQueue
from typing import NamedTuple

from deviz.lessons.answers import Answer, matched, wording_of
from deviz.lessons.feedback import (
    Feedback,
    exercise_feedback,
    feedback_in,
)
from deviz.lessons.goals import PYTHON
from deviz.lessons.homework.hand_in import load_hand_in
from deviz.lessons.lesson import Lesson, LessonStep
from deviz.runs.batch import Batch, Poll
from deviz.runs.specs import AlgorithmSpec
from deviz.support.limited_process import LimitedProcess
from deviz.support.names import brief
from deviz.support.stopping import Progress, heed_stop, stop_when
from deviz.support.worker_pool import WorkerPool, usable_cores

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


class _Attempt(NamedTuple):
    """Work that must be run to be marked. Students who agree on a set-up share one."""

    step: int  # from 1
    algorithm: AlgorithmSpec | None = None  # for a goal
    code: str = ""  # for an exercise


class Marker:
    def __init__(self, lesson: Lesson, run_python: bool = False) -> None:
        self._lesson, self._run_python, self._items = lesson, run_python, items_of(lesson)
        if not self._items:
            raise ValueError(
                f"{brief(lesson.title)} has nothing to mark: no choices, goal, exercise or 'ask'."
            )

    def rows(
        self, files: Sequence[Path], progress: Progress = lambda *_: None
    ) -> list[MarkedHandIn]:
        """Mark the files. The rows are by name, with the files that cannot be marked at the end."""
        rows = []
        for file in files:
            progress(0, len(files))
            rows.append(self._read(file))
        self.complete(rows, range(len(rows)), progress)
        uses = Counter(row.name.casefold() for row in rows if row.marks)
        twice = ("Another hand-in has the same name.",)
        rows = [
            replace(
                row, notes=row.notes + twice * bool(row.marks and uses[row.name.casefold()] > 1)
            )
            for row in rows
        ]
        return sorted(rows, key=lambda row: (not row.marks, row.name.casefold()))

    def _read(self, path: Path) -> MarkedHandIn:
        """A row in which all that must be run is still NOT_RUN."""
        try:
            hand_in = load_hand_in(path)
        except ValueError as error:
            return MarkedHandIn(path, notes=(str(error),))
        steps, answers = self._lesson.steps, matched(self._lesson, hand_in.answers)
        if hand_in.lesson != self._lesson.title or not any(answers):
            note = f"This is for another lesson, {brief(hand_in.lesson)}."
            return MarkedHandIn(path, hand_in.name, notes=(note,))
        marks = [
            _first_mark(kind, steps[number - 1], answers[number - 1] or Answer("", ""))
            for number, kind in self._items
        ]
        notes = *("It has no name.",) * (not hand_in.name), *_notes(steps, answers)
        return MarkedHandIn(path, hand_in.name, tuple(marks), notes)

    def complete(self, rows: list[MarkedHandIn], places: Sequence[int], progress: Progress) -> None:
        """Run what the rows in `places` show as NOT_RUN, whatever has become of their files.

        Each row is replaced as soon as all its results are there, so cancelling keeps those.
        """
        waiting = {k: list(map(self._attempt_in, self._items, rows[k].marks)) for k in places}
        found: dict[_Attempt | None, Feedback | None] = {None: None}

        def poll() -> None:
            for k in [k for k, own in waiting.items() if found.keys() >= {*own}]:
                rows[k] = self._with_results(rows[k], [found[each] for each in waiting.pop(k)])
            progress(len(places) - len(waiting), len(places))

        attempts = dict.fromkeys(filter(None, chain(*waiting.values())))
        self._judge(attempts, found.__setitem__, poll)
        poll()

    def _with_results(self, row: MarkedHandIn, results: list[Feedback | None]) -> MarkedHandIn:
        marks = tuple(
            _mark_of(result, mark.given, mark.python) if result else mark
            for result, mark in zip(results, row.marks, strict=True)
        )
        halts = [
            f"Step {item.step}: {mark.details.partition('. ')[0].rstrip('.')}."
            for item, result, mark in zip(self._items, results, marks, strict=False)
            if result and result.is_halted
        ]
        return replace(row, marks=marks, notes=(*halts, *row.notes))

    def _attempt_in(self, item: Item, mark: ItemMark) -> _Attempt | None:
        if mark.result != NOT_RUN or (mark.python and not self._run_python):
            return None
        if item.kind == "goal":
            return _Attempt(item.step, AlgorithmSpec(mark.given, mark.python))
        return _Attempt(item.step, code=mark.python)

    def _judge(
        self, attempts: Iterable[_Attempt], on_end: Callable[[_Attempt, Feedback], None], poll: Poll
    ) -> None:
        """Judge an attempt on each core. A thread only watches the process that does it."""
        # For set-ups, which run no Python. Each starts at its first use, so the last one is reused.
        idle: LifoQueue[LimitedProcess] = LifoQueue()
        count, is_over = usable_cores(), threading.Event()

        def judged(attempt: _Attempt, _poll: Poll) -> Feedback:
            step = self._lesson.steps[attempt.step - 1]
            with stop_when(is_over.is_set), ExitStack() as undo:
                heed_stop()
                if not (step.goal and attempt.algorithm):
                    assert step.exercise
                    return exercise_feedback(step.exercise, attempt.code)
                if attempt.algorithm.source:
                    process = undo.enter_context(LimitedProcess())
                else:
                    undo.callback(idle.put, process := idle.get())
                return feedback_in(process, step.goal, attempt.algorithm, lambda *_: None)

        with ExitStack() as stack:
            for _ in range(count):
                idle.put(stack.enter_context(LimitedProcess()))
            pool = WorkerPool(stack.enter_context(ThreadPoolExecutor(count)), count)
            stack.callback(is_over.set)
            Batch(((each, partial(judged, each)) for each in attempts), on_end).run_on(pool, poll)


def _first_mark(kind: str, step: LessonStep, answer: Answer) -> ItemMark:
    if kind == "prediction" and (question := step.question):
        if not 1 <= answer.choice <= len(question.choices):
            return ItemMark(MISSING)
        result = RIGHT if answer.choice - 1 == question.correct else "wrong"
        return ItemMark(result, question.choices[answer.choice - 1])
    if kind == "goal" and (goal := step.goal) and answer.algorithm.text:
        spec, rule = answer.algorithm.text.strip(), answer.algorithm.source
        if rule and goal.may_change is not None and PYTHON not in goal.may_change:
            return ItemMark("not allowed", spec, f"It has parts in Python. {goal.rules}", rule)
        return ItemMark(NOT_RUN, spec, python=rule)
    if kind == "exercise" and answer.code.strip():
        return ItemMark(NOT_RUN, python=answer.code)
    if kind == "answer" and (words := len(answer.text.split())):
        return ItemMark(f"{words} word{'s' * (words > 1)}", answer.text.strip())
    return ItemMark(MISSING)


def _mark_of(feedback: Feedback, given: str, python: str = "") -> ItemMark:
    result = MET if feedback.met else feedback.headline.lower().replace("not yet", "not met")
    details = feedback.details or feedback.headline
    return ItemMark(result.partition(":")[0], given, details, python)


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
