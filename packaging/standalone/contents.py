"""What goes into a build, and what stays out."""

import importlib.util
import inspect
import posixpath
import re
import sys
from importlib import metadata
from importlib.machinery import ModuleSpec
from pathlib import Path

from packaging.utils import canonicalize_name

from deviz.numerics import kernel_cache
from deviz.problems.cec.data import ARCHIVE
from standalone import cec, kernels
from standalone.project import ROOT, VERSION, WORK, Entry, libraries

# Users' own files may import the rest of the standard library. These are Python's own tools,
# other user interfaces, and wrappers of libraries under the GPL.
_UNWANTED_STANDARD = """
    antigravity this test idlelib lib2to3 ensurepip venv distutils pydoc_data
    tkinter _tkinter turtle turtledemo curses _curses _curses_panel
    readline _dbm _gdbm nis crypt _crypt ossaudiodev spwd msilib _msi
"""
# scipy.stats imports all the other parts of SciPy. pyqtgraph insists on Qt's OpenGL and Test.
_UNWANTED_PARTS = """
    scipy.cluster scipy.datasets scipy.differentiate scipy.fftpack scipy.io scipy.misc scipy.odr
    scipy.signal numba.tests numba.testing numba.pycc numba.np.ufunc.tbbpool numba.np.ufunc.omppool
    PySide6.QtNetwork PySide6.QtDBus PySide6.QtUiTools PySide6.QtQml PySide6.QtQuick
    pyqtgraph.examples pyqtgraph.opengl pyqtgraph.jupyter
    PIL._avif PIL._webp PIL._imagingcms PIL._imagingtk PIL.ImageTk
"""
_NUMPY = "char dtypes exceptions fft lib linalg ma polynomial random rec strings testing typing"
_NOT_LIBRARY_CODE = {"test", "tests", "__main__", "_examples"}
_QT_PLUGINS = re.compile(
    r"""(lib)?(
        q(xcb|wayland|windows|cocoa|offscreen) | qsvg | qsvgicon | qxdgdesktopportal
        | (compose|ibus)platforminputcontextplugin | xdg-shell | adwaita | bradient
    )\.\w+""",
    re.VERBOSE,
)
# The installed deviz's metadata name the builder's folders, and may be another version's.
_UNWANTED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/.*|(.*/)?opengl32sw\.dll|deviz-[^/]*\.dist-info/.*"
)


def wanted_modules() -> list[str]:
    """Those that PyInstaller cannot find by following imports."""
    own = _modules_under(ROOT / "deviz", "deviz")
    standard = sys.stdlib_module_names - set(_UNWANTED_STANDARD.split())
    found = [importlib.util.find_spec(name) for name in standard if not name.startswith("_")]
    found += [importlib.util.find_spec(f"numpy.{name}") for name in _NUMPY.split()]
    modules = [name for spec in found if spec for name in _modules_in(spec)]
    return sorted({*own, *modules, "cmaes", "yaml", "PIL.Image"})


def unwanted_modules() -> list[str]:
    """With all that deviz does not require, so that a developer's other packages stay out."""
    required = libraries()
    strangers = [
        module
        for module, owners in metadata.packages_distributions().items()
        if not any(canonicalize_name(owner) in required for owner in owners)
        and module.isidentifier()
        and module not in ("deviz", "PyInstaller", *sys.stdlib_module_names)
    ]
    return [*strangers, *_UNWANTED_STANDARD.split(), *_UNWANTED_PARTS.split()]


def is_wanted(place: str) -> bool:
    path = Path(place)
    if path.parts[0] == "PySide6" and "plugins" in path.parts:
        return bool(_QT_PLUGINS.fullmatch(path.name))
    return not _UNWANTED_FILES.fullmatch(path.as_posix())


def without_broken_links(files: list[Entry]) -> list[Entry]:
    """Only links to files that we have dropped: in a macOS framework, others lead to folders."""
    places = {place for place, _, _ in files}
    folders = {parent.as_posix() for place in places for parent in Path(place).parents}

    def leads_somewhere(place: str, target: str) -> bool:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(place), target))
        return target in places or target in folders or ".framework/" in place

    return [entry for entry in files if entry[2] != "SYMLINK" or leads_somewhere(*entry[:2])]


def own_files() -> list[Entry]:
    """The resources, the manual, the CEC numbers, the version, and the kernels with their stamp."""
    files = {
        f"deviz/{path.relative_to(ROOT).as_posix()}": path
        for path in (ROOT / "resources").rglob("*")
        if path.is_file() and path.name != "notices.txt"  # a longer one takes its place
    }
    files |= {
        f"deviz/manual/{path.relative_to(ROOT / 'docs').as_posix()}": path
        for path in (ROOT / "docs").rglob("*")
        if path.suffix in (".md", ".png", ".gif")
    }
    files[f"deviz/resources/{ARCHIVE}"] = cec.write_archive(WORK / ARCHIVE)
    files |= kernels.files()
    assert kernel_cache.SOURCES
    for place, text in {
        f"deviz/{kernel_cache.BUILD_STAMP}": kernel_cache.SOURCES,
        f"deviz-{VERSION}.dist-info/METADATA": (
            f"Metadata-Version: 2.1\nName: deviz\nVersion: {VERSION}\n"
        ),
    }.items():
        files[place] = WORK / Path(place).name
        files[place].write_text(text, "ascii")
    return [(str(Path(place)), str(path), "DATA") for place, path in files.items()]


def _modules_in(spec: ModuleSpec) -> list[str]:
    """From the files' names. PyInstaller's way starts a Python for each package, which is slow."""
    folders = spec.submodule_search_locations or ()
    inner = (name for folder in folders for name in _modules_under(Path(folder), spec.name))
    return [spec.name, *(name for name in inner if not _NOT_LIBRARY_CODE & set(name.split(".")))]


def _modules_under(folder: Path, package: str) -> list[str]:
    return [
        ".".join([package, *path.parent.relative_to(folder).parts, name]).removesuffix(".__init__")
        for path in folder.rglob("*")
        if path.parent.name != "__pycache__" and (name := inspect.getmodulename(path))
    ]
