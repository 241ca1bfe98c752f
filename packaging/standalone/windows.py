"""The Windows installer."""

import subprocess
from pathlib import Path

from standalone.project import DIST, PACKAGING, VERSION, WORK

TOOLS = ("iscc",)  # Inno Setup's compiler, 6.3 or later
FOLDER = DIST / "deviz"


def finish() -> list[str | Path]:
    """Return the command that starts the frozen program."""
    return [FOLDER / "deviz.exe"]


def pack() -> list[Path]:
    name = f"deviz-{VERSION}-windows-setup"
    values = {"Version": VERSION, "Folder": FOLDER, "Icon": WORK / "deviz.ico"}
    command = ["iscc", "/Q", f"/O{DIST}", f"/F{name}", *(f"/D{k}={v}" for k, v in values.items())]
    subprocess.run([*command, PACKAGING / "windows" / "deviz.iss"], check=True)
    return [DIST / f"{name}.exe"]
