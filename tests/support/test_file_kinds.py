import pytest

from deviz.support import file_kinds

KINDS = [each for each in vars(file_kinds).values() if isinstance(each, file_kinds.FileKind)]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.title)
def test_a_kind_reads_its_versions_and_names_what_is_wrong_with_others(kind):
    for version in (1, kind.version, float(kind.version)):
        kind.check(kind.header | {kind.version_field: version})
    with pytest.raises(ValueError, match=f"format {kind.version + 1}, which needs a newer deviz"):
        kind.check(kind.header | {kind.version_field: kind.version + 1})
    for version in (0, -1, 1.5, True, "1", None, [1], float("nan"), float("inf")):
        with pytest.raises(ValueError, match="for its format version"):
            kind.check(kind.header | {kind.version_field: version})
    others = [other.header for other in KINDS if kind.tag and other is not kind]
    for document in (None, [], "text", *others):
        with pytest.raises(ValueError, match=f"is not a deviz {kind.title}"):
            kind.check(document)
