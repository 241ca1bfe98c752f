"""A zip file of one JSON document and NumPy arrays, read without trusting it."""

import io
import json
import math
import tokenize
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from deviz.numerics import Array
from deviz.support.files import replacing
from deviz.support.stopping import Progress

MAX_BYTES = 2 * 2**30  # once unpacked
MAX_JSON_BYTES = 2**20
MAX_ENTRIES = 50_000
_SAMPLE_BYTES = 4096
_TYPES = ("<f8", "<i8", "<u8", "<u4")


def write(
    path: Path, name: str, document: Any, arrays: Mapping[str, Array], progress: Progress
) -> None:
    text = json.dumps(document, indent=1, allow_nan=False)
    size = sum(array.nbytes for array in arrays.values())
    if len(text) > MAX_JSON_BYTES or len(arrays) >= MAX_ENTRIES or size > 0.99 * MAX_BYTES:
        raise ValueError(
            f"{path.name} would be too large to open again; save fewer or shorter runs."
        )
    with (
        replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(name, text)
        for done, (key, array) in enumerate(arrays.items()):
            progress(done, len(arrays))
            little = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            archive.compression = zipfile.ZIP_STORED if _is_noise(little) else zipfile.ZIP_DEFLATED
            with archive.open(f"{key}.npy", "w") as entry:
                np.lib.format.write_array(entry, little, (1, 0), allow_pickle=False)


def _is_noise(array: Array) -> bool:
    """Deflate takes a thirtieth off random floats, and keeps a core busy while runs are played."""
    raw = array.reshape(-1).view(np.uint8)
    if len(raw) < 8 * _SAMPLE_BYTES:
        return False
    starts = np.linspace(0, len(raw) - _SAMPLE_BYTES, 3).astype(int)
    sample = b"".join(raw[start : start + _SAMPLE_BYTES].tobytes() for start in starts)
    return len(zlib.compress(sample, 1)) > 0.85 * len(sample)


def read(
    path: Path, name: str, check: Callable[[Any], None], progress: Progress
) -> tuple[Any, dict[str, Array]]:
    """The document and the arrays. `check` sees the document before any array is read."""
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"it is over the limit of {MAX_BYTES >> 30} GB")
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            entries = archive.infolist()
            if len(entries) > MAX_ENTRIES or sum(entry.file_size for entry in entries) > MAX_BYTES:
                raise ValueError(
                    f"it unpacks to over {MAX_BYTES >> 30} GB or over {MAX_ENTRIES:,} entries"
                )
            document = _read_json(archive, name)
            check(document)
            arrays = {}
            for done, entry in enumerate(entries):
                progress(done, len(entries))
                if entry.filename.endswith(".npy"):
                    arrays[entry.filename.removesuffix(".npy")] = _read_array(archive, entry)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
            raise ValueError("it is cut short, damaged or not a deviz file") from None
    return document, arrays


def _read_json(archive: zipfile.ZipFile, name: str) -> Any:
    if name not in archive.namelist():
        raise ValueError(f"it has no {name}, so it is not a deviz file")
    if archive.getinfo(name).file_size > MAX_JSON_BYTES:
        raise ValueError(f"its {name} is over the limit of {MAX_JSON_BYTES >> 20} MB")
    try:
        return json.loads(_unpack(archive, archive.getinfo(name)))
    except (ValueError, RecursionError):
        raise ValueError(f"its {name} is not valid JSON") from None


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Deflate alone stops at a given size; the other methods would unpack a bomb whole.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _read_array(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Array:
    content = _unpack(archive, entry)
    stream = io.BytesIO(content)
    try:
        np.lib.format.read_magic(stream)
        shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(stream)
        size = math.prod(shape) * dtype.itemsize
        if dtype.str in _TYPES and not fortran_order and size == len(content) - stream.tell():
            return np.frombuffer(content, dtype, offset=stream.tell()).reshape(shape)
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        pass
    raise ValueError(f"its {entry.filename[:60]} is not a plain array of numbers")
