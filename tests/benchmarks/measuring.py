"""What the benchmark scripts share."""

import os
import subprocess
import sys
import time

MISSES = []


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def report(what, value, unit, at_least=None, at_most=None):
    target = f"at least {at_least}" if at_least else f"at most {at_most}" if at_most else ""
    missed = (at_least and value < at_least) or (at_most and value > at_most)
    MISSES.extend([what] * bool(missed))
    print(f"{what:<66}{value:>9.2f} {unit:<4} {target}{'  MISSED' * bool(missed)}", flush=True)


def peak_megabytes():
    """Of this process, on Linux."""
    with open("/proc/self/status", encoding="ascii") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def in_new_process(module, *arguments, **environment):
    """The numbers on the last line that the module prints."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed copy has its bytecode
    output = subprocess.check_output(command, env=os.environ | environment, text=True)
    return [float(word) for word in output.splitlines()[-1].split()]


def finish():
    sys.exit(f"Missed: {'; '.join(MISSES)}" if MISSES else 0)
