"""A finding holds linear algebra to one thread, and leaves the limit as it found it."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

import dora_nb as dora
from dora_nb._base import blas


def in_new_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@pytest.fixture
def library():
    """The libraries that the wheels of numpy and scipy bring, set to three threads."""
    blas._libraries.cache_clear()
    found = ThreadpoolController().select(threading_layer="pthreads")
    if not found.info():
        pytest.skip("numpy does not use OpenBLAS's own threads")
    limit = in_new_thread(lambda: found.limit(limits=3))
    yield found
    in_new_thread(limit.restore_original_limits)


def threads(library):
    return {each["num_threads"] for each in library.info()}


def threads_under_a_limit_of_two(library):
    with library.limit(limits=2):
        return threads(library)


def test_other_threads_can_set_a_limit_during_and_after_a_finding(library):
    with blas.on_one_thread():
        assert in_new_thread(lambda: threads_under_a_limit_of_two(library)) == {2}
        assert threads(library) == {1}
    assert dora.explain(dora.datasets.monk(), "holds", progress=False)
    assert threads(library) == {3}
    assert in_new_thread(lambda: threads_under_a_limit_of_two(library)) == {2}


def test_the_limit_holds_until_the_last_of_two_overlapping_blocks_ends(library):
    first, second = contextlib.ExitStack(), contextlib.ExitStack()
    with ThreadPoolExecutor(1) as other:
        first.enter_context(blas.on_one_thread())
        other.submit(second.enter_context, blas.on_one_thread()).result()
        first.close()
        assert threads(library) == {1}
        other.submit(second.close).result()
        assert threads(library) == {3}
        assert threads_under_a_limit_of_two(library) == {2}


def test_the_users_own_limit_comes_back_after_an_error(library):
    with library.limit(limits=2):
        with pytest.raises(ZeroDivisionError), blas.on_one_thread():
            assert threads(library) == {1}
            _ = 1 / 0
        assert threads(library) == {2}
    assert threads(library) == {3}
