"""Keeping the two pools of threads, numba's and that of BLAS, out of each other's way."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def serial_blas() -> Iterator[None]:
    """For loops that alternate matrix products with threaded kernels.

    The idle threads of each pool spin for a while and hold the cores that the other needs, which slows such a loop
    several times over.
    """
    with _blas().limit(limits=1):
        yield
