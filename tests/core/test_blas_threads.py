import pytest

from refract_plugin.core import blas_threads


def test_the_number_of_threads_comes_back_after_an_error():
    if blas_threads._controls() is None:
        pytest.skip("scipy does not use OpenBLAS here")
    get_threads, set_threads = blas_threads._controls()
    before = get_threads()
    set_threads(2)
    with pytest.raises(ZeroDivisionError), blas_threads.one_blas_thread():
        assert get_threads() == 1
        raise ZeroDivisionError
    after = get_threads()
    set_threads(before)
    assert after == 2
