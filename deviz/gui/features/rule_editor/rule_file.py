"""The file in the editor. No text is lost: what is not saved in it is kept in a draft."""

import hashlib
import io
import shutil
import time
import tokenize
from contextlib import suppress
from itertools import count
from pathlib import Path

from deviz.support import folders
from deviz.support.files import as_file_name, replacing
from deviz.support.python_file import read_source


def rules_folder() -> Path:
    return folders.data_folder() / "rules"


def free_path(stem: str, folder: Path | None = None) -> Path:
    folder = folder or rules_folder()
    folder.mkdir(parents=True, exist_ok=True)
    paths = (folder / f"{as_file_name(stem)}{f'-{k}' * (k > 1)}.py" for k in count(1))
    return next(path for path in paths if not path.exists())


def write_source(path: Path, text: str) -> None:
    """In the encoding that the text declares, and through a link if `path` is one."""
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(text.encode()).readline)
        content = text.encode(encoding)
    except (SyntaxError, UnicodeError):
        raise ValueError(f"Cannot save {path.name} in the encoding that it declares.") from None
    path = path.resolve()
    with replacing(path) as file:
        file.write(content)
        with suppress(OSError):
            shutil.copymode(path, file.name)


class RuleFile:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.saved = read_source(self.path)  # the file's text, as last read or written here
        self._stamp: object = None
        self._on_disk = self.saved
        self._own_draft = self.draft()  # any other is from another window

    def changed_text(self) -> str | None:
        """The file's text, if another program has changed it.

        The file is looked up by name each time, as many editors save by renaming a new one.
        """
        with suppress(OSError, ValueError):  # it may be between two steps of such a save
            status = self.path.stat()
            stamp = status.st_mtime_ns, status.st_size, status.st_ino
            if stamp != self._stamp or abs(time.time() - status.st_mtime) < 3:  # coarse clocks
                self._on_disk, self._stamp = read_source(self.path), stamp
        return None if self._on_disk == self.saved else self._on_disk

    def save(self, text: str) -> None:
        if text != self._on_disk or not self.path.exists():
            write_source(self.path, text)
        self.saved = self._on_disk = text
        self.keep_draft(text)

    def draft(self) -> str | None:
        """Text that was left unsaved when this file was last open."""
        with suppress(OSError, UnicodeError):
            return self._draft_path.read_text("utf-8")
        return None

    def keep_draft(self, text: str) -> None:
        other = draft if (draft := self.draft()) not in (self._own_draft, text) else None
        if text == self.saved:
            if other is None:
                self._draft_path.unlink(missing_ok=True)
            return
        if other is not None:
            self.set_aside(other)
        self._draft_path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._draft_path) as file:
            file.write(text.encode(errors="replace"))
        self._own_draft = self.draft()

    def set_aside(self, text: str) -> Path:
        """Keep a version that is about to give way to another."""
        path = free_path(f"{self.path.stem}-replaced", self._draft_path.parent)
        with replacing(path) as file:
            file.write(text.encode(errors="replace"))
        return path

    @property
    def _draft_path(self) -> Path:
        key = hashlib.sha256(str(self.path).encode(errors="replace")).hexdigest()[:12]
        return rules_folder() / "drafts" / f"{as_file_name(self.path.stem)}-{key}.py"
