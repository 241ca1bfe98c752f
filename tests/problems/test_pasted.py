"""Formulas as other programs write them, against the same functions in plain NumPy."""

# ruff: noqa: E501, RUF001

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deviz.problems.formula.building import from_formula
from deviz.problems.formula.printing import HTML
from deviz.problems.formula.reading import reading_of
from deviz.problems.formula.source import FormulaError

pi, sin, cos, exp, sqrt = np.pi, np.sin, np.cos, np.exp, np.sqrt


def counter(x):
    return np.arange(1, len(x) + 1)


def levy(x):
    w = 1 + (x - 1) / 4
    middle = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * sin(pi * w[:-1] + 1) ** 2))
    return sin(pi * w[0]) ** 2 + middle + (w[-1] - 1) ** 2 * (1 + sin(2 * pi * w[-1]) ** 2)


def shubert(x):
    return np.prod([sum(i * cos((i + 1) * v + i) for i in range(1, 6)) for v in x[:2]])


FORMS = {
    (lambda x: x @ x): r"""
        sum(x.^2)
        f = @(v) sum(v(:).^2);  % sphere
        x'*x
        x*x'
        norm(x)^2
        dot(x, x)
        lambda p: p @ p
        x.T @ x
        x.dot(x)
        (x**2).sum()
        np.sum(np.square(x))
        np.linalg.norm(x, ord=2)**2
        sum(v**2 for v in x)
        sum([xi**2 for xi in x])
        def sphere(x): return sum(x[i]**2 for i in range(len(x)))  # the simplest
        len(x) * np.mean(pow(x, 2))
        ||x||^2
        ‖x‖₂²
        \left\| \mathbf{x} \right\|_2^2
        $\mathbf{x}^\top \mathbf{x}$
        x^T x
        np.sum(x**2, axis=-1)
        \sum_{i=1}^{n}{x}_{i}^{2}
        \sum_{i=1}^n x^2_i
        \sum\limits_{j=1}^{D}x_j^2
        f ( x ) = ∑ i = 1 n x i 2 {\displaystyle f({\boldsymbol {x}})=\sum _{i=1}^{n}x_{i}^{2}}
        Σxᵢ²
        Σ(xᵢ)²
        ∑ᵢ₌₁ⁿ 𝑥ᵢ²
        𝑓(𝑥)=∑_(𝑖=1)^𝑛▒𝑥_𝑖^2
        =2·½ Σ xi^2
        minimize z = sum(x(i)^2, i = 1..n)""",
    (lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)): r"""
        @(x) sum(100*(x(2:end) - x(1:end-1).^2).^2 + (1 - x(1:end-1)).^2)
        sum(100*(x(2:n)-x(1:n-1).^2).^2+(x(1:length(x)-1)-1).^2)
        sum(100*(x(i+1) - x(i)^2)^2 + (1 - x(i))^2)
        np.sum(100.0*(x[1:] - x[:-1]**2.0)**2.0 + (1 - x[:-1])**2.0)
        sum(100*(x[i+1] - x[i]**2)**2 + (1 - x[i])**2 for i in range(len(x) - 1))
        sum(100*(x[i] - x[i-1]**2)**2 + (1 - x[i-1])**2 for i in range(1, x.size))
        f(\mathbf{x})=\sum_{i=1}^{N-1}\left[100\left(x_{i+1}-x_{i}^{2}\right)^{2}+(1-x_{i})^{2}\right]
        ∑_(i=1)^(n−1)▒〖100(x_(i+1)−x_i^2 )^2+(1−x_i )^2 〗
        Σ[100(xᵢ₊₁ − xᵢ²)² + (1 − xᵢ)²]""",
    (lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2): r"""
        fun = @(x)100*(x(2) - x(1)^2)^2 + (1 - x(1))^2;
        lambda x: 100*(x[1] - x[0]**2)**2 + (1 - x[0])**2
        f(a, b) = 100(b - a^2)^2 + (1 - a)^2
        f(x_1, x_2) = 100 \cdot (x_{2} - x_{1}^{2})^2 + (1 - x_1)^2.
        z = 100⁢(𝑦 − 𝑥²)² + (1 − 𝑥)²""",
    (lambda x: -20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(np.mean(cos(2 * pi * x))) + np.e): r"""
        -20*exp(-0.2*sqrt(sum(x.^2)/numel(x))) - exp(sum(cos(2*pi.*x))./length(x)) + exp(1)
        -20*np.exp(-0.2*np.sqrt(np.mean(x**2))) - np.exp(np.cos(2*np.pi*x).mean()) + np.e
        -20\exp\left(-0.2\sqrt{\frac1d\sum_{i=1}^d x_i^2}\right)-e^{\frac{1}{d}\sum_i\cos 2\pi x_i}+e""",
    (lambda x: -20 * exp(-0.2 * sqrt(x[:2] @ x[:2] / 2)) - exp(cos(2 * pi * x[:2]).mean())): r"""
        -20\exp \left[-0.2{\sqrt {0.5(x^{2}+y^{2})}}\,\right]-\exp[0.5(\cos 2\pi x+\cos 2\pi y)]
        −20 exp⁡[−0.2√(0.5(x²+y²))] − exp[½(cos 2πx + cos 2πy)]""",
    (lambda x: 1 + x @ x / 4000 - np.prod(cos(x / sqrt(counter(x))))): r"""
        1 + sum(x.^2)/4000 - prod(cos(x./sqrt(1:length(x))))
        1 + sum(x.^2)/4000 - prod(cos(x./sqrt((1:n)')))
        1 + np.sum(x**2)/4000 - np.prod(np.cos(x/np.sqrt(np.arange(1, len(x)+1))))
        1+{\frac {1}{4000}}\sum _{i=1}^{n}x_{i}^{2}-\prod _{i=1}^{n}\cos \left({\frac {x_{i}}{\sqrt {i}}}\right)
        1 + Σ xᵢ²/4000 − Π cos(xᵢ/√i)""",
    (lambda x: 10 * len(x) + np.sum(x**2 - 10 * cos(2 * pi * x))): r"""
        y = 10*numel(x) + sum(x.^2 - 10*cos(2*pi*x));
        10n+\sum _{i=1}^{n}\left[x_{i}^{2}-10\cos(2\pi x_{i})\right]""",
    (lambda x: np.sum(np.cumsum(x) ** 2)): r"""
        sum(cumsum(x).^2)
        sum(sum(x(1:i))^2)
        sum(np.sum(x[:i+1])**2 for i in range(len(x)))
        \sum_{i=1}^{n}\left(\sum_{j=1}^{i}x_j\right)^2
        \sum_{i=1}^{n}(x_i + \sum_{j=1}^{i-1}x_j)^2""",
    levy: r"""
        sin²(π(x₁+3)/4) + Σ_{i=1}^{d-1} ((xᵢ-1)/4)²[1+10sin^2(π(xᵢ+3)/4+1)] + ((x_d-1)/4)²[1+\sin^{2}(2π(x(end)+3)/4)]""",
    (lambda x: -np.sum(sin(x) * sin(counter(x) * x**2 / pi) ** 20)): r"""
        -\sum_{i=1}^{d}\sin(x_i)\sin^{20}\left(\frac{ix_i^2}{\pi}\right)
        -sum(sin(x).*sin((1:n).*x.^2/pi).^20)""",
    (lambda x: -np.sum(x * sin(sqrt(abs(x))))): r"\sum_{i=1}^n -x_i \sin\sqrt{\lvert x_i \rvert}",
    (lambda x: np.max(abs(x))): r"""
        max(abs(x))
        \max_i |x_i|
        norm(x, Inf)
        \|x\|_\infty
        -np.min(-np.abs(x[::-1]))""",
    shubert: r"""
        (\sum_{i=1}^5 i\cos((i+1)x+i))(\sum_{i=1}^5 i\cos((i+1)y+i))
        \prod_{j=1}^2 \sum_{i=1}^5 i\cos((i+1)x_j+i)
        sum((1:5).*cos((2:6)*x(1)+[1 2 3 4 5])) * sum((1:5).*cos((2:6)*x(2)+(1:5)))""",
    (lambda x: sum(0.5**k * cos(3**k * x).sum() for k in range(8))): r"""
        \sum_{i=1}^{D}\sum_{k=0}^{7} 0.5^k \cos(3^k x_i)
        sum(sum(0.5^k cos(3^k x), k = 0..7))""",
    (lambda x: np.sum(np.mod(2 * x, 0.7) + np.round(3 * x))): r"""
        sum(mod(2*x, 0.7) + round(3*x))
        np.sum((2*x) % 0.7 + np.round(3*x))""",
    (lambda x: np.sum(x[::2]) * x[-1] + np.var(x)): r"""
        sum(x(1:2:end))*x(end) + mean((x - mean(x)).^2)
        sum(x[i] for i in range(0, len(x), 2))*x[-1] + mean(x**2) - mean(x)**2
        np.sum(x[::2])*x[-1] + ((x - x.mean())**2).mean()""",
    (lambda x: x[0] * (x[1] - 1)): "x(y-1)",
    (lambda x: x[1] * x[2] + sin(x[1])): "yx(3) + sinx(2)",
    (lambda x: 2 ** x[0] ** round(x[1] ** 0)): "2^x^x_2^0",
    (lambda x: np.hypot(x[0] - 1, x[1]) + np.log2(abs(x[2]))): r"norm([x - 1, y]) + \log_2|z|",
}  # fmt: skip
CASES = [(text.strip(), f) for f, texts in FORMS.items() for text in texts.strip().split("\n")]


