"""The numeric matrices of a MATLAB file, after MathWorks' "MAT-File Format", level 5.

SciPy's reader is not used: it puts no bound on what a compressed variable unpacks to, and
one damaged type code crashes the process.
"""

import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from deviz.experiments.exchange.sources import MAX_BYTES
from deviz.numerics import Array

MAX_NUMBERS = MAX_BYTES // 8
MAX_VARIABLES = 1000
_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX_OR_LOGICAL = 0x0A00
_ADVICE = "in MATLAB, save it again with save(name, '-v7')"


def is_binary(content: bytes) -> bool:
    """MATLAB's -ascii and Octave's default write text under the same extension."""
    return content.startswith(b"MATLAB") or b"\0" in content[:_HEADER_BYTES]


def read_matrices(content: bytes) -> dict[str, Array]:
    """By name. Cells, structs, objects, text and arrays of more dimensions are passed over."""
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise ValueError(f"it is a MATLAB v7.3 (HDF5) file, which deviz does not read; {_ADVICE}")
    order = {b"IM": "<", b"MI": ">"}.get(content[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if not order:
        raise ValueError(f"it is damaged, or older than MATLAB's format 5; {_ADVICE}")
    matrices: dict[str, Array] = {}
    room, numbers = MAX_BYTES, MAX_NUMBERS
    try:
        for count, (kind, body) in enumerate(_elements(memoryview(content)[_HEADER_BYTES:], order)):
            if count == MAX_VARIABLES:
                raise OverflowError
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, room + 1)
                if (room := room - len(unpacked)) < 0:
                    raise OverflowError
                kind, body = next(_elements(memoryview(unpacked), order))
            if kind == _MATRIX and (found := _variable(body, order)):
                if (numbers := numbers - found[1].size) < 0:
                    raise OverflowError
                with np.errstate(invalid="ignore"):  # a signalling NaN
                    matrices[found[0]] = found[1].astype(float)
    except OverflowError:
        raise ValueError(
            f"it unpacks to over {MAX_BYTES >> 20} MB or {MAX_VARIABLES:,} variables"
        ) from None
    except (ValueError, KeyError, StopIteration, struct.error, zlib.error):
        raise ValueError("it is a damaged or incomplete MATLAB file") from None
    return matrices


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a small element shares eight bytes with its tag
            kind, size, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (-size % 8) * (kind != _COMPRESSED)
        if start + size > len(data):
            raise ValueError
        yield kind, data[start : start + size]


def _variable(body: memoryview, order: str) -> tuple[str, Array] | None:
    parts = _elements(body, order)
    (flags,) = struct.unpack_from(f"{order}I", next(parts)[1])
    if flags & 0xFF not in _NUMERIC_CLASSES or flags & _COMPLEX_OR_LOGICAL:
        return None
    shape = np.frombuffer(next(parts)[1][:128], f"{order}i4").tolist()
    name = bytes(next(parts)[1][:64]).decode("latin-1")
    kind, data = next(parts)
    values = np.frombuffer(data, order + _TYPES[kind])
    if math.prod(shape) != values.size:
        raise ValueError
    shape = shape if len(shape) == 2 else [*(n for n in shape if n != 1), 1, 1]
    if not name or not values.size or math.prod(shape[:2]) != values.size:
        return None
    return name, values.reshape(shape[:2], order="F")
