"""The signals by which a user, a terminal or a batch system asks the program to end."""

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

# Schedulers send the first at a time limit, and XCPU at a limit on processor time. A terminal that
# is closed sends HUP, and Windows has BREAK.
TERMINATING = tuple(
    signal.Signals[name]
    for name in ("SIGTERM", "SIGXCPU", "SIGHUP", "SIGBREAK")
    if name in signal.Signals.__members__
)
ALL_ENDING = (signal.SIGINT, *TERMINATING)
_REPEAT_SECONDS = 2.0


class Terminated(KeyboardInterrupt):
    """A kind of Ctrl-C, so that whatever keeps work after that keeps it after this."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.name, self.status = signal.Signals(number).name, 128 + number


@contextmanager
def handling(signals: Iterable[int], handle: Callable[[int], object]) -> Iterator[None]:
    """Within this, `handle` gets those of the signals that are not ignored, as under nohup."""
    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():  # which alone gets signals
            for number in signals:
                # None is a handler in C, which could not be put back.
                if (usual := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    undo.callback(signal.signal, number, usual)
                    signal.signal(number, lambda got, _frame: handle(got))
        yield


@contextmanager
def raising_terminated() -> Iterator[None]:
    """Within this, a terminating signal raises Terminated."""
    quiet_until = 0.0

    def handle(number: int) -> None:
        nonlocal quiet_until
        if time.monotonic() > quiet_until:  # `timeout` signals both the process and its group
            quiet_until = time.monotonic() + _REPEAT_SECONDS
            raise Terminated(number)

    with handling(TERMINATING, handle):
        yield