def read(text, dim=None, constraints=()):
    return from_formula(text, [(-5, 5)], dim, constraints)


@pytest.mark.parametrize(("text", "function"), CASES, ids=range(len(CASES)))
def test_a_pasted_formula_has_numpy_s_values_and_so_has_what_is_shown(text, function):
    for dim in (3, 7):
        points = np.random.default_rng(dim).uniform(-3, 3, (40, dim))
        problem = read(text, dim)
        assert reading_of(problem, HTML).formula
        for each in (problem, read(problem.formula, dim), read(reading_of(problem).formula, dim)):
            np.testing.assert_allclose(each(points), [*map(function, points)], 1e-9, 1e-11)


@pytest.mark.parametrize(
    ("text", "dim"),
    [
        ("(x(1)-3)^2 + x(2)", 2), ("x[0] + x[2]", 3), ("||x - 2||", 10), ("sum(x(2:end))", 10),
        ("sum(x(1:4))", 4), ("norm(x - [1, 2, 3])", 3), ("sum(x[i] x[i+14])", 15),
        (r"\sum_{i=1}^{30} x_i", 30), (r"\sum_{i=1}^{5} cos(i x)", 1), ("x(1) + x(end)", 10),
    ],
)  # fmt: skip
def test_the_dimension_is_what_the_formula_needs(text, dim):
    assert read(text).dim == dim


