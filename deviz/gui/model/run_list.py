"""The runs in the window: one is current, and others may be compared with it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from deviz.gui.model.playback import Playback
from deviz.gui.model.scenes import Scene
from deviz.gui.model.tasks import Task, Tasks
from deviz.recording.activity import active_budget
from deviz.recording.comparison_file import Comparison
from deviz.recording.recorder import Recorder
from deviz.recording.recording import Recording
from deviz.recording.repeats import Bands, repeat
from deviz.runs.options import OPTIONS
from deviz.runs.setup import Setup
from deviz.runs.specs import ProblemSpec, RunSpec

MAX_SHOWN = 6
MAX_RUNS = 30  # beyond either limit, the oldest runs that are not shown leave the list
MAX_BYTES = 2 * 2**30


@dataclass(eq=False)
class Run:
    number: int
    recording: Recording
    task: Task | None = None  # while it is being computed
    seconds: float = 0.0  # that computing it took, if that was here
    compared: bool = False
    numbered: bool = True  # a lesson's runs go by their names alone
    in_figure: bool = False  # and so do all runs while a figure is exported
    names_function: bool = False  # while it is shown beside a run on another function
    colour: int | None = None  # its place in the theme's series, which it keeps while it is shown
    bands: Bands | None = None
    ghost: Recording | None = None  # what it was before a slider was dragged
    version: int = 0  # goes up whenever its recording is replaced
    active: int | None = None  # the evaluations in which something happens, once it has ended
    length: int = 0  # how much of the recording the plots hold
    scene: Scene | None = None  # at the cursor, or as near as the replay has got

    @property
    def key(self) -> tuple[int, int]:
        """Stands for its recording in a view's inputs, without keeping that alive."""
        return self.number, self.version

    @property
    def label(self) -> str:
        number = f"{self.number}. " * (self.numbered and not self.in_figure)
        return number + self.recording.label + f" on {self.function}" * self.names_function

    @property
    def function(self) -> str:
        problem = self.recording.setup.problem
        return f"{problem.name}, D = {problem.dim}"

    @property
    def is_cut_short(self) -> bool:
        recording = self.recording
        used = recording.nfev(recording.last) if recording.length else 0
        return (recording.ended and used < recording.setup.budget) or bool(
            self.task and self.task.cancelled
        )

    def is_of(self, setup: Setup) -> bool:
        own = self.recording.setup
        return (
            self.recording.recipe.parts == setup.recipe.parts
            and (own.budget, own.seed) == (setup.budget, setup.seed)
            and all(np.array_equal(getattr(own, n), getattr(setup, n)) for n in OPTIONS)
            and ProblemSpec.of(own.problem) == ProblemSpec.of(setup.problem)
        )


