import os
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
import pytest
from hypothesis import settings

from tests.reference import shared_file
from tests.tiers import is_slow

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Every machine measures text in the fonts that Matplotlib ships, with DejaVu Sans as the default.
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
os.environ["QT_QPA_FONTDIR"] = str(FONTS)  # for Windows
os.environ["QT_NO_GUI_THREADPOOL"] = "1"  # its threads come and go, which would blur a count
settings.register_profile("deviz", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("deviz")


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in filter(is_slow, items):
        item.add_marker("slow")


@pytest.fixture(autouse=True, scope="session")
def own_fonts(tmp_path_factory):
    """For Linux, in this process and in those that it starts."""
    folder = tmp_path_factory.mktemp("fonts")
    aliases = "".join(
        f"<alias><family>{kind}</family><prefer><family>{family}</family></prefer></alias>"
        for kind, family in (("monospace", "DejaVu Sans Mono"), ("Sans Serif", "DejaVu Sans"))
    )
    (folder / "fonts.conf").write_text(
        f"<fontconfig><dir>{escape(str(FONTS))}</dir><cachedir>{escape(str(folder))}</cachedir>"
        f'{aliases}<match><edit name="family" mode="append_last"><string>DejaVu Sans</string>'
        "</edit></match></fontconfig>",
        "utf-8",
    )
    os.environ["FONTCONFIG_FILE"] = str(folder / "fonts.conf")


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
