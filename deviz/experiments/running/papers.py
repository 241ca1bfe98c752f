"""Each paper's experiment: its algorithms, suites and settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from deviz.algorithms import find_algorithm, split_spec
from deviz.experiments.running.plan import Cell, Plan, make_cells
from deviz.problems.function_lists import parse_functions
from deviz.problems.problem import Function
from deviz.support import names
from deviz.support.names import split_list

_ALL = (10, 30, 50, 100)
_UNREPAIRED = "repair_perturbed=off"
_VIKTORIN_SIZES = "pop_size=100, memory_size=10"


@dataclass(frozen=True)
class PaperBlock:
    columns: Sequence[str]  # the algorithms, as the published tables name them
    functions: str
    dims: Sequence[int]
    max_evals: int | None = None  # None is the suite's
    remark: str = ""  # on what the paper leaves open


@dataclass(frozen=True)
class Paper:
    source: str  # as in the published tables
    title: str
    blocks: Sequence[PaperBlock]
    meanings: Mapping[str, str] = field(default_factory=dict)  # where a name is not our default
    clusters: bool = False
    later: Sequence[str] = ()  # columns that a stored experiment may lack, as the preset once did

    def spec(self, column: str) -> str:
        """The algorithm and settings that made a column."""
        name, settings = split_spec(column)
        return find_algorithm(self.meanings.get(name, name), settings).spec


_CHOI = {"ilshade-rsp": f"ilshade-rsp({_UNREPAIRED})"}
_CHOI_COLUMNS = (
    "ilshade-rsp", "lshade-rsp", "jso", "l-shade", "shade", "jade",
    "edev", "mpede", "code", "epsde", "sade", "dynnp-de",
)  # fmt: skip
_MENG = {name: f"{name}({_UNREPAIRED})" for name in ("fd-de", "lshade-cnepsin")}
_MENG_COLUMNS = ("fd-de", "jso", "l-shade", "lpalmde", "pade", "hip-de")
_SPRING = PaperBlock(
    ("fd-de(constraint_rule=penalty, repair_perturbed=on)", "colshade", "enmode"),
    "spring",
    [3],
    100_000,
    "Meng et al. give neither a constraint rule nor a budget for the spring. FD-DE's static "
    "penalty of weight 1 and the 100,000 evaluations are our choice.",
)
_MOHAMED = {
    "l-shade": "l-shade(memory_size=5, archive_rate=1.4, terminal=sticky)",
    **{name: f"{name}({_UNREPAIRED})" for name in ("lshade-cnepsin", "eblshade-cnepsin")},
}
_HYBRID_COLUMNS = ("lshade-cnepsin", "eblshade-cnepsin", "lshade-spacma", "eblshade-spacma")
_ORD_COLUMNS = ("eblshade", "ebde", "elshade", "l-shade", "ebshade", "eshade", "ede", "shade")
_DE_RIVALS = ("cobide", "cipde")
_OTHER_RIVALS = ("mde-pbx", "ccpso2", "nbipop-acma-es", "icmaes-ils")

PAPERS = {
    "brest2017": Paper(
        "brest2017", "Brest et al. 2017: jSO", [PaperBlock(("jso", "l-shade"), "cec2017", _ALL)]
    ),
    "choi2021": Paper(
        "choi2021",
        "Choi & Ahn 2021: iLSHADE-RSP",
        [PaperBlock(_CHOI_COLUMNS, "cec2017", _ALL)],
        _CHOI,
        later=_CHOI_COLUMNS[6:],
    ),
    "choi2021-pj": Paper(
        "choi2021",
        "Choi & Ahn 2021: the jumping rate",
        [PaperBlock([f"ilshade-rsp(pj={k / 20})" for k in (4, 1, 2, 3, 5, 6, 7)], "cec2017", [50])],
        _CHOI,
    ),
    "choi2021-alpha": Paper(
        "choi2021",
        "Choi & Ahn 2021: stable distributions",
        [
            PaperBlock(
                [f"ilshade-rsp(alpha={a})" for a in (1, 0.3, 0.5, 0.8, 1.3, 1.5, 2)],
                "cec2017",
                [50],
            )
        ],
        _CHOI,
    ),
    "mohamed2019": Paper(
        "mohamed2019",
        "Mohamed et al. 2019: the ordered mutations",
        [
            PaperBlock(_ORD_COLUMNS, "cec2013, cec2017:1, 3-30", _ALL),
            PaperBlock(("eshade", "ede", "shade", "decc-dml"), "cec2010", [1000]),
        ],
        _MOHAMED,
        later=("decc-dml",),
    ),
    "mohamed2019-rivals": Paper(
        "mohamed2019",
        "Mohamed et al. 2019: the hybrids and other rivals",
        [
            PaperBlock(_HYBRID_COLUMNS, "cec2017:1, 3-30", _ALL),
            PaperBlock(("eblshade", "code", "epsde", *_DE_RIVALS), "cec2013", _ALL[1:]),
            PaperBlock(("eblshade", "cma-es", *_OTHER_RIVALS), "cec2013", _ALL[:3]),
        ],
        _MOHAMED,
        later=(*_DE_RIVALS, *_OTHER_RIVALS),
    ),
    "meng2023": Paper(
        "meng2023",
        "Meng et al. 2023: FD-DE",
        [
            PaperBlock(_MENG_COLUMNS, "cec2013, cec2014", _ALL[:3]),
            PaperBlock((*_MENG_COLUMNS, "lshade-spacma", "lshade-cnepsin"), "cec2017", _ALL),
            _SPRING,
        ],
        _MENG,
        later=(*_MENG_COLUMNS[3:], "lshade-spacma", "lshade-cnepsin", *_SPRING.columns),
    ),
    "meng2023-k": Paper(
        "meng2023",
        "Meng et al. 2023: the restart's patience",
        [PaperBlock([f"fd-de(k={k / 10})" for k in (6, 3, 4, 5, 7, 8)], "cec2017", [30])],
        _MENG,
    ),
    "viktorin2019": Paper(
        "viktorin2019",
        "Viktorin et al. 2019: distance-based weights",
        [
            PaperBlock(("dish", "jso"), "cec2017", _ALL),
            PaperBlock(
                ("dish", "jso", "db-shade", "shade", "dbl-shade", "l-shade"), "cec2015", _ALL
            ),
        ],
        {
            "shade": "db-shade(weights=gain)",
            "l-shade": f"dbl-shade(weights=gain, {_VIKTORIN_SIZES})",
            "dbl-shade": f"dbl-shade({_VIKTORIN_SIZES})",
        },
        clusters=True,
    ),
}


def paper_plan(
    paper_id: str,
    algorithms: Sequence[str] | None = None,
    functions: Sequence[Function] | None = None,
    dims: Sequence[int] | None = None,
    runs: int | None = None,
    max_evals: int | str | None = None,
    seed: int = 1,
) -> Plan:
    """A paper's experiment, narrowed to those of the arguments that are given."""
    paper_id = names.match(paper_id, PAPERS, "paper")
    paper = PAPERS[paper_id]
    cells: list[Cell] = []
    wanted = None if algorithms is None else [_column(paper_id, typed) for typed in algorithms]
    for block in paper.blocks:
        columns = block.columns if wanted is None else _narrowed(paper, block, wanted)
        chosen = [
            f for f in parse_functions(split_list(block.functions)) if f in (functions or [f])
        ]
        sizes = [dim for dim in block.dims if dim in (dims or [dim])]
        if columns and sizes:
            specs = [paper.spec(column) for column in columns]
            cells += make_cells(specs, chosen, sizes, runs, max_evals or block.max_evals)
    for dim in dims or ():
        if cells and all(cell.dim != dim for cell in cells):
            raise ValueError(f"{paper_id} has no such runs at D = {dim}.")
    if not cells:
        used = "; ".join(
            dict.fromkeys(
                f"{b.functions} at D = {', '.join(map(str, b.dims))}" for b in paper.blocks
            )
        )
        raise ValueError(f"Nothing of {paper_id} is left by that choice; it uses {used}.")
    return Plan(tuple(dict.fromkeys(cells)), seed, paper_id, paper.clusters)


