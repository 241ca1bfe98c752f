"""The third-party notices, collected from what is really in the build."""

import platform
import re
import sys
import sysconfig
import urllib.request
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from standalone import linux
from standalone.project import DATA_PACKAGE, ROOT, WORK, Entry, libraries

FILE = WORK / "THIRD-PARTY-NOTICES.txt"
_RULE = "=" * 79
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_COMMON = Path("/usr/share/common-licenses")  # Debian's, to which its copyright files refer
_LGPL_ADDRESS = "https://www.gnu.org/licenses/lgpl-3.0.txt"

Section = tuple[str, str]


def entry(files: list[Entry]) -> Entry:
    FILE.write_text(text(files), "utf-8")
    return str(Path("deviz/resources/notices.txt")), str(FILE), "DATA"


def text(files: list[Entry]) -> str:
    sections = [*_python_sections(), *(_system_sections(files) if sys.platform == "linux" else ())]
    return "\n\n".join(
        [
            (ROOT / "resources" / "notices.txt").read_text("utf-8"),
            "What this build carries",
            "\n".join(f"  {title}" for title, _ in sections),
            *(f"\n{_RULE}\n{title}\n{_RULE}\n\n{body.strip(chr(10))}" for title, body in sections),
            "",
        ]
    )


def _python_sections() -> Iterator[Section]:
    homes = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    debian = Path(f"/usr/share/doc/python{sysconfig.get_python_version()}/copyright")
    found = [path for path in (*(home / "LICENSE.txt" for home in homes), debian) if path.is_file()]
    if not found:
        sys.exit("This Python has no LICENSE.txt to put in the notices.")
    yield f"Python {platform.python_version()}", _read(found[0])
    for library in libraries().values():
        if library.name.lower().startswith(("pyside6", "shiboken6")):  # their wheels have no text
            yield _title(library), "Used under the GNU LGPL, version 3, which is given below."
        else:
            yield _title(library), _licences(library)
    starter, data = metadata.distribution("pyinstaller"), metadata.distribution(DATA_PACKAGE)
    yield f"{_title(starter)} (its starter program and hooks)", _licences(starter)
    yield "GNU LGPL, version 3 (for Qt); it adds to the GNU GPL, which follows", _lgpl()
    yield f"{_title(data)} (its CEC numbers only): GNU GPL, version 3", _licences(data)


def _system_sections(files: list[Entry]) -> Iterator[Section]:
    referred = set()
    for package, version in linux.lending_packages(files):
        terms = _read(Path("/usr/share/doc", package, "copyright"))
        referred |= set(re.findall(rf"{_COMMON}/([\w.-]*\w)", terms))
        yield f"{package} {version} (from the build system's distribution)", terms
    for path in sorted(_COMMON / name for name in referred):
        if path.is_file():
            yield str(path), _read(path)


def _title(library: metadata.Distribution) -> str:
    return f"{library.name} {library.version}"


def _licences(library: metadata.Distribution) -> str:
    files = [
        file
        for file in library.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(file.as_posix())
    ]
    if not files:
        sys.exit(f"{library.name} comes with no licence text to put in the notices.")
    return "\n\n".join(
        f"[{'/'.join(file.parts[1:])}]\n\n{_read(Path(file.locate()))}" for file in sorted(files)
    )


def _lgpl() -> str:
    if (_COMMON / "LGPL-3").is_file():
        return _read(_COMMON / "LGPL-3")
    with urllib.request.urlopen(_LGPL_ADDRESS, timeout=60) as answer:
        licence: str = answer.read().decode()
    if "GNU LESSER GENERAL PUBLIC LICENSE" not in licence:
        sys.exit(f"{_LGPL_ADDRESS} did not give the licence.")
    return licence


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").replace("\f", "")
