"""One cilium as a chain of beads whose radius is the smoothing length.

The beads are wider than the cilium. A local drag, which no other bead feels, makes up for that: each bead slips through
the fluid by slip·(I + tt)·force. The slip is set at each phase so that an isolated cilium has the boundary-element
friction.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline
from scipy.optimize import brentq

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid, projector, series
from metachron.base.simd import LANES, aligned_zeros
from metachron.beat.series import Beat
from metachron.carpet.filaments.modes import tangent_changes
from metachron.carpet.filaments.options import bead_count, require_smoothing
from metachron.carpet.filaments.shape_kernel import place_beads
from metachron.geometry.layout import Placement
from metachron.mesh.contact import needs_open_fluid
from metachron.mesh.tube import TubeMesh
from metachron.stokes.beads.region import swept_box
from metachron.stokes.beads.tensor import bead_matrix, nominal_slip, slip_matrix
from metachron.stokes.bodies.tensor import open_matrix
from metachron.stokes.surface import IsolatedMobility

_COSTLY = 32  # a costly mobility is found at every so many rows
_ROWS, _COARSE = 1024, 8  # of the tables over the phase; the preconditioner has every eighth


@dataclass(frozen=True, eq=False)
class Beads:
    """The beads of all cilia at one instant, in the axes of the tissue.

    `points` and `tangents` are (N, beads, 3), and the `motions` K = ∂x/∂q are (N, coordinates, beads, 3). A lone,
    unbent cilium at unit speed in water exerts the forces `isolated_forces`, and feels them as the `drag` (N,
    coordinates), of which the phase's is its `self_friction`. Its resistance is the row `resistance_rows` of
    `resistances`, in its own frame, whose axes are the columns of `frames` (N, 3, 3). The phase of a cilium that
    `is_immotile` moves nothing, and its `self_friction` only sets a scale.
    """

    points: Array
    tangents: Array
    motions: Array
    slip: Array
    isolated_forces: Array
    drag: Array
    frames: Array
    resistances: Array
    resistance_rows: Array
    is_immotile: Array

    @property
    def self_friction(self) -> Array:
        return self.drag[:, 0]


def _table(columns: list[Array]) -> Array:
    """A row for each phase, and the first one again."""
    rows = np.hstack([column.reshape(_ROWS, -1) for column in columns])
    return np.vstack([rows, rows[:1]]).astype(np.float32)


class Filament:
    """The chain of beads of one kind of cilium, tabulated over the phase.

    It has so many bending `modes` in both planes together. `frictions` are the boundary-element Γii of an
    isolated cilium at evenly spaced phases. The `isolated_mobility` is that of the surface where it will stand.
    Among longer cilia it has as many `beads` as they have, which then overlap. If it `is_immotile`, it keeps the mean
    shape of its beat at every phase.
    """

    def __init__(
        self,
        beat: Beat,
        mesh: TubeMesh,
        smoothing_um: float,
        frictions: Array,
        isolated_mobility: IsolatedMobility,
        modes: int = 0,
        beads: int | None = None,
        is_immotile: bool = False,
    ) -> None:
        require_smoothing(smoothing_um, beat.length_um, mesh.radius_um)
        self.beat, self.mesh, self.smoothing_um, self.modes = beat, mesh, smoothing_um, modes
        self.beads, self.isolated_mobility = beads or bead_count(beat.length_um, smoothing_um), isolated_mobility
        phases = phase_grid(_ROWS)
        slips, reached = np.array(list(map(self._slip_for, phase_grid(len(frictions)), frictions))).T
        self._warn_if_friction_is_missed(reached, frictions)
        slip = np.exp(series(projector(len(slips), 3) @ np.log(slips), phases))
        self.is_immotile = is_immotile
        if is_immotile:
            self.beat = beat = beat.at_rest()
            slip = np.full(_ROWS, np.exp(np.log(slips).mean()))
        points, velocities, tangents = self._geometry(phases)
        mobility = self._mobility_at(points) + slip[:, None, None] * slip_matrix(tangents)
        isolated_forces = np.linalg.solve(mobility, velocities.reshape(_ROWS, -1, 1)).reshape(points.shape)
        own = np.full(_ROWS, frictions.mean()) if is_immotile else np.sum(isolated_forces * velocities, axis=(1, 2))

        vectors = [points, velocities, tangents, isolated_forces]  # in the order that the kernel reads
        numbers = [slip, own]
        if modes:
            changes = tangent_changes(beat, phases, self.beads, modes // 2)
            change_rates = (np.roll(changes, -1, axis=0) - np.roll(changes, 1, axis=0)) / (2 * phases[1])
            vectors += [beat.tangent_rates(phases, self.fractions), changes, change_rates]
            motions = (np.cumsum(changes, axis=2) - changes / 2) * beat.length_um / self.beads
            numbers.append(np.einsum("pmba,pba->pm", motions, isolated_forces))
        self.vector_table, self.number_table = _table(vectors), _table(numbers)
        self.resistances = np.linalg.inv(mobility[::_COARSE])
        self.traced_points, self.mean_friction = points, float(own.mean())

    @property
    def fractions(self) -> Array:
        return (np.arange(self.beads) + 0.5) / self.beads

    def _geometry(self, phases: Array) -> tuple[Array, Array, Array]:
        points = self.beat.positions(phases, self.fractions) + [0, 0, self.mesh.lift_um]
        return points, self.beat.velocities(phases, self.fractions), self.beat.tangents(phases, self.fractions)

    def _mobility_at(self, points: Array) -> Array:
        """What a surface adds to the mobility in open fluid is smooth in the phase, and may be interpolated."""
        if not getattr(self.isolated_mobility, "is_costly", False):
            return self.isolated_mobility(points, self.smoothing_um)
        in_open_fluid = open_matrix(points, self.smoothing_um)
        added = self.isolated_mobility(points[::_COSTLY], self.smoothing_um) - in_open_fluid[::_COSTLY]
        spline = CubicSpline(np.arange(0, _ROWS + 1, _COSTLY), np.concatenate([added, added[:1]]), bc_type="periodic")
        return in_open_fluid + spline(np.arange(_ROWS))

    @property
    def nominal_slip(self) -> float:
        return nominal_slip(self.smoothing_um, self.beads, self.beat.length_um, self.mesh.radius_um)

    def _slip_for(self, phase: float, wanted: float) -> tuple[float, float]:
        """The slip that gives the `wanted` friction where the boundary elements were solved, and the friction that it
        does give. It lies within a factor of four of the nominal slip, and so is always positive."""
        points, velocities, tangents = (part[0] for part in self._geometry(np.array([phase])))
        matrix = open_matrix if needs_open_fluid(self.beat, self.mesh) else bead_matrix
        without_slip, of_slip = matrix(points, self.smoothing_um), slip_matrix(tangents)

        def friction(slip: float) -> float:
            return float(velocities.ravel() @ np.linalg.solve(without_slip + slip * of_slip, velocities.ravel()))

        low, high = self.nominal_slip / 4, self.nominal_slip * 4
        reached = float(np.clip(wanted, friction(high), friction(low)))
        return brentq(lambda slip: friction(slip) - reached, low, high, rtol=1e-6), reached

    def _warn_if_friction_is_missed(self, reached: Array, frictions: Array) -> None:
        if (miss := np.abs(reached / frictions - 1).max()) > 0.01:
            warnings.warn(
                f"coupling.smoothing_um: beads of {self.smoothing_um:g} µm cannot match the friction of this cilium, "
                f"and miss it by up to {miss:.0%} in part of the beat. Lower coupling.smoothing_um, or check "
                "mesh.radius_um and whether the beat grazes the wall.",
                stacklevel=2,
            )


class Kinds:
    """Looks up each cilium of a `placement` in the tables of its kind, whose number among the `filaments` is in `of`.

    All kinds have as many beads and modes.
    """

    def __init__(self, filaments: Sequence[Filament], of: Array, placement: Placement) -> None:
        self.filaments, self.of, self.placement = filaments, np.asarray(of, dtype=np.intp), placement
        self._frames = placement.frames.astype(np.float32)
        self._lengths = np.array([one.beat.length_um for one in filaments], dtype=float)
        self.lengths_um = self._lengths[self.of]
        self._is_immotile = np.array([one.is_immotile for one in filaments])[self.of]
        self._vector_tables = np.stack([one.vector_table for one in filaments])
        self._number_tables = np.stack([one.number_table for one in filaments])
        resistances = np.concatenate([one.resistances for one in filaments])
        size = resistances.shape[-1]  # its rows are padded to whole vectors
        self._resistances = aligned_zeros(len(resistances), size, math.ceil(size / LANES) * LANES)
        self._resistances[..., :size] = resistances

    @property
    def swept_um(self) -> Array:
        """The lowest and the highest corner of the box that a cilium's beads stay in, in its own frame."""
        if self.filaments[0].modes:
            box = swept_box(max(one.beat.length_um + one.mesh.lift_um for one in self.filaments))
            return box if all(one.traced_points[..., 2].min() > 0 for one in self.filaments) else box[1] * [[-1], [1]]
        points = np.concatenate([one.traced_points for one in self.filaments])
        return np.array([points.min(axis=(0, 1)), points.max(axis=(0, 1))])

    def beads_at(self, q: Array) -> Beads:
        """For the coordinates q (N, 1 + modes)."""
        (cilia, coordinates), rows = q.shape, _ROWS // _COARSE
        points, numbers = np.empty((cilia, self.filaments[0].beads, 3)), np.empty((cilia, 1 + coordinates), np.float32)
        tangents, isolated_forces = np.empty((2, *points.shape), dtype=np.float32)
        motions = np.empty((cilia, coordinates, *points.shape[1:]), dtype=np.float32)
        place_beads(
            self._vector_tables, self._number_tables, self._lengths, self.of, q, self.placement.bases, self._frames,
            points, motions, tangents, isolated_forces, numbers,
        )  # fmt: skip
        nearest = rows * self.of + np.rint(q[:, 0] * (rows / (2 * np.pi))).astype(int) % rows
        slip, drag = numbers[:, 0].copy(), numbers[:, 1:].astype(float)
        tables = self._frames, self._resistances, nearest, self._is_immotile
        return Beads(points, tangents, motions, slip, isolated_forces, drag, *tables)

    def centrelines(self, beads: Beads, points: int) -> Array:
        """(N, points, 3) from base to tip: a cubic Hermite spline through the beads and along their tangents."""
        slopes = beads.tangents * self.lengths_um[:, None, None]
        return CubicHermiteSpline(self.filaments[0].fractions, beads.points, slopes, axis=1)(np.linspace(0, 1, points))
