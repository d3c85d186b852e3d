"""Our bead sums beside two public libraries, on the same beads. `make bench` installs them."""

import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import dense_cases
import numba
import numpy as np
from threadpoolctl import threadpool_limits
from timing import Result, matmul_flops, seconds

from metachron import Lattice
from metachron.base.arrays import rms
from metachron.carpet.filaments.dynamics import solve
from metachron.carpet.state import State
from metachron.stokes.beads.patch import Patch
from metachron.stokes.beads.tensor import bead_matrix

_FLOPS = 115  # for one pair of beads, both ways, as counted in the kernel
RADIUS = 0.5


def _beads(side: int):
    cilia = dense_cases.model().as_filaments(Lattice(size=side, spacing_um=3.4, boundary="open"))
    motion = solve(cilia, State.unbent(np.random.default_rng(0).uniform(0, 7, side**2)))
    return cilia, motion.beads.points.reshape(-1, 3), motion.forces.reshape(-1, 3)


def _kernel(points: np.ndarray, forces: np.ndarray, ours: float) -> Iterator[Result]:
    twin = seconds(lambda: bead_matrix(points[:500], RADIUS) @ forces[:500].ravel(), 3) / 500**2
    yield "bead_pairs_per_second", len(points) ** 2 / ours, ""
    yield "bead_kernel_over_numpy", twin * len(points) ** 2 / ours, ""
    yield "bead_kernel_matmul_share", len(points) ** 2 / ours / 2 * _FLOPS / matmul_flops(), ""


def _pystokes(points: np.ndarray, forces: np.ndarray, ours: float) -> Iterator[Result]:
    """It has our tensor, in float64, but not its form for beads that overlap. So it is checked on beads apart."""
    import pystokes

    def theirs(places: np.ndarray, loads: np.ndarray) -> np.ndarray:
        flows, solver = np.zeros(places.size), pystokes.wallBounded.Rbm(RADIUS, len(places), 1.0)
        solver.mobilityTT(flows, places.T.ravel(), loads.T.ravel().astype(float))
        return flows.reshape(3, -1).T

    yield "direct_sum_over_pystokes", seconds(partial(theirs, points, forces), 2) / ours, ""
    apart = 4 * points[:200] + [0, 0, 1]
    exact = (bead_matrix(apart, RADIUS) @ forces[:200].ravel()).reshape(-1, 3)
    yield "pystokes_difference", rms(theirs(apart, forces[:200]) - exact) / rms(exact), ""


def _fmm(cilia, points: np.ndarray, forces: np.ndarray) -> Iterator[Result]:
    """It has no wall and no bead size. One free-space sum over the beads and their images is the least that a wall
    would cost it, so this is a lower bound on its time. Both build their neighbour lists and sum once."""
    import fmm3dpy

    exact, fast = (
        Patch(cilia.surface.region(cilia.chains), None).at(points).flows(forces),
        cilia.mobility.at(points).flows(forces),
    )
    yield "fast_sum_error", rms(fast - exact) / rms(exact), ""
    ours = seconds(lambda: cilia.mobility.at(points).flows(forces), 5)
    sources, loads = np.vstack([points, points * [1, 1, -1]]).T, np.vstack([forces, -forces]).T.astype(float)
    start = time.perf_counter()
    fmm3dpy.stfmm3d(eps=1e-2, sources=sources, stoklet=loads, ifppreg=1)
    yield "fast_sum_over_fmm3dpy", (time.perf_counter() - start) / ours, ""


def peers() -> Iterator[Result]:
    """On one thread."""
    numba.set_num_threads(1)
    with threadpool_limits(1):
        cilia, points, forces = _beads(20)
        ours = seconds(partial(Patch(cilia.surface.region(cilia.chains), None).at(points).flows, forces), 5)
        yield from _kernel(points, forces, ours)
        if find_spec("pystokes"):
            yield from _pystokes(points, forces, ours)
        if find_spec("fmm3dpy"):
            yield from _fmm(*_beads(40))


if __name__ == "__main__":
    for name, value, _ in peers():
        print(f"{name:36} {value:10.4g}", flush=True)
