import math
import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deviz
from deviz.problems.formula.building import from_formula
from deviz.problems.formula.tree import FUNCTIONS


def value(text, *point):
    return from_formula(text, [(-9, 9)], len(point))(point)


@pytest.mark.parametrize(
    ("text", "expected"),
    [  # at x = 2, y = 3
        ("2x + 3(y-1)", 10),
        ("xy", 6),
        ("x1x2", 6),
        ("X_1 * x₂", 6),
        ("x[2] - x[1]", 1),
        ("-x^2", -4),
        ("2^-x", 0.25),
        ("2**y^2", 512),
        ("1/2x", 1),
        ("12/x/y", 2),
        ("x - y - 1", -2),
        ("x² − 2·y × 1 ÷ 3", 2),
        ("x⁻¹", 0.5),
        ("√(x+2)y", 6),
        ("2|x - y|", 2),
        ("||x - 5| - 4|", 1),
        ("f(x, y) = (x+1)(y+1)", 12),
        ("2e3x", 4000),
        ("2e", 2 * math.e),
        ("1e−1", 0.1),
        ("np.cos(2πx)", 1),
        ("exp(ln(y))", 3),
        ("log10(100) + log2(8)", 5),
        ("max(x, y, 1) - min(x, y)", 1),
        ("sum(i x^2) + D", 24),
        ("∏(xi) + Σ(x_i)", 11),
        ("sum(1)", 2),
        ("sum(i (x[i] - x[i-1]))", 2),
        ("7", 7),
        ("+".join(["x"] * 900), 1800),
        ("-" * 1001 + "x", -2),
    ],
)
def test_what_students_type(text, expected):
    assert value(text, 2, 3) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("rastrigin", "10D + sum(x^2 - 10cos(2 pi x))"),
        ("rosenbrock", "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"),
        ("griewank", "1 + sum(x²)/4000 - prod(cos(x/sqrt(i)))"),
    ],
)
def test_sums_and_products_give_the_built_in_functions(name, text):
    points = np.random.default_rng(1).uniform(-5, 5, (50, 10))
    np.testing.assert_allclose(
        from_formula(text, [(-5, 5)])(points), deviz.problem(name, 10)(points)
    )


# mod is a - b floor(a / b), as in MATLAB, and is tested with the pasted formulas.
@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "mod"])
def test_every_function_is_numpy_s(name):
    x = np.r_[np.random.default_rng(1).uniform(-30, 30, 300), -1, -0.5, 0, 1e-9, 1, np.nan, np.inf]
    function = FUNCTIONS[name]
    with np.errstate(all="ignore"):
        expected = function(*(x, x[::-1])[: function.nin])
    text = f"{name}({'x, y' if function.nin == 2 else 'x'})"
    got = from_formula(text, [(-9, 9)], 2)(np.column_stack([x, x[::-1]]))
    np.testing.assert_allclose(got, expected, rtol=1e-13, atol=1e-14)


TERMS = st.recursive(
    st.sampled_from(["x[i]", "x[i+1]", "x[i-2]", "x[1]", "i", "D", "3.0", "0.5"]),
    lambda terms: (
        st.builds("({} {} {})".format, terms, st.sampled_from("+-*"), terms)
        | st.builds("({} / (1 + abs({})))".format, terms, terms)
        | st.builds("atan({})**{}".format, terms, st.integers(0, 17))
        | st.builds("(-{})".format, terms)
    ),
    max_leaves=10,
)


