"""What phases (records, N) at `times` show: frequencies, local waves, and coherence against distance.

Phases are less 2π for each cycle done, with one record a cycle. Waves are φ ≈ ωt − k·x.
"""

from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.settle import COHERENT_ORDER, LOCKED_STEP
from metachron.base.arrays import Array, integer_grid, rms, wrap
from metachron.geometry.tissue import Tissue

_NEIGHBOURS = 12
_BINS = 24
_REFERENCES = 400  # cilia from which distances are taken


def frequencies(times: Array, phases: Array) -> Array:
    """Each cilium's mean frequency in ω0."""
    return (len(times) - 1 + (phases[-1] - phases[0]) / (2 * np.pi)) / (times[-1] - times[0])


def _finest_wave(tissue: Tissue) -> float:
    """The largest |k| that the cilia sample: the corner of the zone of a square lattice."""
    return 2**0.5 * np.pi / tissue.nearest_um


def local_waves(tissue: Tissue, phases: Array) -> tuple[Array, Array]:
    """For each cilium, the k that best fits the mean phase lags of its twelve nearest, and that fit from 0 to 1."""
    others, steps = tissue.neighbours(_NEIGHBOURS)
    signals = np.exp(1j * phases)
    lags = np.array([np.mean(signals * signals[:, column].conj(), axis=0) for column in others.T]).T  # exp(i k·step)
    grid = integer_grid(*[np.linspace(-1, 1, 25)] * 2)
    trials, k = grid * _finest_wave(tissue), np.empty((tissue.count, 2))
    for some in np.array_split(np.arange(tissue.count), 1 + tissue.count // 200):
        fits = np.einsum("nj,njk->nk", lags[some], np.exp(-1j * steps[some] @ trials.T)).real / others.shape[1]
        # On a lattice several k fit alike, and the longest wave is taken.
        k[some] = trials[np.argmax(fits * (1 - 0.15 * np.linalg.norm(grid, axis=1)), axis=1)]
    weighted = np.abs(lags)[..., None] * steps
    solve = np.linalg.pinv(weighted.swapaxes(1, 2) @ steps, rcond=1e-6) @ weighted.swapaxes(1, 2)
    for _ in range(3):
        k += np.einsum("naj,nj->na", solve, np.sin(np.angle(lags) - np.einsum("nja,na->nj", steps, k)))
    return k, np.mean(lags * np.exp(-1j * np.einsum("nja,na->nj", steps, k)), axis=1).real.clip(0)


def plane_wave_order(tissue: Tissue, phases: Array) -> float:
    """The largest r = |Σ exp i(φ + k·x)|/N over all k, for one record."""
    signals, x = np.exp(1j * phases), tissue.positions - tissue.positions.mean(axis=0)
    centre, reach = np.zeros(2), np.full(2, _finest_wave(tissue))
    counts = np.clip(reach * np.ptp(x, axis=0), 5, 700).astype(int) | 1
    for _ in range(3):  # each round looks closer at the best k of the last
        kx, ky = (np.linspace(c - r, c + r, n) for c, r, n in zip(centre, reach, counts, strict=True))
        orders = np.abs((np.exp(1j * np.outer(kx, x[:, 0])) * signals) @ np.exp(1j * np.outer(x[:, 1], ky)))
        row, column = np.unravel_index(orders.argmax(), orders.shape)
        centre, reach, counts = np.array([kx[row], ky[column]]), 2 * reach / (counts - 1), np.array([11, 11])
    return float(orders.max() / tissue.count)


def coherence(tissue: Tissue, phases: Array) -> pd.DataFrame:
    """|⟨exp i(φi − φj)⟩| over time, averaged over the pairs in each band of distance."""
    references = np.arange(0, tissue.count, 1 + tissue.count // _REFERENCES)
    signals = np.exp(1j * phases).astype(np.complex64)
    values = np.abs(signals[:, references].T @ signals.conj()) / len(phases)
    steps = tissue.positions[references, None] - tissue.positions
    if tissue.periodic:
        steps = steps - np.round(steps @ np.linalg.inv(tissue.periods_um)) @ tissue.periods_um
    distances = np.linalg.norm(steps, axis=-1)
    pairs = pd.DataFrame({"distance_um": distances[distances > 0], "coherence": values[distances > 0].astype(float)})
    # Bands widen with distance, so that both a cell and the tissue are resolved.
    edges = np.geomspace(0.999 * tissue.nearest_um, 1.001 * max(distances.max(), tissue.nearest_um), _BINS)
    bands = pairs.groupby(np.digitize(pairs["distance_um"], edges))
    return bands.mean().assign(pairs=bands.size()).reset_index(drop=True)


def coherence_length(bands: pd.DataFrame) -> float:
    """The distance at which the coherence first falls to 1/e; infinite if it does not within the tissue."""
    distances, values = np.append(0, bands["distance_um"]), np.append(1, bands["coherence"])
    below = np.flatnonzero(values < 1 / np.e)
    if not len(below):
        return np.inf
    around = [below[0], below[0] - 1]
    return float(np.interp(-1, np.log(np.maximum(values[around], 1e-9)), distances[around]))


def measure(tissue: Tissue, times: Array, phases: Array) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """A row for each cilium, the coherence by distance, and the main results.

    The `state` is ordered if neighbours form waves (median local order over 1/√2). It is then locked if the phase
    differences change by less than 2e-4 a cycle, and otherwise drifting. Only a locked state has converged.
    """
    (k, order), bands = local_waves(tissue, phases), coherence(tissue, phases)
    size = np.linalg.norm(k, axis=1)
    direction = np.degrees(wrap(np.arctan2(k[:, 1], k[:, 0]) - np.radians(tissue.stroke_deg)))
    cilia = pd.DataFrame(
        {"x_um": tissue.positions[:, 0], "y_um": tissue.positions[:, 1], "stroke_deg": tissue.stroke_deg}
    )
    cilia = cilia.assign(
        phase=phases[-1] % (2 * np.pi),
        omega=frequencies(times, phases),
        kx_per_um=k[:, 0],
        ky_per_um=k[:, 1],
        wavelength_um=np.divide(2 * np.pi, size, out=np.full(len(size), np.inf), where=size > 1e-9),
        direction_deg=direction,
        local_order=order,
    )
    drift = rms(phases[-1] - phases[0]) / (len(phases) - 1)
    heading = np.sum(order * np.exp(1j * np.radians(direction))) / max(order.sum(), 1e-300)
    results = {
        "state": "disordered" if np.median(order) < COHERENT_ORDER else "locked" if drift < LOCKED_STEP else "drifting",
        "drift": drift,
        "omega": cilia["omega"].mean(),
        "omega_scatter": cilia["omega"].std(ddof=0),
        "order": plane_wave_order(tissue, phases[-1]),
        "local_order": np.median(order),
        "wavelength_um": cilia["wavelength_um"].median(),
        "direction_deg": np.degrees(np.angle(heading)),
        "direction_agreement": abs(heading),
        "coherence_length_um": coherence_length(bands),
    }
    return cilia if tissue.cells is None else cilia.assign(cell=tissue.cells), bands, results
