"""Order within cells, and the one signal by which each cell takes part in a wave between cells."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from metachron.base.arrays import Array
from metachron.measures import local
from metachron.measures.mesh import Groups, Mesh
from metachron.measures.plane import FINEST


@dataclass(frozen=True, eq=False)
class WithinCells:
    """Each cell's own wave `k`, the `fit` |⟨z exp(i k·x)⟩| of that wave, the same as an `order` above chance, and
    the wave's `signals` (records, cells) at the cell's centre. `common_k` fits all cells at once."""

    k: Array
    fit: Array
    order: Array
    signals: Array
    common_k: Array


def within_cells(mesh: Mesh, cells: Groups, signals: Array) -> WithinCells:
    first, second = cells.of[mesh.bonds].T
    bonds, owners = mesh.bonds[first == second], first[first == second]
    lags, steps = local.mean_lags(signals, bonds), mesh.steps(bonds)
    pools = sparse.csr_array((np.ones(len(bonds)), (owners, np.arange(len(bonds)))), shape=(cells.count, len(bonds)))
    common_k = local.common_wave(lags, steps, FINEST / mesh.nearest_um)
    k = local.fit_waves(lags, steps, pools, [np.zeros(2), common_k, -common_k])[0]
    from_centre, members = mesh.places - cells.centres[cells.of], cells.members()

    def at_centres(k: Array) -> Array:
        return (members @ (signals * np.exp(1j * np.sum(from_centre * k[cells.of], axis=1))).T).T

    in_phase = np.abs(at_centres(0 * k)).mean(axis=0)
    k[np.abs(at_centres(k)).mean(axis=0) <= in_phase] = 0
    means = at_centres(k)
    fit = np.abs(means).mean(axis=0)
    # The mean of n random phases is about 1/√n long, and a fitted slope lengthens it by half.
    chance = np.minimum(1.5 / np.sqrt(np.bincount(cells.of)), 0.9)
    return WithinCells(k, fit, local.above_chance(fit, chance), np.exp(1j * np.angle(means)), common_k)
