"""Where the standalone program starts."""

import io
import multiprocessing
import sys

from deviz.support.environment import restore_environment

if __name__ == "__main__":
    # Windows gives a program without a console no streams.
    unseen = io.StringIO()
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or unseen
    restore_environment()
    multiprocessing.freeze_support()  # a worker is this program too, and goes no further

    from deviz.cli import main

    status = main()
    if status and unseen.getvalue():
        raise RuntimeError(unseen.getvalue())  # which PyInstaller shows in a message box
    sys.exit(status)
