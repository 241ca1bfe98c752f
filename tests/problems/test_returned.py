"""What users' functions, constraints and bounds really look like."""

import numpy as np
import pytest
from scipy.optimize import Bounds

import deviz
from deviz.problems.custom import from_callable, limited_by
from deviz.problems.guarded_function import guarded

BOX = [(-4, 4)] * 2
SHORT = {"seed": 1, "max_evals": 4000}
both_ways = pytest.mark.parametrize("wrap", [from_callable, guarded])
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def bowl(x):
    return (x**2).sum(axis=-1)


def limited(wrap, *constraints, vectorized=False):
    return limited_by(wrap(bowl, BOX, vectorized), constraints, vectorized, wrap)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_value_does_not_win(vectorized):
    r = deviz.minimize(
        lambda x: np.ma.sum((np.ma.log(x) - 1) ** 2 + 2, axis=-1),
        [(-9, 9)], vectorized=vectorized, **SHORT,
    )  # fmt: skip
    assert (r.fun, r.x[0]) == pytest.approx((2, np.e)) and "undefined" in r.message


@both_ways
@pytest.mark.parametrize(
    "returned",
    [
        np.ma.array([1, 2], mask=[False, True]),
        np.ma.array([[1.0], [2.0]], mask=[[False], [True]]),
        [1.0, np.ma.masked],
        (np.ma.array(1.0), np.ma.array(2.0, mask=True)),
    ],
)
def test_masks_in_any_container(wrap, returned):
    np.testing.assert_array_equal(wrap(lambda _: returned, BOX, True)(np.eye(2)), [1, np.nan])


@both_ways
def test_a_masked_constraint_is_not_met(wrap):
    problem = limited(wrap, lambda x: [-1, np.ma.log(x[0])])
    np.testing.assert_array_equal(problem.violation([[1, 0], [-1, 0]]), [0, np.nan])


def test_scipy_s_bounds():
    r = deviz.minimize(bowl, Bounds([2, -1, -1], 3), seed=1)
    assert r.x == pytest.approx([2, 0, 0], abs=1e-6)
    with pytest.raises(ValueError, match="must be finite"):
        deviz.minimize(bowl, Bounds([0, 0]))


@both_ways
@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(
    ("g", "vectorized"),
    [
        (lambda x: [1 - x[0], 2 - x[1]], False),
        (lambda x: np.array([1, 2]) - x, False),
        (lambda X: np.array([1, 2]) - X, True),
        (lambda X: (1 - X[:, 0], 2 - X[:, 1]), True),
        (lambda X: np.array([1 - X[:, 0], 2 - X[:, 1]]), True),
    ],
)
def test_a_constraint_of_several_numbers(wrap, g, vectorized, n):
    points = np.array([[0, 0], [3, 1.5], [1, 4]])[:n]
    violations = limited(wrap, g, vectorized=vectorized).violation(points)
    assert violations.tolist() == [3, 0.5, 0][:n]


@both_ways
@pytest.mark.parametrize("bad", [None, "1", [1, [2, 3]], 1j])
def test_a_bad_constraint_is_blamed_and_not_the_function(wrap, bad):
    with pytest.raises(ValueError, match=r"^Constraint 2 must return"):
        limited(wrap, np.sum, lambda _: bad).violation([0, 0])


def test_a_constraint_that_raises_is_named_and_leaves_a_hole_in_the_landscape():
    def stress(x):
        return -1 / int(x[0])

    problem = limited(guarded, stress)
    with pytest.raises(ValueError, match=r"^Constraint 1 \(stress\) raised ZeroDivisionError"):
        problem.violation([0, 0])
    np.testing.assert_array_equal(problem.for_landscape().violation(np.eye(2)), [0, np.nan])


@pytest.mark.parametrize(
    ("g", "vectorized"),
    [
        (lambda x: x[0] >= 3, False),
        (lambda x: bool(x[0] >= 3), False),
        (lambda x: [-1.0, x[0] >= 3], False),
        (lambda X: X[:, 0] >= 3, True),
    ],
)
def test_a_constraint_of_true_or_false_runs_with_one_warning(g, vectorized):
    with pytest.warns(UserWarning, match=r"True is read as 1.*g\(x\) <= 0") as warned:
        r = deviz.minimize(bowl, BOX, constraints=[g], vectorized=vectorized, **SHORT)
    assert [each.filename for each in warned] == [__file__] and r.fun < 1e-6


@pytest.mark.parametrize(
    ("bounds", "cause"),
    [
        ((np.full(2, -1.0), np.full(2, 2.0)), "Every variable is fixed"),
        ([[0, 0], [5, 5]], "Every variable is fixed"),
        ((np.array([-2, -1]), np.array([3, 4])), r"x\[0\] from -2 to -1"),
    ],
)
def test_lows_and_highs_in_place_of_pairs_run_with_a_warning(bounds, cause):
    with pytest.warns(UserWarning, match=cause + r".*\(low, high\).*\(lows, highs\)"):
        assert deviz.minimize(bowl, bounds, **SHORT).nfev == 4000


def test_plain_pairs_give_no_warning_and_longer_lows_and_highs_a_hint():
    for bounds in ([(1, 1), (-5, 5)], [(0, 1), (2, 3)], np.array([[0, 1], [2, 3]])):
        assert deviz.minimize(bowl, bounds, max_evals=100).success
    with pytest.raises(ValueError, match=r"zip\(lows, highs\)"):
        deviz.minimize(bowl, ([0, 0, 0], [1, 1, 1]))
