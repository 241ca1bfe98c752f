import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

from tests.reference import shared_file

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # off screen, Qt finds no fonts there, and would measure empty boxes
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(matplotlib.get_data_path(), "fonts", "ttf")))
os.environ["QT_NO_GUI_THREADPOOL"] = "1"  # its threads come and go, which would blur a count
settings.register_profile("deviz", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("deviz")


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """No test sees the user's imported data or window settings, or writes to their log."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("DEVIZ_DATA_DIR", str(home / "data"))
    monkeypatch.setenv("DEVIZ_CONFIG_DIR", str(home / "config"))
    monkeypatch.setattr("deviz.support.folders.error_log", lambda: home / "errors.log")


@pytest.fixture
def cec2015_zip():
    return shared_file("cec/cec2015-official-data.zip")


@pytest.fixture
def frequent_checkpoints(monkeypatch):
    """So that a short run has several."""
    monkeypatch.setattr("deviz.recording.checkpoints._FIRST_SPACING", 150_000)
