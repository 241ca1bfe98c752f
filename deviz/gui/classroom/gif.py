"""Frames as a GIF with one palette, so that nothing flickers. No Qt here."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from deviz.files import replacing

FRAME_MS = 80
_LAST_FRAME_MS = 2000
_SAMPLED_FRAMES = 6


class Reel:
    """Frames are held compressed until the palette is known."""

    def __init__(self, size: tuple[int, int], colours: Sequence[str]) -> None:
        """`colours` are kept exactly, however few pixels have them."""
        self._size = size
        self._exact = b"".join(bytes.fromhex(colour[1:]) for colour in dict.fromkeys(colours))
        self._frames: list[bytes] = []

    def add(self, rgbx: bytes) -> None:
        self._frames.append(zlib.compress(rgbx, 1))

    def write(self, path: Path, progress: Callable[[int], None]) -> None:
        palette = self._palette()

        def frames() -> Iterator[Image.Image]:
            for done in range(len(self._frames)):
                progress(done)
                yield self._image(done).quantize(palette=palette, dither=Image.Dither.NONE)

        durations = [FRAME_MS] * (len(self._frames) - 1) + [_LAST_FRAME_MS]
        rest = frames()
        with replacing(path) as file:
            next(rest).save(
                file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0,
                optimize=False,
            )  # fmt: skip

    def _image(self, index: int) -> Image.Image:
        return Image.frombytes(
            "RGB", self._size, zlib.decompress(self._frames[index]), "raw", "RGBX"
        )

    def _palette(self) -> Image.Image:
        picked = np.unique(np.linspace(0, len(self._frames) - 1, _SAMPLED_FRAMES).astype(int))
        pixels = np.concatenate([np.asarray(self._image(index))[::2, ::2] for index in picked])
        sample = Image.fromarray(pixels).quantize(
            256 - len(self._exact) // 3, Image.Quantize.MAXCOVERAGE, kmeans=2
        )
        palette = Image.new("P", (1, 1))
        palette.putpalette(self._exact + bytes(sample.getpalette() or ()))
        return palette
