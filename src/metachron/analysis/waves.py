"""All periodic waves of a carpet, with their frequencies and stability."""

from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.base.values import checked
from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.geometry.zone import outline
from metachron.measures.naming import describe

MARGINAL = 1e-10  # exponents closer to zero than this are rounding error, and do not count as stable
MAX_SPECTRA = 1024  # cilia up to which the N × N spectra are kept


def solve_waves(carpet: Carpet, waves: Any = None) -> tuple[pd.DataFrame, Array]:
    """The table of the numbered waves (default: all), and their spectra (waves, modes) if the carpet is small."""
    zone = carpet.zone
    if not carpet.regular.periodic:
        raise InputError(
            "An open carpet has no exact plane waves. Use periodic edges, or see waves/local.csv of a run."
        )
    floquet = carpet.coupling.waves
    waves = np.arange(carpet.lattice.count) if waves is None else np.asarray(waves)
    rows, spectra = [], []
    for k in progress(zone.k[waves], "waves"):
        wave = floquet.wave(k)
        spectrum = floquet.spectrum(wave)
        # Cilia with the same delay have the same phase, and each delay occurs equally often.
        delays = np.unique(np.round(carpet.regular.positions @ k / (2 * np.pi), 9) % 1 // 1e-7) * 2e-7 * np.pi
        order = np.abs(np.mean(np.exp(1j * (wave.snapshot(delays) + delays))))
        rows.append((wave.omega, spectrum[1:].real.max(), order))
        if carpet.lattice.count <= MAX_SPECTRA:
            spectra.append(spectrum)
    omega, exponent, order = np.array(rows).T
    stable = exponent < -MARGINAL
    tau = np.where(stable, -1 / (omega * np.minimum(exponent, -MARGINAL)), np.inf)
    columns = {"omega": omega, "max_exponent": exponent, "stable": stable, "tau": tau, "order_parameter": order}
    return pd.DataFrame(zone.columns(waves) | columns | describe(zone.lattice, zone.k[waves])), np.array(spectra)


@checked
def find_waves(carpet: Carpet) -> pd.DataFrame:
    """One row for each of the N waves of a periodic carpet, with the columns of waves.csv."""
    return solve_waves(carpet)[0]


def summarise_waves(carpet: Carpet, waves: pd.DataFrame) -> dict[str, float]:
    """Counts, and the least-squares β of ω_k/ω_{k=0} = 1 + β [cos(π|k|/k_max) − 1], k_max the zone's corner."""
    corner = np.linalg.norm(outline(carpet.regular), axis=1).max() * (1.5**0.5 if carpet.regular.dimension == 3 else 1)
    shape = np.cos(np.pi * np.linalg.norm(carpet.zone.k, axis=1) / corner) - 1
    omega = waves["omega"].to_numpy()
    return {
        "beta": float(shape @ (omega / omega[0] - 1) / (shape @ shape)),
        "k_max_per_um": float(corner),
        "omega_in_phase": float(omega[0]),
        "stable": int(waves["stable"].sum()),
        "least_order_parameter": float(waves["order_parameter"].min()),
    }
