"""Steps of DE for a student to write in NumPy, each with cases that were worked by hand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


class ExerciseCase(NamedTuple):
    about: str
    given: Mapping[str, Any]  # the arguments, in order; lists become arrays
    expected: Any
    working: str

    @property
    def arguments(self) -> str:
        return "\n".join(f"{name} = {as_text(value)}" for name, value in self.given.items())

    @property
    def result(self) -> str:
        return as_text(self.expected)


@dataclass(frozen=True)
class Exercise:
    function: str
    head: str  # the function's first line and its description
    placeholder: str
    body: str
    cases: tuple[ExerciseCase, ...]
    provided: str = ""  # the source of functions that the student may call

    @property
    def template(self) -> str:
        return f"import numpy as np\n\n\n{self.head}\n    {self.placeholder}  # change this\n"

    @property
    def solution(self) -> str:
        return f"import numpy as np\n\n\n{self.head}\n{self.body}\n"


_POINTS = [[0, 0], [4, 2], [1, 3], [2, 8]]
_DONORS = {"r1": [1, 2, 3, 0], "r2": [2, 3, 0, 1], "r3": [3, 0, 1, 2]}
_MUTATION = Exercise(
    "mutation",
    '''def mutation(x, r1, r2, r3, F):
    """Return the mutants of DE/rand/1, a row each.

    x has a row for each member. r1, r2 and r3 hold a row number
    for each member: its base, and the two whose difference it takes.
    """''',
    "return x",
    "    return x[r1] + F * (x[r2] - x[r3])",
    (
        ExerciseCase(
            "F = 0 leaves each mutant on its base", {"x": _POINTS, **_DONORS, "F": 0.0},
            [[4, 2], [1, 3], [2, 8], [0, 0]], "Row 0 has r1 = 1, so it is x[1] = [4, 2].",
        ),
        ExerciseCase(
            "F = 1 adds the whole difference", {"x": _POINTS, **_DONORS, "F": 1.0},
            [[3, -3], [3, 11], [-2, 6], [3, -1]], "Row 0 is [4, 2] + ([1, 3] - [2, 8]) = [3, -3].",
        ),
        ExerciseCase(
            "F = 0.5 adds half of it", {"x": _POINTS, **_DONORS, "F": 0.5},
            [[3.5, -0.5], [2, 7], [0, 7], [1.5, -0.5]],
            "Row 0 is [4, 2] + 0.5 * ([1, 3] - [2, 8]) = [3.5, -0.5].",
        ),
    ),
)  # fmt: skip

_PAIRS = {
    "x": [[1, 2, 3], [4, 5, 6]],
    "v": [[10, 20, 30], [40, 50, 60]],
    "draws": [[0.2, 0.7, 0.4], [0.9, 0.1, 0.6]],
}
_CROSSOVER = Exercise(
    "crossover",
    '''def crossover(x, v, draws, forced, CR):
    """Return the trials of binomial crossover, a row each.

    x holds the targets, v their mutants, and draws a random number
    for each coordinate. A trial takes the mutant's coordinate where
    the draw is below CR, and always in its column forced[i].
    """''',
    "return x",
    "    taken = draws < CR\n"
    "    taken[np.arange(len(x)), forced] = True\n"
    "    return np.where(taken, v, x)",
    (
        ExerciseCase(
            "CR = 1 takes the whole mutant", {**_PAIRS, "forced": [0, 1], "CR": 1.0},
            _PAIRS["v"], "Every draw is below 1.",
        ),
        ExerciseCase(
            "CR = 0.5 mixes the two", {**_PAIRS, "forced": [0, 1], "CR": 0.5},
            [[10, 2, 30], [4, 50, 6]], "In row 0, the draws 0.2 and 0.4 are below 0.5.",
        ),
        ExerciseCase(
            "CR = 0 still takes one coordinate", {**_PAIRS, "forced": [2, 0], "CR": 0.0},
            [[1, 2, 30], [40, 5, 6]], "Row 0 is forced in column 2, and row 1 in column 0.",
        ),
        ExerciseCase(
            "the forced coordinate adds to the drawn ones", {**_PAIRS, "forced": [1, 2], "CR": 0.3},
            [[10, 20, 3], [4, 50, 60]], "Row 0 draws column 0, and is forced in column 1.",
        ),
    ),
)  # fmt: skip

_RIVALS = {"x": [[1, 2], [3, 4], [5, 6]], "u": [[10, 20], [30, 40], [50, 60]]}
_SELECTION = Exercise(
    "selection",
    '''def selection(x, u, f_x, f_u):
    """Return the next population, a row each.

    x holds the targets and u their trials; f_x and f_u are their
    values. A trial takes its target's place unless it is higher.
    """''',
    "return x",
    "    return np.where((f_u <= f_x)[:, None], u, x)",
    (
        ExerciseCase(
            "lower trials win", {**_RIVALS, "f_x": [5, 5, 5], "f_u": [1, 9, 4]},
            [[10, 20], [3, 4], [50, 60]], "1 and 4 are below 5, and 9 is not.",
        ),
        ExerciseCase(
            "a trial meets only its own target", {**_RIVALS, "f_x": [1, 9, 7], "f_u": [2, 8, 8]},
            [[1, 2], [30, 40], [5, 6]], "2 loses to 1, although it is below the other targets.",
        ),
        ExerciseCase(
            "a tie goes to the trial", {**_RIVALS, "f_x": [3, 3, 3], "f_u": [3, 4, 4]},
            [[10, 20], [3, 4], [5, 6]], "Row 0 ties at 3. Moving on lets DE cross a plateau.",
        ),
    ),
)  # fmt: skip

_LOOP = Exercise(
    "loop",
    '''def loop(x, generations, F, CR):
    """Return the population x after so many generations. You may call:

    f(x), which gives the value of each row
    r1, r2, r3 = donors(g), in generation g = 0, 1, 2 ...
    draws, forced = coins(g)
    mutation(x, r1, r2, r3, F)
    crossover(x, v, draws, forced, CR)
    selection(x, u, f_x, f_u)
    """''',
    "return x",
    "    for g in range(generations):\n"
    "        r1, r2, r3 = donors(g)\n"
    "        draws, forced = coins(g)\n"
    "        v = mutation(x, r1, r2, r3, F)\n"
    "        u = crossover(x, v, draws, forced, CR)\n"
    "        x = selection(x, u, f(x), f(u))\n"
    "    return x",
    (
        ExerciseCase(
            "no generation changes nothing", {"x": _POINTS, "generations": 0, "F": 1.0, "CR": 1.0},
            _POINTS, "These are the first members.",
        ),
        ExerciseCase(
            "one generation", {"x": _POINTS, "generations": 1, "F": 1.0, "CR": 1.0},
            [[0, 0], [4, 2], [1, 3], [3, -1]],
            "f adds the squares. Only the last trial wins, with 10 against 68.",
        ),
        ExerciseCase(
            "the trials are crossed", {"x": _POINTS, "generations": 1, "F": 1.0, "CR": 0.0},
            [[0, 0], [3, 2], [1, 3], [2, -1]],
            "The trials are [3, 0], [3, 2], [1, 6] and [2, -1], and two of them win.",
        ),
        ExerciseCase(
            "the next generation starts from the winners",
            {"x": _POINTS, "generations": 2, "F": 1.0, "CR": 1.0},
            [[0, 0], [2, -4], [1, 3], [3, -1]],
            "With g = 1, row 1 ties at 20. The trial [5, 5] loses to the new [3, -1].",
        ),
    ),
    _MUTATION.solution + _CROSSOVER.solution + _SELECTION.solution + """
