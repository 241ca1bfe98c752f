"""The application as a process, on a real X server."""

import os
import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from deviz.gui.app import system
from tests.reference import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs X11")
BARE = {
    k: v
    for k, v in os.environ.items()
    if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
}


@pytest.fixture(scope="module")
def display():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1280x720x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


def python(*arguments, **environment):
    environment = (
        BARE | {name: os.environ[name] for name in os.environ if "DEVIZ" in name} | environment
    )
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        text=True,
        timeout=600,
    )


def test_a_screenshot_of_a_saved_run(display, tmp_path):
    python("-m", "deviz", "run", "--function", "ackley", "--dim", 2, "--save", tmp_path / "a.deviz")
    done = python(
        "-m",
        "deviz",
        "gui",
        tmp_path / "a.deviz",
        "--screenshot",
        tmp_path / "a.png",
        DISPLAY=display,
    )
    image = QImage(tmp_path / "a.png")
    assert (done.returncode, done.stderr) == (0, "")
    assert 1200 < image.width() <= 1280
    assert len({image.pixel(x, y) for x in range(0, 1200, 9) for y in range(0, 600, 9)}) > 100


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["compiling", "running", "paused"])
def test_closing_exits_cleanly(display, moment, tmp_path):
    cache = {"DEVIZ_CACHE_DIR": str(tmp_path)} if moment == "compiling" else {}
    done = python(ROOT / "tests/gui/app/closing.py", moment, DISPLAY=display, **cache)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.slow
@pytest.mark.parametrize("environment", [{}, {"DISPLAY": "no display"}, {"QT_QPA_PLATFORM": "xcb"}])
def test_a_missing_display_says_what_to_install(environment):
    done = python("-m", "deviz", **environment)
    assert (
        done.returncode == 1 and "apt install xvfb" in done.stderr and done.stderr.count("\n") == 1
    )


def test_a_missing_library_says_what_to_install(monkeypatch):
    monkeypatch.setitem(system._FOR_X11, "libabsent.so.0", "libabsent0")
    assert system.advice("").endswith("sudo apt install libabsent0")


@pytest.mark.slow
@pytest.mark.parametrize("caller", ["script", "host"])
def test_a_program_can_open_the_window_twice_and_goes_on_unchanged(display, caller):
    done = python(ROOT / "tests/gui/app/calling.py", caller, DISPLAY=display)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "returned\n")


@pytest.mark.slow
def test_ctrl_c_closes_the_window_from_the_event_loop(display):
    done = python(ROOT / "tests/gui/app/calling.py", "interrupt", DISPLAY=display)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "returned\n")


@pytest.mark.slow
def test_the_background_process_leaves_nothing_for_any_run_to_compile(display, tmp_path):
    for part in ("fill", "use"):
        done = python(
            "-m", "tests.gui.app.filling", part, DISPLAY=display, DEVIZ_CACHE_DIR=str(tmp_path)
        )
        assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "compiled: []\nnever called: []\n"  # else extend every_kernel.py
