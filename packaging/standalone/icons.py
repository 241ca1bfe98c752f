"""The icon in each system's format."""

import io
from pathlib import Path

import resvg_py
from PIL import Image

from standalone.project import ROOT

SOURCE = ROOT / "resources" / "icon.svg"


def write(path: Path, side: int = 1024) -> Path:
    """The suffix chooses the format. For .ico and .icns, Pillow adds the smaller sizes."""
    png = resvg_py.svg_to_bytes(svg_path=str(SOURCE), width=side, height=side)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.open(io.BytesIO(png)).save(path)
    return path