@settings(max_examples=200)
@given(TERMS, st.sampled_from(["sum", "prod"]), st.integers(4, 6), st.sampled_from([1, 7, 300]))
def test_random_sums_over_whole_populations_are_python_s(term, reduction, dim, n):
    points = np.random.default_rng(n).uniform(-2, 2, (n, dim))
    places = range(3 if "i-2" in term else 1, dim + ("i+1" not in term))
    expected = [
        getattr(math, {"sum": "fsum"}.get(reduction, reduction))(
            eval(term, {"x": [None, *point], "i": i, "D": dim, "atan": math.atan}) for i in places
        )
        for point in points[[0, -1]].tolist()
    ]
    got = from_formula(f"{reduction}({term})", [(-2, 2)], dim)(points)
    assert got[[0, -1]] == pytest.approx(expected, rel=1e-9, abs=1e-9)


POINT = (0.7, -1.3, 2.1)
LEAVES = st.sampled_from(
    [("x", 0.7), ("x2", -1.3), ("z", 2.1), ("2", 2), ("0.25", 0.25), ("pi", math.pi)]
)
BINARY = {"+": operator.add, "−": operator.sub, "*": operator.mul, "": operator.mul}
UNARY = {"sin": math.sin, "atan": math.atan, "abs": abs, "-": operator.neg}


def grow(pairs):
    """Each step builds a text and its value side by side."""
    return st.builds(
        lambda a, sign, b: (f"({a[0]}){sign}({b[0]})", BINARY[sign](a[1], b[1])),
        pairs, st.sampled_from(list(BINARY)), pairs,
    ) | st.builds(
        lambda name, a: (f"{name}({a[0]})", UNARY[name](a[1])), st.sampled_from(list(UNARY)), pairs
    )  # fmt: skip


@settings(max_examples=300)
@given(st.recursive(LEAVES, grow, max_leaves=12))
def test_random_formulas_have_the_value_that_they_were_built_with(pair):
    assert value(pair[0], *POINT) == pytest.approx(pair[1], rel=1e-9, abs=1e-9)


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(st.sampled_from(["x", "z", "2.0", "-z", "-0.5"]), st.sampled_from("+-*/")),
        max_size=6,
    )
)
def test_precedence_is_python_s(pieces):
    text = (
        "".join(operand + "**2" * (k % 2) + sign for k, (operand, sign) in enumerate(pieces)) + "x"
    )
    assert value(text, *POINT) == pytest.approx(eval(text, {"x": 0.7, "z": 2.1}), abs=1e-12)


@settings(max_examples=1000)
@given(
    st.lists(st.sampled_from([*"xyie12.+-*/^()[]|,√²₁ _İ٣", "sum", "min", "sin"]), max_size=9).map(
        "".join
    )
    | st.text(max_size=6)
)
def test_any_text_gives_a_value_or_a_complaint_about_the_formula(text):
    try:
        assert isinstance(value(text, *POINT), float)
    except ValueError as error:
        assert "formula" in str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Expected a number.*character 1"),
        ("x + * y", r"character 5 of the formula: x \+ ▸\* y"),
        ("(x + 1", r"Expected '\)' at character 7"),
        ("2 3", "Expected an operator"),
        ("x + sine2(y)", "Unknown name 'sine2'"),
        ("1 + expo(x)", "Unknown name 'expo' at character 5"),
        ("__import__('os')", "Unknown name 'import'"),
        ("x0", "numbered from 1"),
        ("xi", "only inside"),
        ("sum(sum(x))", "needs several values"),
        ("max(x1)", "needs several values"),
        ("1e999", "too large"),
        ("(" * 41 + "x" + ")" * 41, "limit of 40"),
        ("x^" * 500 + "x", "limit of 40"),
        ("√" * 500 + "x", "limit of 40"),
        ("x" * 10_001, "limit is 10,000"),
    ],
)
def test_an_error_points_at_the_spot(text, message):
    with pytest.raises(ValueError, match=message):
        value(text, *POINT)


def test_where_a_formula_is_undefined_it_ranks_last():
    r = deviz.minimize(from_formula("sqrt(x) + 1/floor(abs(x) + 0.5)^0", [(-1, 1)]), seed=1)
    assert r.fun == pytest.approx(1, abs=1e-6) and r.x[0] >= 0
