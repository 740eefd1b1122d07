"""Keeping linear algebra on one thread. On small matrices OpenBLAS's threads double the time.

threadpoolctl does this more widely, but QGIS does not ship it.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from scipy.linalg import cython_blas

PREFIXES = ("openblas", "scipy_openblas")  # in a distribution, and in PyPI's wheels


@cache
def _controls() -> tuple[Any, Any] | None:
    """The getter and setter of scipy's OpenBLAS; None with another BLAS, and on Windows."""
    try:
        library = ctypes.CDLL(cython_blas.__file__)
    except OSError:
        return None
    for prefix in PREFIXES:
        names = [f"{prefix}_{verb}_num_threads" for verb in ("get", "set")]
        if all(hasattr(library, name) for name in names):
            return getattr(library, names[0]), getattr(library, names[1])
    return None


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A context, or a decorator, that leaves the number of threads as it found it."""
    if (controls := _controls()) is None:
        yield
        return
    get_threads, set_threads = controls
    before = get_threads()
    set_threads(1)
    try:
        yield
    finally:
        set_threads(before)
