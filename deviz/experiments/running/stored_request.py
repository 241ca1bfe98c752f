"""A stored plan in the words that would ask for it again."""

import itertools
from collections import defaultdict
from contextlib import suppress

from deviz.algorithms.specs import read_spec
from deviz.experiments.running.papers import PAPERS
from deviz.experiments.running.plan import Plan, protocol_of, suite_name
from deviz.experiments.running.request import ExperimentRequest
from deviz.problems import catalogue
from deviz.problems.function_lists import spans


def request_for(plan: Plan) -> ExperimentRequest:
    """A plan that was extended unevenly comes out as all its algorithms on all its functions."""
    cells, paper = plan.cells, PAPERS.get(plan.paper or "")
    algorithms = list(dict.fromkeys(cell.algorithm for cell in cells))
    if paper:
        columns = dict.fromkeys(column for block in paper.blocks for column in block.columns)
        algorithms = [column for column in columns if paper.spec(column) in algorithms]
    else:
        algorithms = [name for name in algorithms if name in plan.by_name or _is_built_in(name)]
    ids = dict.fromkeys(cell.function for cell in cells if cell.function in catalogue.FUNCTIONS)
    fixed = {s.name for s in plan.sources if s.function_spec and len(s.function_spec.bounds) > 1}
    dims = {cell.dim for cell in cells if cell.function not in fixed}
    usual_runs = all(cell.runs == protocol_of(cell.function).runs for cell in cells)
    return ExperimentRequest(
        plan.paper if paper else None,
        ",".join(algorithms),
        _function_list(list(ids)) or None,
        ", ".join(map(str, sorted(dims))) or None,
        None if usual_runs else max(cell.runs for cell in cells),
        _budget(plan),
        plan.seed,
        plan.clusters,
        plan.sources,
    )


def _is_built_in(spec: str) -> bool:
    """Anything else is left out, lest a store's text be taken for a file that the user named."""
    with suppress(ValueError):
        return read_spec(spec).spec == spec
    return False


def _budget(plan: Plan) -> str | None:
    if all(cell.budget == protocol_of(cell.function).budget(cell.dim) for cell in plan.cells):
        return None
    first = plan.cells[0]
    if all(cell.budget == first.budget for cell in plan.cells):
        return str(first.budget)
    share = first.budget // first.dim
    return f"{share}*D" if all(cell.budget == share * cell.dim for cell in plan.cells) else None


def _function_list(ids: list[str]) -> str:
    """Such as "cec2017:1, 3-30, ackley" or "bbob:1-5@1-15"."""
    items = []
    for _, grouped in itertools.groupby(ids, suite_name):
        group = list(grouped)
        if (suite := catalogue.suite_of(group[0])) is None:
            items += group
            continue
        numbers = defaultdict(list)  # by span of instances
        for _, same in itertools.groupby(group, catalogue.first_instance):
            pairs = [catalogue.numbers_of(id_) for id_ in same]
            for span in spans(instance for _, instance in pairs):
                numbers[span].append(pairs[0][0])
        for span, each in numbers.items():
            at = f"@{span}" * (list(numbers) != ["1"])
            if len(each) == len(suite.functions):
                items.append(suite.id + at)
            else:
                items.append(f"{suite.id}:{', '.join(text + at for text in spans(each))}")
    return ", ".join(items)
