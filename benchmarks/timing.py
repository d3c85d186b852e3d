"""What the benchmarks share."""

import time
from collections.abc import Callable

Result = tuple[str, float, str]  # name, value, and a target such as ">= 2000", or "" for none


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest of several timings, which other load on the machine can only lengthen."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)
