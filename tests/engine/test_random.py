import numba
import numpy as np
import pytest

from deviz.engine import random


@numba.njit
def toss_row(rng, chance, heads):
    random.toss_row(rng, chance, heads, 0)


@pytest.mark.parametrize("seed", range(5))
def test_a_row_of_coins_is_the_stream_s_numbers_below_the_chance(seed):
    one_by_one = random.new_stream(seed)
    numbers = np.array([random.toss(one_by_one) for _ in range(37)])
    edges = [*numbers, *np.nextafter(numbers, 1), *np.nextafter(numbers, 0)]
    for chance in [*edges, -np.inf, -1.0, 0.0, 5e-324, 1.0, 1.5, np.inf, np.nan]:
        rng, heads = random.new_stream(seed), np.full((1, 37), 7, np.uint8)
        toss_row(rng, chance, heads)
        assert heads[0].tolist() == (numbers < chance).tolist()
        assert rng == one_by_one
