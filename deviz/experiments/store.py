"""An experiment's plan and finished runs, in one SQLite file."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import numpy as np

from deviz.experiments.job import Outcome
from deviz.experiments.plan import Cell, Job, Plan

FILE_NAME = "experiment.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"DEVZ", "big")
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
    "CREATE TABLE plan (seed TEXT NOT NULL, paper TEXT)",
    """CREATE TABLE cells (
        id INTEGER PRIMARY KEY, algorithm TEXT NOT NULL, function TEXT NOT NULL,
        dim INTEGER NOT NULL, budget INTEGER NOT NULL, runs INTEGER NOT NULL,
        stand_in INTEGER NOT NULL, UNIQUE (algorithm, function, dim))""",
    """CREATE TABLE runs (
        cell INTEGER NOT NULL REFERENCES cells, run INTEGER NOT NULL, seed INTEGER NOT NULL,
        error REAL NOT NULL, nfev INTEGER NOT NULL, reached INTEGER, outside_box INTEGER NOT NULL,
        x BLOB NOT NULL, checkpoints BLOB NOT NULL, PRIMARY KEY (cell, run))""",
)

Results = dict[Cell, dict[int, Outcome]]  # by run number


class Store:
    """Use `open` or `prepare`, as a context manager. Every change is one transaction."""

    def __init__(self, folder: Path, mode: str) -> None:
        self.folder = folder
        self._path = folder / FILE_NAME
        self._ids: dict[Cell, int] = {}
        with self._explained():
            uri = f"{self._path.absolute().as_uri()}?mode={mode}"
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
                for statement in _SCHEMA:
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
        self._db.close()

    def add(self, job: Job, outcome: Outcome) -> None:
        *numbers, x, checkpoints = outcome
        blobs = [array.astype("<f8").tobytes() for array in (x, checkpoints)]
        with self._transaction("IMMEDIATE") as db:
            db.execute(
                "INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (self._ids[job.cell], job.run, job.seed, *numbers, *blobs),
            )

    def pending(self) -> list[Job]:
        with self._explained():
            done = set(self._db.execute("SELECT cell, run FROM runs"))
        return [job for job in self.plan.jobs() if (self._ids[job.cell], job.run) not in done]

    def results(self) -> Results:
        """Every cell of the plan, in order, with the runs that it has so far."""
        by_id: dict[int, dict[int, Outcome]] = defaultdict(dict)
        with self._explained():
            for cell, run, _, error, nfev, reached, outside, x, marks in self._db.execute(
                "SELECT * FROM runs ORDER BY cell, run"
            ):
                arrays = np.frombuffer(x, "<f8"), np.frombuffer(marks, "<f8")
                by_id[cell][run] = Outcome(float(error), nfev, reached, bool(outside), *arrays)
        return {cell: by_id[id_] for cell, id_ in self._ids.items()}

    def _admit(self, plan: Plan, extend: bool) -> None:
        if reason := self.plan.conflict(plan):
            raise ValueError(
                f"{self.folder} holds a conflicting experiment ({reason}); choose another folder."
            )
        if set(plan.cells) == set(self.plan.cells):
            return
        if not extend:
            raise ValueError(
                f"{self.folder} holds an experiment with other algorithms, functions, dimensions "
                "or runs; choose another folder, or add to that one with --extend."
            )
        self._save_plan(self.plan.joined(plan))

    def _save_plan(self, plan: Plan) -> None:
        self._db.execute("DELETE FROM plan")
        self._db.execute("INSERT INTO plan VALUES (?, ?)", (str(plan.seed), plan.paper))
        self._db.executemany(
            "INSERT INTO cells VALUES (NULL, ?, ?, ?, ?, ?, ?) "
            "ON CONFLICT (algorithm, function, dim) DO UPDATE SET runs = excluded.runs",
            plan.cells,
        )

    def _load_plan(self) -> None:
        db = self._db
        if db.execute("PRAGMA application_id").fetchone() != (_APPLICATION_ID,):
            raise ValueError(f"{self._path} is not a deviz experiment.")
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise ValueError(f"{self._path} has format {version}, which needs a newer deviz.")
        try:
            seed, paper = db.execute("SELECT seed, paper FROM plan").fetchone()
            self._ids = {
                Cell(str(alg), str(fun), int(dim), int(budget), int(runs), bool(stand_in)): id_
                for id_, alg, fun, dim, budget, runs, stand_in in db.execute(
                    "SELECT * FROM cells ORDER BY id"
                )
            }
            self.plan = Plan(tuple(self._ids), int(seed), paper)
        except (TypeError, ValueError):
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
