"""The Debian package and the portable archive."""

import hashlib
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

from PyInstaller.depend.bindepend import resolve_library_path

from standalone import icons
from standalone.project import DIST, MACHINE, PACKAGING, PROJECT, VERSION, WORK, Entry

TOOLS = ("dpkg-deb", "objdump", "strip", "tar", "xz", "xvfb-run")
FOLDER = DIST / "deviz"

# What every desktop has, and what must match its own fonts, settings and other libraries; each
# with its Debian package. All else that the program links to is carried, OpenGL's dispatchers
# too: Qt links to them, but deviz never draws through them.
FROM_SYSTEM = {
    r"(ld-linux[\w-]*|lib(c|m|dl|rt|pthread|util|resolv))\.so.*": "libc6",
    r"libstdc\+\+\.so\.6": "libstdc++6",
    r"libgcc_s\.so\.1": "libgcc-s1",
    r"libz\.so\.1": "zlib1g",
    r"libzstd\.so\.1": "libzstd1",
    r"libg(lib|thread)-2\.0\.so\.0": "libglib2.0-0",
    r"libdbus-1\.so\.3": "libdbus-1-3",
    r"libfontconfig\.so\.1": "libfontconfig1",
    r"libfreetype\.so\.6": "libfreetype6",
    r"libX11\.so\.6": "libx11-6",
    r"libX11-xcb\.so\.1": "libx11-xcb1",
    r"libxcb\.so\.1": "libxcb1",
    r"libwayland-client\.so\.0": "libwayland-client0",
    r"libwayland-cursor\.so\.0": "libwayland-cursor0",
}
_DATA_PACKAGES = ("xkb-data",)  # libxkbcommon reads it
_LOADED_BY_NAME = re.compile(r"libpython.*|.*/libllvmlite\.so|PySide6/Qt/plugins/.*")
_XZ_LEVEL = 2
_CONTROL = """\
Package: deviz
Version: {version}
Architecture: {architecture}
Maintainer: deviz
Installed-Size: {kilobytes}
Depends: {depends}
Section: education
Priority: optional
Description: {summary}
 Shows the population, the convergence and the F and CR memories of a run on
 one timeline, and runs experiments on the CEC benchmark suites. It carries
 its own Python.
"""


def needed(files: list[Entry]) -> list[Entry]:
    """Without the libraries that the system supplies, or that only dropped parts link to."""
    binaries = [entry for entry in files if entry[2] in ("BINARY", "EXTENSION")]
    waiting = [e for e in binaries if e[2] == "EXTENSION" or _LOADED_BY_NAME.fullmatch(e[0])]
    kept = set(waiting)
    while waiting:
        place, source, _ = waiting.pop()
        for name in _links(Path(source)):
            if _system_package(name):
                continue
            providers = {entry for entry in binaries if Path(entry[0]).name == name}
            if not providers:  # PyInstaller never collects OpenGL
                if not (found := resolve_library_path(name)):
                    sys.exit(f"{place} needs {name}, which is not installed here.")
                providers = {(name, found, "BINARY")}
            waiting += providers - kept
            kept |= providers
    return [*sorted(kept), *(entry for entry in files if entry not in binaries)]


def lending_packages(files: list[Entry]) -> list[tuple[str, str]]:
    """The name and version of each Debian package from which a library was taken."""
    owners = set()
    for _, source, kind in files:
        if (
            kind == "BINARY"
            and re.match(r"(/usr)?/lib(64)?/", source)
            and "-packages/" not in source
        ):
            # dpkg knows a file by only one of its paths, with or without /usr.
            pattern = "*" + str(Path(source).resolve()).removeprefix("/usr")
            owners.add(_output("dpkg-query", "--search", pattern).partition(": ")[0])
    shown = (_output("dpkg-query", "-Wf", "${Package} ${Version}", owner) for owner in owners)
    return sorted((name, version) for name, version in map(str.split, shown))


