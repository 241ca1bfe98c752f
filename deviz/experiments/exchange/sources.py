"""The files of an import, alike whether they are named singly, in a folder or in a zip."""

import itertools
import zipfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from deviz.support.names import brief

MAX_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_FILES = 20_000
# Archives that deviz does not unpack, by their suffixes and by their first bytes.
OTHER_ARCHIVES = {
    ".rar": "RAR", ".7z": "7-Zip", ".tar": "tar", ".tgz": "gzip", ".gz": "gzip", ".bz2": "bzip2",
    ".xz": "xz", ".zst": "Zstandard",
}  # fmt: skip
_FIRST_BYTES = {b"Rar!\x1a\x07": ".rar", b"7z\xbc\xaf\x27\x1c": ".7z", b"\x1f\x8b\x08": ".gz"}
Opener = Callable[[], IO[bytes]]


class File(NamedTuple):
    path: PurePosixPath  # from the chosen folder's own name down, since folders' names are clues
    open: Opener
    find: Callable[[str], "File | None"]  # another file, by its path from this one's folder
    chosen: bool = False  # named by the user, not found in a folder

    def __str__(self) -> str:
        return "/".join(self.path.parts[1:])

    def data_file(self, relative: str) -> "File":
        """A file that this index names. Raises ValueError unless it is in this one's folder."""
        path = PurePosixPath(relative.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or ":" in relative:
            raise ValueError(f"its data file {brief(relative)} lies outside its folder")
        if not (found := self.find(str(path))):
            raise ValueError(f"its data file {brief(relative)} is missing")
        return found

    def read(self) -> bytes:
        try:
            with self.open() as file:
                content = file.read(MAX_BYTES + 1)
        except Exception as error:  # each of a zip's compression methods raises its own kind
            raise ValueError(f"it cannot be read ({error})") from None
        if len(content) > MAX_BYTES:
            raise ValueError(f"it is over the limit of {MAX_BYTES >> 20} MB")
        return content


def files_of(source: Path, archives: ExitStack) -> list[File]:
    """Without hidden files. A zip stays open until `archives` closes; nothing is unpacked."""
    if not source.exists():
        raise ValueError(f"Cannot import {source}: there is no such file or folder.")
    source = source.absolute() if source.is_file() else source.resolve()
    if source.is_file() and (suffix := _archive_suffix(source)):
        raise ValueError(f"Cannot import {source.name}: {not_unpacked(suffix)}.")
    if source.is_dir():
        found = list(itertools.islice(source.rglob("*"), MAX_FILES + 1))
        _check_count(source, len(found))
        top = PurePosixPath(source.name or "results")
        files = [
            _on_disk(path, top / path.relative_to(source).as_posix())
            for path in found
            if path.is_file()
        ]
    elif source.suffix.lower() == ".zip":
        files = _in_zip(source, archives)
    else:
        name = PurePosixPath(source.parent.name or "results", source.name)
        return [_on_disk(source, name)._replace(chosen=True)]
    return sorted(
        (f for f in files if not any(p.startswith((".", "__MACOSX")) for p in f.path.parts[1:])),
        key=lambda file: file.path,
    )


def not_unpacked(suffix: str) -> str:
    return f"it is a {OTHER_ARCHIVES[suffix]} archive; unpack it first, since deviz opens only zip"


def _archive_suffix(path: Path) -> str | None:
    if path.suffix.lower() in OTHER_ARCHIVES:
        return path.suffix.lower()
    with suppress(OSError), path.open("rb") as file:  # reading it for its results names the cause
        start = file.read(8)
        return next((kind for mark, kind in _FIRST_BYTES.items() if start.startswith(mark)), None)
    return None


def _on_disk(path: Path, name: PurePosixPath) -> File:
    def find(relative: str) -> File | None:
        other = path.parent / relative
        return _on_disk(other, name.parent / relative) if other.is_file() else None

    return File(name, lambda: path.open("rb"), find)


def _in_zip(source: Path, archives: ExitStack) -> list[File]:
    try:
        archive = archives.enter_context(zipfile.ZipFile(source))
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        raise ValueError(f"Cannot import {source.name}: it is damaged, or no zip file.") from None
    members = [member for member in archive.infolist() if not member.is_dir()]
    _check_count(source, len(members))
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise ValueError(f"{source} unpacks to over {MAX_UNPACKED_BYTES >> 30} GB.")
    files: dict[PurePosixPath, File] = {}

    def find(folder: PurePosixPath, relative: str) -> File | None:
        return files.get(
            folder.parent / relative[3:] if relative[:3] == "../" else folder / relative
        )

    for member in members:
        path = PurePosixPath(source.stem, member.filename.replace("\\", "/").lstrip("/"))
        files[path] = File(path, partial(archive.open, member), partial(find, path.parent))
    return list(files.values())


def _check_count(source: Path, count: int) -> None:
    if count > MAX_FILES:
        raise ValueError(f"{source} holds over {MAX_FILES:,} files; choose a folder inside it.")
