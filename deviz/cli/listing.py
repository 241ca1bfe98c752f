"""What there is to choose from."""

import json
from typing import Any

import click

from deviz.algorithms import ALGORITHMS
from deviz.algorithms.overview import GROUPS, verification
from deviz.algorithms.variants import saved_variants, variant_faults
from deviz.experiments.running.papers import PAPERS
from deviz.problems.catalogue import FUNCTIONS
from deviz.problems.cec import cec2015
from deviz.support import names

Rows = list[dict[str, Any]]


def _algorithms() -> Rows:
    for fault in variant_faults():
        click.echo(fault, err=True)
    groups = {id_: group for group, ids in GROUPS.items() for id_ in ids}
    return [
        {
            "id": r.alias or r.id,
            "name": r.label,
            "source": "your variant" if r.alias else r.source,
            "verification": verification(r).level,
            "summary": r.spec if r.alias else r.summary,
            "group": "Your variants" if r.alias else groups[r.id],
            "settings": r.values(),
        }
        for r in (*ALGORITHMS.values(), *saved_variants())
    ]


def _functions() -> Rows:
    stand_in = " (stand-in data)" if cec2015.is_stand_in() else ""
    return [
        {
            "id": f.id,
            "name": f.name + (stand_in if f.group == "CEC2015" else ""),
            "class": f.kind,
            "dimensions": f.dims_text,
            "dims": list(f.dims),
            "hint": f.hint,
        }
        for f in FUNCTIONS.values()
    ]


def _papers() -> Rows:
    return [{"id": id_, "name": paper.title} for id_, paper in PAPERS.items()]


_LISTS = {"algorithms": _algorithms, "functions": _functions, "papers": _papers}


@click.command("list")
@click.argument("what", metavar="|".join(_LISTS))
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, with more detail.")
def list_(what: str, as_json: bool) -> None:
    """List the algorithms, the functions or the papers' presets."""
    from tabulate import tabulate

    rows = _LISTS[names.match(what, _LISTS, "list")]()
    columns = [name for name in rows[0] if name not in ("group", "settings", "dims", "hint")]
    table = [[row[name] for name in columns] for row in rows]
    click.echo(json.dumps(rows) if as_json else tabulate(table, columns))
