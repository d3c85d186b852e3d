"""The model without a cut-off on one core, against the pair tables."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import dynamics
import numba
import numpy as np
from timing import Result, matmul_flops, seconds

from metachron import Carpet, ManyBody, find_waves


def _cost(carpet: Carpet) -> float:
    """Seconds for one cilium and cycle, in the first cycles from random phases, which are the dearest."""
    integrator = dynamics.loaded(carpet)
    integrator.advance(1)
    cycles = max(1, 10_000 // carpet.lattice.count)
    return seconds(partial(integrator.advance, cycles), 3) / (cycles * carpet.lattice.count)


def dilute(pairs: Carpet, model: ManyBody) -> Iterator[Result]:
    numba.set_num_threads(1)
    carpet = Carpet(pairs.lattice, model)
    costs = {side: _cost(carpet.resized(side)) for side in (16, 32, 64, 128, 256)}
    yield "many_body_ms_per_cycle", 256e3 * costs[16], ""
    yield "many_body_over_pairs", _cost(carpet) / dynamics.cost(pairs), "<= 40"
    yield from ((f"many_body_us_per_cilium_{side}", 1e6 * cost, "") for side, cost in costs.items())
    yield "many_body_cost_ratio", max(costs.values()) / min(costs.values()), "<= 3"
    # Two reflections a step, each with the resistance (two rows) and Ĝ (complex, on half the grid). No transforms.
    flops = 32 * 2 * 2 * 4 * carpet.coupling.cilium.rank**2
    yield "many_body_matmul_share", flops / costs[16] / matmul_flops(), ""
    peaks = []
    for side in (64, 256):
        tracemalloc.start()
        dynamics.loaded(carpet.resized(side))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield "many_body_kb_per_cilium", peaks[1] / 256**2 / 1e3, ""
    yield "many_body_memory_exponent", np.log(peaks[1] / peaks[0]) / np.log(16), "<= 1.05"
    yield "many_body_spectra_seconds", seconds(partial(find_waves, carpet)), "<= 60"
