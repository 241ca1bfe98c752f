"""Where a variant in Python was read from."""

import hashlib
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from deviz.engine.part import Value


@dataclass(frozen=True)
class Origin:
    path: str  # absolute if the file was read here, and otherwise as it was stored
    variable: str
    source: str = field(repr=False)
    changes: tuple[tuple[str, Value], ...] = ()  # the settings that the file itself makes

    @property
    def file_name(self) -> str:
        return PureWindowsPath(self.path).name  # which knows both kinds of slash

    @property
    def sha256(self) -> str:
        """Of the text in UTF-8 with plain line feeds, so that it is the same on every system."""
        return hashlib.sha256(self.source.encode(errors="replace")).hexdigest()
