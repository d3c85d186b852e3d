"""A wave under independent phase noise: its order, correlations and defects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from metachron.analysis.phase_gradients import defect_density
from metachron.analysis.settle import classify
from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.base.seeds import generator
from metachron.carpet.carpet import Carpet
from metachron.carpet.state import State

_SNAPSHOTS = 50


def _observe(carpet: Carpet, k: Array, phases: Array, partners: Array) -> Array:
    """Order, defect density, then the complex ⟨exp i(φi − φj)⟩ at each distance along the first basis vector."""
    products = np.exp(1j * (phases - phases[partners])) * (partners >= 0)
    correlation = products.sum(axis=1) / np.sum(partners >= 0, axis=1)
    return np.array([classify(carpet, phases)[1], defect_density(carpet.regular, phases, k), *correlation])


def noise_statistics(
    carpet: Carpet, k: Array, diffusions: Sequence[float], replicas: int, cycles: int, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Start each replica on the wave k, discard half the cycles, and average 50 snapshots of the rest.

    `diffusions` are in ω0. Returns one row for each, with standard errors over the replicas, and the correlations.
    """
    lattice, integrator = carpet.regular, carpet.integrator()
    distances = np.arange(lattice.size[0] // 2 + 1)
    partners = np.array([lattice.neighbour(n * np.eye(lattice.dimension, dtype=int)[0]) for n in distances])
    cases, means = [(diffusion, replica) for diffusion in diffusions for replica in range(replicas)], []
    gap = max(1, cycles // (2 * _SNAPSHOTS))
    for first in progress(range(0, len(cases), integrator.capacity), "batches"):
        batch = cases[first : first + integrator.capacity]
        integrator.load(np.arange(len(batch)), State.unbent(np.tile(-lattice.positions @ k, (len(batch), 1))))
        for slot, (diffusion, replica) in enumerate(batch):
            integrator.add_noise(slot, diffusion, generator(seed, "noise", round(diffusion * 1e12), replica))
        integrator.advance(cycles // 2)
        seen = []
        for _ in range(_SNAPSHOTS):
            integrator.advance(gap)
            seen.append([_observe(carpet, k, phases, partners) for phases in integrator.states.phases[: len(batch)]])
        means += list(np.abs(np.mean(seen, axis=0)))
    values = np.reshape(means, (len(diffusions), replicas, -1))
    mean, error = values.mean(axis=1), values.std(axis=1, ddof=1) / np.sqrt(replicas)
    table = pd.DataFrame(
        {"size": lattice.size[0], "quality_factor": 0.5 / np.array(diffusions), "diffusion": diffusions}
    )
    spacing = np.linalg.norm(lattice.vectors[0])
    correlations = table.merge(pd.DataFrame({"distance_um": distances * spacing}), how="cross")
    return (
        table.assign(order=mean[:, 0], order_error=error[:, 0], defects=mean[:, 1], defects_error=error[:, 1]),
        correlations.assign(correlation=mean[:, 2:].ravel()),
    )
