"""The local structure of a wave among irregular places: its wave vectors and its defects.

The wave vectors come from least squares on the lag z_i·conj(z_j) = exp(i k·d) of each bond with the step d.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from metachron.base.arrays import Array, integer_grid, wrap
from metachron.base.seeds import generator
from metachron.measures.mesh import Mesh

MOSTLY_CHANCE = 0.2  # a local wave of less order has no direction to speak of
_SAMPLED_BONDS = 1500


def mean_lags(signals: Array, bonds: Array) -> Array:
    """The time mean of each bond's lag. Its modulus is 1 if the lag never changes."""
    total = np.zeros(len(bonds), dtype=complex)
    for record in signals:
        total += record[bonds[:, 0]] * record[bonds[:, 1]].conj()
    return total / len(signals)


def common_wave(lags: Array, steps: Array, reach: float) -> Array:
    """The one k, up to the length `reach`, that fits all bonds best. Of those that fit alike it is the shortest."""
    some = slice(None, None, 1 + len(lags) // _SAMPLED_BONDS)
    grid = integer_grid(*[np.linspace(-1, 1, 41)] * 2)
    fits = (np.exp(-1j * (reach * grid @ steps[some].T)) @ lags[some]).real
    k = reach * grid[np.argmax(fits * (1 - 0.15 * np.linalg.norm(grid, axis=1)))]
    return fit_waves(lags, steps, sparse.csr_array(np.ones((1, len(lags)))), [k])[0][0]


def fit_waves(lags: Array, steps: Array, pools: sparse.csr_array, guesses: Sequence[Array]) -> tuple[Array, Array]:
    """For each row of `pools`, which marks some bonds: the k that fits their lags, and the fit's quality up to 1.

    Each of the `guesses` of k is refined by least squares, and a later one is taken only where it fits better.
    """
    pool, bond = pools.nonzero()
    count, lag, step = pools.shape[0], lags[bond], steps[bond]

    def pooled(values: Array) -> Array:
        return np.stack([np.bincount(pool, part, count) for part in values.T], axis=-1)

    weighted = np.abs(lag)[:, None] * step
    normal = pooled((weighted[:, :, None] * step[:, None]).reshape(-1, 4)).reshape(count, 2, 2)
    inverse = np.linalg.pinv(normal, rcond=1e-3, hermitian=True)  # zero along a direction that no bond spans
    sizes = np.maximum(np.bincount(pool, minlength=count), 1)
    best_k, best_quality = np.zeros((count, 2)), np.full(count, -np.inf)
    for guess in guesses:
        k = np.tile(guess, (count, 1))
        for _ in range(3):
            misses = wrap(np.angle(lag) - np.sum(step * k[pool], axis=1))
            k += np.einsum("nab,nb->na", inverse, pooled(weighted * misses[:, None]))
        fits = (lag * np.exp(-1j * np.sum(step * k[pool], axis=1))).real
        quality = np.bincount(pool, fits, count) / sizes
        better = quality > best_quality + 0.02
        best_k[better], best_quality[better] = k[better], quality[better]
    return best_k, best_quality


def above_chance(value: Array, chance: Array | float) -> Array:
    """An order rescaled so that chance gives 0, and perfect order 1."""
    return np.clip((value - chance) / np.maximum(1 - chance, 1e-9), 0, 1)


def local_waves(mesh: Mesh, signals: Array, k: Array) -> tuple[Array, Array]:
    """Each place's own wave vector, from the bonds around it, and its local order. `k` is the wave of the whole."""
    lags, steps, pools = mean_lags(signals, mesh.bonds), mesh.steps(mesh.bonds), mesh.surroundings()
    guesses = [k, np.zeros(2), -k]
    local_k, quality = fit_waves(lags, steps, pools, guesses)
    chance = []
    for draw in range(1 + 200 // mesh.count):
        shifts = np.exp(2j * np.pi * generator(0, "chance", draw).random((1, mesh.count)))
        chance.append(np.median(fit_waves(lags * mean_lags(shifts, mesh.bonds), steps, pools, guesses)[1]))
    return local_k, above_chance(quality, min(float(np.mean(chance)), 0.99))


def agreement(heading: complex, local_order: Array, is_wave: bool) -> float:
    """The size of the mean `heading` of the local waves. It is not given if those are mostly chance."""
    return float(abs(heading)) if is_wave or np.median(local_order) >= MOSTLY_CHANCE else np.nan


def defect_share(mesh: Mesh, signals: Array, k: Array) -> float:
    """Vortices for each place and record: small triangles around which φ + k·x winds."""
    corners = mesh.places[mesh.triangles]
    is_small = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1).max(axis=1) <= mesh.longest_bond_um
    loops = mesh.triangles[is_small]
    return float(defects_per_cilium(np.angle(signals), loops, mesh.places[loops] @ k).mean())


def defects_per_cilium(phases: Array, loops: Array, wave_lags: Array) -> Array:
    """For phases (..., N): the number of loops around which φ + k·x winds by ±2π, divided by N.

    `loops` (count, corners) numbers the cilia of each loop in turn, and `wave_lags` is k·x at those corners. Taking the
    wave k out first keeps the steps between neighbours small, even in a short wave.
    """
    residual = phases[..., loops] + wave_lags
    winding = wrap(np.roll(residual, -1, axis=-1) - residual).sum(axis=-1)
    return np.sum(np.abs(winding) > np.pi, axis=-1) / phases.shape[-1]
