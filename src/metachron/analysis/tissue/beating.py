"""What happens within one cycle of a tissue: the flow above it, contact between cilia, and cilia that run backwards."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from metachron.analysis.tissue.encounters import centrelines, crossings, overlapping
from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.base.threads import serial_blas
from metachron.carpet.filaments.coupling import Filaments
from metachron.carpet.filaments.equation import Motion
from metachron.carpet.state import State
from metachron.stokes.beads.mobility import Mobility, above_wall

FLOW_HEIGHT = 1.2  # in cilium lengths
_FLOW_STEPS = 80  # the net flow is a small difference between the strokes
_MOMENTS = 20  # that are sampled in a cycle, about


def _with_probes(coupling: Filaments, height_um: float) -> Mobility:
    """The mobility with one more bead above each base."""
    region = coupling.region
    swept = np.array([np.minimum(region.swept_um[0], 0), np.maximum(region.swept_um[1], [0, 0, height_um])])
    return above_wall(replace(region, beads=region.beads + 1, swept_um=swept), coupling.tolerance)


def _flow_above(mobility: Mobility, probes: Array, motion: Motion) -> Array:
    """The probes are beads that bear no force."""
    points = np.concatenate([probes[:, None], motion.beads.points], axis=1)
    forces = np.pad(motion.forces, ((0, 0), (1, 0), (0, 0)))
    return mobility.at(points.reshape(-1, 3)).flows(forces.reshape(-1, 3)).reshape(points.shape)[:, 0]


def _shares(coupling: Filaments, motion: Motion) -> dict[str, float]:
    """Of the cilia, at one moment."""
    shares = {"overlap": overlapping(coupling, motion.beads).mean(), "backwards": np.mean(motion.rates[:, 0] < 0)}
    if coupling.contact is not None:
        shares["contact"] = coupling.contact.on_points(motion.beads)[0].any(axis=(1, 2)).mean()
    return shares


@serial_blas()
def within_a_cycle(coupling: Filaments, state: State) -> tuple[Array, dict[str, float]]:
    """Over the cycle that follows the state: the mean flow (N, 3) in µm·ω0 above each base, and the shares of time in
    which a cilium overlaps another, runs backwards and is in contact. With contact, also its crossings."""
    tissue, height_um = coupling.tissue, FLOW_HEIGHT * coupling.filament.beat.length_um
    probes = np.column_stack([tissue.positions, np.full(tissue.count, height_um)])
    mobility, stepper = _with_probes(coupling, height_um), coupling.integrator(steps=_FLOW_STEPS)
    stepper.load([0], state[None])
    stepper.advance(1)  # past the short steps of a start
    times, flows, shares, crossed, before = [], [], {}, 0, None
    for number, (time, motion) in enumerate(stepper.each_step()):
        times.append(time)
        flows.append(_flow_above(mobility, probes, motion))
        if number % (stepper.steps // _MOMENTS) == 0:
            shares[time] = _shares(coupling, motion)
        if coupling.contact is not None:
            lines = centrelines(coupling, motion.beads, coupling.filament.beads + 1)
            crossed += 0 if before is None else crossings(tissue, before, lines)
            before = lines
    period = 2 * np.pi * stepper.last_period
    table = pd.DataFrame(shares.values())
    found = dict(zip(table, _cycle_mean(list(shares), table.to_numpy(), period, degree=1).tolist(), strict=True))
    if coupling.contact is not None:
        found["crossings"] = 2 * crossed / tissue.count
    return _cycle_mean(times, np.array(flows), period, degree=5), found


def _cycle_mean(times: list[float], values: Array, period: float, degree: int) -> Array:
    """By a periodic spline. The strokes' flows nearly cancel, so their mean needs a high degree."""
    end = times[0] + period
    kept = np.flatnonzero(np.array(times) < end - 0.3 * (times[-1] - times[-2]))
    closed = values[[*kept, 0]].reshape(len(kept) + 1, -1).astype(float)
    spline = make_interp_spline([*times[: len(kept)], end], closed, degree, bc_type="periodic" if degree > 1 else None)
    return spline.integrate(times[0], end).reshape(values.shape[1:]) / period


def moments(coupling: Filaments, state: State, count: int, gap: float) -> Iterator[tuple[float, State]]:
    """So many states after the given one, with their times in T0. They lie the `gap` apart."""
    stepper = coupling.integrator()
    stepper.load([0], state[None])
    stepper.advance(1)  # past the short steps of a start
    for time in stepper.times[0] + gap * np.arange(count):
        yield time, stepper.state_at(time)


def speed_change(coupling: Filaments, other: Filaments, states: State) -> dict[str, float]:
    """How far two couplings' phase speeds differ, in ω0, at eight of the records `states`, spread over the beat."""
    chosen = states[np.linspace(0, len(states.phases) - 1, 8).astype(int)]
    moments = chosen.phases + phase_grid(8)[:, None]
    changes = np.array([other.speeds(phases) - coupling.speeds(phases) for phases in moments])
    return {"rms": rms(changes), "largest": float(np.abs(changes).max())}
