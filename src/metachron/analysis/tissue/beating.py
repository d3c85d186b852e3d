"""What happens within one cycle of a tissue: the flow above it, contact between cilia, and cilia that run backwards."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.carpet.carpet import Carpet
from metachron.carpet.filaments.dense import Dense
from metachron.carpet.filaments.mobility import Mobility, cheapest_split
from metachron.carpet.manybody.stepper import TURN

FLOW_HEIGHT = 1.2  # in cilium lengths
_EVERY = 2  # steps between the moments that are sampled
_SHAPES = 720


def touching(coupling: Dense, phases: Array) -> Array:
    """Which cilia overlap another: their centrelines come within a diameter."""
    tissue, beat, diameter = coupling.tissue, coupling.filament.beat, 2 * coupling.filament.mesh.radius_um
    shapes = beat.positions(phase_grid(_SHAPES), np.linspace(0, 1, round(2 * beat.length_um / diameter) + 1))
    points = tissue.placed(shapes[np.round(phases * _SHAPES / TURN).astype(int) % _SHAPES])
    points[..., :2] = tissue.wrapped(points[..., :2] + tissue.positions[:, None])
    shifts = np.pad(tissue.shifts(diameter), ((0, 0), (0, 1)))
    points = (shifts[:, None, None] + points).reshape(-1, 3)
    owners = KDTree(points).query_pairs(diameter, output_type="ndarray") // shapes.shape[1] % tissue.count
    return np.isin(np.arange(tissue.count), owners[owners[:, 0] != owners[:, 1]])


def within_a_cycle(coupling: Dense, phases: Array) -> tuple[Array, dict[str, Any]]:
    """The mean flow (N, 3) in µm·ω0 above each base, and the shares of time in which a cilium overlaps another and
    runs backwards, over the cycle that follows the `phases`."""
    tissue, filament = coupling.tissue, coupling.filament
    probes = np.column_stack([tissue.positions, np.full(tissue.count, FLOW_HEIGHT * filament.beat.length_um)])
    swept = np.array([np.minimum(filament.swept_um[0], 0), np.maximum(filament.swept_um[1], [0, 0, probes[0, 2]])])
    split = cheapest_split(tissue, swept, filament.beads + 1, filament.smoothing_um, coupling.tolerance)
    mobility, integrator = Mobility(tissue, swept, filament.smoothing_um, split), coupling.integrator()
    integrator.load([0], phases[None])
    moments = [TURN * turns for turns in integrator.each_step(1)][::_EVERY]
    flows, overlap, backwards, durations = [], [], [], []
    for now in moments:
        speeds, points, forces = coupling.solve(now)
        mobility.place(np.vstack([probes, points.reshape(-1, 3)]))  # the probes are beads that bear no force
        flows.append(mobility.flows(np.pad(forces.reshape(-1, 3), ((tissue.count, 0), (0, 0))))[: tissue.count])
        overlap.append(touching(coupling, now).mean())
        backwards.append(np.mean(speeds < 0))
        durations.append(1 / speeds.mean())  # the moments are evenly spaced in the mean phase
    shares = {"overlap": np.average(overlap, weights=durations), "backwards": np.average(backwards, weights=durations)}
    return np.average(flows, axis=0, weights=durations), shares


def speed_change(carpet: Carpet, other: Carpet, phases: Array) -> dict[str, float]:
    """How far two carpets' phase speeds differ, in ω0, at eight of the records `phases`, spread over the beat."""
    states = phases[np.linspace(0, len(phases) - 1, 8).astype(int)] + phase_grid(8)[:, None]
    changes = np.array([other.coupling.speeds(state) - carpet.coupling.speeds(state) for state in states])
    return {"rms": rms(changes), "largest": float(np.abs(changes).max())}
