import math

import pytest

from deviz.problems.formula.quantities import parse_bounds, parse_budget

FIVE, UNIT = (-5, 5), (0, 1)
BOUNDS = {
    (FIVE,): [
        "-5:5", "[-5, 5]", "(-5, 5)", "-5..5", "±5", "+/-5", "−5 to 5", "-5,5", "[-5 5]", "[-5; 5]",
        "[-5,5]^D", "[−5, 5]ⁿ", r"x_i \in [-5, 5]", r"-5\leq x_{i}\leq 5", "-5.:5.", "[(-5, 5)]",
    ],
    (FIVE, FIVE): ["[-5,5]^2", "[-5, 5]²", "bounds = [(-5, 5)] * 2", "-5 ≤ x, y ≤ 5"],
    (FIVE, UNIT): [
        "-5:5,0:1", "[(-5,5),(0,1)]", "[[-5, 5], [0, 1]]", "[-5,5] × [0,1]", "[-5,5]x[0,1]",
        "[-5 5; 0 1]", "-5 <= x <= 5, 0 <= y <= 1", "x1 in [-5, 5], x2 in [0, 1]", "±5, 0..1",
    ],
    ((-math.pi, math.pi),): ["-pi:pi", "[-π, π]", r"\pm\pi"],
    ((0, 1000),): ["0:10^3", "0:1e3", "(0, 10**3)", "0:1_000", "[0, 10³]"],
    ((-0.5, 2.5),): ["-.5..2.5", "(-1/2):(5/2)", "[-0.5,2.5]"],
}  # fmt: skip


@pytest.mark.parametrize(("text", "box"), [(t, box) for box, ts in BOUNDS.items() for t in ts])
def test_bounds(text, box):
    assert parse_bounds(text) == list(box)


@pytest.mark.parametrize(
    "text",
    ["", "5", "1:2:3", "[1, 2, 3]", "x:1", "0 <= y <= 1, -5 <= x <= 5", "[0,1]^0", "(" * 999],
)
def test_bounds_that_cannot_be_read(text):
    with pytest.raises(ValueError, match="Cannot read the bounds"):
        parse_bounds(text)


@pytest.mark.parametrize("text", ["-5,12:5,12", "[-5,12; 5,12]", "[0,5; 1,5]", "0:1,000"])
def test_a_comma_in_a_bound_is_named(text):
    with pytest.raises(ValueError, match="decimal point"):
        parse_bounds(text)


@pytest.mark.parametrize(
    "text",
    [
        "10000", "10,000", "10 000", "10_000", "1e4", "10000.0", "10^4", "10**4", "10⁴", "10k",
        "0.01M", "2500*D", "2500D", "2,500 × D", "D*2500", "2.5k*D", "2500 x D", "2.5e3*dim",
        r"2.5 \times 10^3 \cdot n", "625*D^2",
    ],
)  # fmt: skip
def test_budgets(text):
    assert parse_budget(text, 4) == 10_000


@pytest.mark.parametrize("text", ["", "many", "1.5", "1,5k", "10x", "100.000", "1/0", "10^999"])
def test_budgets_that_cannot_be_read(text):
    with pytest.raises(ValueError, match="budget"):
        parse_budget(text, 4)