def paper_remarks(plan: Plan) -> list[str]:
    blocks = PAPERS[plan.paper].blocks if plan.paper in PAPERS else ()
    used = {cell.function for cell in plan.cells}
    return [block.remark for block in blocks if block.remark and block.functions in used]


def is_earlier_edition(stored: Plan, plan: Plan) -> bool:
    """Whether `stored` is what the preset behind `plan` gave before it had all its columns."""
    paper = PAPERS.get(plan.paper or "")
    if paper is None or stored.paper != plan.paper:
        return False
    later = {paper.spec(column) for column in paper.later}
    return set(stored.cells) == {cell for cell in plan.cells if cell.algorithm not in later}


def _column(paper_id: str, typed: str) -> str:
    """`typed` with its name spelt as in the paper's tables."""
    name, _ = split_spec(typed)
    known = (split_spec(column)[0] for block in PAPERS[paper_id].blocks for column in block.columns)
    return names.match(name, known, f"{paper_id} algorithm") + typed[len(name) :]


def _narrowed(paper: Paper, block: PaperBlock, wanted: Sequence[str]) -> list[str]:
    """Settings that we chose for one block's column stay with it, and only with it."""
    own = {split_spec(column)[0]: column for column in block.columns}
    kept = [column for column in wanted if split_spec(column)[0] in own]
    if block.remark:
        return list(dict.fromkeys(own.get(column, column) for column in kept))
    chosen = {column for other in paper.blocks if other.remark for column in other.columns}
    return [column for column in kept if column in block.columns or column not in chosen]
