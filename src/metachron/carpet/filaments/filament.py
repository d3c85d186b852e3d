"""One cilium as a chain of beads whose radius is the smoothing length.

The beads are wider than the cilium. A local drag, which no other bead feels, makes up for that: each bead slips through
the fluid by slip·(I + tt)·force. The slip is set at each phase so that a lone cilium has the boundary-element friction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid, projector, series
from metachron.base.simd import LANES, aligned_zeros
from metachron.beat.series import Beat
from metachron.carpet.filaments.beads import bead_matrix
from metachron.carpet.filaments.gradients import interpolate
from metachron.errors import InputError
from metachron.mesh.tube import TubeMesh

_ROWS, _COARSE = 1024, 8  # of the tables over the phase; the preconditioner has every eighth
_CHAIN_RADIUS = 0.7  # that of the tube which drags like a chain of touching beads, in bead radii
MAX_BEADS = 40


def auto_smoothing(length_um: float, radius_um: float) -> float:
    """Ten beads, unless the cilium is so thick that half the smoothing would be too little."""
    return max(length_um / 20, 4 * radius_um)


def require_smoothing(smoothing_um: float, length_um: float, radius_um: float, halved: bool = False) -> None:
    least = max(1.6 * radius_um, length_um / (2 * MAX_BEADS)) * (2 if halved else 1)
    most = max(length_um / 8, 4 * radius_um)
    if not least <= smoothing_um <= most:
        why = ", since a run also tries half of it" if halved else ""
        raise InputError(
            f"coupling.smoothing_um: must lie from {least:.3g} to {most:.3g} for this cilium{why}. Correct it."
        )


@dataclass(frozen=True, eq=False)
class Shapes:
    """For each cilium, in its own axes: bead `points`, `velocities` per unit φ' and `tangents` (N, beads, 3), the
    forces `lone` that it exerts alone at unit speed, their friction `own`, and the `slip`."""

    points: Array
    velocities: Array
    tangents: Array
    lone: Array
    own: Array
    slip: Array


def slip_matrix(tangents: Array) -> Array:
    """The block-diagonal I + tt, (..., 3n, 3n)."""
    count = tangents.shape[-2]
    blocks = np.eye(3) + tangents[..., :, None] * tangents[..., None, :]
    return np.einsum("...iab,ij->...iajb", blocks, np.eye(count)).reshape(*tangents.shape[:-2], 3 * count, 3 * count)


class Filament:
    """`frictions` are the boundary-element Γii of a lone cilium at even phases."""

    def __init__(self, beat: Beat, mesh: TubeMesh, smoothing_um: float, frictions: Array) -> None:
        require_smoothing(smoothing_um, beat.length_um, mesh.radius_um)
        self.beat, self.mesh, self.smoothing_um = beat, mesh, smoothing_um
        self.beads = max(4, round(beat.length_um / (2 * smoothing_um)))
        phases = phase_grid(_ROWS)
        slips = [self._slip_for(phase, own) for phase, own in zip(phase_grid(len(frictions)), frictions, strict=True)]
        slip = np.exp(series(projector(len(slips), 3) @ np.log(slips), phases))
        points, velocities, tangents = self._geometry(phases)
        resistance = np.linalg.inv(bead_matrix(points, smoothing_um) + slip[:, None, None] * slip_matrix(tangents))
        lone = (resistance @ velocities.reshape(_ROWS, -1, 1))[..., 0]
        own = np.sum(lone * velocities.reshape(_ROWS, -1), axis=1)
        vectors = np.stack([part.reshape(_ROWS, -1) for part in (points, velocities, tangents, lone)], axis=1)
        numbers = np.stack([own, slip], axis=1)[..., None]
        self._tables = [np.concatenate([rows, rows[:1]]).astype(np.float32) for rows in (vectors, numbers)]
        size = 3 * self.beads  # the rows of the resistance are padded to whole vectors
        self.resistances = aligned_zeros(_ROWS // _COARSE, size, -(-size // LANES) * LANES)
        self.resistances[..., :size] = resistance[::_COARSE]
        self.swept_um = np.array([points.min(axis=(0, 1)), points.max(axis=(0, 1))])

    def _geometry(self, phases: Array) -> tuple[Array, Array, Array]:
        where = phases, (np.arange(self.beads) + 0.5) / self.beads
        points = self.beat.positions(*where) + [0, 0, self.mesh.lift_um]
        return points, self.beat.velocities(*where), self.beat.tangents(*where)

    @property
    def nominal_slip(self) -> float:
        """What slender-body theory gives for the fluid between the cilium's radius and the chain's."""
        return (
            np.log(_CHAIN_RADIUS * self.smoothing_um / self.mesh.radius_um)
            * self.beads
            / (4 * np.pi * self.beat.length_um)
        )

    def friction(self, phase: float, slip: float) -> float:
        points, velocities, tangents = (part[0] for part in self._geometry(np.array([phase])))
        mobility = bead_matrix(points, self.smoothing_um) + slip * slip_matrix(tangents)
        return float(velocities.ravel() @ np.linalg.solve(mobility, velocities.ravel()))

    def _slip_for(self, phase: float, wanted: float) -> float:
        """Within a factor of four of the nominal slip, and so always positive."""
        low, high = self.nominal_slip / 4, self.nominal_slip * 4
        wanted = np.clip(wanted, self.friction(phase, high), self.friction(phase, low))
        return brentq(lambda slip: self.friction(phase, slip) - wanted, low, high, rtol=1e-6)

    def at(self, turns: Array) -> Shapes:
        """At the phases 2π·turns."""
        vectors, numbers = (interpolate(table, turns) for table in self._tables)
        return Shapes(*vectors.reshape(4, len(turns), -1, 3), *numbers[..., 0])

    def resistance_rows(self, turns: Array) -> Array:
        return np.round(turns * len(self.resistances)).astype(int) % len(self.resistances)
