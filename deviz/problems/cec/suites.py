"""Each suite's definitions joined to its data, dimensions, biases and protocol."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from deviz.problems.cec import blocks, cec2010, cec2013, cec2015, cec2019, tables
from deviz.problems.cec.data import Data, packaged
from deviz.problems.cec.suite import TENTHS, Protocol, Suite, SuiteFunction

_HUNDREDS = range(100, 3001, 100)
_BIASES_2020 = (100, 1100, 700, 1900, 1700, 1600, 2100, 2200, 2400, 2500)
_BIASES_2022 = (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)
_SINCE_2021 = Protocol((10, 20), 30, {10: 200_000, 20: 1_000_000}, shares=None)


def _entries(
    table: tables.Table,
    year: int,
    dims: Sequence[int],
    biases: Sequence[float] = _HUNDREDS,
    file_ids: Sequence[int] = range(1, 31),
    shifted: bool = True,
    rotated: bool = True,
) -> list[SuiteFunction]:
    data = partial(Data, packaged(year), shifted=shifted, rotated=rotated)
    return [
        blocks.entry(definition, dims, bias, partial(data, file_id))
        for definition, bias, file_id in zip(table, biases, file_ids, strict=False)
    ]


def _without(entries: list[SuiteFunction], dim: int, numbers: Sequence[int]) -> list[SuiteFunction]:
    return [
        replace(entry, dims=tuple(d for d in entry.dims if d != dim))
        if number in numbers
        else entry
        for number, entry in enumerate(entries, start=1)
    ]


def _cec2017() -> Suite:
    entries = _entries(tables.CEC2017, 2017, (2, 10, 20, 30, 50, 100))
    return Suite("cec2017", _without(entries, 20, [*range(11, 20), 29, 30]))  # they have no data


def _cec2019() -> Suite:
    rotated = _entries(tables.CEC2019_FROM_F4, 2019, (2, 10), [1] * 7, range(4, 11))
    # The challenge asks for ten digits and sets no budget; this one is ours.
    budgets = dict.fromkeys((9, 10, 16, 18), 1_000_000)
    protocol = Protocol((9, 10, 16, 18), 50, budgets, target=1e-9)
    return Suite("cec2019", [*cec2019.ENTRIES, *rotated], protocol)


def _cec2020() -> Suite:
    dims, file_ids = (2, 5, 10, 15, 20, 30, 50, 100), (1, 2, 3, 7, 4, 16, 6, 22, 24, 25)
    entries = _entries(tables.CEC2020, 2020, dims, _BIASES_2020, file_ids)
    budgets = {5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000}
    protocol = Protocol(tuple(budgets), 30, budgets, shares=None)
    return Suite("cec2020", _without(entries, 5, [7]), protocol)  # the organisers' F7 is 0/0 there


def _cec2021(variant: str) -> Suite:
    """The variant's three digits switch the bias, the shift and the rotation."""
    biased, shifted, rotated = (digit == "1" for digit in variant)
    biases = _BIASES_2020 if biased else [0] * 10
    entries = _entries(tables.CEC2020, 2021, (2, 10, 20), biases, shifted=shifted, rotated=rotated)
    return Suite("cec2021" if variant == "111" else f"cec2021-{variant}", entries, _SINCE_2021)


SUITES = {
    suite.id: suite
    for suite in (
        _cec2017(),
        Suite(
            "cec2010",
            cec2010.ENTRIES,
            Protocol((1000,), 25, {1000: 3_000_000}, (0.04, 0.2, 1.0), target=None),
        ),
        Suite("cec2013", cec2013.ENTRIES, Protocol((10, 30, 50), shares=(0.01, *TENTHS))),
        Suite("cec2014", _entries(tables.CEC2014, 2014, (2, 10, 20, 30, 50, 100))),
        Suite(
            "cec2015",
            cec2015.ENTRIES,
            Protocol(shares=(0.0001, 0.001, 0.01, 0.02, 0.03, 0.04, 0.05, *TENTHS)),
        ),
        _cec2019(),
        _cec2020(),
        *(_cec2021(f"{variant:03b}") for variant in range(7, -1, -1)),
        Suite("cec2022", _entries(tables.CEC2022, 2022, (2, 10, 20), _BIASES_2022), _SINCE_2021),
    )
}