def f(x):
    return (np.asarray(x) ** 2).sum(axis=-1)

def donors(g):
    return [(np.arange(4) + 1 + (g + k) % 3) % 4 for k in range(3)]

def coins(g):
    return np.array([[0.2, 0.7], [0.9, 0.1], [0.4, 0.6], [0.8, 0.3]]), np.array([0, 0, 1, 1])
""",
)  # fmt: skip

# The weighted Lehmer mean of Tanabe & Fukunaga (2013).
_LEARNING = Exercise(
    "learning",
    '''def learning(old, F, gain):
    """Return the new value of a slot of SHADE's memory for F.

    F holds each trial's F, and gain how far it beat its target.
    Over the trials with a gain above 0, take the sum of gain * F**2
    and divide by the sum of gain * F. With none, keep the old value.
    """''',
    "return old",
    "    won = gain > 0\n"
    "    if not won.any():\n"
    "        return old\n"
    "    return np.sum(gain[won] * F[won] ** 2) / np.sum(gain[won] * F[won])",
    (
        ExerciseCase(
            "one success sets the slot", {"old": 0.5, "F": [0.8], "gain": [2]},
            0.8, "2 * 0.64 / (2 * 0.8) = 0.8.",
        ),
        ExerciseCase(
            "equal gains lean to the larger F", {"old": 0.5, "F": [0.2, 0.8], "gain": [1, 1]},
            0.68, "(0.04 + 0.64) / (0.2 + 0.8) = 0.68, where the plain mean is 0.5.",
        ),
        ExerciseCase(
            "a larger gain counts for more", {"old": 0.5, "F": [0.2, 0.8], "gain": [6, 1]},
            0.44, "(6 * 0.04 + 0.64) / (6 * 0.2 + 0.8) = 0.44.",
        ),
        ExerciseCase(
            "failures do not count", {"old": 0.5, "F": [0.2, 0.9, 0.8], "gain": [1, -3, 1]},
            0.68, "Without the trial that lost 3, it is (0.04 + 0.64) / (0.2 + 0.8) = 0.68.",
        ),
        ExerciseCase(
            "no success keeps the old value", {"old": 0.3, "F": [0.2, 0.9], "gain": [0, -1]},
            0.3, "No gain is above 0.",
        ),
    ),
)  # fmt: skip

EXERCISES = {each.function: each for each in (_MUTATION, _CROSSOVER, _SELECTION, _LOOP, _LEARNING)}


def as_text(value: Any) -> str:
    return f"[{', '.join(map(as_text, value))}]" if np.ndim(value) else f"{float(value):.10g}"
