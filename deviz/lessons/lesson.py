"""A lesson, once it has been read and checked."""

from dataclasses import dataclass

from deviz.lessons.claims import Claim
from deviz.lessons.exercises import Exercise
from deviz.lessons.goals import PYTHON, Goal
from deviz.recording.moments import Moment
from deviz.runs.setup import Setup

VIEWS = (
    "population", "convergence", "memories", "size", "density", "success", "diversity",
    "stagnation", "schedules", "signals", "coordinates", "parallel", "payoff", "share", "trial",
    "write", "phases", "recipes",
)  # fmt: skip
LAYERS = ("trails", "steps", "cloud", "surface")


@dataclass(frozen=True)
class Question:
    text: str
    choices: tuple[str, ...]
    correct: int | None  # an index into the choices, if there are any
    answer: str


@dataclass(frozen=True, eq=False)
class LessonStep:
    title: str
    text: str
    runs: tuple[Setup, ...]  # steps that go on with the same runs share this very tuple
    at: Moment
    until: Moment | None  # played to, once any question is answered
    zoom: Moment | None  # where the time axes end
    look: tuple[str, ...]  # of VIEWS; the first is highlighted
    member: int | None  # these three count from 0
    slot: int | None
    phase: int | None
    follow: bool
    seeds: int | None
    question: Question | None
    task: str
    claims: tuple[Claim, ...]
    layers: frozenset[str] = frozenset()  # of LAYERS
    axes: tuple[int, int] = (0, 1)
    sliders: tuple[str, ...] | None = None  # the settings that get one; empty for all
    start_from: int = 0  # the run that the student's set-up starts as
    goal: Goal | None = None
    exercise: Exercise | None = None
    experiment: str = ""  # the functions that the Experiments page is filled with
    ask: str = ""  # answered in the student's own words
    hints: tuple[str, ...] = ()
    explanation: str = ""  # shown with the solution

    @property
    def is_checked(self) -> bool:
        return bool(self.goal or self.exercise)

    @property
    def has_solution(self) -> bool:
        return bool(self.explanation or self.exercise or (self.goal and self.goal.solution))

    @property
    def slider_names(self) -> tuple[str, ...]:
        """The settings that get a slider in this step. If there are none, all do."""
        return self.sliders or (self.goal and self.goal.may_change) or ()

    @property
    def needs_setup_panel(self) -> bool:
        """Not where the task has controls of its own, or is about a highlighted picture."""
        if not self.task or self.exercise or self.experiment or self.sliders is not None:
            return False
        if self.goal and self.goal.may_change == (PYTHON,):  # the rule editor needs the room
            return False
        return bool(self.goal) or self.member is self.phase is None


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    steps: tuple[LessonStep, ...]
    warnings: tuple[str, ...] = ()  # where YAML may have read the file otherwise than it was meant
