"""The editor's dock and actions, and what "Edit this rule" opens."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut

from deviz.algorithms import templates
from deviz.algorithms.specs import MAX_NAME
from deviz.engine.origin import Origin
from deviz.engine.plugin import python_parts
from deviz.engine.recipe import Recipe
from deviz.gui.features.feature import Feature
from deviz.gui.features.rule_editor.panel import RulePanel
from deviz.gui.features.rule_editor.rule_file import free_path, write_source
from deviz.gui.features.rule_editor.trial_run import TrialRun
from deviz.gui.model.requests import ActionId
from deviz.gui.model.run_list import Run
from deviz.gui.widgets.actions import Action
from deviz.gui.widgets.controls import button
from deviz.gui.widgets.layout import RIGHT
from deviz.gui.widgets.recipes.differences import role_title
from deviz.gui.widgets.stored_code_dialog import StoredCodeDialog
from deviz.recording.recipe_facts import rules_to_run, with_rules_run
from deviz.recording.recording import Recording
from deviz.support.python_file import PythonFile

_KINDS = ["Python files (*.py)"]
_COLUMNS = 80  # of code that the dock makes room for


class RuleEditor(Feature):
    def install(self) -> None:
        context, model = self.context, self.model
        panel = self.panel = RulePanel(model)
        self.trial = TrialRun(model, panel, context.progress)
        self.dock, inside = context.layout.add_dock("Your rule", RIGHT)
        inside.addWidget(panel)
        toggle = self.dock.toggleViewAction()
        context.actions.add(
            "pages", Action("Your rule", self._toggle, "Ctrl+L", checked=toggle.isChecked)
        )
        with_file = partial(Action, enabled=lambda: panel.file)
        context.actions.add(
            "rule",
            Action("Edit a rule", entries=self._parts),
            with_file(
                "Run the rule beside its original",
                self.start,
                "Ctrl+Return Ctrl+Enter",
                id=ActionId.RUN_RULE,
            ),
            with_file("Test the rule in an e&xperiment", self.experiment, id=ActionId.TEST_RULE),
            Action("Replay the saved rule …", self.ask_replay, enabled=self._waiting_rules),
        )
        context.actions.add(
            "rule files",
            Action(
                "Open a r&ule …",
                lambda: context.files.ask("Open a rule", _KINDS, self.open),
                id=ActionId.OPEN_RULE,
            ),
            with_file("Save the rule", panel.save, id=ActionId.SAVE_RULE),
            with_file("Save the rule as …", self.ask_save_as, id=ActionId.SAVE_RULE_AS),
        )
        self._add_buttons()
        panel.code.save_asked.connect(lambda: context.actions.trigger(ActionId.SAVE_RULE))
        model.requests.rule.connect(self.edit)
        model.requests.file.connect(self._on_file)
        model.begun.connect(lambda: self.ask_replay() if self._waiting_rules() else None)
        context.preferences.add(
            "rule", lambda: panel.file and str(panel.file.path), lambda it: panel.open(Path(it))
        )

    def close(self) -> None:
        with suppress(OSError):  # the panel has said so while the text was typed
            self.panel.keep_draft()

    def open(self, path: Path) -> None:
        """Only to read and edit: nothing runs until the user asks."""
        self.panel.open(path)
        self._show()

    def edit(self, recipe: Recipe, role: str) -> None:
        in_python, code = python_parts(recipe), self.panel.code
        if role not in in_python and templates.template(recipe, role) is None:
            self.model.messages.warn(templates.lack_of_template(recipe, role))
            return
        if recipe.origin:
            self.open(self._path_of(recipe.origin))
            self.trial.variable = recipe.origin.variable
            if role not in in_python and not templates.has_part(code.text, role):
                code.replace_text(templates.with_part(code.text, recipe, role))
        elif in_python:
            raise ValueError(f"{recipe.label} is defined in your own program, so edit it there.")
        else:
            path = free_path(f"my-{recipe.id}")
            suffix = path.stem.removeprefix(f"my-{recipe.id}").replace("-", " ")
            name = f"My {recipe.name}".replace("/", " ")[: MAX_NAME - len(suffix)] + suffix
            write_source(path, templates.new_file(recipe, role, name))
            self.open(path)
        wanted = f"def {in_python[role].name if role in in_python else templates.KEYWORD_OF[role]}("
        lines = [k for k, line in enumerate(code.text.split("\n"), 1) if line.startswith(wanted)]
        code.go_to(lines[-1] if lines else 1)

    def start(self) -> None:
        self._show()
        self.trial.start()

    def experiment(self) -> None:
        def propose(recipe: Recipe) -> None:
            assert recipe.original
            self.model.requests.experiment.emit([recipe.spec, recipe.original.spec])

        self.trial.load(propose)

    def ask_save_as(self) -> None:
        assert self.panel.file
        name = self.panel.file.path.name
        self.context.files.ask("Save the rule", _KINDS, self.panel.save_as, name)

    def ask_replay(self) -> None:
        run = self.model.runs.current
        assert run
        reason = (
            "This run's plots are shown already. To replay every generation and inspect its "
            "trials, deviz must run its rule."
        )
        dialog = StoredCodeDialog(
            self.window, reason, rules_to_run(run.recording), self.model.theme
        )
        dialog.answered.connect(lambda _: self._replay(run))
        dialog.open()

    def _replay(self, run: Run) -> None:
        def exchange(recording: Recording) -> None:
            if run in self.model.runs:
                self.model.runs.remove(run)
            self.model.begin(recording)

        self.model.tasks.start(
            "Running the saved rule", lambda _: with_rules_run(run.recording), exchange
        )

    def _waiting_rules(self) -> list[PythonFile]:
        run = self.model.runs.current
        return rules_to_run(run.recording) if run and not run.recording.replayable else []

    def _path_of(self, origin: Origin) -> Path:
        """Text that came from a saved run, or whose file is gone, gets a file of its own."""
        path, file = Path(origin.file.path), self.panel.file
        if path.is_absolute() and (path.is_file() or (file and file.path == path)):
            return path
        if file and file.saved == origin.file.source:
            return file.path
        path = free_path(path.stem)
        write_source(path, origin.file.source)
        return path

    def _parts(self) -> Iterator[Action]:
        recipe = self.model.next_run.recipe
        for role, part in recipe.parts.items():
            editable = role in python_parts(recipe) or templates.template(recipe, role)
            title = ": ".join(dict.fromkeys([role_title(role), part.title]))
            title += " (no template)" * (not editable)
            yield Action(title, partial(self.edit, recipe, role))

    def _add_buttons(self) -> None:
        panel, trigger = self.panel, self.context.actions.trigger

        def doing(id_: ActionId) -> Callable[[], None]:
            return partial(trigger, id_)

        panel.tools.addWidget(button("Open …", doing(ActionId.OPEN_RULE), "link"))
        save = button("Save", doing(ActionId.SAVE_RULE), "link", "Ctrl+S; running saves it too")
        save_as = button("Save as …", doing(ActionId.SAVE_RULE_AS), "link")
        self.run = button(
            "Run beside the original", doing(ActionId.RUN_RULE), "primary",
            "On the function and the seed in the set-up (Ctrl+Enter)",
        )  # fmt: skip
        self.stop = button("Stop", self.trial.stop, tip="It ends even an endless loop (Esc)")
        self.test = button(
            "Experiment …", doing(ActionId.TEST_RULE),
            tip="Compare the rule with its original over many functions and seeds",
        )  # fmt: skip
        for each in (save, save_as):
            panel.tools.addWidget(each)
        for each, stretch in ((self.run, 1), (self.stop, 0), (self.test, 0)):
            panel.buttons.addWidget(each, stretch)
        escape = QShortcut(Qt.Key.Key_Escape, panel, self.trial.stop)
        escape.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)

        def refresh() -> None:
            for each in (save, save_as, self.run, self.test):
                each.setEnabled(panel.file is not None)
            self.stop.setEnabled(self.trial.is_busy)
            escape.setEnabled(self.trial.is_busy)

        self.model.frame.connect(refresh)

    def _toggle(self) -> None:
        if self.dock.isVisible():
            self.dock.hide()
        elif self.panel.file is None and (origin := self.model.next_run.recipe.origin):
            self.open(self._path_of(origin))
        else:
            self._show()

    def _show(self) -> None:
        self.context.layout.show_runs()
        was_visible = not self.panel.visibleRegion().isEmpty()
        self.dock.show()
        self.dock.raise_()
        if not was_visible:
            wanted = self.panel.code.fontMetrics().horizontalAdvance("0" * _COLUMNS)
            width = max(self.dock.width(), min(wanted, round(0.4 * self.window.width())))
            self.window.resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        self.panel.code.setFocus()

    def _on_file(self, path: Path) -> None:
        if path.suffix.lower() == ".py":
            self.open(path)
