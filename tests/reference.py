"""Reference data that is not part of the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def shared_file(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"the reference file {name} is not on this machine")
    return path
