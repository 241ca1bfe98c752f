"""A user's Python file as text. Nothing here runs it."""

import hashlib
import io
import tokenize
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from deviz.support.files import read_small


def visible(source: str) -> str:
    """`source` for a person to read before it is run, with its control characters spelt out.

    They could make a terminal, or reversed text, hide a line.
    """
    return "".join(c if c.isprintable() or c in "\n\t" else ascii(c)[1:-1] for c in source)


MAX_BYTES = 2**20


@dataclass(frozen=True)
class PythonFile:
    path: str  # absolute if the file was read here, and otherwise as it was stored
    source: str = field(repr=False)

    @property
    def file_name(self) -> str:
        return PureWindowsPath(self.path).name  # which knows both kinds of slash

    @property
    def sha256(self) -> str:
        """The digest of the text in UTF-8 with plain line feeds, the same on every system."""
        return hashlib.sha256(self.source.encode(errors="replace")).hexdigest()

    @property
    def heading(self) -> str:
        """What stands above the text when a user is asked whether it may run."""
        path, has_changed = Path(self.path), False
        with suppress(OSError, ValueError):
            has_changed = path.is_absolute() and path.is_file() and read_source(path) != self.source
        note = "; the file has changed since, and this is the stored text"
        return visible(self.path) + note * has_changed


def read_source(path: Path) -> str:
    """The text as Python would read it, with plain line feeds."""
    content = read_small(path, MAX_BYTES)
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(content).readline)
        return io.TextIOWrapper(io.BytesIO(content), encoding).read()
    except (SyntaxError, UnicodeError):
        raise ValueError(f"Cannot read {path.name}: save it as UTF-8.") from None
