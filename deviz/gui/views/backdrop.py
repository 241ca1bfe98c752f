"""The landscape behind a scatter: quick while the view moves, and sharp once it rests."""

import time
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from deviz.errors import describe
from deviz.gui.landscape import Rect, Surveyor, shade
from deviz.gui.scene import Scene
from deviz.gui.session import Session
from deviz.gui.theme import rgba
from deviz.gui.views.marks import Line, Picture, pen
from deviz.gui.views.plot import Plot
from deviz.numerics import Array
from deviz.problems.problem import Problem

_QUICK_SECONDS, _SHARP_SECONDS = 0.02, 1.5  # of evaluation for one picture
_PAUSE_SECONDS = 0.15  # between quick pictures, and before a sharp one
_MAX_SIDE = 1400


class _Survey(NamedTuple):
    rect: Rect
    content: Array  # RGBA, or at D = 1 a row of values


class Backdrop:
    def __init__(self, session: Session, plot: Plot, problem: Problem) -> None:
        self._session, self._problem = session, problem
        self._surveyor = Surveyor(problem) if problem.evaluator else None
        self._image = Picture(plot.box, smooth=True)
        self._curve = Line(plot.box, -10, np.zeros((0, 2)), pen("#808a99"))  # grey in either theme
        self._coming: Future[_Survey | None] | None = None
        self._wanted: object = None
        self._asked: tuple[object, bool] = None, False  # and whether sharply
        self._asked_at = self._moved_at = 0.0
        self.heights: tuple[float, float] | None = None  # at D = 1, of the curve

    @property
    def is_settled(self) -> bool:
        return self._surveyor is None or (self._asked == (self._wanted, True) and not self._coming)

    def refresh(self, scene: Scene, rect: Rect, pixels: tuple[int, int]) -> None:
        self._collect()
        surveyor, theme, plane = self._surveyor, self._session.theme, scene.plane
        through = scene.state.best_x if self._problem.dim > 2 else self._problem.bounds[:, 0]
        pixels = min(pixels[0], _MAX_SIDE), min(pixels[1], _MAX_SIDE)
        wanted, now = (
            (rect, pixels, theme, plane.basis.tobytes(), through.tobytes()),
            time.monotonic(),
        )
        if wanted != self._wanted:
            self._wanted, self._moved_at = wanted, now
        sharp = now - self._moved_at > _PAUSE_SECONDS and self._asked[0] == wanted
        pause = _PAUSE_SECONDS * len(self._session.shown)
        due = sharp or (self._asked[0] != wanted and now - self._asked_at > pause)
        if surveyor is None or self._coming or self.is_settled or not due:
            return
        colours = [rgba(colour) for colour in theme.terrain]

        def is_wanted() -> bool:
            return not self._session.surveys.cancelled and (not sharp or self._wanted == wanted)

        def picture() -> _Survey | None:
            seconds = _SHARP_SECONDS if sharp else _QUICK_SECONDS
            values = surveyor.survey(plane, through, rect, pixels, seconds, is_wanted)
            if values is None:
                return None
            return _Survey(rect, values[0] if pixels[1] == 1 else shade(values, *colours))

        self._asked, self._asked_at = (wanted, sharp), now
        self._coming = self._session.surveys.submit(picture)

    def _collect(self) -> None:
        if not (self._coming and self._coming.done()):
            return
        coming, self._coming = self._coming, None
        if error := coming.exception():
            self._surveyor = None
            self._session.failed.emit(f"The landscape cannot be drawn. {describe(error)}")
        elif (picture := coming.result()) is None:
            self._asked = None, False
        elif picture.content.ndim == 1:
            x = np.linspace(*picture.rect[:2], 2 * len(picture.content) + 1)[1::2]
            self._curve.xy = np.column_stack([x, picture.content])
            self._curve.update()
            finite = picture.content[np.isfinite(picture.content)]
            self.heights = (float(finite.min()), float(finite.max())) if len(finite) else None
        else:
            left, right, bottom, top = picture.rect
            rect = QRectF(left, bottom, right - left, top - bottom)
            self._image.show_picture(picture.content, rect)
