"""Writing a generation's successful F and CR into the next slot of the memories."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from deviz.engine.part import Part, Signal, setting
from deviz.engine.parts.parameters.control import Control, SuccessHistory
from deviz.engine.state import State, Trials
from deviz.numerics import Array
from deviz.numerics.jit import brief_kernel, direct, exact_kernel, inline

TERMINAL = -1.0  # any negative M_CR makes its slot give CR = 0
_NEUTRAL = 0.5

_TERMINALS = {
    "soft": "if all successful CR are 0, the new value is the terminal mark",
    "sticky": "if all successful CR are 0, the slot turns terminal for good",
    "none": "there is no terminal mark",
}
_STICKY, _NONE = 1, 2
_TERMINAL_CODES = {"soft": 0, "sticky": _STICKY, "none": _NONE}


@dataclass(frozen=True)
class MemoryUpdate(Part):
    title = "Memory update"
    source = "Tanabe & Fukunaga 2013 and 2014"
    has_known_means: ClassVar[bool] = True  # whether `means` and `blend` say what it writes

    rate_F: float = setting(
        1.0,
        "Learning rate of F",
        "How far a slot moves to the new mean: 1 replaces, 0.5 averages.",
        slider=(0, 1),
    )
    rate_CR: float = setting(
        1.0, "Learning rate of CR", "The same for the CR memory.", slider=(0, 1)
    )
    F_mean: str = setting(
        "lehmer", "Mean of F", "With the arithmetic mean, F drifts towards small values.",
        choices=("lehmer", "arithmetic"),
    )  # fmt: skip
    CR_mean: str = setting(
        "lehmer", "Mean of CR", "Lehmer's mean favours large values; the arithmetic one does not.",
        choices=("lehmer", "arithmetic"),
    )  # fmt: skip
    terminal: str = setting(
        "soft", "Terminal CR",
        "When only CR = 0 succeeds, a slot can be marked to give CR = 0: until it is next written "
        "(soft), for good (sticky), or not at all (none).",
        choices=tuple(_TERMINALS),
    )  # fmt: skip
    weightless_mean: float | None = None  # what successes of weight 0 give; None skips the write

    def explain(self) -> str:
        of_F, of_CR = (mean.replace("l", "L") for mean in (self.F_mean, self.CR_mean))
        to_F, to_CR = (
            "becomes" if rate == 1 else f"moves {100 * rate:g}% of the way to"
            for rate in (self.rate_F, self.rate_CR)
        )
        return (
            f"The next slot {to_F} the {of_F} mean of F, and {to_CR} the {of_CR} mean of CR; "
            f"{_TERMINALS[self.terminal]}."
        )

    def signals(self, slots: int) -> Sequence[Signal]:
        return [
            Signal("last_slot", "slot last written", "", initial=(-1,)),
            Signal("writes", "memory writes", "", initial=(0,)),
        ]

    @property
    def needs(self) -> Sequence[str]:
        return "history", "weights"

    def means(self, trials: Trials) -> tuple[float, float] | None:
        """The means of the successful F and CR, or None if the generation teaches nothing."""
        if not trials.success_count:
            return None
        F, CR = _weighted_means(
            trials.success_count, trials.successes, trials.weights,
            trials.F, trials.CR, self.CR_mean == "lehmer",
        )  # fmt: skip
        if F == F and self.F_mean == "arithmetic":
            _, F = _weighted_means(
                trials.success_count, trials.successes, trials.weights, trials.F, trials.F, False
            )
        if F == F:
            return F, CR
        return None if self.weightless_mean is None else (self.weightless_mean,) * 2

    def blend(self, old: tuple[float, float], means: tuple[float, float]) -> tuple[float, float]:
        """What a slot that holds (M_F, M_CR) becomes."""
        return _blend(*old, *means, self.rate_F, self.rate_CR, _TERMINAL_CODES[self.terminal])

    def write(self, state: State, trials: Trials, history: Control) -> None:
        assert isinstance(history, SuccessHistory)
        means, signals, pinned = self.means(trials), state.signals, history.pinned_slot
        trials.written = -1 if means is None else _write(
            means[0], means[1], self.rate_F, self.rate_CR, _TERMINAL_CODES[self.terminal],
            history.pinned == "extra", -1 if pinned is None else pinned,
            signals["M_F"], signals["M_CR"], signals["last_slot"], signals["writes"],
        )  # fmt: skip


@dataclass(frozen=True)
class ResettingUpdate(MemoryUpdate):
    title = "Memory update with resets"
    source = "Stanovov et al. 2021"

    terminal: str = "none"

    def explain(self) -> str:
        return (
            f"{super().explain()} An undefined mean is {_NEUTRAL}, and a generation without "
            f"success resets the next slot to {_NEUTRAL} without using up its turn."
        )

    def means(self, trials: Trials) -> tuple[float, float] | None:
        means = super().means(trials)
        return (means[0], _NEUTRAL) if means and means[1] == TERMINAL else means

    def write(self, state: State, trials: Trials, history: Control) -> None:
        assert isinstance(history, SuccessHistory)
        super().write(state, trials, history)
        M_F, M_CR, last = state.signals["M_F"], state.signals["M_CR"], state.signals["last_slot"]
        slot = _next_slot(last, M_F, history.pinned == "extra")
        if trials.written < 0 and slot != history.pinned_slot:
            M_F[slot] = M_CR[slot] = _NEUTRAL


@inline
def _next_slot(last: Array, M_F: Array, has_extra: bool) -> int:
    return int(last[0] + 1) % (len(M_F) - has_extra)


@exact_kernel
def _blend(
    old_F: float, old_CR: float, F: float, CR: float, rate_F: float, rate_CR: float, terminal: int
) -> tuple[float, float]:
    new_F = (1 - rate_F) * old_F + rate_F * F
    if terminal == _STICKY and (CR == TERMINAL or old_CR < 0):
        return new_F, TERMINAL
    if terminal == _NONE and CR == TERMINAL:
        return new_F, old_CR
    return new_F, (1 - rate_CR) * old_CR + rate_CR * CR


@direct
@brief_kernel
def _write(
    F: float, CR: float, rate_F: float, rate_CR: float, terminal: int, has_extra: bool,
    pinned: int, M_F: Array, M_CR: Array, last: Array, writes: Array,
) -> int:  # fmt: skip
    slot = _next_slot(last, M_F, has_extra)
    last[0], writes[0] = slot, writes[0] + 1
    if slot != pinned:  # the pinned slot takes its turn, and that write is lost
        M_F[slot], M_CR[slot] = _blend(M_F[slot], M_CR[slot], F, CR, rate_F, rate_CR, terminal)
    return slot


@brief_kernel
def weighted_means(
    count: int, successes: Array, w: Array, F: Array, CR: Array, lehmer_CR: bool
) -> tuple[float, float]:
    """The mean of F is NaN if all weights are 0."""
    F1 = F2 = CR1 = CR2 = 0.0
    for s in range(count):
        i = successes[s]
        F1, F2 = F1 + w[s] * F[i], F2 + w[s] * F[i] * F[i]
        CR1, CR2 = CR1 + w[s] * CR[i], CR2 + w[s] * CR[i] * CR[i]
    return F2 / F1, TERMINAL if CR1 == 0.0 else CR2 / CR1 if lehmer_CR else CR1


_weighted_means = direct(weighted_means)
