"""The infinite carpet: stability for any k, and the diffusion of long phase perturbations."""

import numpy as np
import pandas as pd

from metachron.analysis.waves import MARGINAL
from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.geometry.zone import Zone
from metachron.measures.naming import describe


def zone_grid(carpet: Carpet, resolution: int) -> Array:
    """Wave vectors spread evenly over the zone, resolution² of them; for a cubic lattice over its kz = 0 section."""
    k = Zone.periodic(carpet.regular, resolution**2 if carpet.regular.dimension == 1 else resolution).k
    return k[np.all(k[:, 2:] == 0, axis=1)]


def infinite_waves(carpet: Carpet, wave_vectors: Array) -> pd.DataFrame:
    """Frequency, stability and the tensor D of Re λ ≈ −q·D·q, in µm² per T0, for each k.

    A wave is stable if D is positive definite and no shorter mode grows. A box whose longest modes are q then
    relaxes in τ = 1/min(q·D·q), which is the law τ ~ L² with its prefactor.
    """
    solver, lattice, rows = carpet.coupling.waves, carpet.regular, []
    span = np.linalg.qr(lattice.vectors.T)[0]  # a chain diffuses along itself only
    for k in progress(wave_vectors, "wave vectors"):
        wave = solver.wave(k)
        tensor, growth = solver.long_waves(wave)
        least = np.linalg.eigvalsh(span.T @ tensor @ span)[0]
        stable = least > MARGINAL * lattice.spacing_um**2 and growth < -MARGINAL
        rows.append((*k[:2], wave.omega, stable, *tensor[[0, 0, 1], [0, 1, 1]], least))
    columns = ["kx_per_um", "ky_per_um", "omega", "stable", "dxx", "dxy", "dyy", "d_least"]
    return pd.DataFrame(rows, columns=columns).assign(**describe(lattice, wave_vectors))


def long_wave_tau(carpet: Carpet, row: pd.Series) -> float:
    """1/min(q·D·q) in T0 over the longest modes of the carpet's cell; infinite if one of them does not decay."""
    q = carpet.zone.k[1:, :2]
    q = q[np.linalg.norm(q, axis=1) > 0]
    rate = np.min(row["dxx"] * q[:, 0] ** 2 + 2 * row["dxy"] * q[:, 0] * q[:, 1] + row["dyy"] * q[:, 1] ** 2)
    return 1 / rate if rate > 0 else np.inf
