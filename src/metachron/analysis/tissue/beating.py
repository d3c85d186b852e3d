"""What happens within one cycle of a tissue: the flow above it, contact between cilia, and cilia that run backwards."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from metachron.analysis.tissue.encounters import crossings, overlapping
from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.carpet.cilia import Cilia, Snapshot
from metachron.carpet.state import State

FLOW_HEIGHT = 1.2  # in cilium lengths
_SAMPLED_EVERY = 4  # of the time steps, for the shares of time
_CROSSING_POINTS = 11  # along a cilium


@dataclass
class _Tally:
    """Gathers the snapshots of one cycle."""

    cilia: Cilia
    flows: dict[float, Array] = field(default_factory=dict)
    shares: dict[float, dict[str, float]] = field(default_factory=dict)
    crossed: int = 0
    last_lines: Array | None = None

    def add(self, now: Snapshot) -> None:
        if len(self.flows) % _SAMPLED_EVERY == 0:
            overlap, backwards = overlapping(self.cilia, now.centrelines).mean(), np.mean(now.phase_speeds < 0)
            contact = {} if now.in_contact is None else {"contact": now.in_contact.mean()}
            self.shares[now.time] = {"overlap": overlap, "backwards": backwards} | contact
        self.flows[now.time] = now.flow
        if now.in_contact is not None:
            lines = now.centrelines(_CROSSING_POINTS)
            self.crossed += 0 if self.last_lines is None else crossings(self.cilia.tissue, self.last_lines, lines)
            self.last_lines = lines


def within_a_cycle(cilia: Cilia, state: State) -> tuple[Array, dict[str, float]]:
    """Over a cycle after the state: the mean flow (N, 3) in µm·ω0 above each base, and the shares of time in which a
    cilium overlaps another, runs backwards and is in contact. With contact, also its crossings."""
    tissue, tally = cilia.tissue, _Tally(cilia)
    above_bases = tissue.bases + FLOW_HEIGHT * cilia.beat.length_um * tissue.frames[:, :, 2]
    period = cilia.visit_cycle(state, above_bases, tally.add)
    table = pd.DataFrame(tally.shares.values())
    found = dict(zip(table, _cycle_mean(list(tally.shares), table.to_numpy(), period, degree=1).tolist(), strict=True))
    if tally.last_lines is not None:
        found["crossings"] = 2 * tally.crossed / tissue.count
    return _cycle_mean(list(tally.flows), np.array(list(tally.flows.values())), period, degree=5), found


def _cycle_mean(times: list[float], values: Array, period: float, degree: int) -> Array:
    """By a periodic spline. The strokes' flows nearly cancel, so their mean needs a high degree."""
    end = times[0] + period
    kept = np.flatnonzero(np.array(times) < end - 0.3 * (times[-1] - times[-2]))
    closed = values[[*kept, 0]].reshape(len(kept) + 1, -1).astype(float)
    spline = make_interp_spline([*times[: len(kept)], end], closed, degree, bc_type="periodic" if degree > 1 else None)
    return spline.integrate(times[0], end).reshape(values.shape[1:]) / period


def speed_change(cilia: Cilia, other: Cilia, states: State) -> dict[str, float]:
    """How far two models' phase speeds differ, in ω0, at eight of the records `states`, spread over the beat."""
    chosen = states[np.linspace(0, len(states.phases) - 1, 8).astype(int)]
    moments = chosen.phases + phase_grid(8)[:, None]
    changes = np.array([other.speeds(phases) - cilia.speeds(phases) for phases in moments])
    return {"rms": rms(changes), "largest": float(np.abs(changes).max())}
