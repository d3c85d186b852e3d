"""The integrator and the Floquet spectra, against the paper's methods on the same core."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np
from timing import Result, matmul_flops, seconds

from metachron import read_beat, tabulate_friction
from metachron.analysis.basins import random_start
from metachron.analysis.poincare import poincare_map
from metachron.analysis.waves import find_waves
from metachron.carpet import reference
from metachron.carpet.carpet import Carpet
from metachron.carpet.model import Integrator
from metachron.carpet.state import State


def loaded(carpet: Carpet) -> Integrator:
    integrator = carpet.coupling.integrator()
    slots = np.arange(integrator.capacity)
    integrator.load(slots, State.unbent(np.array([random_start(carpet, 1, slot) for slot in slots])))
    return integrator


def cost(carpet: Carpet) -> float:
    """Seconds for one cilium and cycle."""
    integrator = loaded(carpet)
    cilia = integrator.capacity * carpet.lattice.count
    cycles = max(2, 500_000 // cilia)
    return seconds(partial(integrator.advance, cycles), 7) / (cycles * cilia)


def _accuracy(carpet: Carpet) -> Iterator[Result]:
    """Of the fastest-relaxing wave, against collocation."""
    floquet, k, x = carpet.coupling.waves, carpet.zone.k[find_waves(carpet)["tau"].argmin()], carpet.lattice.positions
    wave, integrator = floquet.wave(k), carpet.coupling.integrator()
    spectrum = floquet.spectrum(wave).real
    mode = 1 + np.argmax(spectrum[1:])
    integrator.load([0, 1], State.unbent(wave.snapshot(x @ k) + np.outer([0, 0.02], np.cos(x @ carpet.zone.k[mode]))))
    seen = []
    for _ in range(2):
        integrator.advance(500)
        seen.append(
            (
                integrator.times[0],
                np.log(abs(carpet.zone.transform(np.diff(integrator.states.phases[:2], axis=0))[0, mode])),
            )
        )
    duration, decay = np.diff(seen, axis=0)[0] / 500
    yield "integrator_frequency_error", abs(1 / duration - wave.omega), "<= 1e-6"
    yield "integrator_decay_rate_error", abs(decay / spectrum[mode] - 1), "<= 0.01"


def integrator(carpet: Carpet) -> Iterator[Result]:
    starts = [random_start(carpet, 1, number) for number in range(5)]
    slow = np.mean([seconds(partial(reference.one_cycle, carpet, start), 3) for start in starts])
    fast = cost(carpet) * carpet.lattice.count
    yield "reference_ms_per_cycle", 1e3 * slow, ""
    yield "integrator_ms_per_cycle", 1e3 * fast, ""
    yield "integrator_speedup", slow / fast, ">= 2000"
    peak = matmul_flops()
    # Only the multiply-adds of b(φi)·table·b(φj) are counted: one half of the offsets, all terms but the constant.
    flops = (
        carpet.lattice.count
        * carpet.coupling.integrator().steps
        * len(carpet.coupling.tables)
        * (carpet.coupling.tables[0].size - 1)
    )
    yield "float32_matmul_gflops", peak / 1e9, ""
    yield "integrator_matmul_share", flops / fast / peak, ""
    yield from _accuracy(carpet)


def planar(carpet: Carpet) -> Iterator[Result]:
    table = tabulate_friction(read_beat("fulford-blake"), carpet.lattice, panels=(30, 6), phases=24)
    yield "planar_over_paramecium", cost(Carpet(carpet.lattice, table)) / cost(carpet), "<= 5"


def large_carpets(carpet: Carpet) -> Iterator[Result]:
    """Up to 32 × 32 a batch fills the lanes; beyond, one carpet does."""
    numba.set_num_threads(1)
    costs = {side: cost(carpet.resized(side)) for side in (16, 32, 64, 128, 256, 512)}
    yield from ((f"ns_per_cilium_cycle_{side}", 1e9 * each, "") for side, each in costs.items())
    yield "cost_ratio_16_to_512", max(costs.values()) / min(costs.values()), "<= 2"
    numba.set_num_threads(min(2, numba.config.NUMBA_NUM_THREADS))
    yield "two_thread_speedup_512", costs[512] / cost(carpet.resized(512)), ""
    yield "setup_seconds_512", seconds(lambda: loaded(carpet.resized(512))), "<= 5"
    peaks = []
    for side in (256, 1024):
        tracemalloc.start()
        loaded(carpet.resized(side))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    yield "bytes_per_cilium_1024", peaks[1] / 1024**2, ""
    yield "memory_exponent", np.log(peaks[1] / peaks[0]) / np.log(16), "<= 1.05"


def spectra(carpet: Carpet) -> Iterator[Result]:
    """The paper's method maps N perturbations of each of N waves. Its search for the fixed points is left out."""
    count, advance = carpet.lattice.count, poincare_map(carpet, tolerance=1e-8)
    starts = [
        0.01 * np.cos(random_start(carpet, 1, n)) - carpet.lattice.positions @ carpet.zone.k[n]
        for n in range(0, count, 23)
    ]
    one_map = np.mean([seconds(partial(advance, start)) for start in starts])
    ours = seconds(partial(find_waves, carpet), 2)
    yield "floquet_16_seconds", ours, ""
    yield "floquet_speedup", count**2 * one_map / ours, ">= 5000"
    yield "stability_map_64_seconds", seconds(partial(find_waves, carpet.resized(64))), "<= 60"
