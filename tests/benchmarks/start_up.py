"""The first launch on Linux, judged from outside by what is on the screen. It needs xdotool.

xvfb-run -s "-screen 0 1600x1000x24" python -m tests.benchmarks.start_up [SECTION]...
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from llvmlite.binding import get_host_cpu_name
from PIL import ImageGrab

from deviz.lessons.reading import built_in_lessons
from tests.benchmarks.measuring import finish, report

BUNDLE = Path(__file__).resolve().parents[2] / "dist" / "deviz"
SOURCE, STANDALONE = [sys.executable, "-m", "deviz"], [BUNDLE / "deviz"]
LAUNCHES = 3
POPULATION = (420, 200, 740, 460)  # inside that plot, in pixels


def is_drawn():
    """An empty screen has one colour, and text has many."""
    return ImageGrab.grab((0, 0, 600, 400)).getcolors(50) is None


def members():
    """Where the population's plot is orange."""
    red, _, blue = np.asarray(ImageGrab.grab(POPULATION).convert("RGB"), int).T
    return np.flatnonzero(red - blue > 150).tobytes()


def wait(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)  # a look at the screen takes time from the compiler


@contextmanager
def new_profile(**variables):
    """A user who has never started deviz: the home folder, and the environment."""
    with tempfile.TemporaryDirectory() as home:
        folders = {f"DEVIZ_{name}_DIR": f"{home}/{name}" for name in ("CACHE", "CONFIG", "DATA")}
        yield Path(home), os.environ | folders | {"PYTHONDONTWRITEBYTECODE": ""} | variables


def first_launch(command, **variables):
    """The seconds to the window, and from Run, pressed at once, to members that have moved."""
    wait(lambda: not is_drawn())
    with new_profile(**variables) as (_, environment):
        started, pictures = time.perf_counter(), set()
        with subprocess.Popen(command, env=environment) as process:
            try:
                wait(lambda: process.poll() is not None or is_drawn())
                drawn = time.perf_counter()
                press = "xdotool search --onlyvisible --name ^deviz$ windowfocus --sync key"
                subprocess.run([*press.split(), "--window=0", "ctrl+r"], check=True)
                wait(lambda: pictures.add(members()) or len(pictures - {b""}) > 2)
                return drawn - started, time.perf_counter() - drawn
            finally:
                process.send_signal(signal.SIGINT)


def medians(*launches):
    """They take turns, so that the machine's drift hits all."""
    rounds = [[launch() for launch in launches] for _ in range(LAUNCHES)]
    return np.median(rounds, axis=0)


def compiled_in_the_course():
    with new_profile() as (home, environment):
        for lesson in built_in_lessons():
            command = [*STANDALONE, "gui", lesson, "--screenshot", home / "lesson.png"]
            subprocess.run(command, env=environment, check=True)
        return len(list(home.glob("CACHE/kernels/*/*")))


def source():
    ((window, moving),) = medians(lambda: first_launch(SOURCE))
    report("from source, cold cache: window drawn", window, "s", at_most=3)
    report("from source, cold cache: from Run to a moving plot", moving, "s", at_most=4)


def standalone():
    (window, moving), (_, compiling) = medians(
        lambda: first_launch(STANDALONE),
        lambda: first_launch(STANDALONE, NUMBA_CPU_NAME=get_host_cpu_name()),  # ignores them
    )
    report("standalone, first launch: window drawn", window, "s", at_most=3)
    report("standalone, first launch: from Run to a moving plot", moving, "s", at_most=1.5)
    report("the same without the kernels that it carries", compiling, "s")
    report("the ratio", compiling / moving, "x")
    for package in sorted(BUNDLE.parent.glob("deviz*.*")):
        report(package.name, package.stat().st_size / 1e6, "MB", at_most=150)


def course():
    report("kernels compiled on opening each lesson", compiled_in_the_course(), "", at_most=0.5)


if __name__ == "__main__":
    for section in sys.argv[1:] or ("source", "standalone", "course"):
        {"source": source, "standalone": standalone, "course": course}[section]()
    finish()
