"""Rules for the source that import-linter cannot check."""

import ast
from collections import Counter

from deviz.algorithms import ALGORITHMS
from deviz.numerics import kernel_cache
from tests.reference import ROOT
from tests.tiers import COVERING

SOURCES = {path: path.read_text("utf-8") for path in sorted((ROOT / "deviz").rglob("*.py"))}


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for text in SOURCES.values()
        for node in ast.parse(text).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert not [name for name, count in names.items() if count > 1]


def test_the_cache_covers_the_packages_with_kernels_and_no_others():
    packages = {
        path.relative_to(ROOT / "deviz").parts[0]
        for path, text in SOURCES.items()
        if "kernel\ndef " in text
    }
    assert packages == set(kernel_cache._COMPILED_PACKAGES)


def test_the_covering_algorithms_fill_every_role_and_make_every_offer():
    def abilities(recipes):
        parts = [item for recipe in recipes for item in recipe.parts.items()]
        return {tag for role, part in parts for tag in (role, *part.offers)}

    assert abilities(map(ALGORITHMS.get, COVERING)) == abilities(ALGORITHMS.values())
