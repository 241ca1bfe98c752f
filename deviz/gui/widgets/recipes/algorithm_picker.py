"""A button that opens the searchable, grouped list of algorithms."""

from collections.abc import Callable, Sequence

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS, RECOMMENDED, verification
from deviz.engine.recipe import Recipe
from deviz.gui.widgets.controls import button, tooltip
from deviz.gui.widgets.recipes.family_tree import show_family_tree
from deviz.gui.widgets.search_list import PickerButton, SearchItem


class AlgorithmPicker(PickerButton):
    """`picked` follows a user's choice, but not `choose`."""

    def __init__(self, recipe: Recipe, own: Callable[[], Sequence[Recipe]] = tuple) -> None:
        """`own` gives the user's variants, and is asked whenever the list opens."""
        super().__init__("algorithm", "jso, ensemble, restart, 2017", name_width=225)
        self._own = own
        self.family = button("Family tree", self._show_family, tip="What each algorithm changed")
        self.popup.header.addWidget(self.family)
        self.popup.hint.setMinimumHeight(5 * self.fontMetrics().height())
        self.popup.taken.connect(self._pick)
        self.clicked.connect(self._open)
        self.choose(recipe)

    def choose(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.show_name(recipe.alias or recipe.name)
        self.setToolTip(tooltip(_hint(recipe)))

    def _pick(self, recipe: Recipe) -> None:
        self.choose(recipe)
        self.picked.emit()

    def _open(self) -> None:
        entries = [_entry(ALGORITHMS[id_], "Recommended", why) for id_, why in RECOMMENDED.items()]
        entries += [_entry(recipe, "Your variants") for recipe in self._own()]
        entries += [_entry(ALGORITHMS[id_], group) for group, ids in GROUPS.items() for id_ in ids]
        self.popup.open(entries, self.recipe.alias or self.recipe.id)

    def _show_family(self) -> None:
        self.popup.hide()
        show_family_tree(self, self.recipe, self._pick)


def _hint(recipe: Recipe) -> str:
    about = recipe.spec if recipe.alias else f"{recipe.summary} ({recipe.source})"
    return f"{about}\n{verification(recipe).evidence}"


def _entry(recipe: Recipe, group: str, recommendation: str = "") -> SearchItem:
    return SearchItem(
        recipe,
        recipe.alias or recipe.id,
        group,
        recipe.label,
        verification(recipe).level,
        f"{recommendation}\n{_hint(recipe)}".lstrip(),
        f"{group} {recipe.summary} {recipe.source}",
        featured=bool(recommendation),
    )
