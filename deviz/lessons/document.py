"""YAML as texts, lists and fields that know their lines. No tag is honoured, so nothing is run."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import yaml

from deviz.support import names

MAX_NESTING = 8
Parsed = TypeVar("Parsed")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Mistake(ValueError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.cause = cause


@dataclass(frozen=True)
class LessonField:
    name: str  # of the field that it is in
    node: yaml.Node

    @property
    def line(self) -> int:
        return self.node.start_mark.line + 1

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Any complaint from within is put down to this entry's line."""
        try:
            yield
        except Mistake:
            raise
        except ValueError as error:
            raise Mistake(self.line, str(error)) from None

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise Mistake(
                self.line, f"'{self.name}' takes text. Quote any that has ': ' or starts with '['."
            )
        if not self.node.value.strip():
            raise Mistake(self.line, f"'{self.name}' is empty.")
        return self.node.value.strip()

    def bracketed_text(self) -> str:
        """Also where YAML takes it for a list, as it does [-5, 5]."""
        if not isinstance(self.node, yaml.SequenceNode):
            return self.text()
        items = (LessonField(self.name, node).bracketed_text() for node in self.node.value)
        return f"[{', '.join(items)}]"

    def parsed(self, parse: Callable[[str], Parsed]) -> Parsed:
        with self.blamed():
            return parse(self.text())

    def items(self, most: int) -> list["LessonField"]:
        """A lone item needs no list around it."""
        nodes = self.node.value if isinstance(self.node, yaml.SequenceNode) else [self.node]
        if not 1 <= len(nodes) <= most:
            raise Mistake(self.line, f"'{self.name}' takes 1 to {most} items, not {len(nodes)}.")
        return [LessonField(self.name, node) for node in nodes]

    def field(self, name: str) -> "LessonField | None":
        pairs = self.node.value if isinstance(self.node, yaml.MappingNode) else ()
        return next((LessonField(name, node) for key, node in pairs if key.value == name), None)

    def fields(
        self, known: Iterable[str], required: Iterable[str] = ()
    ) -> dict[str, "LessonField"]:
        if not isinstance(self.node, yaml.MappingNode):
            raise Mistake(self.line, "Expected fields here, such as 'title: ...'.")
        found = {}
        for key_node, node in self.node.value:
            key = LessonField("a field's name", key_node)
            name = key.parsed(lambda text: names.match(text, known, "field"))
            if name in found:
                raise Mistake(key.line, f"'{name}' is given twice.")
            found[name] = LessonField(name, node)
        for name in (name for name in required if name not in found):
            raise Mistake(self.line, f"'{name}' is missing.")
        return found


Fields = dict[str, LessonField]


def read_document(content: bytes) -> LessonField:
    text = decoded(content)
    try:
        _check_shape(text)
        root = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        line, cause = (error.problem_mark.line if error.problem_mark else 0) + 1, error.problem
        advice = "Check the indentation, and quote any text that has ': ' or starts with [ { | @."
        faulty = "".join(text.split("\n")[line - 1 : line])
        if re.match(r" *\t", faulty):
            raise Mistake(line, "This line is indented with a tab; YAML needs spaces.") from None
        if faulty.startswith("```"):
            raise Mistake(line, "Delete the lines with ```, which are not YAML.") from None
        raise Mistake(line, f"This is not valid YAML ({cause}). {advice}") from None
    except yaml.YAMLError:
        found = re.search(
            r"[^\t\n\r\x20-\x7e\x85\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]", text
        )
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise Mistake(line, "There is a control character here; save it as UTF-8 text.") from None
    if root is None:
        raise Mistake(1, "The file is empty.")
    return LessonField("the lesson", root)


def decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Mistake(line, "This is not UTF-8; save the file with that encoding.") from None
    # Text pasted from a page is often indented with no-break spaces, which YAML takes for letters.
    return text.replace("\xa0", " ")


def _check_shape(text: str) -> None:
    """Before composing, which recurses, and in which aliases would multiply the content."""
    depth = 0
    for event in yaml.parse(text, _LOADER):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        line = event.start_mark.line + 1
        if depth > MAX_NESTING:
            raise Mistake(line, f"Nesting passes the limit of {MAX_NESTING}.")
        if isinstance(event, yaml.AliasEvent) or getattr(event, "tag", None):
            raise Mistake(line, "Lessons have no YAML tags or aliases; quote text that starts so.")
