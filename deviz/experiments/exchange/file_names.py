"""What a result file's name and its folders say: the algorithm, function, dimension and suite."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from deviz.problems import catalogue
from deviz.problems.catalogue import SUITES
from deviz.support import names

_GAP = r"[-_ .]+"
_F_TAG = r"(?:f|fn|fun|func|function|prob|problem)[-_ #]?"
_D_TAG = r"(?:d|dim|dimension)[-_ #=]?"
_NAME = rf"(?:(?P<name>.*?){_GAP})??"
_F, _D = r"(?P<function>\d{1,3})", r"(?P<dim>\d{1,4})"
# Such a tag could also mean a seed or a parameter, so it counts only in a name without an F.
_OTHER_TAG = r"(?P<tag>[sp]|no|nr|num|id|tf|test|bench|benchmark|bf)#?"
_UNNUMBERED = rf"(?!(?:.*[-_ .])?{_F_TAG}\d){_NAME}"
_WORDS = "|".join(re.escape(id_) for id_ in catalogue.FUNCTIONS if ":" not in id_)
_TAIL = rf"(?:{_GAP}(?:min|ev|final|errors?|err|results?|res|runs|convergence))*"
_PATTERNS = [
    re.compile(pattern + _TAIL, re.IGNORECASE)
    for pattern in (
        rf"{_NAME}(?P<function>{_WORDS})_{_D}",
        rf"{_NAME}(?:{_F_TAG})?{_F}(?:{_GAP}(?:{_D_TAG})?|d|dim){_D}(?:d|dim)?",
        rf"{_NAME}{_D_TAG}{_D}(?:{_GAP}|(?:{_GAP})?{_F_TAG}){_F}",
        rf"{_NAME}{_D}(?:d|dim){_GAP}(?:{_F_TAG})?{_F}",
        rf"{_NAME}(?P<dim>10|20|30|50)_{_F_TAG}{_F}",
        rf"{_NAME}(?:{_F_TAG})?{_F}",
        rf"{_UNNUMBERED}(?:{_D_TAG}(?=\d)|(?=\d+d)){_D}(?:d|dim)?(?:{_GAP})?{_OTHER_TAG}{_F}",
        rf"{_UNNUMBERED}{_OTHER_TAG}{_F}(?:{_GAP})?(?:{_D_TAG}(?=\d)|(?=\d+d)){_D}(?:d|dim)?",
    )
]
_DIM_FOLDER = re.compile(rf"(?i)(?:.*{_GAP})?(?:{_D_TAG}(\d{{1,4}})|(\d{{1,4}})[-_ ]?(?:d|dim))")
_ANONYMOUS = re.compile(r"(?i)|results?|res|errors?|data|out|output|raw|txt|mat|\(?[01]{3}\)?")
_SWITCHES = re.compile(
    r"(?i)[-_ ]*\(([01]{3})\)|(?:^|_)([01]{3})$"
    r"|((?:(?:^|[-_ ]+)(?:basic|bias|shift|translation|rot|rotation))+)$"
)
_ORGANISERS_DATA = re.compile(r"(?i:shift_data|shuffle_data|bias)_\d.*|M_\d+_D\d+(_n[rs])?")
_OTHER_CONTENT = re.compile(
    r"(?i)(?<![a-z])(summary|stats?|statistics|tables?|means?|std|times?|timing|complexity"
    r"|seeds?|solutions?|bestx|fes|feterm)(?![a-z])"
)


class ParsedName(NamedTuple):
    algorithm: str
    function: str | int
    dim: int | None


def parse(path: PurePosixPath) -> ParsedName | None:
    """Such as jSO_5_30, jSO-F5-D30 or D30/jSO_F#5. None if it names no function."""
    found = _match(path)
    if not found or _ORGANISERS_DATA.fullmatch(path.stem):
        return None
    folders = path.parent.parts[::-1]
    dims = (m[1] or m[2] for folder in folders if (m := _DIM_FOLDER.fullmatch(folder)))
    dim = found.groupdict().get("dim") or next(dims, None)
    owners = (
        name
        for name in (found["name"] or "", *(f for f in folders if not _DIM_FOLDER.fullmatch(f)))
        if not _ANONYMOUS.fullmatch(name)
    )
    function = found["function"]
    return ParsedName(
        next(owners, found["name"] or folders[0]),
        int(function) if function.isdecimal() else function.lower(),
        int(dim) if dim else None,
    )


def unusual_tag(path: PurePosixPath) -> str:
    """What stands before the function's number, if that is not an F or the like."""
    found = _match(path)
    return found.groupdict().get("tag", "") if found else ""


def _match(path: PurePosixPath) -> re.Match[str] | None:
    return next(filter(None, (each.fullmatch(path.stem.strip()) for each in _PATTERNS)), None)


def suggests_other_content(path: PurePosixPath) -> bool:
    return bool(_OTHER_CONTENT.search(path.stem))


def suite_called(text: str) -> tuple[str, bool] | None:
    """The suite that is the whole of `text`, and whether it ran on stand-in data."""
    folded = names.fold(text)
    found = {names.fold(id_): id_ for id_ in SUITES}.get(folded.removesuffix("standin"))
    return (found, folded.endswith("standin")) if found else None


def suite_mentioned(text: str) -> str | None:
    """The last suite that `text` mentions, as in results_CEC17."""
    years = re.findall(r"(?i)cec[-_ ']?(?:20)?(\d\d)(?!\d)", text)
    return next((id_ for year in reversed(years) if (id_ := f"cec20{year}") in SUITES), None)


def split_configuration(algorithm: str, path: PurePosixPath) -> tuple[str, str | None]:
    """The name without CEC2021's switches for bias, shift and rotation, and their suite."""
    folders = (_SWITCHES.fullmatch(folder) for folder in path.parent.parts[::-1])
    in_name = _SWITCHES.search(algorithm)
    found = in_name or next(filter(None, folders), None)
    if not found:
        return algorithm, None
    words = (found[3] or "").lower()
    digits = (
        found[1]
        or found[2]
        or "".join(
            "01"[bool(re.search(word, words))] for word in ("bias", "shift|translation", "rot")
        )
    )
    name = _SWITCHES.sub("", algorithm, count=1) or algorithm
    return name, catalogue.find_suite(f"cec2021-{digits}").id
