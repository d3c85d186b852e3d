"""The averaged model's kernels beside the exact ones, on one core. `agreement.py` measures its accuracy."""

from collections.abc import Iterator
from dataclasses import replace

import numba
from dynamics import cost
from threadpoolctl import threadpool_limits
from timing import Result

from metachron import Averaged, Carpet, Lattice, ManyBody, read_beat, tabulate_friction


def kernels(carpet: Carpet, model: ManyBody) -> Iterator[Result]:
    numba.set_num_threads(1)
    for name, exact in (("pairs", carpet), ("no_cutoff", replace(carpet, friction=model))):
        averaged = replace(exact, friction=Averaged(exact.model))
        slow, fast = cost(exact), cost(averaged)
        yield f"exact_{name}_us_per_cycle", 1e6 * slow * carpet.layout.count, ""
        yield f"averaged_{name}_us_per_cycle", 1e6 * fast * carpet.layout.count, ""
        yield f"averaged_{name}_speedup", slow / fast, ">= 30"
    large = replace(carpet.resized(1024), friction=Averaged(carpet.model))
    yield "averaged_1024_ms_per_cycle", 1e3 * cost(large) * 1024**2, "<= 20"
    large = replace(carpet.resized(512), friction=Averaged(model))
    yield "averaged_no_cutoff_512_ms_per_cycle", 1e3 * cost(large) * 512**2, ""
    numba.set_num_threads(min(2, numba.config.NUMBA_NUM_THREADS))


if __name__ == "__main__":
    beat = read_beat()
    with threadpool_limits(1, user_api="blas"):
        for name, value, target in kernels(Carpet(Lattice(), tabulate_friction(beat, Lattice())), ManyBody(beat)):
            print(f"{name:40} {value:10.4g}  {target}", flush=True)
