"""When to write what is kept in the background, and what to say if that fails."""

import time

from deviz.gui.model.messages import Messages
from deviz.support.errors import describe

_LONGEST_PAUSE_SECONDS = 30.0


class WriteSchedule:
    def __init__(self, messages: Messages, pause: float, complaint: str) -> None:
        self._messages, self._complaint = messages, complaint
        self._usual = self._pause = pause
        self._due, self._is_failing = 0.0, False

    @property
    def is_due(self) -> bool:
        return time.monotonic() > self._due

    def begin_pause(self) -> None:
        self._due = time.monotonic() + self._pause

    def note(self, error: BaseException | None) -> None:
        """How a write ended. The user is warned once, and the pauses grow until one succeeds."""
        if error and not self._is_failing:
            self._messages.warn(f"{self._complaint} {describe(error)} deviz will keep trying.")
        elif self._is_failing and not error:
            self._messages.tell("Your work is being kept again.")
        self._is_failing = error is not None
        self._pause = min(1.5 * self._pause, _LONGEST_PAUSE_SECONDS) if error else self._usual
