"""What the benchmarks share."""

import time
from collections.abc import Callable

import numpy as np

Result = tuple[str, float, str]  # name, value, and a target such as ">= 2000", or "" for none


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest of several timings, which other load on the machine can only lengthen."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def matmul_flops() -> float:
    """The machine's float32 rate, on the threads that BLAS may use."""
    matrix = np.ones((1536, 1536), dtype=np.float32)
    return 2 * len(matrix) ** 3 / seconds(lambda: matrix @ matrix, 7)
