"""Several runs in one file, with how they were being looked at. docs/formats.md describes it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from deviz.numerics import Array
from deviz.numerics.checks import whole_number
from deviz.recording import archive_file, run_file
from deviz.recording.recording import Recording
from deviz.recording.repeats import Bands
from deviz.recording.validation import require
from deviz.support.file_kinds import COMPARISON
from deviz.support.stopping import Progress

MAX_RUNS = 30


@dataclass(frozen=True, eq=False)
class ComparedRun:
    recording: Recording
    compared: bool = False
    colour: int | None = None
    ghost: Recording | None = None
    bands: Bands | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    runs: list[ComparedRun]
    current: int  # an index into `runs`
    views: dict[str, Any] = field(default_factory=dict)  # as the window's features describe them


def save(comparison: Comparison, path: Path, progress: Progress = lambda *_: None) -> None:
    arrays: dict[str, Array] = {}

    def stored(prefix: str, recording: Recording) -> Any:
        document, own = run_file.contents(recording)
        arrays.update({f"{prefix}/{name}": array for name, array in own.items()})
        return document

    entries = []
    for k, run in enumerate(comparison.runs):
        entries.append(
            {
                "run": stored(f"runs/{k}", run.recording),
                "ghost": run.ghost and stored(f"ghosts/{k}", run.ghost),
                "compared": run.compared,
                "colour": run.colour,
                "seeds": run.bands and run.bands.runs,
            }
        )
        if run.bands:
            series = {"nfev": run.bands.nfev, **run.bands.quartiles}
            arrays |= {f"bands/{k}/{name}": each.astype(float) for name, each in series.items()}
    document = {
        **COMPARISON.header, "runs": entries,
        "current": comparison.current, "views": comparison.views,
    }  # fmt: skip
    archive_file.write(path, run_file.DOCUMENT, document, arrays, progress)


def load(path: Path, progress: Progress = lambda *_: None) -> Comparison | Recording:
    """Whichever of the two the file holds."""
    with run_file.opening(path):
        document, arrays = archive_file.read(path, run_file.DOCUMENT, _check_format, progress)
        if not COMPARISON.is_kind_of(document):
            return run_file.from_contents(document, arrays)

        def under(prefix: str) -> dict[str, Array]:
            return {n.removeprefix(prefix): a for n, a in arrays.items() if n.startswith(prefix)}

        runs = [
            ComparedRun(
                run_file.from_contents(entry["run"], under(f"runs/{k}/")),
                bool(entry["compared"]),
                None
                if entry["colour"] is None
                else whole_number(entry["colour"], "a colour", 0, 99),
                run_file.from_contents(entry["ghost"], under(f"ghosts/{k}/"))
                if entry["ghost"]
                else None,
                _bands(entry["seeds"], under(f"bands/{k}/")) if entry["seeds"] else None,
            )
            for k, entry in enumerate(document["runs"])
        ]
        current = whole_number(document["current"], "its current run", 0, len(runs) - 1)
        return Comparison(runs, current, dict(document["views"]))


def _check_format(document: Any) -> None:
    if not COMPARISON.is_kind_of(document):
        run_file.check_format(document)
        return
    COMPARISON.check(document)
    require(1 <= len(document["runs"]) <= MAX_RUNS, f"it must hold 1 to {MAX_RUNS} runs")


def _bands(seeds: object, arrays: dict[str, Array]) -> Bands:
    nfev = arrays.pop("nfev")
    whole = nfev.ndim == 1 and np.isfinite(nfev).all() and "best" in arrays
    require(
        whole and all(a.shape == (3, len(nfev)) for a in arrays.values()), "its bands are damaged"
    )
    return Bands(whole_number(seeds, "its number of seeds", 1, 10**9), nfev, arrays)
