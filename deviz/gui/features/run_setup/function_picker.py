"""A button that opens the searchable, grouped list of functions."""

from deviz.gui.widgets.search_list import Entry, PickerButton
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.cec import cec2015
from deviz.problems.problem import Function


def group_title(group: str) -> str:
    return group + " (stand-in data)" * (group == "CEC2015" and cec2015.is_stand_in())


class FunctionPicker(PickerButton):
    def __init__(self, function: Function) -> None:
        super().__init__("function", "rastrigin, 2017 hybrid, valley", name_width=310)
        self.clicked.connect(self._open)
        self.popup.taken.connect(self.choose)
        self.choose(function)

    def choose(self, function: Function) -> None:
        self.function = function
        suite = f"{function.group} " if ":" in function.id else ""
        self.show_name(suite + function.name)
        self.picked.emit()

    def _open(self) -> None:
        titles = {group: group_title(group) for group in {f.group for f in FUNCTIONS.values()}}
        entries = [
            Entry(f, f.id, titles[f.group], f.name, f.kind, f"{f.hint} D = {f.dims_text}.", f.hint)
            for f in FUNCTIONS.values()
        ]
        self.popup.open(entries, self.function.id)
