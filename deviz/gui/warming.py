"""Loading or compiling kernels before a run asks for them."""

from dataclasses import replace

from deviz.gui.session import Session
from deviz.optimize import Setup
from deviz.recording.recorder import Recorder


def warm_up(session: Session, setup: Setup) -> None:
    brief = Recorder(replace(setup, budget=min(setup.budget, 3 * setup.size)))
    session.surveys.submit(lambda: brief.run(lambda: session.surveys.cancelled))
