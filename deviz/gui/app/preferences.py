"""What the window remembers between launches. A damaged file only costs what it held."""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray

from deviz.gui.widgets.theme import THEMES
from deviz.problems.formula.building import from_formula
from deviz.problems.problem import Problem
from deviz.support import folders
from deviz.support.files import read_small, replacing

if TYPE_CHECKING:
    from deviz.gui.app.main_window import MainWindow

_NAME = "window.json"
_MAX_BYTES = 2**20


def remember(window: "MainWindow") -> None:
    saved = {
        "theme": window.session.theme.name,
        "geometry": _text(window.saveGeometry()),
        "docks": _text(window.saveState()),
        "splitters": [_text(splitter.saveState()) for splitter in window.splitters],
        "setup": window.setup.texts(),
        "formula": _formula(window.setup.typed_problem),
        "settings_open": window.setup.fold.isChecked(),
        "speed": window.transport.speed.currentData(),
        "follow": window.session.follow,
        "recent": window.documents.recent,
        "folder": window.documents.folder,
        "experiment": window.documents.experiment,
    }
    with suppress(OSError):  # a read-only home must not keep the window from closing
        folders.config_folder().mkdir(parents=True, exist_ok=True)
        with replacing(folders.config_folder() / _NAME) as file:
            file.write(json.dumps(saved, indent=1).encode())


def recall(window: "MainWindow") -> None:
    try:
        saved = dict(json.loads(read_small(folders.config_folder() / _NAME, _MAX_BYTES)))
    except (ValueError, TypeError, RecursionError):
        return

    def splitters(states: Any) -> None:
        for splitter, state in zip(window.splitters, states, strict=True):
            splitter.restoreState(_bytes(state))

    def formula(arguments: Any) -> None:
        dim = window.setup.dim.currentText()
        window.setup.show_problem(from_formula(*arguments))
        window.setup.dim.setCurrentText(dim)

    appliers: dict[str, Callable[[Any], object]] = {
        "theme": lambda name: window.use_theme(THEMES[name]),
        "geometry": lambda text: window.restoreGeometry(_bytes(text)),
        "docks": lambda text: window.restoreState(_bytes(text)),
        "splitters": splitters,
        "setup": window.setup.restore,
        "formula": formula,
        "settings_open": lambda is_open: window.setup.fold.setChecked(bool(is_open)),
        "speed": window.transport.speed.choose,
        "follow": lambda follow: setattr(window.session, "follow", bool(follow)),
        "recent": lambda paths: setattr(window.documents, "recent", [str(path) for path in paths]),
        "folder": lambda path: setattr(window.documents, "folder", str(path)),
        "experiment": lambda path: setattr(window.documents, "experiment", str(path)),
    }
    for name, apply in appliers.items():
        with suppress(LookupError, ValueError, TypeError, AttributeError, OverflowError):
            apply(saved[name])


def _formula(problem: Problem | None) -> list[object] | None:
    """The arguments of `from_formula`."""
    if problem is None:
        return None
    bounds = problem.bounds.tolist()
    return [problem.formula, bounds, problem.dim, problem.constraint_texts, problem.maximise]


def _text(state: QByteArray) -> str:
    return bytes(state.data()).hex()


def _bytes(text: str) -> QByteArray:
    return QByteArray(bytes.fromhex(text))
