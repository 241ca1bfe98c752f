"""Where deviz finds its resources and keeps the user's files."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parents[1]
STANDALONE: bool = getattr(sys, "frozen", False)  # a build that carries its own Python
_start_folders: list[Path] = []


def resource(name: str) -> Path:
    """A shipped file: inside the package in a wheel or a build, beside it in a checkout."""
    installed = PACKAGE / "resources"
    return (installed if installed.is_dir() else PACKAGE.parent / "resources") / name


def manual_folder() -> Path:
    installed = PACKAGE / "manual"
    return installed if installed.is_dir() else PACKAGE.parent / "docs"


def cache_folder() -> Path:
    return _chosen("DEVIZ_CACHE_DIR", platformdirs.user_cache_path("deviz", appauthor=False))


def error_log() -> Path:
    return cache_folder() / "errors.log"


def data_folder() -> Path:
    return _chosen("DEVIZ_DATA_DIR", platformdirs.user_data_path("deviz", appauthor=False))


def config_folder() -> Path:
    return _chosen("DEVIZ_CONFIG_DIR", platformdirs.user_config_path("deviz", appauthor=False))


def _chosen(variable: str, default: Path) -> Path:
    return as_typed(Path(os.environ.get(variable) or default))


@contextmanager
def keeping_start_folder() -> Iterator[None]:
    """Users' code may change the working folder. `as_typed` ignores that, and the end undoes it."""
    if threading.current_thread() is not threading.main_thread():  # the folder is not its alone
        yield
        return
    try:
        start = Path.cwd()
    except OSError:  # it has been deleted
        start = Path.home()
    _start_folders.append(start)
    try:
        yield
    finally:
        _start_folders.remove(start)
        with suppress(OSError):
            os.chdir(start)


def as_typed(path: Path) -> Path:
    """The absolute path that a user meant, from the folder in which they started deviz."""
    return _start_folders[0] / path if _start_folders else path.absolute()


def leave_deleted_folder() -> None:
    """A function may end in a scratch folder that it has removed, where no process can start."""
    try:
        Path.cwd()
    except OSError:
        with suppress(OSError):
            os.chdir(_start_folders[0] if _start_folders else Path.home())
