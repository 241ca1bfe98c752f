"""Saving and opening .deviz files. docs/formats.md describes them."""

import contextlib
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

import numpy as np

from deviz.engine.part import Signal, SignalKind
from deviz.numerics import Array
from deviz.numerics.checks import real_number, whole_number
from deviz.problems.formula.stored import GRAMMAR
from deviz.problems.problem import Constraints, Problem, checked_bounds
from deviz.recording import archive_file, recipe_facts
from deviz.recording.checkpoints import Checkpoint, Checkpoints
from deviz.recording.linear_algebra import LinearAlgebra
from deviz.recording.measures import BINS, HISTOGRAMS, MEASURES
from deviz.recording.recording import Branch, Recording, Stop
from deviz.recording.replay import MISMATCH, Replayer, ReplayError
from deviz.recording.validation import can_go_on, check_population, require
from deviz.runs.options import OPTIONS, checked_options
from deviz.runs.setup import MAX_COORDINATES, MAX_EVALS, MAX_SEED, Setup
from deviz.runs.specs import ProblemSpec, as_pairs
from deviz.support.file_kinds import COMPARISON, RUN
from deviz.support.stopping import Progress

SUFFIX = ".deviz"
DOCUMENT = "run.json"
_PROBLEM_FACTS = ("id", "name", "optimum", "stand_in", "formula", "maximise")


def save(recording: Recording, path: Path, progress: Progress = lambda *_: None) -> None:
    archive_file.write(path, DOCUMENT, *contents(recording), progress)


def contents(recording: Recording) -> tuple[Any, dict[str, Array]]:
    """The document and the arrays of a recording, which must have ended."""
    setup, problem, kept = recording.setup, recording.setup.problem, recording.checkpoints.kept
    stages = [Branch(0, setup.recipe), *recording.branches]
    document: dict[str, Any] = {
        **RUN.header,
        "problem": {name: getattr(problem, name) for name in _PROBLEM_FACTS}
        | {"constraints": problem.constraints and problem.constraints.texts, "grammar": GRAMMAR},
        "budget": setup.budget,
        "seed": str(setup.seed),  # some JSON readers lose digits beyond 2^53
        "target": None,  # null, where other options are left out
        "recipes": [
            {"after": generation} | recipe_facts.describe(recipe) for generation, recipe in stages
        ],
        "signals": [
            {key: value for key, value in asdict(signal).items() if key != "initial"}
            for signal in recording.signals.values()
        ],
        "first_cluster": recording.first_cluster,
        "checkpoints": [each.generation for each in kept],
        "stop": None,
    }
    arrays = {
        "bounds": problem.bounds,
        "values": recording.values[: recording.nfev(recording.last)],
    }
    if recording.unconstrained is not None:
        arrays["unconstrained"] = recording.unconstrained[: len(arrays["values"])]
    if problem.solutions is not None:
        arrays["solutions"] = problem.solutions
    if problem.integers is not None:
        arrays["integers"] = problem.integers.astype(np.int64)
    for name, value in setup.options.items():
        (arrays if isinstance(value, np.ndarray) else document)[name] = value
    arrays |= {f"series/{name}": recording.series(name) for name in recording.columns}
    for each in kept:
        arrays |= {f"checkpoints/{each.generation}/{name}": a for name, a in each.arrays.items()}
    results = recording.linear_algebra.until(recording.last).arrays()
    arrays |= {f"linear_algebra/{name}": a for name, a in results.items()}
    if stop := recording.stop:
        document["stop"] = {"cause": stop.cause, "nfev": stop.nfev, "undefined": stop.undefined}
        arrays |= {"stop/best_x": stop.best_x, "stop/best_f": np.array([stop.best_f])}
    return document, arrays


def load(path: Path, progress: Progress = lambda *_: None) -> Recording:
    with opening(path):
        return from_contents(*archive_file.read(path, DOCUMENT, check_format, progress))


def from_contents(document: Any, arrays: dict[str, Array]) -> Recording:
    check_format(document)
    recording = _recording(document, arrays)
    with contextlib.suppress(ReplayError):  # it is noted in the recording
        Replayer(recording).verify(1)
    return recording


