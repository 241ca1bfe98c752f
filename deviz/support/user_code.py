"""Running a user's own Python, and saying where it went wrong."""

import inspect
import sys
import traceback
import warnings
from pathlib import Path, PureWindowsPath
from types import ModuleType

from deviz.support.folders import leave_deleted_folder

_MAX_CHARACTERS = 200


class AmbiguityWarning(UserWarning):
    """A call that runs, but may not mean what its author meant."""


class CodeError(ValueError):
    """A fault in a user's own Python, with the place that an editor should mark."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line


def execute(path: str, source: str | bytes, module_name: str) -> ModuleType:
    """Run `source` as the file at `path`, but not as "__main__", so a guarded demo does not run."""
    module, folder = ModuleType(module_name), Path(path).parent
    module.__file__ = path
    sys.modules[module_name] = module  # dataclasses look their module up here
    if folder.is_absolute() and str(folder) not in sys.path:
        sys.path.append(str(folder))  # its neighbours may be imported, but shadow nothing
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise blamed(f"Cannot run {PureWindowsPath(path).name}:", error, path) from None
    finally:
        leave_deleted_folder()
    return module


def blamed(opening: str, error: BaseException, file: str | None) -> CodeError:
    return CodeError(f"{opening} {account(error, file)}.", file, _line_of(error, file))


def account(error: BaseException, file: str | None) -> str:
    """Such as "ZeroDivisionError: division by zero (line 3 of bowl.py)"."""
    detail = error.msg if isinstance(error, SyntaxError) and error.filename == file else str(error)
    detail = " ".join(detail.split())[:_MAX_CHARACTERS].removesuffix(".")
    return (
        f"{type(error).__name__}{': ' * bool(detail)}{detail}{place(file, _line_of(error, file))}"
    )


def place(file: str | None, line: int | None) -> str:
    return f" (line {line} of {PureWindowsPath(file).name})" if line and file else ""


def _line_of(error: BaseException, file: str | None) -> int | None:
    if isinstance(error, SyntaxError) and error.filename == file:
        return error.lineno
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return lines[-1] if lines else None


def warn(message: str) -> None:
    """At the user's own line: the nearest caller outside deviz."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("deviz."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AmbiguityWarning, stacklevel=level)


def file_of(function: object) -> str | None:
    function = getattr(function, "__wrapped__", function)
    return getattr(getattr(function, "__code__", None), "co_filename", None)
