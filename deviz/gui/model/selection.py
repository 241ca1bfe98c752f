"""What is being explained: a member, a memory slot, or a phase of the generation."""

from deviz.gui.model.playback import Playback
from deviz.recording.phases import PHASES
from deviz.recording.recording import Recording


class InspectorSelection:
    def __init__(self, playback: Playback) -> None:
        self._playback = playback
        self.member: int | None = None  # its id
        self.slot: int | None = None
        self.phase: int | None = None  # an index into PHASES, while stepping through them
        self.is_explained = False  # then scenes carry the generation's trials
        self._kept = False

    @property
    def marks(self) -> tuple[int | None, int | None, int | None]:
        return self.member, self.slot, self.phase

    @property
    def is_empty(self) -> bool:
        return self.marks == (None, None, None)

    def mark(
        self, member: int | None = None, slot: int | None = None, phase: int | None = None
    ) -> None:
        self.member, self.slot, self.phase = member, slot, phase

    def choose_member(self, member: int | None) -> None:
        self.member, self.phase = member, None

    def choose_slot(self, slot: int | None) -> None:
        self.slot = slot

    def leave_phases(self) -> None:
        self.phase = None

    def step_phase(self, direction: int, recording: Recording) -> None:
        """Move one phase on or back, into the neighbouring generation if need be."""
        self._playback.pause()
        self.member = None  # its explanation would hide the phase's
        if self.phase is None and direction > 0:
            self.phase = 0
            return
        generations, phase = divmod((self.phase or 0) + direction, len(PHASES))
        goal = self._playback.generation(recording) + generations
        if 0 <= goal < recording.last + (not generations):
            self._playback.step(generations)
            self.phase = phase

    def keep(self) -> None:
        """A view that explains the selection calls this in every frame. Without one, it lapses."""
        self._kept = True

    def end_frame(self) -> None:
        self.is_explained, self._kept = self._kept, False
        if not self.is_explained:
            self.mark()
