"""Build the standalone deviz for this system into dist/, and run its self-test.

python3 packaging/bootstrap.py build
"""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from standalone import kernels, linux, macos, windows
from standalone.project import DIST, PACKAGING, ROOT, WORK, check_pins, find_tool

SYSTEMS = {"linux": linux, "win32": windows, "darwin": macos}
MAX_MEGABYTES = 150


def freeze() -> None:
    command: list[str | Path] = [sys.executable, "-m", "PyInstaller", PACKAGING / "deviz.spec"]
    command += ["--log-level=WARN", "--distpath", DIST, "--workpath", WORK]
    paths = os.pathsep.join(map(str, (ROOT, PACKAGING)))  # ahead of any other installed deviz
    subprocess.run(command, check=True, cwd=WORK, env=os.environ | {"PYTHONPATH": paths})


def self_test(command: list[str | Path]) -> None:
    """On the system's own display platform, and from an empty cache, which must stay empty."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PYTHON", "QT_", "NUMBA_", "WAYLAND_"))
    }
    environment["DEVIZ_CACHE_DIR"] = str(WORK / "cache")
    subprocess.run([*command, "selftest"], check=True, cwd=WORK, env=environment)
    if missed := [path.name for path in WORK.glob("cache/kernels/*/*-*")]:
        sys.exit(f"The build lacks these kernels, which its self-test needed: {', '.join(missed)}.")


@contextmanager
def step(title: str) -> Iterator[None]:
    print(f"{title} ...", flush=True)
    started = time.perf_counter()
    yield
    print(f"{title} took {time.perf_counter() - started:.0f} s", flush=True)


def main() -> None:
    if sys.platform not in SYSTEMS:
        sys.exit(f"There is no standalone build for {sys.platform}.")
    system = SYSTEMS[sys.platform]
    check_pins()
    if missing := [tool for tool in system.TOOLS if not find_tool(tool)]:
        sys.exit(f"The build needs these programs: {', '.join(missing)}. See docs/installing.md.")
    for old in (WORK, *DIST.glob("deviz*")):
        if old.is_dir():
            shutil.rmtree(old)
        old.unlink(missing_ok=True)
    WORK.mkdir(parents=True)
    with step("Compiling the kernels"):
        kernels.compile_all()
    with step("Freezing"):
        freeze()
        command = system.finish()
    with step("The self-test"):
        self_test(command)
    with step("Packing"):
        files = system.pack()
    for file in files:
        megabytes = file.stat().st_size / 1e6
        print(f"{file.relative_to(ROOT)}  {megabytes:.1f} MB")
        if file.suffix != ".dmg" and megabytes > MAX_MEGABYTES:
            sys.exit(f"{file.name} is over its limit of {MAX_MEGABYTES} MB.")
    shutil.rmtree(WORK)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"The build failed, since this did: {' '.join(map(str, error.cmd))}")
    except OSError as error:
        sys.exit(f"The build failed: {error}")
