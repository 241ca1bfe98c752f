"""The standalone build's start-up on Linux, judged from outside by what is on the screen.

xvfb-run -s "-screen 0 1600x1000x24" python -m tests.benchmarks.standalone
"""

import json
import os
import signal
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from PIL import ImageGrab

from deviz.gui.app.warm_up import FILLED
from tests.benchmarks.measuring import finish, report

BUNDLE = Path(__file__).resolve().parents[2] / "dist" / "deviz"
LAUNCHES = 5


def is_drawn():
    """An empty screen has one colour, and text has many."""
    return ImageGrab.grab((0, 0, 600, 400)).getcolors(50) is None


def wait(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.03)


def environment(home, **variables):
    folders = {"DEVIZ_CACHE_DIR": str(home / "cache"), "DEVIZ_CONFIG_DIR": str(home / "config")}
    return os.environ | folders | variables


@contextmanager
def launched(home):
    """Gives the time at which it was started, once the window is drawn."""
    wait(lambda: not is_drawn())
    started = time.perf_counter()
    with subprocess.Popen([BUNDLE / "deviz"], cwd=home, env=environment(home)) as process:
        try:
            wait(lambda: process.poll() is not None or is_drawn())
            assert process.poll() is None
            yield started
        finally:
            process.send_signal(signal.SIGINT)


def seconds_to_window(home):
    with launched(home) as started:
        return time.perf_counter() - started


def drop_from_memory():
    for path in BUNDLE.rglob("*"):
        if path.is_file():
            with path.open("rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def main(home):
    drop_from_memory()
    with launched(home) as started:
        report("window drawn, first launch, from disk", time.perf_counter() - started, "s", None, 3)
        wait(lambda: any(home.glob(f"cache/kernels/*/{FILLED}")))
        report("every kernel compiled in the background", time.perf_counter() - started, "s")
    later = statistics.median(seconds_to_window(home) for _ in range(LAUNCHES))
    report(f"window drawn, median of {LAUNCHES} later launches", later, "s", at_most=3)

    (elsewhere := home / "elsewhere").mkdir()
    run = ["gui", "--algorithm=fd-de", "--function=cec2017:30", "--screenshot=run.png"]
    traced = environment(home, NUMBA_CHROME_TRACE="trace.json")
    subprocess.run([BUNDLE / "deviz", *run], cwd=elsewhere, env=traced, check=True)
    passes = len(json.loads((elsewhere / "trace.json").read_bytes()))
    report("compiler events for a new run, launched from another folder", passes, "", at_most=0.5)
    for package in sorted(BUNDLE.parent.glob("deviz*.*")):
        report(package.name, package.stat().st_size / 1e6, "MB", at_most=150)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
    finish()
