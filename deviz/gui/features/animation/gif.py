"""Frames as a GIF with one palette, so that nothing flickers. No Qt here."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from deviz.support.files import replacing

FRAME_MS = 80
_LAST_FRAME_MS = 2000
_SAMPLED_FRAMES = 6


class GifWriter:
    """Frames are held compressed until the palette is known."""

    def __init__(self, size: tuple[int, int], colours: Sequence[str]) -> None:
        """`colours` are kept exactly, however few pixels have them."""
        self._size = size
        self._exact = [bytes.fromhex(colour[1:]) for colour in dict.fromkeys(colours)]
        self._frames: list[bytes] = []

    def add(self, rgbx: bytes) -> None:
        self._frames.append(zlib.compress(rgbx, 1))

    def write(self, path: Path, progress: Callable[[int], None]) -> None:
        palette = self._palette()

        def frames() -> Iterator[Image.Image]:
            for done in range(len(self._frames)):
                progress(done)
                yield self._indexed(done, palette)

        durations = [FRAME_MS] * (len(self._frames) - 1) + [_LAST_FRAME_MS]
        rest = frames()
        with replacing(path) as file:
            next(rest).save(
                file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0,
                optimize=True,
            )  # fmt: skip

    def _image(self, index: int) -> Image.Image:
        rgbx = zlib.decompress(self._frames[index])
        return Image.frombytes("RGB", self._size, rgbx, "raw", "RGBX")

    def _indexed(self, index: int, palette: Image.Image) -> Image.Image:
        image = self._image(index)
        indices = np.array(image.quantize(palette=palette, dither=Image.Dither.NONE))
        # Pillow looks colours up coarsely, which would turn a white background grey.
        pixels = (
            np.frombuffer(image.tobytes("raw", "RGBX"), "<u4").reshape(indices.shape) & 0xFFFFFF
        )
        for place, colour in enumerate(self._exact):
            indices[pixels == int.from_bytes(colour, "little")] = place
        indexed = Image.fromarray(indices)
        indexed.putpalette(palette.getpalette() or ())
        return indexed

    def _palette(self) -> Image.Image:
        picked = np.unique(np.linspace(0, len(self._frames) - 1, _SAMPLED_FRAMES).astype(int))
        pixels = np.concatenate([np.asarray(self._image(index))[::2, ::2] for index in picked])
        # One entry stays free, to mark the pixels that a frame leaves as they were.
        sample = Image.fromarray(pixels).quantize(
            256 - len(self._exact) - 1, Image.Quantize.MAXCOVERAGE, kmeans=2
        )
        palette = Image.new("P", (1, 1))
        palette.putpalette(b"".join(self._exact) + bytes(sample.getpalette() or ()))
        return palette
