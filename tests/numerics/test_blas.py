"""The limit on BLAS's threads, when runs come from several threads of Python."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from threadpoolctl import threadpool_limits

from deviz.numerics.blas import _controller, one_blas_thread


def blas_threads():
    return {library["num_threads"] for library in _controller().select(user_api="blas").info()}


def on(thread, work, *arguments):
    return thread.submit(work, *arguments).result()


@pytest.fixture
def threads():
    """Two threads that stay alive, with BLAS free to use three."""
    if not blas_threads():
        pytest.skip("threadpoolctl cannot control this BLAS")
    with ThreadPoolExecutor(1) as passing:
        original = on(passing, threadpool_limits, 3)
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        assert blas_threads() == {3}
        yield first, second
    with original:  # leaving it restores the limits
        pass


def test_a_run_is_limited_whichever_thread_ran_before(threads):
    def run():
        with one_blas_thread():
            return blas_threads()

    for thread in threads * 2:
        assert on(thread, run) == {1}
        assert blas_threads() == {3}


@pytest.mark.parametrize("leaves_first", [0, 1])
def test_the_last_of_two_overlapping_runs_lifts_the_limit(threads, leaves_first):
    runs = [ExitStack(), ExitStack()]
    for thread, run in zip(threads, runs, strict=True):
        on(thread, run.enter_context, one_blas_thread())
    seen = []
    for index in (leaves_first, 1 - leaves_first):
        on(threads[index], runs[index].close)
        seen.append(blas_threads())
    assert seen == [{1}, {3}]


def test_the_caller_can_still_set_limits_after_a_run_on_another_thread(threads):
    on(threads[0], one_blas_thread()(lambda: None))
    with threadpool_limits(2):
        assert blas_threads() == {2}


def test_a_run_inside_the_callers_own_limit_leaves_it_in_place(threads):
    with threadpool_limits(2):
        with one_blas_thread():
            assert blas_threads() == {1}
        assert blas_threads() == {2}