@pytest.mark.parametrize(
    ("text", "cause", "rest"),
    [
        ("0,5*x^2", "with a point", ",5*x^2"),
        ("sin(0,5x)", "with a point", ",5x)"),
        (r"\frac{1}{2}\left(x \cdot \alpha\right)", r"command \\alpha", r"\alpha\right)"),
        ("𝑓(𝑥) = 𝑥² + ½ 𝐴𝑥", "Unknown name 'A'.*value", "𝐴𝑥"),
        ("@(x) np.sum(x.^2) + sind(x)", "Unknown name 'sind'", "sind(x)"),
        ("atan2(y, x)", "Unknown name 'atan2'", "atan2(y, x)"),
        ("x(2:end).^2", "put sum", "2:end).^2"),
        ("sum(x(2:end) - x)", "2 values meet 3", "2:end) - x)"),
        (r"\sum_{i=1}^{n} x_{i+1}", r"reaches x\[4\]", "x_{i+1}"),
        (r"\sum_{i=1}^n x_i^2 - \cos x_i", "only inside", "i"),
        (r"\sum_{i=1}^n-1 x_i", "upper limit in brackets", "-1 x_i"),
        ("∑ i = 1 n x i 2", "Write the limits", "i = 1 n x i 2"),
        ("x(0) + x(1)", "numbered from 1", "x(0) + x(1)"),
        ("x(:,1).^2", "one point", "x(:,1).^2"),
        ("sum(x.^2, 2)", "no axis", ", 2)"),
        ("norm([x(1) x(2)])", "commas", "norm([x(1) x(2)])"),
        ("sin^-1(x)", "ambiguous", "sin^-1(x)"),
        ("x1^2 + ... + xn^2", "Dots", "+ ... + xn^2"),
        ("sum(2*x')", "vector on either side", "*x')"),
        ("x + y = 1", "one expression", "= 1"),
        ("log(x, 2)", "only 1 argument", ", 2)"),
        ("sum(v for v in x[1:])", "A loop must be", "for v in x[1:])"),
        (r"\sum_{m=1}^n x_m", "counter i, j or k", "_{m=1}^n x_m"),
        ("x[y]", "cannot depend", "x[y]"),
    ],
)
def test_a_refusal_names_the_cause_and_points_into_the_typed_text(text, cause, rest):
    with pytest.raises(FormulaError, match=cause) as caught:
        read(text, 3)
    assert text[caught.value.at :] == rest


