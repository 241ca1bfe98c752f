"""What Qt needs from the system. The set-up script reads this too: standard library only."""

import ctypes
import os
import sys

# Each shared library, with the Debian package that has it.
_FOR_QT = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
NO_DISPLAY = (
    "There is no display for the window; start deviz on a desktop, or install Xvfb "
    "(sudo apt install xvfb) and use 'xvfb-run deviz'. 'deviz run' needs no display."
)


def missing_packages() -> list[str]:
    if not sys.platform.startswith("linux"):
        return []
    missing = []
    for library, package in (_FOR_QT | _FOR_X11).items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def lacks_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform.startswith("linux") and not any(map(os.environ.get, variables))


def advice(symptom: str) -> str:
    """What to do about Qt failing to start."""
    if packages := missing_packages():
        return (
            "The window needs system libraries that are missing; on Debian or Ubuntu, run: "
            f"sudo apt install {' '.join(packages)}"
        )
    return f"The window cannot start ({' '.join(symptom.split())}). {NO_DISPLAY}"


def qt_arguments() -> list[str]:
    """macOS also sends each argument as a file to open, and Qt drops only those it was given.

    Options are left out, since Qt would act on some.
    """
    given = [*sys.orig_argv[1:], *sys.argv] if sys.platform == "darwin" else []
    return ["deviz", *(argument for argument in given if not argument.startswith("-"))]
