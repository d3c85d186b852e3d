"""The force balance of the filaments at one instant. Each cilium has the coordinates q = (φ, bends), and its beads move
at K q'.

    A f = K q' − u∞       the beads move with the fluid, on which they exert the forces f
    C q' + Kᵀ f = g       on each coordinate, inner friction and the fluid's drag balance the load

A is the beads' mobility M with their slip, and u∞ any outside flow. The load g is the sum of the force
terms. Everything is divided by the viscosity. For the paper's rigid cilium q = φ and C = 0.

The first equation is the principle of minimum dissipation: (f, q') minimises ½ f·Af + f·u∞ + ½ q'·Cq' among all that
meet the second. A and C are positive definite, so projected conjugate gradients find that minimum, with a block Jacobi
preconditioner of one block for each cilium. Their unknown x holds f and then q'.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.base.conjugate_gradients import Correction, minimise
from metachron.carpet.filaments import equation_kernel as kernel
from metachron.carpet.filaments.loads import Loads
from metachron.carpet.filaments.shape import Beads
from metachron.errors import InputError
from metachron.stokes.beads.mobility import Operator

_RESIDUAL_OVER_ERROR = 3  # the residual is about so many times the error that it leaves in the speeds
_APPROXIMATE_FROM = 2e-3  # from this tolerance on, corrections to the forces take the rough product
_FORCE_MARGIN = 0.3  # the net flow is a small difference between the strokes, so forces get this share of the tolerance
_ROUNDING = 1e-6  # of the speeds, in ω0

NOT_CONVERGED = "The forces on the cilia did not converge. Raise coupling.smoothing_um."


@dataclass(frozen=True, eq=False)
class Motion:
    """The `rates` q' (N, coordinates) in ω0, and the `forces` f (N, beads, 3) of the `beads`, in μω0·µm², in the
    `outside_flow` u∞ (beads, 3)."""

    beads: Beads
    rates: Array
    forces: Array
    outside_flow: Array | None


class Equation:
    """A `conjugate_gradients.Problem`. The `tolerance` bounds the error of the phase speeds, relative to their change
    by the coupling.

    If it `resolves_forces`, the tolerance also bounds the relative error of the forces in the energy norm √(f·Af), and
    with that the error of the flow.
    """

    def __init__(
        self, mobility: Operator, loads: Loads, outside_flow: Array | None, tolerance: float, resolves_forces: bool
    ) -> None:
        self._outside_flow, beads, mechanics = outside_flow, loads.beads, loads.mechanics
        self._beads, self._mobility, self._tolerance = beads, mobility, tolerance
        viscosity = self._viscosity = mechanics.viscosity_mpa_s
        self._force, self._friction = loads.force / viscosity, loads.friction / viscosity
        # A solve is judged by each cilium's departure from its speed if it were rigid and alone. The square of that
        # departure, times the sensitivity, measures the flow that caused it.
        self._isolated_speeds = loads.drive.isolated_speeds(len(loads.q)) / mechanics.lone_period
        self._sensitivity = beads.self_friction / mechanics.fluid_share**2
        self._cilia, coordinates = loads.force.shape
        self._motions = beads.motions.reshape(self._cilia, coordinates, -1)
        self._unit_forces, self._inverses = np.empty_like(self._motions), np.empty_like(loads.friction)
        self._floor = _ROUNDING**2 * float(beads.self_friction.sum())
        self._force_error = np.inf
        if resolves_forces:
            isolated_power = float(beads.self_friction @ self._isolated_speeds**2)
            self._force_error = (_FORCE_MARGIN * tolerance) ** 2 * isolated_power + self._floor
        self._weight, self._weighted_rates = 0.0, np.zeros_like(loads.force)

    def _parts(self, x: Array) -> tuple[Array, Array]:
        """Views of f and of q', each with a row for each cilium."""
        split = self._beads.isolated_forces.size
        return x[:split].reshape(self._cilia, -1), x[split:].reshape(self._cilia, -1)

    def _apply_hessian(self, x: Array, approximate: bool) -> Array:
        """(A f, C q')"""
        forces, rates = self._parts(x)
        gradient = np.empty_like(x)
        flows, inner_drag = self._parts(gradient)
        product = self._mobility.approximate_flows if approximate else self._mobility.flows
        shared = product(forces.reshape(-1, 3)).reshape(forces.shape)
        kernel.add_own_terms(
            self._beads.tangents, self._beads.slip, self._friction, forces, rates, shared, flows, inner_drag
        )
        return gradient

    def gradient(self, x: Array) -> Array:
        gradient = self._apply_hessian(x, approximate=False)
        if self._outside_flow is not None:
            gradient[: self._outside_flow.size] += self._outside_flow.ravel()
        return gradient

    def hessian_times(self, direction: Array) -> Array:
        return self._apply_hessian(direction, approximate=self._tolerance >= _APPROXIMATE_FROM)

    def correction(self, x: Array, gradient: Array) -> Correction:
        beads, step = self._beads, np.empty_like(x)
        _, rates = self._parts(x)
        flows, inner_drag = self._parts(gradient)
        force_steps, rate_steps = self._parts(step)
        error, effect = kernel.apply_block_preconditioner(
            beads.resistances, beads.resistance_rows, beads.frames, self._motions, self._friction, self._unit_forces,
            self._inverses, self._isolated_speeds, self._sensitivity, rates, flows, inner_drag, force_steps, rate_steps,
        )  # fmt: skip
        # Minimal residual smoothing: the residuals are orthogonal, so the mean weighted by 1/error beats each iterate.
        weight = 1 / max(error, self._floor)
        self._weight += weight
        self._weighted_rates += weight * (rates + rate_steps).astype(float)
        allowed = (_RESIDUAL_OVER_ERROR * self._tolerance) ** 2 * effect + 2 * self._floor
        return Correction(step, error, is_small=1 / self._weight <= allowed and error <= self._force_error)

    def isolated_response(self, force: Array) -> Array:
        """After a solve: the rates that this further load, in the unit of `Loads`, would give to isolated cilia."""
        return np.einsum("nab,nb->na", self._inverses, force) / self._viscosity

    def solve(self, guessed_forces: Array, guessed_rates: Array) -> Motion:
        beads = self._beads
        x = np.concatenate([guessed_forces.ravel(), guessed_rates.ravel()], dtype=np.float32)
        forces, rates = self._parts(x)
        kernel.factorise_and_project(
            beads.resistances, beads.resistance_rows, beads.frames, self._motions, self._friction, self._force,
            self._unit_forces, self._inverses, forces, rates,
        )  # fmt: skip
        if not minimise(self, x):
            raise InputError(NOT_CONVERGED)
        rates, forces = self._weighted_rates / self._weight, forces.reshape(beads.isolated_forces.shape)
        return Motion(beads, rates, forces, self._outside_flow)
