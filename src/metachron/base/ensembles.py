"""Threaded kernels in a user's own threads and processes.

An ensemble already fills the cores. If each of its members also spread its kernels over them, their threads would wait
for each other at every loop, and run up to a hundred times slower. So a kernel takes one thread there, unless
NUMBA_NUM_THREADS says otherwise.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable
from typing import Any

import numba


class _Process:
    """What this process knows of numba's pool of threads."""

    has_started_pool = False
    # GNU OpenMP ends a forked child that uses the pool of its parent. The serial twin of a kernel needs no pool.
    has_inherited_pool = False
    # Numba's own layer, the work queue, ends the process if two threads use it at once.
    lock = threading.Lock()
    is_pool_thread_safe = False


def _after_fork() -> None:
    _Process.has_inherited_pool, _Process.lock = _Process.has_started_pool, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
_thread = threading.local()


def _prepare_thread() -> None:
    is_member = multiprocessing.parent_process() is not None or threading.current_thread() != threading.main_thread()
    with _Process.lock:
        numba.set_num_threads(1 if is_member and "NUMBA_NUM_THREADS" not in os.environ else numba.get_num_threads())
        _Process.has_started_pool, _Process.is_pool_thread_safe = True, numba.threading_layer() != "workqueue"
    _thread.is_prepared = True


class ThreadedKernel:
    """Calls the `parallel` kernel where that is safe, and otherwise the twin that `make_serial` gives."""

    def __init__(self, parallel: Callable[..., Any], make_serial: Callable[[], Callable[..., Any]]) -> None:
        self._parallel, self._make_serial = parallel, make_serial

    def __call__(self, *arguments: Any) -> Any:
        if _Process.has_inherited_pool:
            return self._make_serial()(*arguments)
        if not hasattr(_thread, "is_prepared"):
            _prepare_thread()
        if _Process.is_pool_thread_safe:
            return self._parallel(*arguments)
        with _Process.lock:
            return self._parallel(*arguments)
