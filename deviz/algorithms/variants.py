"""The variants that a user has saved, a small file each. docs/formats.md describes them."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from deviz.algorithms.registry import ALGORITHMS
from deviz.algorithms.specs import adjusted, read_spec
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.support import folders, names
from deviz.support.file_kinds import VARIANT
from deviz.support.files import as_file_name, read_small, replacing

MAX_VARIANTS = 200
MAX_BYTES = 2**14


def folder() -> Path:
    return folders.data_folder() / "variants"


def saved_variants() -> list[Recipe]:
    """Those that can be read. `variant_faults` says what is wrong with the others."""
    return sorted(_readable().values(), key=lambda recipe: recipe.alias.casefold())


def variant_faults() -> list[str]:
    """A sentence for each file that cannot be read."""
    faults = []
    for path in _files():
        try:
            _read(path)
        except ValueError as error:
            faults.append(str(error))
    return faults


def find_variant(name: str) -> Recipe | None:
    """Raises ValueError if the file that seems to hold it cannot be read."""
    if path := _path_of(name):
        return _read(path)
    namesakes = [path for path in _files() if names.fold(name) in _likely_names(path)]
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
        **VARIANT.header,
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
        paths = sorted(folder().glob("[!.]*"))
    except OSError:
        return []
    # Notepad adds .txt to a name unless it is told not to.
    return [p for p in paths if p.name.lower().endswith((".json", ".json.txt"))][:MAX_VARIANTS]


def _likely_names(path: Path) -> list[str]:
    """Folded: the file's own, and any that stands in it, however broken the rest is."""
    text = ""
    with suppress(ValueError):
        text = read_small(path, MAX_BYTES).replace(b"\0", b"").decode(errors="replace")
    return [*map(names.fold, [path.stem, *re.findall(r"name\W\s*:\s*\W([\w .+-]+)", text)])]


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
        # This detects UTF-8, -16 and -32, with or without a mark.
        document = json.loads(content, object_pairs_hook=_without_repeats)
        VARIANT.check(document)
        for field in ("name", "algorithm"):
            if not isinstance(document.get(field), str):
                raise ValueError(f'it needs "{field}", given by name')
        return read_spec(document["algorithm"], {"name": document["name"]})
    except UnicodeDecodeError:
        cause = "it is not in UTF-8"
    except json.JSONDecodeError as error:
        cause = _json_fault(error)
    except RecursionError:
        cause = "it is not valid JSON at line 1"
    except ValueError as error:
        cause = str(error).rstrip(".")
    raise ValueError(f"Cannot read the variant {path}: {cause}.")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for name, value in pairs:
        if fields.setdefault(name, value) != value:
            raise ValueError(f"it gives {names.brief(name)} twice")
    return fields


def _json_fault(error: json.JSONDecodeError) -> str:
    text, at = error.doc, error.pos
    if not text.strip():
        return "it is empty"
    comma = re.search(r",\s*[}\]]", text)
    if comma and comma.start() <= at < comma.end():
        at, cause = comma.start(), "a comma follows the last field"
    elif text[at:].startswith(("//", "/*", "#")):
        cause = "JSON has no comments"
    elif text[at:].startswith(tuple("'\u2018\u2019\u201c\u201d\u201e")):
        cause = 'its quotes must be plain double ones, "'
    elif not text[at:].strip() or error.msg.startswith("Unterminated"):
        cause = "it ends too early"
    else:
        cause = f"{text[at]!r} is not expected there"
    line = text.count("\n", 0, at) + 1
    return f"it is not valid JSON at line {line} ({cause})"
