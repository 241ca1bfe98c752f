"""Asking before a user's own function is called for a map."""

from deviz.gui.model.run_list import Run


def cost_text(run: Run, evaluations: int) -> str:
    """Such as "65,536 calls of your function, about 3 s"."""
    text = f"{evaluations:,} calls of your function"
    if run.seconds and run.length:
        seconds = evaluations * run.seconds / run.recording.nfev(run.length - 1)
        size, unit = (
            (3600, "hours") if seconds > 7200 else (60, "min") if seconds > 120 else (1, "s")
        )
        text += f", about {max(1, round(seconds / size)):,} {unit}"
    return text