@contextlib.contextmanager
def opening(path: Path) -> Iterator[None]:
    """Whatever goes wrong within becomes a sentence that names the file."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"Cannot open {path}: {error.strerror}.") from None
    except ValueError as error:
        raise ValueError(f"Cannot open {path}: {str(error).rstrip('.')}.") from None
    except (LookupError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"Cannot open {path}: a part is missing or damaged ({error}).") from None


def check_format(document: Any) -> None:
    if COMPARISON.is_kind_of(document):
        raise ValueError("it holds a comparison of several runs, which only the window opens")
    RUN.check(document)


def _recording(document: Any, arrays: dict[str, Array]) -> Recording:
    """Kernels do not check their indices, so everything that could reach one is checked here."""
    groups: dict[str, dict[str, Array]] = {}
    for key, array in arrays.items():
        folder, _, name = key.rpartition("/")
        groups.setdefault(folder, {})[name] = array
    problem = _problem(document["problem"], arrays)
    signals, columns = _series(document["signals"], groups["series"])
    nfev, values = columns["nfev"], arrays["values"]
    last = len(nfev) - 1
    require(values.shape == (nfev[-1],), "its values do not match its series")
    require(arrays.get("unconstrained", values).shape == values.shape, "its values are damaged")

    first, *branches = (
        Branch(whole_number(each["after"], "a branch", 0, last), recipe_facts.read(each))
        for each in document["recipes"]
    )
    size = whole_number(nfev[0].item(), "its population size", 4, MAX_COORDINATES // problem.dim)
    budget = whole_number(document["budget"], "its budget", len(values), MAX_EVALS)
    seed = whole_number(int(document["seed"]), "its seed", 0, MAX_SEED)
    generations = [whole_number(g, "a checkpoint", 0, last) for g in document["checkpoints"]]
    forks = [branch.generation for branch in branches]
    require(
        generations == sorted({0, last, *generations, *forks}) and forks == sorted(set(forks)),
        "its checkpoints are incomplete",
    )
    kept = [Checkpoint(g, int(nfev[g]), groups[f"checkpoints/{g}"]) for g in generations]
    cluster = document["first_cluster"]
    options = checked_options({n: arrays.get(n, document.get(n)) for n in OPTIONS}, problem)
    require(len(options.get("x0", ())) <= size, "its x0 is larger than its population")
    recording = Recording(
        Setup(problem, first.recipe, budget, seed, size, **options), signals, columns, values,
        Checkpoints(kept), tuple(branches), last + 1, ended=True, unverified=set(generations),
        first_cluster=None if cluster is None else whole_number(cluster, "its cluster", 0, last),
        linear_algebra=LinearAlgebra.from_arrays(groups.get("linear_algebra", {})),
        last_from_file=last, unconstrained=arrays.get("unconstrained"),
    )  # fmt: skip
    if document.get("stop") is not None:
        recording.stop = _stop(document["stop"], groups["stop"], recording.setup)
    for checkpoint in kept:
        check_population(checkpoint, size, problem.dim)
        if not can_go_on(recording, checkpoint):
            recording.replay_fault = MISMATCH
    recording.replay_fault = recipe_facts.python_fault(recording) or recording.replay_fault
    recording.replayable = not recording.replay_fault
    return recording


def _stop(facts: Any, arrays: dict[str, Array], setup: Setup) -> Stop:
    nfev = whole_number(facts["nfev"], "its last evaluation", 1, setup.budget)
    undefined = whole_number(facts["undefined"], "its undefined evaluations", 0, nfev)
    best_x, best_f = arrays["best_x"], arrays["best_f"]
    require(best_x.shape == (setup.problem.dim,) and best_f.shape == (1,), "its end is damaged")
    return Stop(str(facts["cause"]), nfev, undefined, best_x, float(best_f[0]))


def _problem(facts: Any, arrays: dict[str, Array]) -> Problem:
    """The built-in function if it is still the same one, or else its description alone."""
    bounds, solutions = checked_bounds(arrays["bounds"]), arrays.get("solutions")
    require(solutions is None or solutions.shape[1:] == (len(bounds),), "its optimum is damaged")
    integers = arrays["integers"] != 0 if "integers" in arrays else None
    require(integers is None or integers.shape == (len(bounds),), "its integers are damaged")
    optimum = facts["optimum"]
    optimum = None if optimum is None else real_number(optimum, "its optimum", -1e308, 1e308)
    stand_in, maximise = bool(facts["stand_in"]), bool(facts.get("maximise"))
    constrained = facts.get("constraints") is not None  # version 1 has neither of these
    texts = tuple(map(str, facts.get("constraints") or ()))
    with contextlib.suppress(ValueError):
        spec = ProblemSpec(
            facts["id"], len(bounds), stand_in, facts["formula"] or "", facts.get("grammar", 1),
            bounds=as_pairs(bounds), constraints=texts, maximise=maximise,
        )  # fmt: skip
        if np.array_equal((known := spec.problem()).bounds, bounds):
            return known
    return Problem(
        str(facts["id"]), str(facts["name"]), bounds, None, 0, optimum, solutions, stand_in,
        maximise=maximise, constraints=Constraints(texts, None) if constrained else None,
        integers=integers,
    )  # fmt: skip


def _series(described: Any, stored: dict[str, Array]) -> tuple[dict[str, Signal], dict[str, Array]]:
    length = len(stored["nfev"])
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(MEASURES, (length,))
    shapes |= dict.fromkeys(HISTOGRAMS, (length, BINS))
    signals = {}
    for facts in described:
        name, kind, pinned = facts["name"], facts["kind"], facts["pinned_slot"]
        require(kind in get_args(SignalKind) and name not in shapes, "its signals are damaged")
        width = whole_number(stored[name].shape[1], "slots", 1, 1001) if kind == "memory" else 1
        shapes[name] = (length, width) if kind == "memory" else (length,)
        signals[name] = Signal(
            name,
            str(facts["label"]),
            str(facts["plot"]),
            kind,
            [np.nan] * width,
            bool(facts["log"]),
            None if pinned is None else whole_number(pinned, "a pinned slot", 0, width - 1),
        )
    for name, shape in shapes.items():
        require(stored[name].shape == shape, f"its series {name} has the wrong shape")
    nfev = stored["nfev"]
    require(np.all(nfev[1:] > nfev[:-1]), "its evaluation counts are out of order")
    return signals, {name: stored[name] for name in shapes}
