"""A button that opens the searchable, grouped list of functions."""

import re

from PySide6.QtWidgets import QSpinBox, QTreeWidgetItem

from deviz.gui.widgets.search_list import PickerButton, SearchItem
from deviz.problems import bbob
from deviz.problems.catalogue import FUNCTIONS, first_instance, instance_of, numbers_of
from deviz.problems.cec import cec2015
from deviz.problems.problem import Function


def group_title(group: str) -> str:
    return group + " (stand-in data)" * (group == "CEC2015" and cec2015.is_stand_in())


class FunctionPicker(PickerButton):
    def __init__(self, function: Function) -> None:
        super().__init__("function", "rastrigin, 2017 hybrid, valley", name_width=310)
        self.clicked.connect(self._open)
        self.instance = QSpinBox(minimum=1, maximum=bbob.MAX_INSTANCE, prefix="Instance ")
        self.instance.setAccessibleName("BBOB instance")
        self.instance.setToolTip("Each instance of a BBOB function is shifted and rotated anew")
        self.popup.header.addWidget(self.instance)
        self.instance.hide()
        self.popup.searched = self._without_instance
        self.popup.tree.currentItemChanged.connect(self._offer_instance)
        self.popup.taken.connect(self._take)
        self.choose(function)

    def choose(self, function: Function) -> None:
        self.function = function
        suite = f"{function.group} " if ":" in function.id else ""
        self.show_name(suite + function.name)
        self.picked.emit()

    def _open(self) -> None:
        titles = {group: group_title(group) for group in {f.group for f in FUNCTIONS.values()}}
        entries = [
            SearchItem(
                f, f.id, titles[f.group], f.name, f.kind, f"{f.hint} D = {f.dims_text}.", f.hint
            )
            for f in FUNCTIONS.values()
        ]
        if self.function.group == bbob.GROUP:
            self.instance.setValue(numbers_of(self.function.id)[1])
        self.popup.open(entries, first_instance(self.function.id))

    def _without_instance(self, typed: str) -> str:
        """Typing bbob:5@3 finds bbob:5, and sets the instance."""
        found = re.fullmatch(r"(.*)@\s*([0-9]{0,9})\s*", typed)
        if not found or not 1 <= int(found[2] or 1) <= bbob.MAX_INSTANCE:
            return typed.replace("@", " instance ")  # which matches nothing
        self.instance.setValue(int(found[2] or 1))
        return f"{found[1]} {bbob.GROUP}" if "bbob" not in found[1].lower() else found[1]

    def _offer_instance(self, item: QTreeWidgetItem | None) -> None:
        self.instance.setVisible(item is not None and (item.parent() or item).text(0) == bbob.GROUP)

    def _take(self, function: Function) -> None:
        is_bbob = function.group == bbob.GROUP
        self.choose(instance_of(function, self.instance.value()) if is_bbob else function)
