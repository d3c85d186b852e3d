"""Local wave vectors on a lattice, from the phase differences between nearest neighbours.

It serves open carpets, chimeras and noise. A lattice gives each cilium a neighbour along every basis vector, across
periodic edges and in three dimensions too. Where cilia stand irregularly, `measures.local` fits the wave by least
squares instead.
"""

import numpy as np
import pandas as pd
import scipy  # which loads each of its parts on first use

from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.carpet.simulate import simulate
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites
from metachron.geometry.zone import fold
from metachron.measures.local import defects_per_cilium
from metachron.measures.naming import describe

_AVERAGED_CYCLES = 200
_LOCAL_TIE = 0.1  # local wave vectors scatter, so aliases within this share of one length count as equally short


def _around(sites: LatticeSites) -> Array:
    return np.array([sites.neighbour(sign * offset) for sign in (1, -1) for offset in sites.lattice.nearest])


def bonds(sites: LatticeSites, phases: Array) -> tuple[Array, Array]:
    """exp i(φi − φj) towards the next cilium along each basis vector, (dimension, N), and where that one exists."""
    ahead = np.array([sites.neighbour(step) for step in np.eye(sites.lattice.dimension, dtype=int)])
    return np.exp(1j * (phases - phases[ahead])) * (ahead >= 0), ahead >= 0


def _wave_and_coherence(lattice: Lattice, total: Array, count: Array) -> tuple[Array, Array]:
    """An axis along which the box is one point long does not count. Along another, no bonds means no coherence."""
    is_long = np.array(lattice.size) > 1
    coherence = (np.abs(total) / np.maximum(count, 1))[is_long].min(axis=0)
    return fold(lattice, np.angle(total).T @ lattice.reciprocal / (2 * np.pi)), coherence


def mean_wave(sites: LatticeSites, phases: Array) -> tuple[Array, float]:
    """The carpet's mean wave vector, and the coherence of its phase steps: 1 for a plane wave of any k."""
    k, coherence = _wave_and_coherence(sites.lattice, *(part.sum(axis=1)[:, None] for part in bonds(sites, phases)))
    return k[0], float(coherence[0])


def local_phase_gradients(sites: LatticeSites, phases: Array) -> tuple[Array, Array]:
    """Each cilium's wave vector and the coherence of its phase steps, from its own bonds and its nearest
    neighbours'."""
    around = _around(sites)
    pooled = (part + np.sum(part[:, around] * (around >= 0), axis=1) for part in bonds(sites, phases))
    return _wave_and_coherence(sites.lattice, *pooled)


def ordered_domains(lattice: Lattice, phases: Array) -> int:
    """The number of connected regions with coherence over 0.9 that each hold a tenth of the cilia or more."""
    sites = LatticeSites.whole(lattice)
    ordered, around = local_phase_gradients(sites, phases)[1] > 0.9, _around(sites)
    link, cilium = np.nonzero((around >= 0) & ordered & ordered[around])
    graph = scipy.sparse.coo_array((np.ones(len(link)), (cilium, around[link, cilium])), shape=(lattice.count,) * 2)
    regions = scipy.sparse.csgraph.connected_components(graph, directed=False)[1][ordered]
    return int(np.sum(np.bincount(regions) >= lattice.count / 10))


def defect_density(lattice: Lattice, phases: Array, k: Array) -> Array:
    """Vortices of φ + k·x per cilium, for phases (..., N): smallest loops around which it winds by ±2π."""
    if lattice.dimension == 1:
        return np.zeros(phases.shape[:-1])
    a, b = np.eye(lattice.dimension, dtype=int)[:2]
    loops = [[0 * a, a, b], [a, a + b, b]] if lattice.type == "triangular" else [[0 * a, a, a + b, b]]
    density = np.zeros(phases.shape[:-1])
    for loop in loops:
        corners = np.column_stack([lattice.neighbour(offset) for offset in loop])
        density += defects_per_cilium(
            phases, corners[np.all(corners >= 0, axis=1)], np.array(loop) @ lattice.vectors @ k
        )
    return density


def local_rows(carpet: Carpet, phases: Array) -> pd.DataFrame:
    """Each cilium's wave vector, and its frequency in ω0 over 200 further cycles."""
    times, (start, end) = simulate(carpet, phases, _AVERAGED_CYCLES, every=_AVERAGED_CYCLES)
    k, coherence = local_phase_gradients(carpet.sites, end)
    x = carpet.sites.positions
    columns = {f"{axis}_um": part for axis, part in zip("xyz", x.T, strict=False)} | {"phase": end % (2 * np.pi)}
    columns |= {f"k{axis}_per_um": part for axis, part in zip("xyz", k.T, strict=False)}
    omega = (_AVERAGED_CYCLES + (end - start) / (2 * np.pi)) / times[-1]
    kinds = describe(carpet.sites.lattice, k, _LOCAL_TIE)["kind"]
    rows = pd.DataFrame(columns | {"omega": omega, "coherence": coherence, "kind": kinds})
    rows.loc[coherence == 0, ["kind", *rows.filter(regex="^k._per_um")]] = np.nan  # which have no neighbours to tell
    return rows
