"""Drawing the shown runs, off screen and with a cursor of its own, so the window stays free."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from queue import Empty, SimpleQueue

import numpy as np
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from deviz.gui.features.animation.gif import FRAME_MS, GifWriter
from deviz.gui.model.run_list import Run
from deviz.gui.model.tasks import Task
from deviz.gui.model.window_model import Model
from deviz.gui.plots.catalogue import PLOTS
from deviz.gui.plots.marks import EMPHASIS
from deviz.gui.plots.view_grid import ViewGrid
from deviz.gui.widgets.controls import ShortLabel, column
from deviz.gui.widgets.playback_bar import position_texts

_EMPHASIS = 1.25
_TYPE_PER_HEIGHT = 40
_WRITING_SHARE = 0.25  # of the work, beside drawing
_CALM_FRAMES = 2  # a view learns of a change in one frame, and asks for data in the next


@dataclass(frozen=True)
class AnimationSettings:
    views: Sequence[str]
    size: tuple[int, int]
    seconds: int
    span: tuple[float, float]  # evaluations


class AnimationExport(QObject):
    """This side draws a frame whenever the last was taken; a task compresses and writes them."""

    def __init__(
        self, model: Model, settings: AnimationSettings, path: Path, then: Callable[[], object]
    ) -> None:
        super().__init__(model)
        self._main, self._settings, self._path = model, settings, path
        self._cursors = np.linspace(*settings.span, settings.seconds * 1000 // FRAME_MS).tolist()
        self._taken = self._calm = 0
        self._frames: SimpleQueue[bytes] = SimpleQueue()
        self._model = Model(model)
        self._model.messages.failed.connect(self._fail)
        self._model.playback.seek(self._cursors[0])
        self._model.playback.set_stride(float(np.ptp(settings.span)) / settings.seconds)
        theme = model.theme
        colours = [each for each in (*astuple(theme), *theme.series) if str(each).startswith("#")]
        self._writer = GifWriter(settings.size, colours)
        self._stage = self._build_stage()
        self.task = model.tasks.start(
            f"Filming {path.name}", self._work, lambda _: then(), writes=True
        )
        model.shutting_down.connect(self.task.cancel)  # it waits for frames
        self._model.frame.connect(self._on_frame)

    def _build_stage(self) -> QWidget:
        stage = QWidget()
        stage.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        stage.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        stage.setProperty(EMPHASIS, _EMPHASIS)
        stage.setStyleSheet(f"* {{ font-size: {self._settings.size[1] // _TYPE_PER_HEIGHT}px; }}")
        self._grid, self._caption = ViewGrid(self._model, PLOTS, bare=True), ShortLabel()
        self._grid.show_views(self._settings.views)
        column((self._grid, 1), self._caption, on=stage, margin=8)
        stage.setFixedSize(*self._settings.size)
        stage.show()
        return stage

    def _on_frame(self) -> None:
        model = self._model
        if self.task.is_over:
            if model.shut_down(0):  # else a thread is still busy, and the next frame asks again
                model.frame.disconnect(self._on_frame)
                self._stage.deleteLater()
                model.deleteLater()
                self.deleteLater()
            return
        if self._taken == len(self._cursors) or not model.runs.focus:
            return
        self._caption.show_longest(*self._describe(model.runs.focus))
        self._calm = self._calm + 1 if model.is_settled() and self._grid.is_settled else 0
        if self._calm > (0 if self._taken else _CALM_FRAMES) and self._frames.empty():
            self._frames.put(self._picture())
            self._taken += 1
            model.playback.seek(self._cursors[min(self._taken, len(self._cursors) - 1)])

    def _describe(self, run: Run) -> list[str]:
        model, recording = self._model, run.recording
        if len(model.runs.shown) > 1:
            used = f"{round(model.playback.cursor):,} evaluations"
            return [f"{recording.setup.where}   ·   {used}", used]
        positions = position_texts(run, model.generation(run))
        return [f"{recording.label}   ·   {text}" for text in positions] + positions

    def _picture(self) -> bytes:
        image = self._stage.grab().toImage()
        if image.size() != self._stage.size():  # on a screen with scaling
            image = image.scaled(
                self._stage.size(), mode=Qt.TransformationMode.SmoothTransformation
            )
        image.convertTo(QImage.Format.Format_RGBX8888)
        return bytes(image.constBits())

    def _work(self, task: Task) -> None:
        count = len(self._cursors)
        total, done = round(count * (1 + _WRITING_SHARE)), 0
        while done < count:
            task.progress(done, total)
            try:
                self._writer.add(self._frames.get(timeout=0.05))
            except Empty:
                continue
            done += 1
        self._writer.write(
            self._path, lambda k: task.progress(count + int(k * _WRITING_SHARE), total)
        )

    def _fail(self, message: str) -> None:
        self.task.cancel()
        self._main.messages.fail(f"The animation was not saved. {message}")
