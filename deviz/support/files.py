"""Users' files: read within a limit, and written so that each is whole or untouched."""

import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A binary file that takes the place of `path` once the block has ended without an error."""
    temporary = path.with_name(f".deviz-{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        if temporary.exists():
            temporary.unlink()


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """A folder to fill, which appears as `path` only once the block has ended without an error."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise ValueError(f"{path} exists and is not an empty folder; choose another.")
    path = path.resolve()
    temporary = path.with_name(f".deviz-{secrets.token_hex(6)}.tmp")
    temporary.mkdir(parents=True)
    try:
        yield temporary
        if path.exists():
            path.rmdir()
        temporary.rename(path)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)


def read_small(path: Path, limit: int) -> bytes:
    """A file of at most `limit` bytes, or a ValueError with the cause."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise ValueError(f"Cannot open {path}: {error.strerror}.") from None
    if len(content) > limit:
        raise ValueError(f"Cannot open {path}: it is over the limit of {limit >> 10:,} kB.")
    return content


def check_writable(path: Path) -> None:
    """Refuse a hopeless path before long work is spent on what should go there."""
    if path.is_dir():
        raise ValueError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: the folder {path.parent} does not exist.")


def as_file_name(text: str) -> str:
    """`text` as one harmless name on any system."""
    name = re.sub(r"[^\w=+-]+", "-", text).strip("-")[:80] or "unnamed"
    return f"_{name}" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", name) else name


def as_csv_text(text: str) -> str:
    """`text`, marked so that no spreadsheet takes it for a formula."""
    return f"'{text}" if len(text) > 1 and text.lstrip()[:1] in ("=", "+", "-", "@") else text


def csv_encoding(texts: Iterable[str]) -> str:
    """Beyond ASCII, Excel needs a byte-order mark. Other readers are better off without."""
    return "utf-8" if all(text.isascii() for text in texts) else "utf-8-sig"
