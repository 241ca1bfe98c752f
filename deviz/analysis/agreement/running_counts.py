"""Logs whose count of evaluations goes on from each run to the next."""

from collections.abc import Sequence
from itertools import pairwise

from deviz.analysis.agreement.curves import RunLog


def counted_from_starts(groups: Sequence[list[RunLog]]) -> list[list[RunLog]]:
    """Each group holds one function's runs. One whose count is sound is returned itself."""
    everything = [run for runs in groups for run in runs]
    crosses_groups = _is_chain(everything)
    found = []
    for runs in groups:
        if not (crosses_groups or _is_chain(runs)):
            found.append(runs)
            continue
        first = min(run.nfev[0] for run in runs)
        earlier = [run.nfev[-1] for run in everything if crosses_groups and run.nfev[-1] < first]
        # Runs have their first rows at the same count, while the last evaluation may not be logged.
        start = first - max(earlier, default=0)
        found.append([run._replace(nfev=run.nfev - run.nfev[0] + start) for run in runs])
    return found


def _is_chain(runs: Sequence[RunLog]) -> bool:
    """Whether each run starts after another has ended."""
    ordered = sorted(runs, key=lambda run: run.nfev[0])
    follows = [a.nfev[-1] <= b.nfev[0] for a, b in pairwise(ordered)]
    return bool(follows) and all(follows) and all(len(run.nfev) > 1 for run in runs)
