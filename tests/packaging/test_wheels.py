"""The check of the pins, against a folder of small wheels in place of an index."""

import importlib
import zipfile

import pytest

from tests.reference import ROOT

WHEELS = {
    "app-1-py3-none-any": ["core>=2", "paint; os_name == 'nt'", "plots; extra == 'all'"],
    "core-1-py3-none-any": [],
    "core-2-cp311-cp311-win_amd64": [],
    "paint-1-py3-none-any": [],
}


@pytest.fixture
def faults(tmp_path, monkeypatch):
    for stem, needs in WHEELS.items():
        name, version, tag = stem.split("-", 2)
        lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
        lines += [f"Requires-Dist: {need}" for need in needs]
        with zipfile.ZipFile(tmp_path / f"{stem}.whl", "w") as wheel:
            wheel.writestr(f"{name}-{version}.dist-info/METADATA", "\n".join(lines))
            wheel.writestr(f"{name}-{version}.dist-info/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    monkeypatch.syspath_prepend(ROOT / "packaging")
    monkeypatch.setattr("standalone.pins.CONSTRAINTS", tmp_path / "pins.txt")
    wheels = importlib.import_module("wheels")

    def check(system, pins, requirement="app"):
        (tmp_path / "pins.txt").write_text("\n".join(pins.split(",")), "utf-8")
        platform = next(each for each in wheels.PLATFORMS if each.system == system)
        return "; ".join(wheels.faults(platform, [requirement]))

    return check


def test_whole_pins_pass_only_where_they_have_wheels(faults):
    pins = "app==1,core==2,paint==1; sys_platform == 'win32'"
    assert faults("win32", pins) == ""
    assert "core==2" in faults("darwin", pins)


def test_what_only_another_system_or_an_extra_requires_must_be_pinned_too(faults):
    found = set(faults("win32", "app==1,core==1", "app[all]").split("; "))
    assert found == {
        "core is pinned to 1, but >=2 is required",
        "paint is not pinned",
        "plots is not pinned",
    }
