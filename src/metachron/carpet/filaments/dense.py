"""Filaments on a tissue. The forces f on all beads obey M f = v φ' and, for each cilium, v·f = ω Γii.

M is the beads' mobility with their slip, and v their velocity per unit φ'. M is positive definite, so conjugate
gradients find the f of least dissipation that meets the second equation, and the speeds follow from the first.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from metachron.base.arrays import Array
from metachron.base.threads import serial_blas
from metachron.carpet.filaments import gradients
from metachron.carpet.filaments.filament import Filament, Shapes
from metachron.carpet.filaments.mobility import Mobility, Split, cheapest_split
from metachron.carpet.manybody.stepper import TURN, Stepper
from metachron.errors import InputError
from metachron.geometry.tissue import Tissue

STEPS = 40
_EXACT = 3e-5  # the tolerance of single evaluations
_CAUTION = 3  # the residual is about so many times the error that it leaves in the speeds
_ROUGH = 2e-3  # from this tolerance on, corrections to the forces take the rough product
_ROUNDING = 1e-6  # of the speeds, in ω0
_MAX_ITERATIONS = 500
_EXTRAPOLATION = ((), (1,), (2, -1))  # weights of the last forces, by how many there are


@dataclass(frozen=True, eq=False)
class Dense:
    """A `model.Coupling`."""

    tissue: Tissue
    filament: Filament
    tolerance: float

    @cached_property
    def split(self) -> Split | None:
        """Between the near and the far field; None if all pairs are summed directly."""
        filament = self.filament
        return cheapest_split(self.tissue, filament.swept_um, filament.beads, filament.smoothing_um, self.tolerance)

    @cached_property
    def mobility(self) -> Mobility:
        return Mobility(self.tissue, self.filament.swept_um, self.filament.smoothing_um, self.split)

    def points(self, shapes: Shapes) -> Array:
        """The beads in the tissue, (N, beads, 3)."""
        points = gradients.turn(shapes.points, *self.turning).astype(float)
        points[..., :2] += self.tissue.positions[:, None]
        return points

    @cached_property
    def turning(self) -> tuple[Array, Array]:
        """The cosine and sine of each cilium's turn from its own axes."""
        angles = np.radians(self.tissue.stroke_deg - 90)
        return np.cos(angles).astype(np.float32), np.sin(angles).astype(np.float32)

    def solve(self, phases: Array, frequencies: Any = 1.0) -> tuple[Array, Array, Array]:
        """The speeds, and the beads' positions and forces per unit ω0 in the tissue's axes."""
        solver = _Gradients(self, _EXACT)
        speeds = solver.speeds(phases / TURN, np.broadcast_to(frequencies, phases.shape), None)
        return speeds, self.points(self.filament.at(phases / TURN)), gradients.turn(solver.forces, *self.turning)

    def speeds(self, phases: Array, frequencies: Any = 1.0) -> Array:
        return self.solve(phases, frequencies)[0]

    def integrator(self, single: bool = False, steps: int | None = None) -> Stepper:
        return Stepper(_Gradients(self, self.tolerance), self.tissue.count, max(steps or 0, STEPS))

    @property
    def waves(self) -> NoReturn:
        raise InputError("Exact waves need a lattice on which cilia cannot touch. Use simulate, or the target tissue.")

    def random_flux(self) -> NoReturn:
        raise InputError(
            "Pumping by wave needs a lattice on which cilia cannot touch. The target tissue gives the flow."
        )


class _Gradients:
    """Each step starts from the last steps' forces, less those of lone cilia, extrapolated."""

    def __init__(self, coupling: Dense, tolerance: float) -> None:
        self._coupling, self._tolerance = coupling, tolerance
        self._history: list[Array] = []
        self.products = 0

    def forget(self) -> None:
        self._history = []

    def _flows(self, forces: Array, shapes: Shapes) -> Array:
        """M f, for each cilium in its own axes, as rows."""
        self.products += 1
        (cos, sin), forces = self._coupling.turning, forces.reshape(shapes.lone.shape)
        flows = self._coupling.mobility.flows(
            gradients.turn(forces, cos, sin).reshape(-1, 3), self._tolerance >= _ROUGH
        )
        flows = gradients.turn(flows.reshape(forces.shape), cos, -sin)
        gradients.add_slip(forces, shapes.tangents, shapes.slip, flows)
        return flows.reshape(len(forces), -1)

    @serial_blas()
    def speeds(self, turns: Array, frequencies: Array, step: int | None) -> Array:
        coupling, filament, count = self._coupling, self._coupling.filament, len(turns)
        shapes, intrinsic = filament.at(turns), frequencies * coupling.tissue.frequencies
        coupling.mobility.place(coupling.points(shapes).reshape(-1, 3))
        velocities, lone, own = shapes.velocities.reshape(count, -1), shapes.lone.reshape(count, -1), shapes.own
        history = self._history if step else self._history[:1]
        forces = sum(
            (weight * past for weight, past in zip(_EXTRAPOLATION[len(history)], history, strict=True)), 0 * lone
        )
        forces += lone * (intrinsic - np.einsum("in,in->i", velocities, forces) / own).astype(np.float32)[:, None]

        flows, speeds, answer = self._flows(forces, shapes), np.empty(count), np.empty_like(forces)
        cilia = velocities, lone, own, filament.resistances, filament.resistance_rows(turns)
        direction, last_error, floor = 0 * forces, 1.0, _ROUNDING**2 * own.sum()
        for _ in range(_MAX_ITERATIONS):
            error = gradients.precondition(flows, *cilia, speeds, answer)
            if error <= (_CAUTION * self._tolerance) ** 2 * (own @ (speeds - intrinsic) ** 2) + floor:
                break
            direction, last_error = answer + error / last_error * direction, error
            gradients.descend(direction, self._flows(direction, shapes), error, forces, flows)
        else:
            raise InputError("The forces on the cilia did not converge. Raise coupling.smoothing_um.")
        self.forces = forces.reshape(shapes.lone.shape)
        self._history = [forces - lone * intrinsic.astype(np.float32)[:, None], *(history[:1] if step else [])]
        return speeds
