"""The variants that a user has saved, a small file each. docs/formats.md describes them."""

import json
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from deviz.algorithms.registry import ALGORITHMS
from deviz.algorithms.specs import adjusted, read_spec
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.numerics.checks import whole_number
from deviz.support import folders, names
from deviz.support.files import as_file_name, read_small, replacing

FORMAT = "deviz variant"
FORMAT_VERSION = 1
MAX_VARIANTS = 200
MAX_BYTES = 2**14


def folder() -> Path:
    return folders.data_folder() / "variants"


def saved_variants() -> list[Recipe]:
    """Those that can be read. `find_variant` says what is wrong with any other."""
    return sorted(_readable().values(), key=lambda recipe: recipe.alias.casefold())


def find_variant(name: str) -> Recipe | None:
    if path := _path_of(name):
        return _read(path)
    namesakes = [path for path in _files() if names.fold(path.stem) == names.fold(name)]
    return _read(namesakes[0]) if namesakes else None


def save_variant(recipe: Recipe, name: str) -> Recipe:
    """It takes the place of any variant with that name."""
    if python_parts(recipe):
        raise ValueError("A variant with a part in Python lives in its script, and is not saved.")
    variant = adjusted(recipe, {"name": name})
    for other in ALGORITHMS.values():
        if names.fold(name) in (names.fold(other.id), names.fold(other.name)):
            raise ValueError(f"{other.name} is built in; give your variant another name.")
    path = _path_of(name)
    if path is None:
        if len(_files()) >= MAX_VARIANTS:
            raise ValueError(f"There are {MAX_VARIANTS} variants already; delete one first.")
        stem = as_file_name(variant.alias.casefold())
        candidates = (folder() / f"{stem}{f'-{k}' * (k > 1)}.json" for k in count(1))
        path = next(each for each in candidates if not each.exists())
    document = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "name": variant.alias,
        "algorithm": replace(variant, alias="").spec,
    }
    folder().mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n")
    return variant


def delete_variant(name: str) -> None:
    if path := _path_of(name):
        path.unlink()


def _files() -> list[Path]:
    try:
        return sorted(folder().glob("*.json"))[:MAX_VARIANTS]
    except OSError:
        return []


def _readable() -> dict[Path, Recipe]:
    found = {}
    for path in _files():
        with suppress(ValueError):
            found[path] = _read(path)
    return found


def _path_of(name: str) -> Path | None:
    wanted = names.fold(name)
    return next((path for path, r in _readable().items() if names.fold(r.alias) == wanted), None)


def _read(path: Path) -> Recipe:
    content = read_small(path, MAX_BYTES)
    try:
        document = json.loads(content)  # which detects UTF-8, -16 and -32, with or without a mark
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise ValueError("it is not a deviz variant")
        version = whole_number(document.get("version"), "its format version", 1, 10**9)
        if version > FORMAT_VERSION:
            raise ValueError(f"it has format {version}, which needs a newer deviz")
        return read_spec(document.get("algorithm", ""), {"name": document.get("name")})
    except UnicodeDecodeError:
        cause = "it is not in UTF-8"
    except (json.JSONDecodeError, RecursionError) as error:
        cause = f"it is not valid JSON at line {getattr(error, 'lineno', 1)}"
    except ValueError as error:
        cause = str(error).rstrip(".")
    raise ValueError(f"Cannot read the variant {path}: {cause}.")
