"""`deviz selftest`: whether an installation is whole. Every standalone build must pass it."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from deviz.selftest import computing, processes, window
from deviz.selftest.checking import CheckFailed
from deviz.support import names
from deviz.support.errors import apology

# A check gets an empty folder. It says what it has covered, or raises.
CHECKS: tuple[Callable[[Path], str], ...] = (
    computing.modules,
    computing.functions,
    computing.algorithms,
    computing.formulas,
    computing.scripts,
    computing.recordings,
    processes.cache,
    processes.experiments,
    processes.workers,
    processes.programs,
    window.window,
    window.sliders,
    window.rules,
    window.lessons,
    window.animation,
    window.manual,
)


def run_checks(wanted: Sequence[str], say: Callable[[str], object]) -> bool:
    """Run the named checks, or else all, with a line for each. Return whether all passed."""
    by_name = {check.__name__: check for check in CHECKS}
    chosen = [names.match(name, by_name, "check") for name in wanted] or list(by_name)
    failed = 0
    for name in chosen:
        started = time.perf_counter()
        try:
            with _scratch_folder() as folder:
                verdict, remark = "ok", by_name[name](folder)
        except Exception as error:
            verdict, remark = (
                "FAILED",
                str(error) if isinstance(error, CheckFailed) else apology(error),
            )
            failed += 1
        say(f"{verdict:<7}{name:<12}{time.perf_counter() - started:5.1f} s  {remark}")
    say(f"{len(chosen) - failed} of {len(chosen)} checks passed.")
    return not failed


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    """With an awkward name. It also takes the place of the user's data and settings."""
    before = {name: os.environ.get(name) for name in ("DEVIZ_DATA_DIR", "DEVIZ_CONFIG_DIR")}
    with tempfile.TemporaryDirectory(prefix="deviz é ", ignore_cleanup_errors=True) as folder:
        os.environ.update({name: str(Path(folder, name)) for name in before})
        try:
            yield Path(folder)
        finally:
            for name, value in before.items():
                if value is None:
                    del os.environ[name]
                else:
                    os.environ[name] = value
