"""A double-click on macOS, which reaches the application as an event."""

import subprocess
import sys

import pytest
import yaml

from tests.reference import ROOT


@pytest.mark.slow
def test_a_lesson_opens_and_the_exit_is_silent():
    lesson = ROOT / "tests/data/lesson-1.yaml"
    command = [sys.executable, "-Xutf8", "-m", "tests.gui.app.opening", lesson]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", timeout=180)
    assert done.stdout.strip() == yaml.safe_load(lesson.read_bytes())["title"]
    assert done.returncode == 0 and "Warning" not in done.stderr
