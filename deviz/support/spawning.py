"""Starting Python processes from any program and any thread."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType

_SPAWNING = threading.Lock()


@contextmanager
def spawning() -> Iterator[None]:
    """Start multiprocessing's "spawn" processes within this."""
    with _SPAWNING, ExitStack() as undo:
        # A child would first run the caller's script again, and that may have no `__main__` guard.
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        sys.modules["__main__"] = ModuleType("__main__")
        # A child inherits this, so Ctrl-C cannot catch it in its imports and print a traceback.
        if threading.current_thread() is threading.main_thread():
            undo.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield
