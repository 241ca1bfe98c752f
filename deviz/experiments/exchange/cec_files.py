"""A competition's file: one algorithm's runs on one function, as text or from MATLAB."""

import json
from typing import NamedTuple

import numpy as np

from deviz.experiments.exchange import file_names, layouts, matlab, sheets
from deviz.experiments.exchange.gathering import function_id
from deviz.experiments.exchange.grids import read_grid
from deviz.experiments.exchange.layouts import Fit, Layout
from deviz.experiments.exchange.results import (
    DAMAGED_JSON,
    MAX_COUNT,
    OWN_FUNCTION,
    Hints,
    ImportedRun,
    NoResult,
    Notes,
    Results,
)
from deviz.experiments.exchange.sources import File
from deviz.experiments.running.own_specs import OWN_SUITE
from deviz.experiments.running.plan import protocol_of, suite_name
from deviz.numerics import Array
from deviz.numerics.checks import whole_number
from deviz.problems import catalogue
from deviz.problems.problem import ZERO_ERROR
from deviz.support.file_kinds import CEC_INDEX
from deviz.support.names import brief

INDEX_NAME = "deviz-export.json"  # what the competitions' format has no place for
UNKNOWN_FORM = (
    "it has no header with the columns function, dimension, run and error, "
    "and is not named like a CEC file, jSO_5_30.txt"
)


class Subject(NamedTuple):
    """What a file's runs are of."""

    algorithm: str
    function: str | int
    suite: str
    dim: int
    budget: int | None = None
    stand_in: bool = False
    outside_box: tuple[int, ...] = ()  # the runs whose best point lies there


