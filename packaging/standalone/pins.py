"""The versions in constraints.txt, some of which hold on certain platforms only."""

from collections.abc import Mapping
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CONSTRAINTS = Path(__file__).resolve().parents[1] / "constraints.txt"


def pinned_versions(markers: Mapping[str, str] | None = None) -> dict[str, str]:
    """By package, for this platform or for the one with these values of pip's markers."""
    versions: dict[str, str] = {}
    for line in CONSTRAINTS.read_text("utf-8").splitlines():
        if line and not line.startswith("#") and applies(pin := Requirement(line), markers):
            name = canonicalize_name(pin.name)
            if name in versions:
                raise SystemExit(f"{CONSTRAINTS.name} pins {name} twice for one platform.")
            versions[name] = str(pin.specifier).removeprefix("==")
    return versions


def applies(requirement: Requirement, markers: Mapping[str, str] | None = None) -> bool:
    return not requirement.marker or requirement.marker.evaluate(dict(markers or {}))
