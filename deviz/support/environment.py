"""Undoing what a standalone build's launcher has set, so that programs it starts do not inherit it.

A user's simulator or the browser would otherwise load the build's libraries in place of their own.
"""

import ctypes
import os
import sys
from collections.abc import MutableMapping
from pathlib import PurePath

# This process has read the first two at its start. Qt finds its plugins by its own qt.conf.
_PATH_LISTS = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH")


def leave_build_out(environment: MutableMapping[str, str], build: str) -> None:
    """Take the folder `build` out of the search paths."""

    def split(name: str) -> tuple[list[str], list[str]]:
        paths = environment.get(name, "").split(os.pathsep)
        own = [each for each in paths if each and PurePath(each).is_relative_to(build)]
        return own, [each for each in paths if each not in own]

    environment.pop("LD_LIBRARY_PATH_ORIG", None)
    for name in _PATH_LISTS:
        own, others = split(name)
        if own and others:
            environment[name] = os.pathsep.join(others)
        elif own:
            del environment[name]
    if (paths := split("PATH"))[0]:  # Windows may still look there for a library of Qt's
        environment["PATH"] = os.pathsep.join(paths[1] + paths[0])
    # With these, a worker's launcher would take it that its search path has been set already.
    for name in [name for name in environment if name.startswith("_PYI_")]:
        del environment[name]


def restore_environment() -> None:
    build = getattr(sys, "_MEIPASS", None)
    if build is None:
        return
    leave_build_out(os.environ, build)
    if sys.platform == "win32":  # children inherit this setting, but not the added directory
        os.add_dll_directory(build)
        ctypes.windll.kernel32.SetDllDirectoryW(None)
