"""Taking in the organisers' CEC2015 files from a zip or a folder."""

import hashlib
import io
import itertools
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np

from deviz.numerics import Array
from deviz.problems.cec import blocks, cec2015, tables
from deviz.problems.cec.data import parse_numbers
from deviz.support.files import replacing
from deviz.support.stopping import Progress

MAX_FILE_BYTES = 16 * 2**20  # the largest real file, and the organisers' zip, are far smaller
MAX_ENTRIES = 20_000
_INNER_ZIP = "cec15-c-code.zip"  # as it lies in a download of the organisers' repository

# Of each function's numbers, so that line ends, spacing and encoding do not matter.
_DIGESTS = (
    "b54e700b17ffe978", "aa8f765968deff9e", "ab6d81caa774b612", "1c926260b16e8c94",
    "d7d6ffa0cb2ecdb5", "4676cc2c9351c5b6", "ef717130f59e27f1", "06cb977cb5c25be4",
    "e02251475cec8e67", "795eafa8d2fb5eb6", "9bef40c152f6b093", "c71589bed2347686",
    "2a00de481d51f1f9", "5785cde49c89bda8", "d0289bfee538feef",
)  # fmt: skip

Openers = dict[str, Callable[[], IO[bytes]]]


def import_cec2015(source: Path, progress: Progress = lambda *_: None) -> Path:
    """Check the data in `source`, keep them in the user's data folder, and return that file.

    `progress` gets the functions done and their total. It may raise to cancel.
    """
    arrays: dict[str, Array] = {}
    try:
        files = _find_files(source)
        for number, digest in enumerate(_DIGESTS, start=1):
            progress(number - 1, len(_DIGESTS))
            own = {name: _read_numbers(files, name, source) for name in file_names(number)}
            if fingerprint(own) != digest:
                raise ValueError(
                    f"The numbers for F{number} in {source} are not those of the learning-based "
                    f"CEC2015 suite; use the organisers' {_INNER_ZIP}."
                )
            arrays |= own
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"{source} is not a readable zip file ({error}).") from None
    cec2015.data_file().parent.mkdir(parents=True, exist_ok=True)
    with replacing(cec2015.data_file()) as file:
        np.savez(file, allow_pickle=False, **arrays)
    return cec2015.data_file()


def file_names(number: int) -> list[str]:
    dims = cec2015.ENTRIES[number - 1].dims
    kinds = ["M", "shuffle_data"] if blocks.has_hybrid(tables.CEC2015[number - 1]) else ["M"]
    return [f"shift_data_{number}", *(f"{kind}_{number}_D{dim}" for kind in kinds for dim in dims)]


def fingerprint(arrays: dict[str, Array]) -> str:
    numbers = np.concatenate(list(arrays.values())).astype("<f8")
    sizes = str([len(array) for array in arrays.values()])
    return hashlib.sha256(sizes.encode() + numbers.tobytes()).hexdigest()[:16]


def _find_files(source: Path) -> Openers:
    if not source.exists():
        raise ValueError(f"{source} does not exist.")
    found = _list_folder(source) if source.is_dir() else _list_zip(zipfile.ZipFile(source))
    files = _by_name(found, source)
    if "shift_data_1.txt" not in files and _INNER_ZIP in files:
        inner = zipfile.ZipFile(io.BytesIO(_read_bytes(files, _INNER_ZIP)))
        return _by_name(_list_zip(inner), source)
    return files


def _list_folder(folder: Path) -> Iterator[tuple[str, Callable[[], IO[bytes]]]]:
    return ((path.name, partial(io.FileIO, path)) for path in folder.rglob("*"))


def _list_zip(archive: zipfile.ZipFile) -> Iterator[tuple[str, Callable[[], IO[bytes]]]]:
    for name in archive.namelist():
        yield PurePosixPath(name.replace("\\", "/")).name, partial(archive.open, name)


def _by_name(found: Iterator[tuple[str, Callable[[], IO[bytes]]]], source: Path) -> Openers:
    entries = list(itertools.islice(found, MAX_ENTRIES + 1))
    if len(entries) > MAX_ENTRIES:
        raise ValueError(
            f"{source} holds over {MAX_ENTRIES:,} files; choose its input_data folder."
        )
    return {name.lower(): opener for name, opener in entries}


def _read_bytes(files: Openers, name: str) -> bytes:
    with files[name.lower()]() as file:
        content = file.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise ValueError(f"{name} is over {MAX_FILE_BYTES >> 20} MB, too large to be CEC2015 data.")
    return content


def _read_numbers(files: Openers, stem: str, source: Path) -> Array:
    name = f"{stem}.txt"
    if name.lower() not in files:
        raise ValueError(f"{source} has no {name}; use the organisers' {_INNER_ZIP}.")
    content = _read_bytes(files, name)
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return parse_numbers(content.decode("utf-16" if wide else "utf-8-sig"))
    except ValueError:
        raise ValueError(f"{name} in {source} holds something other than numbers.") from None
