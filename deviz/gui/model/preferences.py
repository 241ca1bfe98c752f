"""What the window remembers between launches. A damaged file only costs what it held."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from deviz.support import folders
from deviz.support.files import read_small, replacing

_NAME = "window.json"
_MAX_BYTES = 2**20


class Preferences:
    def __init__(self) -> None:
        self._entries: dict[str, tuple[Callable[[], object], Callable[[Any], object]]] = {}

    def add(self, name: str, read: Callable[[], object], apply: Callable[[Any], object]) -> None:
        """`read` gives what JSON can hold. Entries are applied in the order of their adding."""
        self._entries[name] = read, apply

    def add_attribute(self, name: str, owner: object, check: Callable[[Any], object]) -> None:
        self.add(name, lambda: getattr(owner, name), lambda v: setattr(owner, name, check(v)))

    def read(self) -> dict[str, object]:
        return {name: read() for name, (read, _) in self._entries.items()}

    def apply(self, saved: Mapping[str, Any]) -> None:
        for name, (_, apply) in self._entries.items():
            with suppress(LookupError, ValueError, TypeError, AttributeError, OverflowError):
                apply(saved[name])

    def save(self) -> None:
        with suppress(OSError):  # a read-only home must not keep the window from closing
            folders.config_folder().mkdir(parents=True, exist_ok=True)
            with replacing(folders.config_folder() / _NAME) as file:
                file.write(json.dumps(self.read(), indent=1).encode())

    def load(self) -> None:
        try:
            saved = dict(json.loads(read_small(folders.config_folder() / _NAME, _MAX_BYTES)))
        except (ValueError, TypeError, RecursionError):
            return
        self.apply(saved)