class MatrixReader:
    def __init__(self, hints: Hints, usual_suite: str | None, notes: Notes) -> None:
        self._hints, self._usual_suite, self._notes = hints, usual_suite, notes
        self._indexes: dict[bytes, dict[str, Subject]] = {}

    def read(self, file: File, content: bytes) -> Results:
        remarks: list[str] = []
        exported = self._exported(file)
        if exported and exported.suite == OWN_SUITE:
            raise NoResult(OWN_FUNCTION)
        if exported or not file_names.suggests_other_content(file.path):
            try:
                subject, layout = self._understand(file, content, exported, remarks)
            except ValueError:
                self._refuse_absent_cell(file)
                raise
        else:
            other = NoResult("by its name and its shape, it holds something other than runs")
            try:
                subject, layout = self._understand(file, content, None, remarks)
            except ValueError:
                raise other from None
            if layout.fit < Fit.EVEN or not layouts.falls(layout.errors):
                raise other
        for remark in remarks + layout.remarks:
            self._notes.understood(str(file), remark)
        return Results(
            str(file), subject.algorithm, subject.function, subject.suite, subject.dim,
            self._runs(str(file), subject, layout), subject.budget, subject.stand_in,
        )  # fmt: skip

    def _refuse_absent_cell(self, file: File) -> None:
        """Programs write anything at all for a function that their dimension lacks."""
        try:
            named = self.subject(file)
            function_id(Results("", "", *named[1:4], {}), self._hints.numbering)
        except NoResult:
            if file_names.parse(file.path):
                raise
        except ValueError:
            pass

    def _understand(
        self, file: File, content: bytes, subject: Subject | None, remarks: list[str]
    ) -> tuple[Subject, Layout]:
        if subject:
            return subject, self._layout(self._grids(file, content, remarks), subject, remarks)
        named = _parse_name(file)
        grids = self._grids(file, content, remarks)
        if not named.dim and not any(map(layouts.could_hold_runs, grids.values())):
            raise NoResult(layouts.NOT_FALLING)
        subject = self.subject(file)
        if tag := file_names.unusual_tag(file.path):
            remarks.append(f"the number after {tag} in the name is taken for the function's")
        return subject, self._layout(grids, subject, remarks)

    def _grids(self, file: File, content: bytes, remarks: list[str]) -> dict[str, Array]:
        if not is_matlab(file, content):
            text = sheets.decode(content, self._hints.encoding, labels_only=True)
            if text.count("# name:") > 1:
                raise ValueError("it is Octave's text with several variables; save it with -v7")
            return {"": read_grid(text, remarks.append)}
        grids, wanted = matlab.read_matrices(content), self._hints.variable
        if wanted and wanted not in grids:
            raise ValueError(f"it has no matrix {brief(wanted)}, only {', '.join(grids) or 'none'}")
        if not grids:
            raise ValueError("it has no plain matrix; save the errors outside any cell or struct")
        return {
            name: np.where(np.isfinite(grid), grid, np.nan)
            for name, grid in grids.items()
            if name == wanted or (not wanted and (grid.size > 1 or len(grids) == 1))
        }

    def subject(self, file: File) -> Subject:
        """By the file's name and folders, and the hints."""
        algorithm, function, dim = _parse_name(file)
        dim = dim or self._hints.dim
        if not dim:
            raise ValueError("its name does not give the dimension; name the dimension (--dim)")
        if self._hints.dim not in (None, dim):
            self._notes.warn(str(file), f"its name gives D = {dim}, which is taken")
        if isinstance(function, str):
            return Subject(algorithm, function, suite_name(function), dim)
        called = (file_names.suite_called(folder) for folder in file.path.parent.parts[::-1])
        folder, stand_in = next(filter(None, called), (None, False))
        suite = self._hints.suite or folder or self._usual_suite
        suite = suite or file_names.suite_mentioned(str(file.path))
        if suite == "cec2021" and folder and folder.startswith(suite):
            suite = folder
        elif folder not in (None, suite):
            self._notes.warn(str(file), f"its folder says {folder}, but it is taken as {suite}")
        plain, configured = file_names.split_configuration(algorithm, file.path)
        if configured and (suite.startswith("cec2021") if suite else "(" in algorithm):
            algorithm, suite = plain, configured
        if not suite:
            raise ValueError("its name does not say which suite it is of; name the suite (--suite)")
        return Subject(algorithm, function, suite, dim, stand_in=stand_in)

    def _layout(self, grids: dict[str, Array], subject: Subject, remarks: list[str]) -> Layout:
        protocol = protocol_of(f"{subject.suite}:1")
        marks = protocol.checkpoints(subject.dim, subject.budget or protocol.budget(subject.dim))
        found, errors = {}, []
        for name, grid in grids.items():
            try:
                found[name] = layouts.find_layout(grid, subject.suite, marks)
            except ValueError as error:
                errors.append(error)
        if not found:
            errors.sort(key=lambda error: isinstance(error, NoResult))
            raise errors[0] if errors else NoResult("it holds only single numbers")
        curves = [name for name, each in found.items() if each.fit >= Fit.EVEN]
        several = [name for name in curves if found[name].errors.shape[1] > 1]
        chosen = several or curves or list(found)
        faulty = not curves and any(not isinstance(error, NoResult) for error in errors)
        if len(chosen) > 1 or faulty:
            raise ValueError(
                f"any of {', '.join(grids if faulty else chosen)} could hold the errors; "
                "name the variable (--variable)"
            )
        if chosen[0]:
            remarks.append(f"the errors are the variable {chosen[0]}")
        return found[chosen[0]]

    def _runs(self, file: str, subject: Subject, layout: Layout) -> dict[int, ImportedRun]:
        errors = layout.errors
        if protocol_of(f"{subject.suite}:1").target == ZERO_ERROR:
            errors = np.where(errors == ZERO_ERROR, 0.0, errors)  # how CEC2022 and later write 0
        if layout.fit == Fit.LAST_ROW:
            self._notes.warn(
                file,
                f"{subject.suite} has no {len(errors):,} checkpoints, so only the last row is "
                "taken, as the final errors",
            )
            errors = errors[-1:]
        steady = (errors == errors[0]).all(axis=0) & (errors[0] > 0)
        if len(errors) > 3 and steady.any() and (errors[-1] < errors[0]).any():
            self._notes.warn(file, "a run never changes; if it is a label, remove it from the file")
        if len(errors) > 3 and (errors[-1] >= errors[0]).all() and (errors[0] > 0).all():
            self._notes.warn(file, "no run ever improves; check that these are real runs")
        if errors.shape[1] > 3 and np.ptp(errors, axis=1).any():
            with np.errstate(over="ignore", invalid="ignore"):
                if np.allclose(errors[:, -1], errors[:, :-1].mean(axis=1), rtol=1e-4, atol=0):
                    self._notes.warn(file, "its last run is the mean of the others, yet is taken")
        return {
            number: ImportedRun(
                f"{file}, run {number}", column, layout.evaluations,
                None if layout.ends is None else int(layout.ends[number - 1]),
                number in subject.outside_box,
            )
            for number, column in enumerate(errors.T, start=1)
        }  # fmt: skip

    def _exported(self, file: File) -> Subject | None:
        """What deviz's own export says of the file."""
        if not (index := file.find(f"../{INDEX_NAME}")):
            return None
        if (content := index.read()) not in self._indexes:
            self._indexes[content] = _read_index(content)
        return self._indexes[content].get("/".join(file.path.parts[-2:]))


def _parse_name(file: File) -> file_names.ParsedName:
    if not (named := file_names.parse(file.path)):
        raise NoResult(UNKNOWN_FORM)
    return named


def is_matlab(file: File, content: bytes) -> bool:
    by_name = file.path.suffix.lower() == ".mat" and matlab.is_binary(content)
    return by_name or content.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"))


def _known_function(id_: str) -> str:
    return id_ if suite_name(id_) == OWN_SUITE else catalogue.find_function(id_).id


def _read_index(content: bytes) -> dict[str, Subject]:
    subject = f"the {INDEX_NAME} of its export"
    try:
        document = json.loads(content)
    except DAMAGED_JSON:
        raise ValueError(f"{subject} is damaged") from None
    CEC_INDEX.check(document, subject)
    try:
        return {
            name: Subject(
                str(each["algorithm"]), _known_function(each["function"]),
                suite_name(each["function"]), int(each["dim"]),
                whole_number(each["budget"], "The budget", 1, MAX_COUNT),
                bool(each["stand_in"]), tuple(each["outside_box"]),
            )
            for name, each in document["files"].items()
        }  # fmt: skip
    except DAMAGED_JSON:
        raise ValueError(f"{subject} is damaged") from None
