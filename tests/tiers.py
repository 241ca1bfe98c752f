"""Which tests are in the slow tier. All others are in the quick one, which takes a few minutes."""

from deviz.algorithms import ALGORITHMS
from deviz.engine.recipe import Recipe

# They stand in for all algorithms: the five papers', and one for each other shape of generation.
COVERING = (
    "de", "jso", "ilshade-rsp", "eblshade", "fd-de", "dish", "edev", "l-srtde", "cma-es",
    "colshade", "cipde",
)  # fmt: skip


def is_slow(item):
    """Besides those that are marked: repeats for other algorithms, and most tests of the window.

    A window takes a second or two to open and to settle, so only those marked `quick` do that.
    """
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    names = (each.id if isinstance(each, Recipe) else each for each in parameters)
    if any(isinstance(name, str) and name in ALGORITHMS and name not in COVERING for name in names):
        return True
    return "new_app" in item.fixturenames and not item.get_closest_marker("quick")
