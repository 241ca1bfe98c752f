"""An algorithm's settings, as a form generated from its recipe."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from deviz.algorithms import ALGORITHMS, part_sources
from deviz.algorithms.specs import adjusted, unchanged
from deviz.algorithms.templates import lack_of_template, template
from deviz.engine.part import Setting, Value
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import CONSTRAINT_RULE, FROM_SUFFIX, ROLES, Recipe, spell
from deviz.gui.widgets.controls import Choice, button, column, field, label, row, tooltip
from deviz.gui.widgets.recipes.differences import role_title


class SettingsForm(QWidget):
    edited = Signal()

    def __init__(
        self, with_parts: bool = False, midway: bool = False,
        edit_rule: Callable[[Recipe, str], object] | None = None,
    ) -> None:  # fmt: skip
        """`with_parts` offers other algorithms' parts; `midway` locks start-only settings.

        With `edit_rule`, each part has a link that calls it with the recipe and the role.
        """
        super().__init__()
        self._edit_rule = edit_rule
        self.links: dict[str, QWidget] = {}
        self._with_parts, self._midway = with_parts, midway
        self._layout = column(on=self)
        self._page = QWidget()
        self._base = self.origin = ALGORITHMS["jso"]  # what is changed, and what Reset gives
        self._typed: dict[str, object] = {}
        self.editors: dict[str, QWidget] = {}

    @property
    def is_changed(self) -> bool:
        try:
            return self.recipe().parts != self.origin.parts
        except ValueError:
            return True

    def recipe(self) -> Recipe:
        """Raises ValueError if something typed is wrong."""
        recipe = adjusted(self._base, self._typed)
        return self.origin if recipe.parts == self.origin.parts else recipe

    def typed(self, name: str) -> object:
        return self._typed.get(name)

    def load(self, recipe: Recipe) -> None:
        self._base = unchanged(recipe)
        self.origin = recipe if recipe.alias else self._base
        self._show(recipe)

    def reset(self) -> None:
        self._show(self.origin)

    def _show(self, recipe: Recipe) -> None:
        self._typed = dict(recipe.changes)
        self._build(recipe)
        self.edited.emit()

    def _build(self, recipe: Recipe) -> None:
        self._page.hide()
        self._page.deleteLater()
        self._page, self.editors, self.links = QWidget(), {}, {}
        grid = QGridLayout(self._page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        settings = recipe.settings()
        for role in (CONSTRAINT_RULE, *ROLES):
            part, line = recipe.parts.get(role), grid.rowCount()
            swap = self._part_choice(recipe, role) if self._with_parts and role in ROLES else None
            if swap is None and not (part and (part.settings() or self._edit_rule)):
                continue
            heading = label(
                role_title(role) if self._with_parts or not part else part.title,
                "title" if self._with_parts else "note",
                wrap=True,
            )
            heading.setContentsMargins(0, 6, 0, 0)
            heading.setMinimumWidth(0 if self._with_parts else 60)  # the link needs room too
            heading.setToolTip(tooltip(part.explain(), part.source) if part else "")
            top = row((swap or heading, 1))
            if swap:
                grid.addWidget(heading, line, 0)
            if part and self._edit_rule and role in ROLES:
                top.addWidget(self._link(recipe, role), 0, Qt.AlignmentFlag.AlignBottom)
            grid.addLayout(top, line, 1 if swap else 0, 1, 1 if swap else 2)
            for name, setting in part.settings().items() if part else ():
                if name not in settings:
                    continue
                editor = self.editors[name] = self._editor(name, setting, getattr(part, name))
                caption, line = label(setting.label), grid.rowCount()
                caption.setIndent(8)
                for place, widget in enumerate((caption, editor)):
                    widget.setToolTip(tooltip(setting.help, f"In commands: {name}"))
                    widget.setEnabled(not (self._midway and setting.at_start))
                    grid.addWidget(widget, line, place)
        self._layout.addWidget(self._page)

    def _link(self, shown: Recipe, role: str) -> QWidget:
        editable = role in python_parts(shown) or template(shown, role)
        tip = "Open this part as NumPy" if editable else lack_of_template(shown, role)
        text = "Edit this rule" if editable else "No template"
        link = self.links[role] = button(text, partial(self._edit, shown, role), "link", tip)
        link.setAccessibleName(f"{text}: {role_title(role)}")
        link.setEnabled(bool(editable))
        return link

    def _edit(self, shown: Recipe, role: str) -> None:
        assert self._edit_rule
        with suppress(ValueError):
            shown = self.recipe()
        self._edit_rule(shown, role)

    def _editor(self, name: str, setting: Setting, value: Value) -> QWidget:
        if setting.kind is bool:
            box = QCheckBox()
            box.setAccessibleName(setting.label)
            box.setChecked(bool(value))
            box.toggled.connect(lambda checked: self._set(name, checked))
            return box
        if setting.choices:
            choice = Choice(setting.label, [(each, each) for each in setting.choices]).shrinkable()
            choice.choose(value)
            choice.activated.connect(lambda: self._set(name, choice.currentData()))
            return choice
        edit = field(setting.label, "" if value is None else spell(value))
        edit.setPlaceholderText("auto" * setting.optional)
        edit.setMinimumWidth(50)
        edit.textEdited.connect(lambda text: self._set(name, _as_number(text, setting)))
        return edit

    def _set(self, name: str, value: object) -> None:
        self._typed[name] = value
        try:
            values = self.recipe().values()
        except ValueError:
            values = {}  # whoever hears `edited` asks again, and shows the complaint
        for other, editor in self.editors.items():  # one setting may imply another
            if isinstance(editor, Choice) and other in values:
                editor.choose(values[other])
        self.edited.emit()

    def _part_choice(self, recipe: Recipe, role: str) -> Choice | None:
        offered = part_sources(recipe, role)
        if len(offered) < 2 or role in python_parts(recipe):
            return None
        choice = Choice(f"{role} part").shrinkable()
        for other in offered:
            part = other.parts.get(role)
            choice.addItem(f"{part.title}, as in {other.name}" if part else "None", other.id)
            choice.setItemData(
                choice.count() - 1,
                tooltip(part.explain()) if part else "",
                Qt.ItemDataRole.ToolTipRole,
            )
        choice.choose(self._typed.get(role + FROM_SUFFIX))
        choice.activated.connect(lambda: self._swap(recipe, role, choice.currentData()))
        self.editors[role + FROM_SUFFIX] = choice
        return choice

    def _swap(self, shown: Recipe, role: str, source: str) -> None:
        """The old part's settings go with it. Others stay, unless they are wrong anyway."""
        with suppress(ValueError):
            shown = self.recipe()
        dropped = shown.parts[role].settings() if role in shown.parts else {}
        kept = {name: value for name, value in shown.changes if name not in dropped}
        swap = {role + FROM_SUFFIX: source}
        try:
            recipe = adjusted(self._base, kept | swap)
        except ValueError:  # a setting does not suit the new part
            taken = {name: value for name, value in kept.items() if name.endswith(FROM_SUFFIX)}
            recipe = adjusted(self._base, taken | swap)
        self._show(recipe)
        if editor := self.editors.get(role + FROM_SUFFIX):
            editor.setFocus()  # the form is new, and the keyboard should not lose its place


def _as_number(text: str, setting: Setting) -> str | None:
    text = text.strip()
    if setting.kind is float and re.fullmatch(r"\d*,\d+", text):  # no setting reaches the thousands
        return text.replace(",", ".")
    return None if setting.optional and not text else text
