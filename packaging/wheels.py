"""Check that on each platform all that deviz installs is pinned, and that each pin has a wheel.

python3 packaging/bootstrap.py wheels

It asks pip, and so whichever index pip is set up to use.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from standalone.pins import applies, pinned_versions
from standalone.project import PROJECT, UNPINNED


class Platform(NamedTuple):
    system: str  # as `sys.platform` names it
    machine: str
    python: str
    tags: tuple[str, ...]  # of the wheels that its oldest supported release can install

    def __str__(self) -> str:
        return f"Python {self.python} on {self.tags[0]}"

    @property
    def markers(self) -> dict[str, str]:
        names = {"linux": "Linux", "win32": "Windows", "darwin": "Darwin"}
        return {
            "sys_platform": self.system,
            "platform_system": names[self.system],
            "os_name": "nt" if self.system == "win32" else "posix",
            "platform_machine": self.machine,
            "python_version": self.python,
            "python_full_version": f"{self.python}.0",
        }


# pip infers the tags of older releases of macOS, but not of older C libraries.
_GLIBC = (*(f"manylinux_2_{minor}_x86_64" for minor in range(35, 16, -1)), "manylinux2014_x86_64")
# Each with its oldest and newest Python. docs/installing.md has the same list.
PLATFORMS = (
    Platform("linux", "x86_64", "3.11", _GLIBC),
    Platform("linux", "x86_64", "3.14", _GLIBC),
    Platform("win32", "AMD64", "3.11", ("win_amd64",)),
    Platform("win32", "AMD64", "3.14", ("win_amd64",)),
    Platform("darwin", "arm64", "3.11", ("macosx_12_0_arm64",)),
    Platform("darwin", "arm64", "3.14", ("macosx_14_0_arm64",)),
    Platform("darwin", "x86_64", "3.11", ("macosx_12_0_x86_64",)),
    Platform("darwin", "x86_64", "3.13", ("macosx_12_0_x86_64",)),
)
_PURE: dict[tuple[str, str], dict[str, Any]] = {}  # the metadata of wheels that suit every platform


def faults(platform: Platform, requirements: Iterable[str]) -> Iterator[str]:
    """pip would judge markers by this machine, so it gets one level of dependencies at a time."""
    pins = pinned_versions(platform.markers)
    seen: set[tuple[str, str]] = set()
    waiting = [(Requirement(text), "") for text in requirements]
    while waiting:
        extras: dict[str, set[str]] = {}
        for requirement, extra in waiting:
            name: str = canonicalize_name(requirement.name)
            if name in UNPINNED or not applies(requirement, platform.markers | {"extra": extra}):
                continue
            if name not in pins:
                yield f"{name} is not pinned"
            elif not requirement.specifier.contains(pins[name]):
                yield f"{name} is pinned to {pins[name]}, but {requirement.specifier} is required"
            elif fresh := {(name, each) for each in ("", *requirement.extras)} - seen:
                seen |= fresh
                extras.setdefault(name, set()).update(each for _, each in fresh)
        try:
            found = _requirements_of({name: pins[name] for name in extras}, platform)
        except subprocess.CalledProcessError as error:
            yield error.stderr.strip().rpartition("\n")[2]
            return
        waiting = [
            (Requirement(text), extra)
            for name, texts in found.items()
            for text in texts
            for extra in extras[name]
        ]


def _requirements_of(pins: dict[str, str], platform: Platform) -> dict[str, list[str]]:
    known = {
        name: wheel
        for name, version in pins.items()
        if (wheel := _PURE.get((name, version)))
        and SpecifierSet(wheel.get("requires_python", "")).contains(f"{platform.python}.0")
    }
    asked = [f"{name}=={version}" for name, version in pins.items() if name not in known]
    for found in _find_wheels(asked, platform) if asked else ():
        name = canonicalize_name(found["metadata"]["name"])
        known[name] = found["metadata"]
        if found["download_info"]["url"].endswith("-none-any.whl"):
            _PURE[name, pins[name]] = found["metadata"]
    return {name: wheel.get("requires_dist", []) for name, wheel in known.items()}


def _find_wheels(pins: list[str], platform: Platform) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as unused:
        command = [
            sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report=-",
            "--disable-pip-version-check", "--no-deps", "--only-binary=:all:", f"--target={unused}",
            f"--python-version={platform.python}", *(f"--platform={tag}" for tag in platform.tags),
        ]  # fmt: skip
        done = subprocess.run([*command, *pins], check=True, capture_output=True, encoding="utf-8")
    return list(json.loads(done.stdout)["install"])


def main() -> int:
    optional = PROJECT["optional-dependencies"].values()
    requirements = [*PROJECT["dependencies"], *(text for extra in optional for text in extra)]
    failed = False
    for platform in PLATFORMS:
        found = sorted(set(faults(platform, requirements)))
        print(f"{platform}: {'; '.join(found) or 'every pin has a wheel'}", flush=True)
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
