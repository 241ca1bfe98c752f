"""A run's series as CSV, and the lines that repeat it."""

import csv
import io
import json
import re
from pathlib import Path

import numpy as np

from deviz.engine.plugin import python_parts
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.formula.reading import quotable_texts
from deviz.recording.events import line
from deviz.recording.measures import MEASURES
from deviz.recording.recording import Recording
from deviz.support.files import as_csv_text, csv_encoding, replacing
from deviz.support.stopping import Progress

_ROWS_AT_ONCE = 2000


def write_csv(recording: Recording, path: Path, progress: Progress = lambda *_: None) -> None:
    """A row per generation. A memory has a column per slot, and a missing value is empty."""
    series = recording.in_values()
    length = len(series["nfev"])
    columns = {"generation": np.arange(length)}
    columns |= {name: series[name] for name in MEASURES}
    if recording.setup.problem.optimum is not None:
        columns["error"] = line(recording, "error", length)
    for name in recording.signals:
        values = series[name]
        columns |= {name: values} if values.ndim == 1 else {
            f"{name}_{slot}": column for slot, column in enumerate(values.T, start=1)
        }  # fmt: skip
    with replacing(path) as file:
        text = io.TextIOWrapper(file, csv_encoding(columns), newline="", write_through=True)
        writer = csv.writer(text)
        writer.writerow(map(as_csv_text, columns))
        for start in range(0, length, _ROWS_AT_ONCE):
            progress(start, length)
            block = np.column_stack([c[start : start + _ROWS_AT_ONCE] for c in columns.values()])
            writer.writerows([_number(value) for value in row] for row in block.tolist())
        text.detach()


def _number(value: float) -> str:
    return "" if value != value else repr(value).removesuffix(".0")


def best_point(recording: Recording) -> str:
    if not recording.ended:
        raise ValueError("The run is still being computed; wait for it, or stop it first.")
    return ", ".join(map(_number, recording.result().x.tolist()))


def command_line(recording: Recording) -> str:
    """Double quotes, which every common shell reads alike."""
    algorithm, function, dim, budget, seed = _arguments(recording)
    problem, chosen = recording.setup.problem, f"--function {function}"
    if problem.id not in FUNCTIONS:
        if not (problem.formula or problem.script):
            raise ValueError("This function lives in your own program, so no command repeats it.")
        formula, constraints = quotable_texts(problem)
        if re.search(r'["$`!%]', problem.script or ""):
            raise ValueError("The file's path has a character that shells read in different ways.")
        chosen = " ".join(
            [
                f'--python="{problem.script}"' if problem.script else f'--formula="{formula}"',
                "--bounds="
                + ",".join(f"{low!r}:{high!r}" for low, high in problem.bounds.tolist()),
                *(f'--constraint="{text}"' for text in constraints),
                *["--maximise"] * problem.maximise,
            ]
        )
    if re.search(r'["$`!%]', algorithm):
        raise ValueError("The rule's path has a character that shells read in different ways.")
    return (
        f'deviz run --algorithm "{algorithm}" {chosen} --dim {dim} '
        f"--max-evals {budget} --seed {seed}"
    )


def python_lines(recording: Recording) -> str:
    algorithm, function, dim, budget, seed = _arguments(recording)
    if function not in FUNCTIONS:
        raise ValueError("Your own function has no Python form here; copy the run as a command.")
    return (
        "import deviz\n\n"
        f'problem = deviz.problem("{function}", dim={dim})\n'
        f"result = deviz.minimize(problem, algorithm={json.dumps(algorithm, ensure_ascii=False)}, "
        f"max_evals={budget}, seed={seed})\n"
    )


def _arguments(recording: Recording) -> tuple[str, str, int, int, int]:
    setup = recording.setup
    if any(branch.recipe.spec != setup.recipe.spec for branch in recording.branches):
        raise ValueError(
            "A branch changes settings midway, which no command does; save it instead."
        )
    if python_parts(setup.recipe) and not setup.recipe.origin:
        raise ValueError("This variant has parts in Python, so only its own script repeats it.")
    if setup.options:
        given = " and ".join(setup.options)
        raise ValueError(f"This run was given its {given} by a program, so save it instead.")
    if setup.problem.evaluator is None:
        raise ValueError("This run's function is not available here, so no command repeats it.")
    return setup.recipe.spec, setup.problem.id, setup.problem.dim, setup.budget, setup.seed