class RunList:
    def __init__(self, playback: Playback, tasks: Tasks) -> None:
        self._playback, self._tasks = playback, tasks
        self._runs: list[Run] = []
        self._count = 0
        self.current: Run | None = None

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs.copy())

    def __len__(self) -> int:
        return len(self._runs)

    @property
    def shown(self) -> list[Run]:
        return [run for run in self._runs if run.compared or run is self.current]

    @property
    def drawn(self) -> list[Run]:
        """The shown runs that have something to draw."""
        return [run for run in self.shown if run.length]

    @property
    def focus(self) -> Run | None:
        """The current run, once it has something to draw."""
        return self.current if self.current and self.current.length else None

    @property
    def is_computing(self) -> bool:
        return any(run.task for run in self._runs)

    def required(self) -> Run:
        if self.focus is None:
            raise ValueError("Start or open a run first.")
        return self.focus

    def add(self, source: Recorder | Recording, beside: bool = False, numbered: bool = True) -> Run:
        """It becomes current. Ticked runs stay in the plots, and with `beside` all shown ones."""
        if beside:
            self._check_room()
            for run in self.shown:
                run.compared = True
        else:
            self.make_room_for(1)
        self._count += 1
        run = Run(self._count, _recording_of(source), compared=beside, numbered=numbered)
        self._compute(run, source)
        self._runs.append(run)
        self.select(run)
        self._drop_oldest()
        return run

    def make_room_for(self, count: int) -> None:
        """In the plots, by unticking the oldest runs."""
        ticked = [run for run in self._runs if run.compared]
        for run in ticked[: max(len(ticked) + count - MAX_SHOWN, 0)]:
            run.compared = False

    def replace(self, run: Run, source: Recorder | Recording, ghost: Recording | None) -> None:
        """The run keeps its place, its colour and its plots, and the cursor stays."""
        if run.task:
            run.task.cancel()
        run.recording, run.ghost, run.version = _recording_of(source), ghost, run.version + 1
        run.task = run.bands = run.active = None
        run.length = run.recording.length
        self._compute(run, source)
        self._arrange()

    def drop_ghosts(self, but: Run | None = None) -> None:
        for run in (run for run in self._runs if run.ghost and run is not but):
            run.ghost, run.active, run.version = None, None, run.version + 1

    def select(self, run: Run | None) -> None:
        if run and not run.compared and sum(each.compared for each in self._runs) >= MAX_SHOWN:
            self._check_room()
        self.current = run
        self._arrange()

    def compare(self, run: Run, compared: bool) -> None:
        if compared and run not in self.shown:
            self._check_room()
        run.compared = compared
        self._arrange()

    def show_numbers(self, shown: bool) -> None:
        for run in self._runs:
            run.in_figure = not shown

    def untick_all(self) -> None:
        for run in self._runs:
            run.compared = False
        self._arrange()

    def show_only(self, runs: list[Run]) -> None:
        """Without their bands, and with the first as the current one."""
        for run in self._runs:
            run.compared = run in runs and len(runs) > 1
        for run in runs:
            run.bands = None
        for run in self._runs:
            run.colour = None
        self.select(runs[0])

    def remove(self, run: Run) -> None:
        if run.task:
            run.task.cancel()
        self._runs.remove(run)
        if run is self.current:
            self.current = (self.shown or self._runs)[-1] if self._runs else None
        self._arrange()

    def repeat(self, run: Run, seeds: int) -> Task:
        """Give `run` the median and quartiles of so many seeds."""
        spec = RunSpec.of(run.recording.setup, run.recording.switches)
        return self._tasks.start(
            f"Repeating {run.label}",
            lambda task: repeat(spec, seeds, task.progress),
            partial(setattr, run, "bands"),
        )

    def stop(self) -> None:
        """Stop playing and computing. What has been computed stays."""
        self._playback.pause()
        for run in self._runs:
            if run.task:
                run.task.cancel()

    def copy_shown(self, other: "RunList") -> None:
        """Copy the other list's shown runs into this one. They must have ended."""
        for run in other.shown:
            copy = self.add(run.recording, beside=True, numbered=False)
            copy.bands, copy.ghost, copy.colour = run.bands, run.ghost, run.colour
        self.select(self._runs[other.shown.index(other.current)] if other.current else None)

    def add_comparison(self, comparison: Comparison) -> None:
        """Its runs take the plots, and the others stay in the list."""
        self.untick_all()
        added = []
        for each in comparison.runs:
            self._count += 1
            added.append(Run(self._count, each.recording, ghost=each.ghost, bands=each.bands))
        self._runs += added
        self.current = added[comparison.current]
        self._arrange()
        for run, each in zip(added, comparison.runs, strict=True):
            run.compared = each.compared and (run is self.current or len(self.shown) < MAX_SHOWN)
            taken = {other.colour for other in added if other is not run}
            run.colour = each.colour if each.colour in set(range(MAX_SHOWN)) - taken else None
        self._arrange()
        self._drop_oldest()

    def update(self, with_growing: bool) -> None:
        """Take in what has been computed since the last frame."""
        for run in self:
            if run.task and run.task.is_over:
                run.seconds, run.task = run.task.seconds, None
                if not run.recording.length:
                    self.remove(run)
            if with_growing or not run.task or not run.length:
                run.length = run.recording.length
            if run.active is None and not run.task:
                run.active = max(map(active_budget, filter(None, (run.recording, run.ghost))))

    def _compute(self, run: Run, source: Recorder | Recording) -> None:
        if isinstance(source, Recorder):
            run.task = self._tasks.start_unlisted(
                lambda task: source.run(lambda: task.cancelled), f"Run {run.label} stopped. "
            )

    def _check_room(self) -> None:
        if len(self.shown) >= MAX_SHOWN:
            raise ValueError(f"At most {MAX_SHOWN} runs can be shown together; untick one first.")

    def _arrange(self) -> None:
        shown = self.shown
        are_mixed = len({run.function for run in shown}) > 1
        for run in self._runs:
            run.colour = run.colour if run in shown else None
            run.names_function = are_mixed and run in shown
        for run in (run for run in shown if run.colour is None):
            run.colour = min(set(range(MAX_SHOWN)) - {each.colour for each in shown})
        ordered = sorted(shown, key=lambda run: run is not self.current)
        self._playback.use([run.recording for run in ordered])

    def _drop_oldest(self) -> None:
        for run in [run for run in self._runs if run not in self.shown]:
            held = sum(
                each.nbytes for it in self._runs for each in (it.recording, it.ghost) if each
            )
            if len(self._runs) > MAX_RUNS or held > MAX_BYTES:
                self.remove(run)


def _recording_of(source: Recorder | Recording) -> Recording:
    return source.recording if isinstance(source, Recorder) else source
