"""The one cursor that every view follows, counted in evaluations. No Qt here."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from deviz.recording.events import Condition
from deviz.recording.recording import Recording

PACED = 0  # the extent in PACED_SECONDS, however the population shrinks
PACED_SECONDS = 18
UNLIMITED = -1
_GLIDING_RATE = 10  # generations a second; any faster, a move would have too few frames
SPEEDS = (1, 2, 5, 10, 30, 100, 300, 1000, PACED, UNLIMITED)  # others are generations a second


class Playback:
    def __init__(self) -> None:
        self.recordings: Sequence[Recording] = ()  # the first is the one that steps are counted in
        self.cursor = 0.0
        self.playing = False
        self.speed = PACED
        self.whole_budget = False  # the user wants to see it all, not only the active part
        self.active: int | None = None  # the evaluations in which something happens
        self.condition: Condition | None = None
        self.broke_at: int | None = None  # the generation at which the condition last stopped play
        self.barrier = math.inf  # the cursor stays before it, while a prediction is open
        self.stride = 0.0  # evaluations a second, where an animation moves the cursor
        self._owed = 0.0  # generations
        self._goal: tuple[float, float] | None = None  # evaluations, and how many a second
        self._onsets: tuple[object, Sequence[int]] = None, ()

    @property
    def budget(self) -> int:
        return max((each.setup.budget for each in self.recordings), default=1)

    @property
    def extent(self) -> int:
        """How far the timeline and the time axes go."""
        return self.budget if self.whole_budget else min(self.active or self.budget, self.budget)

    @property
    def reach(self) -> int:
        """How far every run that is still growing has got, or else the furthest end."""
        ends = [
            (each.ended, each.nfev(each.last) if each.length else 0) for each in self.recordings
        ]
        growing = [end for ended, end in ends if not ended]
        return min(growing) if growing else max((end for _, end in ends), default=0)

    @property
    def at_end(self) -> bool:
        return all(each.ended for each in self.recordings) and self.cursor >= self.reach

    @property
    def glides(self) -> bool:
        """Whether the cursor moves slowly enough for members to be seen moving."""
        if not ((self.playing or self.stride) and self.recordings and self.recordings[0].length):
            return False
        if self.speed > 0 and not (self._goal or self.stride):
            return self.speed <= _GLIDING_RATE
        rate = self.stride or (self._goal[1] if self._goal else self.extent / PACED_SECONDS)
        size = self.recordings[0].columns["size"][self.generation(self.recordings[0])]
        return self.speed != UNLIMITED and bool(rate <= _GLIDING_RATE * size)

    def share_done(self, recording: Recording) -> float:
        """How far play has come from the cursor's generation to the next, from 0 to 1."""
        g, cursor = self.generation(recording), self.cursor
        if not self.glides or g == recording.last:
            return 0.0
        if self.speed > 0 and not (self._goal or self.stride):
            lead = self.recordings[0]
            cursor += self._owed * lead.columns["size"][self.generation(lead)]
        start, end = recording.nfev(g), recording.nfev(g + 1)
        return min(max(float(cursor - start) / (end - start), 0.0), 1.0)

    def set_stride(self, stride: float) -> None:
        self.stride = stride

    def use(self, recordings: Sequence[Recording]) -> None:
        self.recordings, self.playing = recordings, self.playing and bool(recordings)
        self.cursor = min(self.cursor, self.budget)

    def generation(self, recording: Recording) -> int:
        return recording.generation_at(self.cursor)

    def seek(self, nfev: float) -> None:
        self.cursor = min(max(nfev, 0), self.reach, self.barrier)
        self.broke_at = self._goal = None

    def seek_generation(self, generation: int, recording: Recording | None = None) -> None:
        recording = recording or self.recordings[0]
        self.seek(recording.nfev(min(max(generation, 0), recording.last)))

    def play(self) -> None:
        self.seek(0 if self.at_end else self.cursor)
        self.playing, self._owed = bool(self.recordings), 0.0

    def pause(self) -> None:
        self.playing = False

    def toggle(self) -> None:
        (self.pause if self.playing else self.play)()

    def restart(self) -> None:
        self.cursor, self.playing = 0, True

    def resume(self) -> None:
        """From the cursor, even if that is at the end of what has been computed."""
        self.playing = True

    def stop_at(self, nfev: float) -> None:
        self.pause()
        self.seek(nfev)

    def set_speed(self, speed: object) -> None:
        self.speed = SPEEDS[SPEEDS.index(speed)]

    def change_speed(self, steps: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + steps, 0), len(SPEEDS) - 1)]

    def show_whole_budget(self, whole: object) -> None:
        self.whole_budget = bool(whole)

    def bar_beyond(self, nfev: float = math.inf) -> None:
        self.barrier = nfev

    def break_when(self, condition: Condition | None) -> None:
        self.condition, self.broke_at = condition, None

    def play_until(self, nfev: float, seconds: float) -> None:
        """Whatever the speed. Any other move of the cursor cancels it."""
        nfev = min(nfev, self.reach)
        if nfev <= self.cursor or seconds <= 0:
            self.seek(nfev)
        else:
            self.playing, self._goal = True, (nfev, (nfev - self.cursor) / seconds)

    def step(self, generations: int) -> None:
        self.playing = False
        if lead := self._lead(forwards=generations > 0):
            self.seek_generation(self.generation(lead) + generations, lead)

    def jump(self, generations: Iterable[int], direction: int) -> bool:
        """Go to the nearest of `generations` on one side of the cursor, if there is one."""
        now = self.generation(self.recordings[0])
        beyond = [g for g in generations if (g - now) * direction > 0]
        if beyond:
            self.playing = False
            self.seek_generation(min(beyond) if direction > 0 else max(beyond))
        return bool(beyond)

    def advance(self, seconds: float) -> None:
        lead = self._lead(forwards=True)
        if not self.playing or lead is None:
            return
        if self._goal:
            end, rate = self._goal
            self.cursor = end if self.speed == UNLIMITED else min(self.cursor + rate * seconds, end)
            self.playing = self.cursor < end
            return
        first = self.recordings[0]
        start, before = self.cursor, self.generation(first)
        if self.speed == UNLIMITED:
            self.seek(self.reach)
        elif self.speed == PACED:
            self.seek(self.cursor + self.extent * seconds / PACED_SECONDS)
        else:
            whole, self._owed = divmod(self._owed + self.speed * seconds, 1)
            if whole:
                self.seek_generation(self.generation(lead) + int(whole), lead)
        if start < self.extent <= self.cursor:  # nothing happens in the rest
            self.seek(self.reach)
        onsets = self._condition_onsets(first)
        following = bisect_right(onsets, before)
        if following < len(onsets) and onsets[following] <= self.generation(first):
            self.seek_generation(onsets[following])
            self.playing, self.broke_at = False, onsets[following]
        elif self.at_end or self.cursor >= self.barrier:
            self.playing = False

    def _lead(self, forwards: bool) -> Recording | None:
        """The first run, or beyond its end one that goes further."""
        started = [each for each in self.recordings if each.length]
        for each in started:
            end = each.nfev(each.last)
            if not each.ended or self.cursor < end or (self.cursor == end and not forwards):
                return each
        return started[0] if started else None

    def _condition_onsets(self, recording: Recording) -> Sequence[int]:
        key = (recording, recording.length, self.condition)
        if self._onsets[0] != key:
            self._onsets = key, self.condition.onsets(recording).tolist() if self.condition else ()
        return self._onsets[1]
