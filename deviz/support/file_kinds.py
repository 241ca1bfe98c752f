"""The kinds of file that deviz writes, and the one check of a file's kind and version.

docs/formats.md describes them. A refusal is a clause without a full stop, such as "it is not a
deviz run", which the caller puts into a sentence that names the file.
"""

from typing import Any, NamedTuple, TypeGuard

from deviz.support.names import brief


class FileKind(NamedTuple):
    title: str
    version: int  # the one that is written; every earlier one is read too
    tag: tuple[str, str] | None = None  # the field that names the kind, and its value
    version_field: str = "version"

    @property
    def header(self) -> dict[str, Any]:
        """The fields that a document of this kind begins with."""
        return dict([self.tag] if self.tag else []) | {self.version_field: self.version}

    def is_kind_of(self, document: object) -> TypeGuard[dict[str, Any]]:
        if not isinstance(document, dict):
            return False
        return self.tag is None or document.get(self.tag[0]) == self.tag[1]

    def check(self, document: object, subject: str = "it") -> None:
        if not self.is_kind_of(document):
            raise ValueError(f"{subject} is not a deviz {self.title}")
        self.check_version(document.get(self.version_field), subject)

    def check_version(self, version: object, subject: str = "it") -> None:
        if isinstance(version, float) and version.is_integer():  # as other programs write it back
            version = int(version)
        if type(version) is not int or version < 1:
            raise ValueError(f"{subject} has {brief(version)} for its format version")
        if version > self.version:
            raise ValueError(f"{subject} has format {version}, which needs a newer deviz")


RUN = FileKind("run", 3, ("format", "deviz run"))
COMPARISON = FileKind("comparison", 1, ("format", "deviz comparison"))
VARIANT = FileKind("variant", 1, ("format", "deviz variant"))
LESSON = FileKind("lesson", 2, version_field="format")
HAND_IN = FileKind("hand-in", 1, ("deviz", "hand-in"), "format")
PROGRESS = FileKind("progress file", 1, ("deviz", "progress file"), "format")
EXPERIMENT = FileKind("experiment", 2)
CEC_INDEX = FileKind("index", 1)
LAST_RUNS = FileKind("list of runs", 1)
