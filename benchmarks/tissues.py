"""Dense tissues on two cores."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import dynamics
import numba
import numpy as np
from metachron.carpet.filaments.beads import bead_matrix
from metachron.carpet.filaments.mobility import Mobility
from threadpoolctl import threadpool_limits
from timing import Result, matmul_flops, seconds

from metachron import Carpet, Lattice, ManyBody, Tissue
from metachron.geometry.tissue_file import bundle

_FLOPS = 115  # for one pair of beads, both ways, as counted in the kernel


def _nose(cells: int) -> Tissue:
    """Cells 14 µm apart, each with 48 cilia 0.7 µm apart."""
    return Tissue((bundle(cells, 14)[:, None] + bundle(48, 0.7)).reshape(-1, 2))


def _cycle(carpet: Carpet, cycles: int, repeats: int) -> float:
    return seconds(partial(dynamics.loaded(carpet).advance, cycles), repeats) / cycles


def _kernel() -> Iterator[Result]:
    points, forces = np.random.default_rng(1).uniform(1, 30, (2, 4000, 3))
    direct = Mobility(Tissue(points[:2, :2]), np.zeros((2, 3)), 0.5, None)
    direct.place(points)
    rate = len(points) ** 2 / seconds(partial(direct.flows, forces.astype(np.float32)), 30)
    twin = 500**2 / seconds(lambda: bead_matrix(points[:500], 0.5) @ forces[:500].ravel(), 3)
    yield "bead_pairs_per_second", rate, ""
    yield "bead_kernel_over_numpy", rate / twin, ""
    with threadpool_limits(2, user_api="blas"):
        yield "bead_kernel_matmul_share", rate / 2 * _FLOPS / matmul_flops(), ""


def dense(model: ManyBody) -> Iterator[Result]:
    numba.set_num_threads(min(2, numba.config.NUMBA_NUM_THREADS))
    yield from _kernel()
    patch = Carpet(Lattice(size=10, spacing_um=3, boundary="open"), model)
    yield "patch_100_seconds_per_cycle", _cycle(patch, 2, 10), "<= 0.1"
    nose = _cycle(Carpet(_nose(50), model), 1, 2)
    yield "nose_2400_seconds_per_cycle", nose, "<= 10"
    tracemalloc.start()
    dynamics.loaded(Carpet(_nose(50), model))
    yield "nose_2400_gb", tracemalloc.get_traced_memory()[1] / 1e9, "<= 4"
    tracemalloc.stop()
    yield "nose_24000_over_2400", _cycle(Carpet(_nose(500), model), 1, 1) / nose, "<= 15"
