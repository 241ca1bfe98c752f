"""Compiled kernels on disk.

Numba's own cache does not suit deviz. It misses a change to a helper in another file, it follows
the working directory in a frozen program, and it loads damaged machine code without a check.

A kernel is looked for among those that a standalone build carries, and then in the user's cache.
"""

import hashlib
import os
import pickle
import platform
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, registry, serialize

from deviz.numerics import processor
from deviz.support import folders
from deviz.support.files import replacing

BUILD_STAMP = "kernels.sha256"  # stands in for the sources, which a standalone build lacks
FILLED = "filled"  # an empty file beside the kernels, once all of them are there
UNUSED_DAYS = 30
_COMPILED_PACKAGES = ("numerics", "engine", "problems", "algorithms", "recording")
_CODE_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_SEAL_BYTES = hashlib.sha256().digest_size


def _digest_sources() -> str | None:
    if folders.STANDALONE:
        try:
            return (folders.PACKAGE / BUILD_STAMP).read_text("ascii", "replace")
        except OSError:
            return None
    sources = [
        source
        for package in _COMPILED_PACKAGES
        for source in sorted((folders.PACKAGE / package).rglob("*.py"))
    ]
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest() if sources else None


# Taken at import, so that it describes the code in memory even if the files are then upgraded.
SOURCES = _digest_sources()


class KernelCache(caching.NullCache):
    """One kernel's machine code: a file per signature, led by a checksum.

    There is no index, so processes that compile at once cannot mix up each other's entries.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._identity = (
            function.__module__,
            function.__qualname__,
            function.__code__.co_firstlineno,
        )

    def load_overload(self, sig: object, target_context: Any) -> Any:
        """None makes Numba compile the kernel and save it, which replaces a damaged file."""
        name = self._path(sig).name
        if not (payload := next(filter(None, (_read(each / name) for each in _folders())), None)):
            return None
        target_context.refresh()
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, sig: object, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses, which hold only in this process
            return
        path, payload = self._path(sig), serialize.dumps(cres._reduce())
        with suppress(OSError):  # a full or read-only disk only costs time
            _make_way(path)
            with replacing(path) as file:
                file.write(_seal(path, payload) + payload)

    def _path(self, sig: object) -> Path:
        return folder() / f"{self._name}-{_short_digest(self._identity, sig)}"


def covers(function: Callable[..., Any]) -> bool:
    """Whether the digest of the sources vouches for all that goes into this kernel."""
    packages = tuple(f"deviz.{package}." for package in _COMPILED_PACKAGES)
    within = f"{function.__module__}.".startswith(packages)
    return SOURCES is not None and within and function.__closure__ is None


@cache
def folder() -> Path:
    """Named after the sources, the compiler and the processor. Asking for it counts as a use."""
    _, name, features = registry.cpu_target.target_context.codegen().magic_tuple()
    path = folders.cache_folder() / "kernels" / _folder_name(name, features)
    with suppress(OSError):
        os.utime(path)
    _prune(path.parent)
    return path


def shipped_folder() -> Path:
    """Where a standalone build has its kernels."""
    return folders.PACKAGE / "kernels" / _folder_name(processor.NAME, processor.FEATURES)


def is_filled() -> bool:
    return any(os.path.exists(each / FILLED) for each in _folders())  # noqa: PTH110 (never raises)


def mark_filled() -> None:
    with suppress(OSError):
        (folder() / FILLED).touch()


def is_writable() -> bool:
    """Not by `tempfile`, which on Windows tries name after name in a folder that refuses them."""
    probe = folder() / f".probe-{secrets.token_hex(6)}"
    try:
        folder().mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return SOURCES is not None


@cache
def _folders() -> list[Path]:
    shipped = folders.STANDALONE and processor.runs_common_code()
    return [shipped_folder(), folder()] if shipped else [folder()]


def _folder_name(processor_name: str, features: str) -> str:
    versions = sys.version, sys.platform, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name) for name in _CODE_SETTINGS]
    return _short_digest(SOURCES, versions, settings, platform.machine(), processor_name, features)


def _read(path: Path) -> bytes | None:
    """A file's payload, if it is there and whole."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    seal, payload = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
    return payload if seal == _seal(path, payload) else None


def _prune(parent: Path) -> None:
    """By age alone, since another installed version or another machine may share the folder."""
    with suppress(OSError):
        for other in list(parent.iterdir()):
            days = (time.time() - other.lstat().st_mtime) / 86_400
            if days > UNUSED_DAYS and re.fullmatch("[0-9a-f]{16}", other.name):
                shutil.rmtree(other, ignore_errors=True)


def _make_way(path: Path) -> None:
    """Clear a file that stands where one of our folders belongs, or the reverse."""
    for parent in (path.parent.parent, path.parent):
        if parent.is_file():
            parent.unlink()
    if path.is_dir():
        shutil.rmtree(path)
    path.parent.mkdir(parents=True, exist_ok=True)


def _seal(path: Path, payload: bytes) -> bytes:
    """It covers the names too, so a whole file in the wrong place is refused."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + payload).digest()


def _short_digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