def test_sums_that_would_take_too_long_are_refused():
    with pytest.raises(ValueError, match="limit of 100,000 steps"):
        read(r"\sum_i \sum_j \sum_k x_i x_j x_k", 1000)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("sum((x_i+1 - x_i)^2)", "write x[i+1]"),
        ("sum(xi-1 xi)", "write x[i-1]"),
        ("x^2", "plain x means x1"),
        ("x + sum(x^2)", "plain x means x1"),
        ("x1 + x3", "x2 is never used"),
        ("x[0] + x[1] + x[2]", "count from 0"),
        ("np.sin(x[1]) + x[2] + x[3]", "In Python it is the second"),
        ("x + y + z/2pi", "(a/b)*c"),
        ("x + y(2) + z", "y times 2"),
        ("sum(x1 + x2 + x3)", "D times"),
        ("norm(x - y)", "y and z are x2 and x3"),
    ],
)
def test_what_is_doubtful_gets_a_note(text, note):
    assert note in " ".join(reading_of(read(text, 3)).notes)


@pytest.mark.parametrize(
    "text", ["x + y z", "||x - 1||^2", "sum((x_i - 1)^2)", "sum((x_{i+1}-x_{i})^2)", "Σ xᵢ₊₁ xᵢ"]
)
def test_a_clear_formula_gets_none(text):
    assert not reading_of(read(text, 3)).notes


def test_the_formula_and_its_constraints_count_alike():
    assert read("x[0] + x[1]", 2, ["x[1] <= 1"]).violation([9, 3]) == 2
    assert read("x[1]", None, ["x[0] <= 1"])([9, 3]) == 3
    assert read("x(1)", 2, [r"\|x\| \leq 1", "@(x) x(2) - 1"]).violation([3, 4]) == 4 + 3


PIECES = [*"xyijn012.+-*/^()[]{}|,:_'@%=∑∏²ᵢ½ ", "sum(", "max(", "norm(", "x(", "x[", "end"]
PIECES += [r"\frac", r"\sum_{i=1}^", " for i in range(", "cumsum(", "sin", ".sum()", "1:n", "mod("]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join), st.sampled_from([None, 3]))
def test_any_mixture_of_dialects_is_read_or_refused(text, dim):
    try:
        problem = read(text, dim)
    except ValueError as error:
        assert "formula" in str(error)
    else:
        assert str(reading_of(problem)).startswith("read as")
