"""A value that changes in steps with the run's progress t."""

Stages = tuple[tuple[float, float], ...]  # (end, value): the value holds while t < end


def stage_value(stages: Stages, progress: float, afterwards: float) -> float:
    for end, value in stages:
        if progress < end:
            return value
    return afterwards
