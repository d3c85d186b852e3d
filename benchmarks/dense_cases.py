"""The dense carpets that are timed. Run as a program, it times the case and threads on each line of its input.

It uses only what every release since 70ed763 has, so that another release can be timed beside this one.
"""

import sys
import time
import tracemalloc
from functools import cache, lru_cache

import numba
import numpy as np

import metachron
from metachron import Carpet, Lattice, ManyBody, Tissue, read_beat, simulate
from metachron.geometry.tissue_file import bundle


def cells(count: int, cilia: int = 48) -> Tissue:
    """Cells 14 µm apart, whose cilia are 0.7 µm apart."""
    return Tissue((bundle(count, 14)[:, None] + bundle(cilia, 0.7)).reshape(-1, 2))


def _patch(columns: int, rows: int) -> np.ndarray:
    return Lattice(size=(columns, rows), spacing_um=3.4, boundary="open").positions


LAYOUTS = {
    "open_10": lambda: Lattice(size=10, spacing_um=3, boundary="open"),
    "periodic_16": lambda: Lattice(size=16, spacing_um=3.4),
    "periodic_32": lambda: Lattice(size=32, spacing_um=3.4),
    "nose_2400": lambda: cells(50),
    "nose_24000": lambda: cells(500),
    "cells_of_200": lambda: cells(4, 200),
    "patch_1600": lambda: Tissue(_patch(40, 40)),
    "patch_and_stray": lambda: Tissue(np.vstack([_patch(40, 40), [5000, 5000]])),
    "two_patches": lambda: Tissue(np.vstack([_patch(28, 29), _patch(28, 28) + 5000])),
}


CASES = [*LAYOUTS, "yielding_16", "planar_16"]


@cache
def model(beat: str = "paramecium") -> ManyBody:
    return ManyBody(read_beat(beat), panels=(16, 4))


def carpet(case: str) -> Carpet:
    if case == "yielding_16":
        mechanics = metachron.Mechanics(efficiency=0.2, stiffness_pn_um2=800, contact_um=1)
        return Carpet(LAYOUTS["periodic_16"](), model(), mechanics=mechanics)
    if case == "planar_16":
        return Carpet(LAYOUTS["periodic_16"](), model("fulford-blake"))
    return Carpet(LAYOUTS[case](), model())


@lru_cache(1)
def running(case: str):
    """An integrator one cycle after a random start, and the most megabytes that arrays took on the way there."""
    simulate(carpet("planar_16" if case == "planar_16" else "periodic_16").resized(2), np.arange(4.0), 1)  # loads code
    tracemalloc.start()
    timed = carpet(case)
    integrator = timed.integrator(True)  # for one trajectory
    object.__setattr__(timed, "integrator", lambda **_: integrator)  # releases differ in how one is loaded
    simulate(timed, np.random.default_rng(0).uniform(0, 2 * np.pi, timed.lattice.count), 1)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return integrator, max(1, 600 // timed.lattice.count), megabytes


if __name__ == "__main__":
    for line in sys.stdin:
        name, threads = line.split()
        numba.set_num_threads(min(int(threads), numba.config.NUMBA_NUM_THREADS))
        integrator, cycles, megabytes = running(name)
        start = time.perf_counter()
        integrator.advance(cycles)
        print((time.perf_counter() - start) / cycles, megabytes, flush=True)