def finish() -> list[str | Path]:
    """Return the command that starts the frozen program."""
    inner = FOLDER / "_internal"
    # Not the other wheels' libraries: they have been patched, and strip would break them.
    unstripped = ("libpython*", "**/lib-dynload/*.so", "llvmlite/binding/*.so")
    _output("strip", *(path for pattern in unstripped for path in inner.glob(pattern)))
    (FOLDER / "THIRD-PARTY-NOTICES.txt").symlink_to("_internal/deviz/resources/notices.txt")
    return ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x800x24", FOLDER / "deviz"]


def pack() -> list[Path]:
    return [_debian_package(), _portable_archive()]


def _portable_archive() -> Path:
    path = DIST / f"deviz-{VERSION}-linux-{MACHINE}.tar.xz"
    options = f"--use-compress-program=xz -T0 -{_XZ_LEVEL}", "--owner=0", "--group=0", "--sort=name"
    _output("tar", "--create", "--file", path, *options, "--directory", DIST, FOLDER.name)
    return path


def _debian_package() -> Path:
    root, architecture = WORK / "deb", _output("dpkg", "--print-architecture").strip()
    shutil.copytree(FOLDER, root / "usr/lib/deviz", symlinks=True)
    copied = {
        "share/applications/deviz.desktop": PACKAGING / "linux/deviz.desktop",
        "share/mime/packages/deviz.xml": PACKAGING / "linux/deviz.xml",
        "share/icons/hicolor/scalable/apps/deviz.svg": icons.SOURCE,
        "share/doc/deviz/copyright": FOLDER / "THIRD-PARTY-NOTICES.txt",
    }
    for place, source in copied.items():
        (root / "usr" / place).parent.mkdir(parents=True)
        shutil.copyfile(source, root / "usr" / place)
    for side in (48, 256):
        icons.write(root / f"usr/share/icons/hicolor/{side}x{side}/apps/deviz.png", side)
    (root / "usr/bin").mkdir()
    (root / "usr/bin/deviz").symlink_to("../lib/deviz/deviz")

    # There are no scripts: dpkg's triggers refresh the menus, the icons and the file types.
    files = sorted(path for path in root.rglob("*") if path.is_file() and not path.is_symlink())
    control = _CONTROL.format(
        version=VERSION, architecture=architecture, summary=PROJECT["description"],
        kilobytes=sum(path.stat().st_size for path in files) // 1024,
        depends=", ".join(_depends(files)),
    )  # fmt: skip
    sums = (f"{hashlib.md5(f.read_bytes()).hexdigest()}  {f.relative_to(root)}\n" for f in files)
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text(control, "utf-8")
    (root / "DEBIAN/md5sums").write_text("".join(sums), "utf-8")
    for path in (root, *root.rglob("*")):
        if not path.is_symlink():  # whatever the builder's umask
            path.chmod(0o755 if path.is_dir() or path.name == "deviz" else 0o644)
    package = DIST / f"deviz_{VERSION}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zxz", f"-z{_XZ_LEVEL}", "--build", root, package)
    return package


def _depends(files: list[Path]) -> list[str]:
    """From what the binaries link to, and the newest symbol of the C library that they ask for."""
    binaries = [path for path in files if ".so" in path.name or path.name == "deviz"]
    packages = {_system_package(name) for path in binaries for name in _links(path)}
    versions = (v for path in binaries for v in re.findall(r"GLIBC_2\.(\d+)", _headers(path)))
    others = (package for package in packages if package and package != "libc6")
    return [f"libc6 (>= 2.{max(map(int, versions))})", *sorted([*others, *_DATA_PACKAGES])]


def _system_package(library: str) -> str | None:
    return next((name for known, name in FROM_SYSTEM.items() if re.fullmatch(known, library)), None)


def _links(binary: Path) -> list[str]:
    return re.findall(r"NEEDED\s+(\S+)", _headers(binary))


@cache
def _headers(binary: Path) -> str:
    return _output("objdump", "--private-headers", binary)


def _output(*command: str | Path) -> str:
    return subprocess.check_output(command, encoding="utf-8")
