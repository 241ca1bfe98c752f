"""Places where YAML reads a lesson's words otherwise than their writer probably meant."""

import re
from collections.abc import Iterator
from itertools import pairwise

import yaml

from deviz.lessons.document import LessonField
from deviz.support.names import brief, fold

_PROSE = ("title", "text", "predict", "choices", "answer", "try", "ask", "hints", "explanation")
_MAX_SHOWN = 30  # characters
# A comment is set off by two spaces and starts with one, or stands on a line of its own.
_CUT_OFF = re.compile(r"(?: #|[ \t]++#(?=\S)|[ \t]*+\r?\n[ \t]++#(?=\d))[^\r\n]*")


def misreadings(root: LessonField, text: str) -> Iterator[str]:
    """A sentence for each, with its line. `text` is what `root` was read from."""
    for entry in _entries(root):
        if fold(entry.name) not in _PROSE:
            continue
        node = entry.node
        if isinstance(node, yaml.SequenceNode) and node.flow_style:
            yield from _split_at_comma(entry)
        elif isinstance(node, yaml.ScalarNode) and not node.style:
            if cut := _CUT_OFF.match(text, node.end_mark.index):
                yield (
                    f"line {node.end_mark.line + 1}: '{entry.name}' ends at "
                    f"{brief(node.value[-_MAX_SHOWN:])}, since {brief(cut[0].strip())} is read as "
                    "a comment. Put the text in quotes, or two spaces before a comment's '# '."
                )
            if text.startswith("&", node.start_mark.index):
                yield (
                    f"line {entry.line}: the first word of '{entry.name}' is dropped, since it "
                    "starts with &. Put the text in quotes."
                )


def _entries(entry: LessonField) -> Iterator[LessonField]:
    yield entry
    if isinstance(entry.node, yaml.MappingNode):
        for key, node in entry.node.value:
            yield from _entries(LessonField(str(key.value), node))
    elif isinstance(entry.node, yaml.SequenceNode):
        for node in entry.node.value:
            yield from _entries(LessonField(entry.name, node))


def _split_at_comma(entry: LessonField) -> Iterator[str]:
    items = entry.node.value
    for first, second in pairwise(items):
        if not all(
            isinstance(each, yaml.ScalarNode) and not each.style for each in (first, second)
        ):
            continue
        is_tight = second.start_mark.index - first.end_mark.index == 1
        in_number = is_tight and first.value[-1:].isdigit() and second.value[:1].isdigit()
        in_sentence = re.match(r"[A-Z][a-z]", first.value) and re.match(r"[a-z]++\b", second.value)
        if in_number or in_sentence:
            yield (
                f"line {first.end_mark.line + 1}: '{entry.name}' has {len(items)} items, since "
                f"every comma starts a new one, as between {brief(first.value[-_MAX_SHOWN:])} and "
                f"{brief(second.value[:_MAX_SHOWN])}. Put each item in quotes."
            )
            return
