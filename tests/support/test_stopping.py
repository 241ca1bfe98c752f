import subprocess
import sys

import pytest

SCRIPT = """
import sys, threading, time
from deviz.support.stopping import Cancelled, stop_when, stoppably, stoppably_often

def watch(*_):
    return watch

def endless():
    while True:
        pass

def often(work):
    stoppably_often(lambda: None, 0)
    stoppably_often(work, 0)

sys.{hook}(watch)
threading.{hook}(watch)
for call, work in ((often, endless), (stoppably, endless), (stoppably, lambda: time.sleep(999))):
    try:
        with stop_when(lambda: True):
            call(work)
    except Cancelled:
        print((lambda: "stopped")())
"""


@pytest.mark.parametrize("hook", ["settrace", "setprofile"])
def test_code_is_stopped_under_a_debugger_or_a_profiler(hook):
    command = [sys.executable, "-c", SCRIPT.format(hook=hook)]
    assert subprocess.check_output(command, text=True, timeout=60).split() == ["stopped"] * 3
