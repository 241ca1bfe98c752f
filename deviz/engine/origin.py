"""Where a variant in Python was read from."""

from dataclasses import dataclass

from deviz.engine.part import Value
from deviz.support.python_file import PythonFile


@dataclass(frozen=True)
class Origin:
    file: PythonFile
    variable: str
    changes: tuple[tuple[str, Value], ...] = ()  # the settings that the file itself makes
