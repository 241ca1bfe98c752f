"""An experiment's plan and finished runs, in one SQLite file."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import NamedTuple, Self
from urllib.parse import quote

import numpy as np

from deviz.experiments.running import schema
from deviz.experiments.running.job import RunFailure, RunOutcome
from deviz.experiments.running.own_specs import OwnSpec, placed
from deviz.experiments.running.papers import is_earlier_edition
from deviz.experiments.running.plan import Cell, Plan, PlannedRun
from deviz.numerics import Array
from deviz.support.file_kinds import EXPERIMENT

FILE_NAME = "experiment.sqlite"

Runs = dict[int, RunOutcome]  # by run number


class Finals(NamedTuple):
    """How a cell's stored runs ended, in the order of their numbers."""

    runs: Array
    errors: Array
    outside_box: Array
    cluster_generations: Array  # NaN where there was none
    cluster_diversities: Array


def sqlite_uri(path: PurePath, mode: str) -> str:
    """With the separators escaped too: SQLite refuses the host in `as_uri()` of a network share."""
    return f"file:{quote(os.fsencode(path), safe='')}?mode={mode}"


class ExperimentStore:
    """Use `open` or `prepare`, as a context manager. Every change is one transaction."""

    def __init__(self, folder: Path, mode: str) -> None:
        self.folder = folder
        self._path = folder / FILE_NAME
        self._ids: dict[Cell, int] = {}
        self._version = 1
        self.remarks: list[str] = []  # on what `prepare` did with a source that had changed
        with self._explained():
            uri = sqlite_uri(self._path.absolute(), mode)
            self._db = sqlite3.connect(uri, uri=True, timeout=30, isolation_level=None)

    @classmethod
    def open(cls, folder: Path) -> Self:
        if not (folder / FILE_NAME).is_file():
            raise ValueError(f"{folder} holds no experiment: it has no {FILE_NAME}.")
        store = cls(folder, "rw")  # a killed run's journal needs rolling back
        with store._transaction("DEFERRED", closing_on_error=True):
            store._load_plan()
        return store

    @classmethod
    def prepare(cls, folder: Path, plan: Plan, extend: bool = False) -> Self:
        """Start `plan` in `folder`, or resume it there. `extend` adds it to a compatible plan."""
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"{folder} is a file, but an experiment needs a folder.")
        folder.mkdir(parents=True, exist_ok=True)
        store = cls(folder, "rwc")
        with store._transaction("IMMEDIATE", closing_on_error=True) as db:
            if db.execute("SELECT 1 FROM sqlite_master").fetchone() is None:
                for statement in schema.VERSION_1:
                    db.execute(statement)
                store._save_plan(plan)
            else:
                store._load_plan()
                store._admit(plan, extend)
            store._load_plan()
        return store

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    def add(self, job: PlannedRun, outcome: RunOutcome | RunFailure) -> None:
        with self._transaction("IMMEDIATE") as db:
            where = self._ids[job.cell], job.run
            for source in job.own:
                found = db.execute("SELECT sha256 FROM sources WHERE name = ?", [source.name])
                if found.fetchone() != (source.digest,):
                    raise ValueError(f"Another process has replaced {source.label} in the store.")
            if isinstance(outcome, RunFailure):
                db.execute("REPLACE INTO failures VALUES (?, ?, ?)", (*where, outcome.cause))
                return
            self._insert(job.cell, job.run, job.spec.seed, outcome)
            if job.spec.code:
                db.execute("DELETE FROM failures WHERE cell = ? AND run = ?", where)

    def failures(self) -> dict[Cell, RunFailure]:
        """The first failure of each stopped cell. Runs after it are hidden from every reader."""
        if self._version < 2:
            return {}
        with self._explained():
            rows = self._db.execute("SELECT cell, run, cause FROM failures ORDER BY run DESC")
            first = {cell: RunFailure(int(run), str(cause)) for cell, run, cause in rows}
        return {cell: first[id_] for cell, id_ in self._ids.items() if id_ in first}

    @property
    def _counted(self) -> str:
        """A condition on the rows of `runs`."""
        earlier = "SELECT 1 FROM failures AS f WHERE f.cell = runs.cell AND f.run <= runs.run"
        return f"NOT EXISTS ({earlier})" if self._version > 1 else "1"

    def add_imported(self, results: Mapping[Cell, Runs]) -> None:
        """Store another program's results: all of them, or none if one is refused."""
        with self._transaction("IMMEDIATE") as db:
            self._load_plan()
            taken = {cell.key for cell in self._ids}
            for cell in results:
                if cell.key in taken:
                    raise ValueError(f"{cell} is here already; import it under another name.")
            db.executemany("INSERT INTO cells VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", list(results))
            self._load_plan()
            for cell, runs in results.items():
                for run, outcome in runs.items():
                    self._insert(cell, run, None, outcome)

    def pending(self) -> list[PlannedRun]:
        with self._explained():
            done = set(self._db.execute("SELECT cell, run FROM runs"))
        return [job for job in self.plan.jobs() if (self._ids[job.cell], job.run) not in done]

    def finals(self) -> dict[Cell, Finals]:
        """The cells that have runs, in the plan's order. No trace is read, so this is quick."""
        by_id = defaultdict(list)
        with self._explained():
            for cell, *figures in self._db.execute(
                "SELECT cell, run, error, outside_box, cluster_generation, cluster_diversity "
                f"FROM runs WHERE {self._counted} ORDER BY cell, run"
            ):
                by_id[cell].append(figures)
        return {
            cell: Finals(*np.array(by_id[id_], dtype=float).T)
            for cell, id_ in self._ids.items()
            if id_ in by_id
        }

    def runs(self, cell: Cell) -> Runs:
        with self._explained():
            rows = self._db.execute(
                f"SELECT * FROM runs WHERE cell = ? AND {self._counted} ORDER BY run",
                [self._ids[cell]],
            )
            return {
                run: RunOutcome(
                    error, nfev, reached, bool(outside), generation, diversity,
                    np.frombuffer(x, "<f8"), np.frombuffer(trace, "<f8").reshape(-1, 2),
                )
                for _, run, _, error, nfev, reached, outside, generation, diversity, x, trace
                in rows
            }  # fmt: skip

    def _insert(self, cell: Cell, run: int, seed: int | None, outcome: RunOutcome) -> None:
        blobs = [array.astype("<f8").tobytes() for array in (outcome.x, outcome.trace)]
        self._db.execute(
            "INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (self._ids[cell], run, seed, *outcome[:-2], *blobs),
        )

    def _admit(self, plan: Plan, extend: bool) -> None:
        if not plan.cells:  # an import needs only the store
            return
        if not self.plan.cells:  # there are only imported results so far
            self._save_plan(plan)
            return
        known, named = dict(self.plan.by_name), []
        for source in plan.sources:
            named.append(self._place(source, known, plan, extend))
            known[named[-1].name] = named[-1]
        plan = plan.with_sources(named)
        if reason := self.plan.conflict(plan):
            raise ValueError(
                f"{self.folder} holds a conflicting experiment ({reason}); choose another folder."
            )
        if set(plan.cells) == set(self.plan.cells):
            self._save_sources(plan)
            return
        if not extend and is_earlier_edition(self.plan, plan):
            return
        if not extend:
            raise ValueError(
                f"{self.folder} holds an experiment with other algorithms, functions, dimensions "
                "or runs; choose another folder, or add to that one with --extend."
            )
        self._save_plan(self.plan.joined(plan))

    def _place(
        self, source: OwnSpec, known: dict[str, OwnSpec], plan: Plan, extend: bool
    ) -> OwnSpec:
        """A changed text replaces one that has no runs, and otherwise stands beside it."""
        new = placed(source, known.values())
        if new.edition == 1 or new.name in known:
            return new
        latest = source.as_edition(new.edition - 1)
        if latest.name not in known or known[latest.name].digest in {
            s.digest for s in plan.sources
        }:
            return new  # two files of one name
        cells = "SELECT id FROM cells WHERE ? IN (algorithm, function)"
        runs = self._db.execute(f"SELECT 1 FROM runs WHERE cell IN ({cells})", [latest.name])
        if runs.fetchone() is None:
            self._db.execute(f"DELETE FROM failures WHERE cell IN ({cells})", [latest.name])
            return latest
        what = code.file_name if (code := source.spec.code) else "the formula's box or constraints"
        if not extend:
            raise ValueError(
                f"{self.folder} holds runs of {latest.label} from before a change to {what}. Add "
                "the new version beside them with --extend, finish the stored one with --resume, "
                "or choose another folder."
            )
        self.remarks.append(f"After a change to {what}, its new runs go under {new.label}.")
        return new

    def _save_sources(self, plan: Plan) -> None:
        if plan.sources:
            for statement in schema.TO_VERSION_2 if self._version < 2 else ():
                self._db.execute(statement)
            rows = [source.as_row() for source in plan.sources]
            self._db.executemany("REPLACE INTO sources VALUES (?, ?, ?, ?, ?)", rows)

    def _save_plan(self, plan: Plan) -> None:
        self._save_sources(plan)
        self._db.execute("DELETE FROM plan")
        self._db.execute(
            "INSERT INTO plan VALUES (?, ?, ?)", (str(plan.seed), plan.paper, plan.clusters)
        )
        self._db.executemany(
            "INSERT INTO cells VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) "
            "ON CONFLICT (algorithm, function, dim) DO UPDATE SET runs = excluded.runs",
            plan.cells,
        )

    def _load_plan(self) -> None:
        db = self._db
        if db.execute("PRAGMA application_id").fetchone() != (schema.APPLICATION_ID,):
            raise ValueError(f"{self._path} is not a deviz experiment.")
        (version,) = db.execute("PRAGMA user_version").fetchone()
        EXPERIMENT.check_version(version, str(self._path))
        self._version = version
        try:
            rows = db.execute("SELECT * FROM sources ORDER BY name") if version > 1 else ()
            sources = tuple(OwnSpec.from_row(*row) for row in rows)
            seed, paper, clusters = db.execute("SELECT * FROM plan").fetchone()
            self._ids = {
                Cell(str(name), str(function), int(dim), int(budget), int(runs), s > 0, i > 0): id_
                for id_, name, function, dim, budget, runs, s, i in db.execute(
                    "SELECT * FROM cells ORDER BY id"
                )
            }
            self.cells = tuple(self._ids)
            own = tuple(cell for cell in self.cells if not cell.imported)
            self.plan = Plan(own, int(seed), paper, bool(clusters), sources)
        except (TypeError, ValueError, KeyError):
            raise ValueError(f"The plan in {self._path} is damaged.") from None

    @contextmanager
    def _transaction(
        self, kind: str, closing_on_error: bool = False
    ) -> Iterator[sqlite3.Connection]:
        try:
            with self._explained(), self._db:
                self._db.execute(f"BEGIN {kind}")
                yield self._db
        except BaseException:
            if closing_on_error:
                self._db.close()
            raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OSError(
                f"Cannot use {self._path} ({error}); the runs stored so far are kept."
            ) from None
        except sqlite3.DatabaseError as error:
            raise ValueError(f"{self._path} is damaged or no experiment ({error}).") from None
