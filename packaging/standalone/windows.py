"""The Windows installer and the portable zip."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from standalone import notices
from standalone.project import DIST, PACKAGING, VERSION, WORK, find_tool

TOOLS = ("iscc",)  # Inno Setup's compiler, 6.3 or later
FOLDER = DIST / "deviz"
_NAME = f"deviz-{VERSION}-windows"


def finish() -> list[str | Path]:
    """Return the command that starts the frozen program."""
    shutil.copy(notices.FILE, FOLDER)
    return [FOLDER / "deviz.exe"]


def pack() -> list[Path]:
    with ThreadPoolExecutor() as pool:
        return [job.result() for job in (pool.submit(_installer), pool.submit(_portable_zip))]


def _installer() -> Path:
    values = {"Version": VERSION, "Folder": FOLDER, "Icon": WORK / "deviz.ico"}
    options = ["/Q", f"/O{DIST}", f"/F{_NAME}-setup", *(f"/D{k}={v}" for k, v in values.items())]
    subprocess.run([str(find_tool("iscc")), *options, PACKAGING / "windows/deviz.iss"], check=True)
    return DIST / f"{_NAME}-setup.exe"


def _portable_zip() -> Path:
    """Deflated, which is all that Explorer can unpack on Windows 10."""
    return Path(shutil.make_archive(str(DIST / f"{_NAME}-portable"), "zip", DIST, FOLDER.name))
