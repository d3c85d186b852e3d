"""The forces of filaments whose motion is given: A f = K q' − u∞, in the notation of `equation`.

Conjugate gradients solve it, with the resistance of each isolated cilium as the preconditioner.
"""

import numpy as np

from metachron.base.arrays import Array
from metachron.base.conjugate_gradients import Correction, minimise
from metachron.carpet.filaments.equation import NOT_CONVERGED, Motion
from metachron.carpet.filaments.equation_kernel import apply_resistances
from metachron.carpet.filaments.shape import Beads
from metachron.errors import InputError
from metachron.stokes.beads.mobility import Operator

_FORCE_MARGIN = 0.1  # the net flow is a small difference between the strokes, so forces get this share of the tolerance


class ImposedEquation:
    """A `conjugate_gradients.Problem`. The `tolerance` bounds the relative error of the forces in the energy norm."""

    def __init__(
        self, beads: Beads, mobility: Operator, rates: Array, outside_flow: Array | None, tolerance: float
    ) -> None:
        self._beads, self._mobility, self._rates, self._outside_flow = beads, mobility, rates, outside_flow
        velocities = np.einsum("nq,nqba->nba", rates, beads.motions).ravel()
        self._through_fluid = (velocities - (0 if outside_flow is None else outside_flow.ravel())).astype(np.float32)
        isolated_power = float(self._through_fluid @ self._resisted(self._through_fluid))
        self._allowed_error = (_FORCE_MARGIN * tolerance) ** 2 * isolated_power

    def _resisted(self, flows: Array) -> Array:
        beads, rows = self._beads, flows.reshape(len(self._rates), -1)
        forces = np.empty_like(rows)
        apply_resistances(beads.resistances, beads.resistance_rows, beads.frames, rows, forces)
        return forces.ravel()

    def hessian_times(self, direction: Array) -> Array:
        tangents = self._beads.tangents
        forces = direction.reshape(tangents.shape)
        along = np.einsum("nba,nba->nb", forces, tangents)[..., None]
        slip = self._beads.slip[:, None, None] * (forces + along * tangents)
        return self._mobility.flows(forces.reshape(-1, 3)).ravel() + slip.ravel()

    def gradient(self, x: Array) -> Array:
        return self.hessian_times(x) - self._through_fluid

    def correction(self, x: Array, gradient: Array) -> Correction:
        step = self._resisted(-gradient)
        error = -float(step @ gradient)
        return Correction(step, error, is_small=error <= self._allowed_error)

    def solve(self, guessed_forces: Array) -> Motion:
        forces = guessed_forces.astype(np.float32)
        if not minimise(self, forces.reshape(-1)):
            raise InputError(NOT_CONVERGED)
        return Motion(self._beads, self._rates, forces, self._outside_flow)
